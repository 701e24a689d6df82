//! Graphs as METIS, DIMACS, PACE, Matrix Market, GraphML or an edge list, told apart by their content.

mod bitmap;
mod dimacs;
mod edge_list;
mod file;
mod foreign;
mod graphml;
mod line;
mod matrix_market;
mod metis;

use std::path::Path;

use self::bitmap::Bitmap;
use self::edge_list::EdgeList;
pub use self::file::{GraphFile, Weights};
use self::line::Line;
pub use self::metis::write_metis;
use crate::kind::root_element;
use crate::text::{bytes_of, decode};
use crate::{InputError, Source};

/// Vertices in no edge take no room in a file, and a solver hundreds of bytes for each.
const MOST_ISOLATED: usize = 2_000_000;

/// Reads a graph: METIS, DIMACS as text or binary, PACE, Matrix Market, GraphML, or an edge list.
///
/// # Errors
/// If the file is in another format, is cut short, names a vertex out of range, has a loop in METIS
/// or DIMACS or a one-sided METIS edge, or claims more than 20 million vertices, or 2 million more than
/// its edges can join.
pub fn read_graph(path: &Path) -> Result<GraphFile, InputError> {
    graph_from(&path.into())
}

/// As [`read_graph`], from a file or from memory.
///
/// # Errors
/// As [`read_graph`].
pub fn graph_from(source: &Source) -> Result<GraphFile, InputError> {
    let graph = parse(source.name(), bytes_of(source)?)?;
    let vertices = graph.vertex_count();
    let edges = graph.edges.len();
    if vertices > 2 * edges + MOST_ISOLATED {
        let cause = format_args!(
            "claims {vertices} vertices, of which at least {} are in no edge, and the limit is {MOST_ISOLATED} such; check its header",
            vertices - 2 * edges
        );
        return Err(InputError::new(source.name(), cause));
    }
    Ok(graph)
}

fn parse(path: &Path, bytes: Vec<u8>) -> Result<GraphFile, InputError> {
    if let Some(bitmap) = Bitmap::of(&bytes) {
        return bitmap.read(path);
    }
    if foreign::is_pickle(&bytes) {
        return Err(foreign::refusal(path, "a Python pickle"));
    }
    let text = decode(path, bytes)?;
    if root_element(&text).is_some_and(|root| root == "graphml") {
        return graphml::read(path, &text);
    }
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
