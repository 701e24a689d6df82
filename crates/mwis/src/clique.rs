//! The heaviest clique of a sparse graph, as one small dense search per vertex.

use rayon::prelude::*;

use crate::bitset_search::{Kind, search};
use crate::graph::ABSENT;
use crate::weighted::{Aim, Answer, Weighted, scale};
use crate::{Graph, Limits, MwisError, Solution, Weight};

/// Searches in one batch share a floor, so the answer does not depend on the thread count.
const BATCH: usize = 64;
/// Real weights that differ by less than one part in this many are a tie.
const TIES_PER_WEIGHT: i64 = 1 << 40;

/// The heaviest set of vertices that are all adjacent, using all threads.
///
/// Vertices are ranked by the weight around them, and each is searched with its higher-ranked
/// neighbours alone. A limit on search nodes applies to each of these searches.
///
/// # Errors
/// If there is not one finite weight per vertex, or a search would have over 16,384 vertices.
pub fn heaviest_clique<W: Weight>(
    graph: &Graph,
    weights: &[W],
    limits: &Limits,
) -> Result<Solution<W>, MwisError> {
    let scaled = scale(graph, weights)?;
    let weight = |vertex: &u32| scaled.weights[*vertex as usize];
    let around = |vertex| weight(&vertex) + graph.neighbors(vertex).iter().map(weight).sum::<i64>();
    let crowding: Vec<i64> = graph.vertices().map(around).collect();
    let mut order: Vec<u32> = graph.vertices().filter(|vertex| weight(vertex) > 0).collect();
    order.sort_by_key(|&vertex| -crowding[vertex as usize]);
    let mut rank = vec![u32::MAX; graph.vertex_count()];
    for (&vertex, place) in order.iter().zip(0..) {
        rank[vertex as usize] = place;
    }

    let set = greedy(graph, &order);
    let mut best = Answer { weight: set.iter().map(weight).sum(), set, bound: 0 };
    let mut nodes = 0;
    // A node limit, even an endless one, keeps each search on its own thread.
    let limits = Limits::new(&limits.deadline, limits.search_nodes.or(Some(u64::MAX)));
    for batch in order.chunks(BATCH) {
        let aim = Aim::heaviest(best.weight / TIES_PER_WEIGHT * i64::from(scaled.slack > 0))
            .above(best.weight);
        if aim.rules_out(crowding[batch[0] as usize]) {
            break;
        }
        if limits.deadline.has_passed() {
            best.bound = best.bound.max(crowding[batch[0] as usize]);
            break;
        }
        let search_around = |renamed: &mut Vec<u32>, &last: &u32| {
            let earlier =
                graph.neighbors(last).iter().filter(|&&v| rank[v as usize] < rank[last as usize]);
            let members: Vec<u32> = earlier.copied().collect();
            let weights: Vec<i64> = members.iter().map(weight).collect();
            let own = weight(&last);
            let total = own + weights.iter().sum::<i64>();
            if aim.rules_out(total) || limits.deadline.has_passed() {
                return Ok((
                    Answer {
                        bound: if aim.rules_out(total) { 0 } else { total },
                        ..Answer::default()
                    },
                    0,
                ));
            }
            renamed.resize(graph.vertex_count(), ABSENT);
            let problem = Weighted { graph: graph.subgraph_with(&members, renamed), weights };
            let (found, nodes) = search(&problem, Kind::Clique, aim.less(own), &limits, None)?;
            let Answer { mut set, weight, bound } = found.renamed(&members);
            set.push(last);
            Ok((Answer { set, weight: weight + own, bound: bound + own }, nodes))
        };
        let searched = batch.par_iter().with_min_len(8).map_init(Vec::new, search_around);
        for (found, visited) in searched.collect::<Result<Vec<_>, MwisError>>()? {
            let bound = best.bound.max(found.bound);
            best.merge(found);
            best.bound = bound;
            nodes += visited;
        }
    }
    Ok(scaled.solution(best, weights, nodes))
}

fn greedy(graph: &Graph, order: &[u32]) -> Vec<u32> {
    let mut clique: Vec<u32> = Vec::new();
    let mut members_beside = vec![0; graph.vertex_count()];
    for &vertex in order {
        if members_beside[vertex as usize] == clique.len() {
            clique.push(vertex);
            for &other in graph.neighbors(vertex) {
                members_beside[other as usize] += 1;
            }
        }
    }
    clique
}
