//! METIS: `VERTICES EDGES [FORMAT]`, then one line for each vertex with its neighbours. The format's
//! three digits say whether a line starts with a size, has a weight, and has a weight after each neighbour.

use std::fmt::Display;
use std::path::Path;

use super::file::{GraphFile, Weights};
use super::line::Line;
use crate::{InputError, OutputError, write_atomically};

pub(super) fn is_header(line: Line<'_>) -> bool {
    line.words().take(2).filter(|word| word.parse::<u64>().is_ok()).count() == 2
}

/// Whether a graph can have so many edges, which rules out the first edge of most edge lists.
pub(super) fn is_possible(header: Line<'_>) -> bool {
    let [vertices, edges] = counts(header);
    vertices > 0 && edges <= vertices.saturating_mul(vertices - 1)
}

/// Whether a file that is sound as an edge list is as likely to be METIS with a mistake in it.
pub(super) fn could_be_damaged<'a>(header: Line<'a>, body: impl Iterator<Item = Line<'a>>) -> bool {
    let [vertices, edges] = counts(header);
    let is_named_so = header.path.extension().is_some_and(|end| end == "graph" || end == "metis");
    let mut body = body.filter(|line| !line.text.is_empty()).peekable();
    // With two neighbours on each line, there are no fewer edges than vertices.
    let has_its_shape = edges >= vertices || body.peek().is_none();
    let weights = usize::from(header.words().count() > 2);
    let is_in_range = |line: Line<'a>| {
        line.words()
            .take(2)
            .skip(weights)
            .all(|word| word.parse::<u64>().is_ok_and(|number| number <= vertices))
    };
    is_possible(header) && (is_named_so || has_its_shape && body.all(is_in_range))
}

pub(super) fn read<'a>(
    header: Line<'a>,
    mut lines: impl Iterator<Item = Line<'a>>,
    last: Line<'a>,
) -> Result<GraphFile, InputError> {
    let mut words = header.words();
    let (vertices, promised) = header.counts(&mut words)?;
    let format = words.next().map_or(Ok(0), |format| u8::from_str_radix(format, 2));
    let (Ok(format @ 0..8), None | Some("0" | "1"), None) = (format, words.next(), words.next())
    else {
        return Err(header.error(
            "the format must be 0, 1, 10, 11 or the like, with at most one weight per vertex",
        ));
    };
    let has_size = format & 4 != 0;
    let has_weight = format & 2 != 0;
    let words_per_edge = 1 + usize::from(format & 1);
    let mut halves = Vec::new();
    let mut weights = Weights::Whole(Vec::new());
    let mut vertex_lines = Vec::new();
    for (vertex, line) in (0..vertices as u32).zip(lines.by_ref()) {
        let mut words = line.words().skip(usize::from(has_size));
        if let Some(weight) = has_weight.then(|| words.next()).flatten() {
            weights.set(vertex as usize, weight, line)?;
        }
        for word in words.step_by(words_per_edge) {
            halves.push(line.check_ends(vertex, line.vertex(Some(word), vertices)?)?);
        }
        vertex_lines.push(line.number);
    }
    if let Some(extra) = lines.find(|line| !line.text.is_empty()) {
        return Err(extra.error(format_args!("there are more lines than the {vertices} vertices; an empty line is a vertex with no edges")));
    }
    let listed = halves.len() as u64;
    halves.sort_unstable();
    halves.dedup();
    // Editors strip the empty lines of isolated vertices from the end, which loses nothing.
    let lines_read = vertex_lines.len();
    if lines_read < vertices && (has_weight || listed / 2 < promised) {
        return Err(last.error(format_args!(
            "the file ends after {lines_read} of its {vertices} vertices; it is cut short"
        )));
    }
    if let Some((from, to)) = one_sided(&halves, lines_read) {
        let cause = format_args!(
            "vertex {} lists {}, which does not list it; METIS needs each edge on both lines",
            from + 1,
            to + 1
        );
        return Err(InputError::at(header.path, vertex_lines[from as usize], cause));
    }
    halves.retain(|(from, to)| from < to);
    if ![listed / 2, listed, halves.len() as u64].contains(&promised) {
        return Err(header.error(format_args!(
            "the header says {promised} edges, but there are {}; check it and its format",
            halves.len()
        )));
    }
    weights.pad(vertices);
    Ok(GraphFile::new(halves, weights))
}

fn counts(header: Line<'_>) -> [u64; 2] {
    [0, 1].map(|place| header.words().nth(place).and_then(|word| word.parse().ok()).unwrap_or(0))
}

/// The first of the sorted half-edges whose reverse is missing.
fn one_sided(halves: &[(u32, u32)], vertices: usize) -> Option<(u32, u32)> {
    let starts: Vec<usize> = (0..=vertices as u32)
        .map(|vertex| halves.partition_point(|half| half.0 < vertex))
        .collect();
    let lists = |from: u32, to: u32| {
        starts.get(from as usize + 1).is_some_and(|&end| {
            halves[starts[from as usize]..end].binary_search(&(from, to)).is_ok()
        })
    };
    halves.iter().copied().find(|&(from, to)| !lists(to, from))
}

/// Writes a graph in METIS format. `neighbors` lists those of a vertex, from 0, and must be symmetric.
pub fn write_metis<N: Iterator<Item = u32>>(
    path: &Path,
    weights: &[impl Display],
    neighbors: impl Fn(u32) -> N,
) -> Result<(), OutputError> {
    write_atomically(path, |file| {
        let halves: usize = (0..weights.len() as u32).map(|vertex| neighbors(vertex).count()).sum();
        writeln!(file, "{} {} 10", weights.len(), halves / 2)?;
        for (weight, vertex) in weights.iter().zip(0..) {
            write!(file, "{weight}")?;
            neighbors(vertex).try_for_each(|other| write!(file, " {}", other + 1))?;
            writeln!(file)?;
        }
        Ok(())
    })
}
