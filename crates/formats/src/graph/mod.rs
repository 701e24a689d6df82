//! Vertex-weighted graphs in the METIS and DIMACS formats, told apart by their content.

mod dimacs;
mod metis;

use std::fmt::Display;
use std::path::Path;

pub use self::metis::write_metis;
use crate::{InputError, read_text};

/// A header may claim no more, since isolated vertices take memory but no room in a file.
const MOST_VERTICES: u64 = 20_000_000;

/// A graph as a file gives it. Vertex `i` here is vertex `i + 1` there.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct GraphFile {
    /// Each edge once, with its lower end first, ascending.
    pub edges: Vec<(u32, u32)>,
    /// One per vertex. A vertex that gives none weighs 1.
    pub weights: Weights,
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
}

impl Weights {
    /// The weights as real numbers.
    pub fn to_reals(&self) -> Vec<f64> {
        match self {
            Self::Whole(weights) => weights.iter().map(|&weight| weight as f64).collect(),
            Self::Real(weights) => weights.clone(),
        }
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

/// Reads a graph.
///
/// # Errors
/// If the file is cut short, names a vertex out of range, has a loop or a one-sided METIS edge, or
/// claims more than 20 million vertices.
pub fn read_graph(path: &Path) -> Result<GraphFile, InputError> {
    let text = read_text(path)?;
    let lines =
        text.lines().zip(1..).map(|(text, number)| Line { path, number, text: text.trim() });
    let lines = lines.filter(|line| !line.text.starts_with(['%', '#', 'c', 'C']));
    let mut lines = lines.skip_while(|line| line.text.is_empty());
    let header = lines.next().ok_or_else(|| InputError::new(path, "has no graph in it"))?;
    let last = Line { number: text.lines().count() as u64, ..header };
    match header.text.chars().next() {
        Some('p' | 'P') => dimacs::read(header, lines, last),
        Some('0'..='9') => metis::read(header, lines, last),
        _ => Err(header.error("a graph starts with `p edge VERTICES EDGES` (DIMACS) or `VERTICES EDGES [FORMAT]` (METIS)")),
    }
}

#[derive(Clone, Copy)]
struct Line<'a> {
    path: &'a Path,
    number: u64,
    text: &'a str,
}

impl<'a> Line<'a> {
    fn error(self, cause: impl Display) -> InputError {
        InputError::at(self.path, self.number, cause)
    }

    fn words(self) -> impl Iterator<Item = &'a str> {
        self.text.split_ascii_whitespace()
    }

    /// A header's numbers of vertices and edges.
    fn counts(self, words: &mut impl Iterator<Item = &'a str>) -> Result<(usize, u64), InputError> {
        let mut count = || words.next().and_then(|word| word.parse::<u64>().ok());
        match (count(), count()) {
            (Some(vertices @ 0..=MOST_VERTICES), Some(edges)) => Ok((vertices as usize, edges)),
            (Some(vertices), Some(_)) => Err(self.error(format_args!(
                "the header claims {vertices} vertices, and the limit is {MOST_VERTICES}"
            ))),
            _ => Err(self.error("the header needs the number of vertices and the number of edges")),
        }
    }

    /// A vertex's number, from 0.
    fn vertex(self, word: Option<&str>, vertices: usize) -> Result<u32, InputError> {
        let word = word.ok_or_else(|| self.error("a vertex is missing; the line is cut short"))?;
        match word.parse::<usize>() {
            Ok(number) if (1..=vertices).contains(&number) => Ok(number as u32 - 1),
            _ => Err(self.error(format_args!(
                "{word:?} is not a vertex; they are numbered from 1 to {vertices}"
            ))),
        }
    }

    fn check_ends(self, a: u32, b: u32) -> Result<(u32, u32), InputError> {
        if a == b {
            Err(self.error(format_args!("vertex {} has an edge to itself; remove it", a + 1)))
        } else {
            Ok((a, b))
        }
    }
}
