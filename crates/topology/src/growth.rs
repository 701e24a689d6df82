//! Node selection: add a random site that has between one and the most neighbours among the chosen
//! nodes, and that takes none of them past the most.

use airtime_radio::{Dbm, NodeId, Signals};
use rand::{Rng, RngExt};

/// Chooses `wanted` sites, in the order they were added, or fewer if growth gets stuck.
/// Signals must be symmetric.
pub(crate) fn grow(
    sites: &Signals,
    threshold: Dbm,
    wanted: usize,
    max_neighbors: usize,
    rng: &mut impl Rng,
) -> Vec<NodeId> {
    let count = sites.node_count();
    let mut chosen = Vec::with_capacity(wanted);
    // Both are filled as nodes are chosen: who is near a chosen node, and how many are near a site.
    let mut neighbors: Vec<Vec<NodeId>> = vec![Vec::new(); count];
    let mut degree = vec![0; count];
    let mut beside_full_node = vec![false; count];
    let mut frontier = vec![NodeId(rng.random_range(0..count as u32))];
    let first = frontier[0];

    // A site that fails once fails for good, so a draw with rejection is uniform over those left.
    while chosen.len() < wanted && !frontier.is_empty() {
        let site = frontier.swap_remove(rng.random_range(0..frontier.len() as u32) as usize);
        if degree[site.index()] > max_neighbors || beside_full_node[site.index()] {
            continue;
        }
        chosen.push(site);
        neighbors[site.index()] = sites.neighbors(site, threshold);
        for &other in &neighbors[site.index()] {
            degree[other.index()] += 1;
            if degree[other.index()] == 1 && other != first {
                frontier.push(other);
            }
        }
        for node in neighbors[site.index()].iter().chain([&site]) {
            if degree[node.index()] == max_neighbors {
                neighbors[node.index()].iter().for_each(|n| beside_full_node[n.index()] = true);
            }
        }
    }
    chosen
}
