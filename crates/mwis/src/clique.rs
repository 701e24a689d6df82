//! The heaviest clique of a sparse graph, as one small dense search per vertex.

use rayon::prelude::*;

use crate::bitset_search::{Exclusions, Outcome, search};
use crate::solution::check_weights;
use crate::{Graph, Limits, MwisError, Solution};

/// Searches in one batch share a floor, so the answer does not depend on the thread count.
const BATCH: usize = 64;

/// The heaviest set of vertices that are all adjacent, using all threads.
///
/// Vertices are ranked by the weight around them, and each is searched with its higher-ranked
/// neighbours alone. A limit on search nodes applies to each of these searches.
///
/// # Errors
/// If there is not one finite weight per vertex.
pub fn heaviest_clique(
    graph: &Graph,
    weights: &[f64],
    limits: &Limits,
) -> Result<Solution, MwisError> {
    check_weights(weights, graph.vertex_count())?;
    let weight = |vertex: &u32| weights[*vertex as usize].max(0.0);
    let around = |vertex| weight(&vertex) + graph.neighbors(vertex).iter().map(weight).sum::<f64>();
    let crowding: Vec<f64> = graph.vertices().map(around).collect();
    let mut order: Vec<u32> = graph.vertices().filter(|vertex| weight(vertex) > 0.0).collect();
    order.sort_by(|&a, &b| crowding[b as usize].total_cmp(&crowding[a as usize]));
    let mut rank = vec![u32::MAX; graph.vertex_count()];
    order.iter().zip(0..).for_each(|(&vertex, place)| rank[vertex as usize] = place);

    let mut best = Solution::new(greedy(graph, &order), weights, None, 0);
    let (mut open_bound, mut nodes) = (0f64, 0);
    for batch in order.chunks(BATCH) {
        let floor = best.weight;
        if crowding[batch[0] as usize] <= floor {
            break;
        }
        let outcomes: Vec<Outcome> = batch
            .par_iter()
            .map(|&last| search_around(graph, weights, &rank, last, floor, limits))
            .collect();
        for outcome in outcomes {
            nodes += outcome.nodes;
            open_bound = open_bound.max(outcome.open_bound.unwrap_or(0.0));
            let clique = outcome.set.unwrap_or_default().into_iter().map(|v| v as u32).collect();
            let found = Solution::new(clique, weights, None, 0);
            if found.weight > best.weight {
                best = found;
            }
        }
    }
    Ok(Solution::new(best.vertices, weights, Some(open_bound), nodes))
}

fn greedy(graph: &Graph, order: &[u32]) -> Vec<u32> {
    let mut clique: Vec<u32> = Vec::new();
    for &vertex in order {
        if clique.iter().all(|&member| graph.neighbors(member).binary_search(&vertex).is_ok()) {
            clique.push(vertex);
        }
    }
    clique
}

/// Looks for a clique above `floor` whose lowest-ranked vertex is `last`.
fn search_around(
    graph: &Graph,
    weights: &[f64],
    rank: &[u32],
    last: u32,
    floor: f64,
    limits: &Limits,
) -> Outcome {
    let earlier = graph.neighbors(last).iter().filter(|&&v| rank[v as usize] < rank[last as usize]);
    let mut members: Vec<u32> = earlier.copied().chain([last]).collect();
    let total: f64 = members.iter().map(|&vertex| weights[vertex as usize]).sum();
    if total <= floor || limits.deadline.has_passed() {
        return Outcome { set: None, open_bound: Some(total), nodes: 0 };
    }
    members.sort_unstable_by_key(|&vertex| rank[vertex as usize]);
    let mut place = vec![u32::MAX; graph.vertex_count()];
    members.iter().zip(0..).for_each(|(&vertex, local)| place[vertex as usize] = local);
    let mut exclusions = Exclusions::new(members.len(), true);
    for (local, &vertex) in members.iter().enumerate() {
        let adjacent = graph.neighbors(vertex).iter().map(|&other| place[other as usize]);
        adjacent
            .filter(|&other| other != u32::MAX)
            .for_each(|v| exclusions.flip(local, v as usize));
    }
    let local_weights: Vec<f64> = members.iter().map(|&vertex| weights[vertex as usize]).collect();
    let mut outcome = search(&exclusions, &local_weights, floor, limits, |_, _| {});
    outcome.set.iter_mut().flatten().for_each(|local| *local = members[*local] as usize);
    outcome
}
