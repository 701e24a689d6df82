//! Formats for graphs that are not read, so that an error can name them.

use std::path::Path;

use super::line::Line;
use crate::InputError;

pub(super) fn refusal(path: &Path, name: &str) -> InputError {
    InputError::new(
        path,
        format_args!("is {name}; save the graph as an edge list, GraphML, DIMACS or METIS"),
    )
}

/// networkx has saved graphs so, in binary or in the oldest protocol.
pub(super) fn is_pickle(bytes: &[u8]) -> bool {
    matches!(bytes, [0x80, 2..=5, .., b'.']) || bytes.starts_with(b"ccopy_reg\n")
}

/// What the file is, judged by its first lines that are not empty or comments.
pub(super) fn name_of<'a>(lines: impl Iterator<Item = Line<'a>>) -> Option<&'static str> {
    let start: Vec<&str> = lines.take(20).map(|line| line.text).collect();
    let first = start.first()?;
    let head = start.iter().flat_map(|line| line.chars().take(200).chain([' ']));
    let head = head.collect::<String>().to_lowercase();
    let opens = |words: &[&str]| words.iter().any(|word| head.starts_with(word));
    let is_packed = |line: &&str| line.bytes().all(|byte| (63..=126).contains(&byte));
    Some(match () {
        () if opens(&[">>graph6", ">>sparse6", ">>digraph6"]) => "graph6 or sparse6",
        () if opens(&["<"]) && head.contains("<gexf") => "GEXF",
        () if opens(&["<"]) => "XML or HTML",
        () if opens(&["{", "["]) => "JSON",
        () if opens(&["graph", "creator", "version"]) && is_gml(&head) => "GML",
        () if opens(&["graph ", "graph{", "digraph", "strict "]) && head.contains('{') => {
            "Graphviz DOT"
        }
        () if opens(&["*vertices", "*network"]) => "Pajek",
        () if opens(&["leda.graph"]) => "LEDA",
        () if opens(&["nodedef>"]) => "GDF",
        () if opens(&["name:", "name :"]) => "TSPLIB",
        () if opens(&["s td "]) => "a tree decomposition",
        () if opens(&["version https://git-lfs"]) => "a Git LFS pointer",
        () if is_packed(&first.trim_start_matches([':', '&'])) && fits_graph6(first) => {
            "graph6 or sparse6"
        }
        () => return None,
    })
}

fn is_gml(head: &str) -> bool {
    head.split("graph").skip(1).any(|after| after.trim_start().starts_with('['))
}

/// graph6 starts with its number of vertices, which fixes its length.
fn fits_graph6(line: &str) -> bool {
    match line.as_bytes() {
        [b':' | b'&' | b'~', ..] => true,
        [size, bits @ ..] => {
            let vertices = usize::from(size - 63);
            bits.len() == (vertices * vertices.saturating_sub(1) / 2).div_ceil(6)
        }
        [] => false,
    }
}
