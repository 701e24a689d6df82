use crate::bitset_search::{Exclusions, search};
use crate::solution::check_weights;
use crate::{Graph, Limits, MwisError, Solution};

/// The heaviest independent set that also obeys a rule of the caller's.
///
/// `narrow(chosen, candidates)` removes the candidates that the rule bars from joining `chosen`.
/// Any subset of an allowed set must be allowed. For plain MWIS, pass `|_, _| {}`.
///
/// Memory is quadratic in the vertices of positive weight, the stack grows with the set, and time
/// is exponential at worst. It suits up to a few hundred such vertices.
///
/// # Errors
/// If there is not one finite weight per vertex.
pub fn branch_and_bound(
    graph: &Graph,
    weights: &[f64],
    limits: &Limits,
    mut narrow: impl FnMut(&[u32], &mut Vec<u32>),
) -> Result<Solution, MwisError> {
    check_weights(weights, graph.vertex_count())?;
    let mut vertices: Vec<u32> = graph.vertices().filter(|&v| weights[v as usize] > 0.0).collect();
    // Groups then start from light vertices, and branching starts from heavy ones.
    vertices.sort_by(|&a, &b| weights[a as usize].total_cmp(&weights[b as usize]));
    let mut place = vec![0; graph.vertex_count()];
    let mut exclusions = Exclusions::new(vertices.len(), false);
    let subgraph = graph.subgraph(&vertices);
    for (local, &vertex) in vertices.iter().enumerate() {
        place[vertex as usize] = local;
        subgraph.neighbors(local as u32).iter().for_each(|&v| exclusions.flip(local, v as usize));
    }
    let local_weights: Vec<f64> = vertices.iter().map(|&vertex| weights[vertex as usize]).collect();
    let named = |set: &[usize]| set.iter().map(|&local| vertices[local]).collect::<Vec<u32>>();
    let outcome = search(&exclusions, &local_weights, 0.0, limits, |chosen, candidates| {
        let mut allowed = named(candidates);
        narrow(&named(chosen), &mut allowed);
        candidates.clear();
        candidates.extend(allowed.iter().map(|&vertex| place[vertex as usize]));
    });
    let set = named(&outcome.set.unwrap_or_default());
    Ok(Solution::new(set, weights, outcome.open_bound, outcome.nodes))
}
