//! DIMACS: `p edge VERTICES EDGES`, then `e A B` for an edge and `n VERTEX WEIGHT` for a weight.

use super::{GraphFile, Line, Weights};
use crate::InputError;

pub(super) fn read<'a>(
    header: Line<'a>,
    lines: impl Iterator<Item = Line<'a>>,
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
    let (mut edges, mut weights, mut is_weighed) =
        (Vec::new(), Weights::Whole(Vec::new()), vec![false; vertices]);
    for line in lines {
        let mut words = line.words();
        match words.next() {
            None => {}
            Some("e" | "E") => {
                let (a, b) = line.check_ends(
                    line.vertex(words.next(), vertices)?,
                    line.vertex(words.next(), vertices)?,
                )?;
                edges.push((a.min(b), a.max(b)));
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
                return Err(line
                    .error(format_args!("a line starts with e, n or c, and not with {other:?}")));
            }
        }
    }
    // Some well-known files count each edge twice in the header, and list it once.
    let listed = edges.len() as u64;
    if listed < promised && 2 * listed != promised {
        return Err(last.error(format_args!(
            "the file ends after {listed} of its {promised} edges; it is cut short"
        )));
    }
    if listed < promised {
        tracing::warn!(
            "{}: the header says {promised} edges and {listed} are listed; taking it to count each twice",
            header.path.display()
        );
    }
    edges.sort_unstable();
    edges.dedup();
    weights.pad(vertices);
    Ok(GraphFile { edges, weights })
}
