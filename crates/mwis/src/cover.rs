//! The clique decomposition of section 3.2 of Wang and Bohacek (WICON 2008).

use crate::{Deadline, Graph};

/// Covers each edge with a maximal clique. Cliques and their members are sorted, and the same graph
/// always gives the same cover. An isolated vertex is in none.
///
/// Each clique starts from an edge that is still uncovered, and grows by the vertex that covers the
/// most new edges. A clique costs its size times the degree.
///
/// ```
/// # use airtime_mwis::{Graph, clique_cover};
/// let triangle_with_tail = Graph::from_edges(4, [(0, 1), (0, 2), (1, 2), (2, 3)])?;
/// assert_eq!(clique_cover(&triangle_with_tail), [vec![0, 1, 2], vec![2, 3]]);
/// # Ok::<(), airtime_mwis::MwisError>(())
/// ```
pub fn clique_cover(graph: &Graph) -> Vec<Vec<u32>> {
    clique_cover_until(graph, &Deadline::never())
}

/// The part of [`clique_cover`] that is done by the deadline.
pub fn clique_cover_until(graph: &Graph, deadline: &Deadline) -> Vec<Vec<u32>> {
    cover(graph, Growth::MostNewEdges, deadline)
}

/// Which vertex a clique grows by.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Growth {
    MostNewEdges,
    /// The lowest that covers a new edge to the clique's first vertex, or failing that the lowest.
    #[cfg(feature = "highs")]
    Plain,
}

pub(crate) fn cover(graph: &Graph, growth: Growth, deadline: &Deadline) -> Vec<Vec<u32>> {
    let mut uncovered = vec![true; 2 * graph.edge_count()];
    let mut cliques = Vec::new();
    for vertex in graph.vertices().take_while(|_| !deadline.has_passed()) {
        for (half_edge, &other) in graph.half_edges(vertex).zip(graph.neighbors(vertex)) {
            if uncovered[half_edge] && !deadline.has_passed() {
                let clique = grow(graph, &uncovered, [vertex, other], growth, deadline);
                for &member in clique.chunks(256).take_while(|_| !deadline.has_passed()).flatten() {
                    let mut half_edge_to = half_edge_finder(graph, member);
                    for e in clique.iter().filter_map(|&v| half_edge_to(v)) {
                        uncovered[e] = false;
                    }
                }
                cliques.push(clique);
            }
        }
    }
    cliques.sort_unstable();
    cliques
}

fn grow(
    graph: &Graph,
    uncovered: &[bool],
    [first, second]: [u32; 2],
    growth: Growth,
    deadline: &Deadline,
) -> Vec<u32> {
    let mut clique = vec![first];
    // Common neighbours of the clique, each with the number of new edges that it would cover.
    let gains = graph.half_edges(first).map(|half_edge| u32::from(uncovered[half_edge]));
    let mut candidates: Vec<(u32, u32)> =
        graph.neighbors(first).iter().copied().zip(gains).collect();
    let mut next = Some(second);
    while let Some(member) = next {
        clique.push(member);
        if clique.len() % 256 == 0 && deadline.has_passed() {
            break;
        }
        let mut half_edge_to = half_edge_finder(graph, member);
        let counts_all = growth == Growth::MostNewEdges;
        candidates.retain_mut(|(vertex, gain)| {
            half_edge_to(*vertex)
                .inspect(|&edge| *gain += u32::from(counts_all && uncovered[edge]))
                .is_some()
        });
        let best = match counts_all {
            true => candidates.iter().max_by_key(|&&(_, gain)| gain),
            false => candidates.iter().find(|&&(_, gain)| gain > 0).or(candidates.first()),
        };
        next = best.map(|&(vertex, _)| vertex);
    }
    clique.sort_unstable();
    clique
}

/// Finds the half-edges from `vertex` to others, which must be asked for in ascending order.
fn half_edge_finder(graph: &Graph, vertex: u32) -> impl FnMut(u32) -> Option<usize> {
    let mut rest = graph.half_edges(vertex).zip(graph.neighbors(vertex)).peekable();
    move |wanted| {
        while rest.next_if(|&(_, &other)| other < wanted).is_some() {}
        rest.next_if(|&(_, &other)| other == wanted).map(|(half_edge, _)| half_edge)
    }
}
