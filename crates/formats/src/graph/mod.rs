//! Graphs as METIS, DIMACS, PACE, Matrix Market or an edge list, told apart by their content.

mod bitmap;
mod dimacs;
mod edge_list;
mod foreign;
mod line;
mod matrix_market;
mod metis;

use std::path::Path;

use self::bitmap::Bitmap;
use self::edge_list::EdgeList;
use self::line::Line;
pub use self::metis::write_metis;
use crate::text::{bytes_of, decode};
use crate::{InputError, Source};

/// A header may claim no more, since isolated vertices take memory but no room in a file.
const MOST_VERTICES: u64 = 20_000_000;

/// A graph as a file gives it. Vertex `i` here is vertex [`number(i)`](Self::number) there.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct GraphFile {
    /// Each edge once, with its lower end first, ascending.
    pub edges: Vec<(u32, u32)>,
    /// One per vertex. A vertex that gives none weighs 1.
    pub weights: Weights,
    /// The file's number for each vertex, ascending, unless those are 1, 2, 3 and so on.
    pub numbers: Option<Vec<u64>>,
    /// The name of each vertex, in the order of first mention, if the file does not number them.
    pub names: Option<Vec<String>>,
}

/// A graph's weights.
#[derive(Clone, Debug, PartialEq)]
pub enum Weights {
    /// Every weight is written as a whole number.
    Whole(Vec<i64>),
    /// Some have a point or an exponent.
    Real(Vec<f64>),
}

impl GraphFile {
    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        match &self.weights {
            Weights::Whole(weights) => weights.len(),
            Weights::Real(weights) => weights.len(),
        }
    }

    /// The file's number for `vertex`. Named vertices count from 1. Panics if there is no such vertex.
    pub fn number(&self, vertex: u32) -> u64 {
        self.numbers.as_ref().map_or(u64::from(vertex) + 1, |numbers| numbers[vertex as usize])
    }

    /// `edges` may repeat, and come in any order and direction.
    fn new(mut edges: Vec<(u32, u32)>, weights: Weights) -> Self {
        edges.iter_mut().for_each(|(a, b)| (*a, *b) = ((*a).min(*b), (*a).max(*b)));
        edges.sort_unstable();
        edges.dedup();
        Self { edges, weights, numbers: None, names: None }
    }
}

impl Weights {
    /// The weights as real numbers.
    pub fn to_reals(&self) -> Vec<f64> {
        match self {
            Self::Whole(weights) => weights.iter().map(|&weight| weight as f64).collect(),
            Self::Real(weights) => weights.clone(),
        }
    }

    fn ones(count: usize) -> Self {
        Self::Whole(vec![1; count])
    }

    /// Sets the weight of `vertex`, adding vertices of weight 1 up to it.
    fn set(&mut self, vertex: usize, word: &str, line: Line<'_>) -> Result<(), InputError> {
        self.pad(vertex + 1);
        let is_whole =
            word.strip_prefix(['-', '+']).unwrap_or(word).bytes().all(|byte| byte.is_ascii_digit());
        if let (Self::Whole(weights), true) = (&mut *self, is_whole) {
            let too_large =
                |_| line.error(format_args!("the weight {word:?} is not a number of 64 bits"));
            weights[vertex] = word.parse().map_err(too_large)?;
            return Ok(());
        }
        let weight = word.parse::<f64>().ok().filter(|weight| weight.is_finite());
        let weight = weight
            .ok_or_else(|| line.error(format_args!("the weight {word:?} is not a number")))?;
        if let Self::Whole(_) = self {
            *self = Self::Real(self.to_reals());
        }
        if let Self::Real(weights) = self {
            weights[vertex] = weight;
        }
        Ok(())
    }

    fn pad(&mut self, count: usize) {
        match self {
            Self::Whole(weights) => weights.resize(count.max(weights.len()), 1),
            Self::Real(weights) => weights.resize(count.max(weights.len()), 1.0),
        }
    }
}

/// Reads a graph: METIS, DIMACS as text or binary, PACE, Matrix Market, or an edge list.
///
/// # Errors
/// If the file is in another format, is cut short, names a vertex out of range, has a loop in METIS
/// or DIMACS or a one-sided METIS edge, or claims more than 20 million vertices.
pub fn read_graph(path: &Path) -> Result<GraphFile, InputError> {
    graph_from(&path.into())
}

/// As [`read_graph`], from a file or from memory.
///
/// # Errors
/// As [`read_graph`].
pub fn graph_from(source: &Source) -> Result<GraphFile, InputError> {
    let path = source.name();
    let bytes = bytes_of(source)?;
    if let Some(bitmap) = Bitmap::of(&bytes) {
        return bitmap.read(path);
    }
    if foreign::is_pickle(&bytes) {
        return Err(foreign::refusal(path, "a Python pickle"));
    }
    let text = decode(path, bytes)?;
    let all = Line::all(path, &text, 1);
    let mut filled = all.clone().filter(|line| !line.text.is_empty());
    if let Some(banner) = filled.clone().next().filter(|&line| matrix_market::is_banner(line)) {
        return matrix_market::read(banner, filled);
    }
    let is_data = |line: &Line<'_>| !line.text.starts_with(['%', '#']);
    if let Some(name) = foreign::name_of(filled.clone().filter(is_data)) {
        return Err(foreign::refusal(path, name));
    }
    let top = filled.find(is_data).ok_or_else(|| InputError::new(path, "has no graph in it"))?;
    let last = Line { number: text.lines().count() as u64, ..top };
    let lines = all.clone().filter(|line| !line.is_comment());
    let mut lines = lines.skip_while(|line| line.text.is_empty());
    match lines.next() {
        Some(header) if dimacs::is_header(header) => dimacs::read(header, lines, last),
        Some(header) if metis::is_header(header) => {
            let as_metis = metis::read(header, lines.clone(), last);
            metis_or_list(header, lines, as_metis, EdgeList::read(top, all))
        }
        _ => EdgeList::read(top, all)?.into_graph(),
    }
}

/// Both start with numbers. METIS holds many checks, so a file that passes them is METIS.
fn metis_or_list<'a>(
    header: Line<'a>,
    body: impl Iterator<Item = Line<'a>> + Clone,
    as_metis: Result<GraphFile, InputError>,
    as_list: Result<EdgeList<'_>, InputError>,
) -> Result<GraphFile, InputError> {
    let advice = "if it is an edge list, put the header `source target` above its edges";
    match (as_metis, as_list) {
        (Ok(graph), Ok(list)) if !list.has_loops() && !graph.edges.is_empty() => {
            tracing::warn!("{} is read as METIS; {advice}", header.path.display());
            Ok(graph)
        }
        (Ok(graph), _) => Ok(graph),
        (Err(_), Ok(list)) if list.is_counted() => list.into_graph(),
        (Err(error), Ok(_)) if metis::could_be_damaged(header, body.clone()) => Err(InputError {
            cause: format!("{}. It is read as METIS; {advice}", error.cause),
            ..error
        }),
        (Err(error), Err(_)) if metis::is_possible(header) => Err(error),
        (Err(_), list) => list?.into_graph(),
    }
}

fn warn_of_loops(path: &Path, count: usize) {
    if count > 0 {
        tracing::warn!("{}: edges from a vertex to itself are left out: {count}", path.display());
    }
}
