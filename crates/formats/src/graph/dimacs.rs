//! DIMACS: `p edge VERTICES EDGES`, then `e A B` for an edge and `n VERTEX WEIGHT` for a weight.
//! Lines on geometry (`d` and `v`) and parameters (`x`) are passed over. Some files give weights as
//! `v VERTEX WEIGHT`.
//!
//! PACE has other words after the `p`, and its edges are a bare `A B`. The arcs `a A B LENGTH` of a
//! shortest-path problem are edges too.

use super::file::{GraphFile, Weights, warn_of_loops};
use super::line::Line;
use crate::InputError;

const DIMACS: &[&str] = &["edge", "edges", "col", "clq"];
const OTHER_PROBLEMS: &[&str] = &["tw", "td", "ds", "vc", "cep", "tww", "sp"];

/// Whether `line` states a problem, and is no edge from a vertex whose name starts with p.
pub(super) fn is_header(line: Line<'_>) -> bool {
    let is_known = is_one_of(line, DIMACS) || is_one_of(line, OTHER_PROBLEMS);
    let is_stated = matches!(line.words().next(), Some("p" | "P")) && line.words().count() >= 4;
    is_stated || line.text.starts_with(['p', 'P']) && is_known
}

pub(super) fn read<'a>(
    header: Line<'a>,
    lines: impl Iterator<Item = Line<'a>> + Clone,
    last: Line<'a>,
) -> Result<GraphFile, InputError> {
    let (vertices, promised) = counts(header)?;
    let (mut edges, weights) = body(lines, vertices)?;
    let listed = edges.len() as u64;
    let stops_early = 2 * listed == promised && room_after(&edges, vertices as u64) >= listed;
    edges.retain(|(a, b)| a != b);
    warn_of_loops(header.path, listed as usize - edges.len());
    let graph = GraphFile::new(edges, weights);
    if listed < promised {
        let cut_short =
            format!("the file ends after {listed} of its {promised} edges; it is cut short");
        // Some well-known files count each edge twice in the header, and list it once.
        if 2 * listed != promised
            || (graph.edges.len() as u64) < listed
            || !is_one_of(header, DIMACS)
        {
            return Err(last.error(cut_short));
        }
        if stops_early {
            return Err(last.error(format_args!(
                "{cut_short}. If the header counts each edge twice, write {listed} there"
            )));
        }
        tracing::warn!(
            "{}: the header says {promised} edges and {listed} are listed; taking it to count each twice. If the file is cut short instead, the answer is for another graph",
            header.path.display()
        );
    }
    Ok(graph)
}

/// The numbers of vertices and edges.
pub(super) fn counts(header: Line<'_>) -> Result<(usize, u64), InputError> {
    let mut words = header.words().skip(1);
    let kind = words.next().unwrap_or_default();
    if !is_one_of(header, DIMACS) && !is_one_of(header, OTHER_PROBLEMS) {
        return Err(header.error(format_args!(
            "`p {kind}` is not a graph; expected one such as `p edge`, `p col` or `p tw`"
        )));
    }
    header.counts(&mut words)
}

/// The edges as they are listed, and the weights.
pub(super) fn body<'a>(
    lines: impl Iterator<Item = Line<'a>> + Clone,
    vertices: usize,
) -> Result<(Vec<(u32, u32)>, Weights), InputError> {
    let has_geometry = has_geometry(lines.clone());
    let mut edges = Vec::new();
    let mut weights = Weights::Whole(Vec::new());
    let mut is_weighed = vec![false; vertices];
    for line in lines {
        let mut words = line.words();
        match words.next() {
            None | Some("d" | "D" | "x" | "X") => {}
            Some("v" | "V") if has_geometry => {}
            Some("e" | "E") => {
                let from = line.vertex(words.next(), vertices)?;
                let to = line.vertex(words.next(), vertices)?;
                edges.push(line.check_ends(from, to)?);
            }
            Some("n" | "N" | "v" | "V") => {
                let vertex = line.vertex(words.next(), vertices)? as usize;
                let weight = words
                    .next()
                    .ok_or_else(|| line.error("the weight is missing; the line is cut short"))?;
                if words.next().is_some() || std::mem::replace(&mut is_weighed[vertex], true) {
                    return Err(
                        line.error(format_args!("vertex {} has more than one weight", vertex + 1))
                    );
                }
                weights.set(vertex, weight, line)?;
            }
            Some(first)
                if first == "a" || first.starts_with(|digit: char| digit.is_ascii_digit()) =>
            {
                let mut ends = line.words().skip(usize::from(first == "a"));
                edges.push((
                    line.vertex(ends.next(), vertices)?,
                    line.vertex(ends.next(), vertices)?,
                ));
                if first != "a" && ends.next().is_some() {
                    return Err(line.error("an edge has two vertices, and this line has more"));
                }
            }
            Some(other) => {
                return Err(line.error(format_args!(
                    "a line starts with e, n, v, d, x, c or a vertex, and not with {other:?}"
                )));
            }
        }
    }
    weights.pad(vertices);
    Ok((edges, weights))
}

fn is_one_of(header: Line<'_>, problems: &[&str]) -> bool {
    let kind = header.words().nth(1).unwrap_or_default();
    problems.iter().any(|problem| problem.eq_ignore_ascii_case(kind))
}

/// Whether `v` lines are coordinates: a `d` line says so, or none of them starts with a whole number.
fn has_geometry<'a>(lines: impl Iterator<Item = Line<'a>>) -> bool {
    let mut all_are_points = true;
    for line in lines.filter(|line| line.text.starts_with(['d', 'D', 'v', 'V'])) {
        if line.text.starts_with(['d', 'D']) {
            return true;
        }
        let first = line.words().nth(1).unwrap_or_default();
        all_are_points &= first.parse::<f64>().is_ok() && first.parse::<i64>().is_err();
    }
    all_are_points
}

/// How many more edges could follow in the order of the list, or 0 if it has none. It has an order
/// if its first vertices never fall, and are always the lower end or always the higher.
fn room_after(edges: &[(u32, u32)], vertices: u64) -> u64 {
    let Some(&(last, _)) = edges.last() else { return 0 };
    if !edges.is_sorted_by_key(|edge| edge.0) {
        return 0;
    }
    let pairs = |count: u64| count * count.saturating_sub(1) / 2;
    let from_last_on = if edges.iter().all(|(a, b)| a < b) {
        pairs(vertices - u64::from(last))
    } else if edges.iter().all(|(a, b)| a > b) {
        pairs(vertices) - pairs(last.into())
    } else {
        0
    };
    from_last_on.saturating_sub(edges.iter().filter(|edge| edge.0 == last).count() as u64)
}
