//! DIMACS: `p edge VERTICES EDGES`, then `e A B` for an edge and `n VERTEX WEIGHT` for a weight.
//! Lines on geometry (`d` and `v`) and parameters (`x`) are passed over. Some files give weights as
//! `v VERTEX WEIGHT`.

use super::{GraphFile, Line, Weights};
use crate::InputError;

pub(super) fn read<'a>(
    header: Line<'a>,
    lines: impl Iterator<Item = Line<'a>> + Clone,
    last: Line<'a>,
) -> Result<GraphFile, InputError> {
    let mut words = header.words().skip(1);
    let kind = words.next().unwrap_or_default().to_lowercase();
    if !["edge", "edges", "col", "clq"].contains(&kind.as_str()) {
        return Err(header.error(format_args!(
            "`p {kind}` is not a graph; expected `p edge`, `p edges` or `p col`"
        )));
    }
    let (vertices, promised) = header.counts(&mut words)?;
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
            Some(other) => {
                return Err(line.error(format_args!(
                    "a line starts with e, n, v, d, x or c, and not with {other:?}"
                )));
            }
        }
    }
    let listed = edges.len() as u64;
    let stops_early = 2 * listed == promised && room_after(&edges, vertices as u64) >= listed;
    edges.iter_mut().for_each(|(a, b)| (*a, *b) = ((*a).min(*b), (*a).max(*b)));
    edges.sort_unstable();
    edges.dedup();
    if listed < promised {
        let cut_short =
            format!("the file ends after {listed} of its {promised} edges; it is cut short");
        // Some well-known files count each edge twice in the header, and list it once.
        if 2 * listed != promised || (edges.len() as u64) < listed {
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
    weights.pad(vertices);
    Ok(GraphFile { edges, weights })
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
