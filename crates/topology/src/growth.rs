//! Node selection: add a random site that has between one and the most neighbours among the chosen
//! nodes, and that takes none of them past the most.

use std::cell::OnceCell;

use airtime_radio::{Dbm, NodeId, Signals};
use rand::{Rng, RngExt};
use rand_chacha::ChaCha8Rng;

use crate::TopologyError;

/// Growth with restarts.
pub(crate) struct Grower {
    pub(crate) threshold: Dbm,
    pub(crate) wanted: usize,
    pub(crate) max_neighbors: usize,
    pub(crate) rng: ChaCha8Rng,
    /// The most nodes that any start has reached.
    pub(crate) reached: usize,
}

/// Starts that fill the sites all end near the same size, so only this many are made.
const FULL_STARTS: usize = 3;

impl Grower {
    /// The chosen sites, unless every one of `starts` gets stuck.
    pub(crate) fn grow(&mut self, sites: &Signals, starts: usize) -> Option<Vec<NodeId>> {
        let (mut full_starts, known) = (0, vec![OnceCell::new(); sites.node_count()]);
        let neighbors_of = |site: NodeId| {
            &known[site.index()].get_or_init(|| sites.neighbors(site, self.threshold))[..]
        };
        for _ in 0..starts {
            let chosen = grow(
                sites.node_count(),
                neighbors_of,
                self.wanted,
                self.max_neighbors,
                &mut self.rng,
            );
            if chosen.len() == self.wanted {
                return Some(chosen);
            }
            self.reached = self.reached.max(chosen.len());
            full_starts += usize::from(chosen.len() > self.wanted / 2);
            if full_starts == FULL_STARTS {
                break;
            }
        }
        None
    }

    pub(crate) fn stuck(&self) -> TopologyError {
        TopologyError::Stuck { reached: self.reached, wanted: self.wanted }
    }
}

/// Chooses `wanted` sites, in the order they were added, or fewer if growth gets stuck.
/// Being neighbours must be mutual.
fn grow<'a>(
    count: usize,
    neighbors_of: impl Fn(NodeId) -> &'a [NodeId],
    wanted: usize,
    max_neighbors: usize,
    rng: &mut impl Rng,
) -> Vec<NodeId> {
    let mut chosen = Vec::with_capacity(wanted);
    // Both are filled as nodes are chosen: who is near a chosen node, and how many are near a site.
    let mut neighbors: Vec<&[NodeId]> = vec![&[]; count];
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
        neighbors[site.index()] = neighbors_of(site);
        for &other in neighbors[site.index()] {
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
