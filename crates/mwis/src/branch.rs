use crate::bitset_search::{Kind, search};
use crate::weighted::{Aim, scale};
use crate::{Graph, Limits, MwisError, Solution, Weight};

/// The heaviest independent set that also obeys a rule of the caller's.
///
/// `narrow(chosen, candidates)` removes the candidates that the rule bars from joining `chosen`.
/// Any subset of an allowed set must be allowed. For plain MWIS, [`Solver`](crate::Solver) is faster.
///
/// Memory is quadratic in the vertices of positive weight, and time is exponential at worst. It suits
/// up to a few hundred such vertices.
///
/// # Errors
/// If there is not one finite weight per vertex, or over 16,384 are positive.
pub fn branch_and_bound<W: Weight>(
    graph: &Graph,
    weights: &[W],
    limits: &Limits,
    mut narrow: impl FnMut(&[u32], &mut Vec<u32>),
) -> Result<Solution<W>, MwisError> {
    let scaled = scale(graph, weights)?;
    let (vertices, problem) = scaled.positive_part(graph);
    let mut place = vec![u32::MAX; graph.vertex_count()];
    for (&vertex, local) in vertices.iter().zip(0..) {
        place[vertex as usize] = local;
    }
    let mut narrow_locally = |chosen: &[u32], candidates: &mut Vec<u32>| {
        for local in candidates.iter_mut() {
            *local = vertices[*local as usize];
        }
        narrow(
            &chosen.iter().map(|&local| vertices[local as usize]).collect::<Vec<_>>(),
            candidates,
        );
        for vertex in candidates.iter_mut() {
            *vertex = place.get(*vertex as usize).copied().unwrap_or(u32::MAX);
        }
    };
    // A rule can make the optimum far lighter than the slack was sized for.
    let slack = scaled.slack.min(problem.weights.iter().max().map_or(0, |heaviest| heaviest >> 32));
    let (answer, nodes) = search(
        &problem,
        Kind::IndependentSet,
        Aim::heaviest(slack),
        limits,
        Some(&mut narrow_locally),
    )?;
    Ok(scaled.solution(answer.renamed(&vertices), weights, nodes))
}
