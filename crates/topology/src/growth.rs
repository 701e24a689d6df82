//! Node selection: add a random site that has between one and the most neighbours among the chosen
//! nodes, and that takes none of them past the most.

use airtime_radio::{Dbm, NodeId};
use rand::{Rng, RngExt};
use rand_chacha::ChaCha8Rng;

use crate::TopologyError;
use crate::neighbors::NeighborLists;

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
/// A pruning cuts off about this many twigs, of at most this many nodes each.
const TWIGS: u32 = 5;
const LARGEST_TWIG: usize = 16;

impl Grower {
    /// The chosen sites, unless every one of `starts` gets stuck. The largest is then pruned and
    /// grown again, until that has failed to enlarge it `patience` times in a row.
    pub(crate) fn grow(
        &mut self,
        sites: &NeighborLists,
        starts: usize,
        patience: usize,
    ) -> Option<Vec<NodeId>> {
        let Self { wanted, max_neighbors, .. } = *self;
        let count = sites.node_count();
        let neighbors_of = |site| sites.of(site);
        let mut largest = Vec::new();
        let mut full_starts = 0;
        for _ in 0..starts {
            let chosen = grow(count, neighbors_of, &[], wanted, max_neighbors, &mut self.rng);
            full_starts += usize::from(chosen.len() > wanted / 2);
            if chosen.len() > largest.len() {
                largest = chosen;
            }
            if largest.len() == wanted || full_starts == FULL_STARTS {
                break;
            }
        }
        let mut failures = 0;
        while largest.len() < wanted && failures < patience {
            let kept = prune(count, neighbors_of, &largest, &mut self.rng);
            let chosen = grow(count, neighbors_of, &kept, wanted, max_neighbors, &mut self.rng);
            failures = if chosen.len() > largest.len() { 0 } else { failures + 1 };
            if chosen.len() >= largest.len() {
                largest = chosen;
            }
        }
        self.reached = self.reached.max(largest.len());
        (largest.len() == wanted).then_some(largest)
    }

    pub(crate) fn stuck(&self) -> TopologyError {
        TopologyError::Stuck { reached: self.reached, wanted: self.wanted }
    }
}

/// Chooses `wanted` sites, in the order they were added, or fewer if growth gets stuck. It goes on
/// from `start`, or else begins at a random site. Being neighbours must be mutual.
fn grow<'a>(
    count: usize,
    neighbors_of: impl Fn(NodeId) -> &'a [NodeId],
    start: &[NodeId],
    wanted: usize,
    max_neighbors: usize,
    rng: &mut impl Rng,
) -> Vec<NodeId> {
    let mut chosen = Vec::with_capacity(wanted);
    // Both are filled as nodes are chosen: who is near a chosen node, and how many are near a site.
    let mut neighbors: Vec<&[NodeId]> = vec![&[]; count];
    let mut degree = vec![0; count];
    let mut beside_full_node = vec![false; count];
    let mut frontier = Vec::new();
    if start.is_empty() {
        frontier.push(NodeId(rng.random_range(0..count as u32)));
    }
    let mut is_listed = vec![false; count];
    for site in start.iter().chain(&frontier) {
        is_listed[site.index()] = true;
    }

    // A site that fails once fails for good, so a draw with rejection is uniform over those left.
    while chosen.len() < wanted && (chosen.len() < start.len() || !frontier.is_empty()) {
        let draw = || frontier.swap_remove(rng.random_range(0..frontier.len() as u32) as usize);
        let site = start.get(chosen.len()).copied().unwrap_or_else(draw);
        if degree[site.index()] > max_neighbors || beside_full_node[site.index()] {
            continue;
        }
        chosen.push(site);
        neighbors[site.index()] = neighbors_of(site);
        for &other in neighbors[site.index()] {
            degree[other.index()] += 1;
            if !std::mem::replace(&mut is_listed[other.index()], true) {
                frontier.push(other);
            }
        }
        for node in neighbors[site.index()].iter().chain([&site]) {
            if degree[node.index()] == max_neighbors {
                for n in neighbors[node.index()].iter() {
                    beside_full_node[n.index()] = true;
                }
            }
        }
    }
    chosen
}

/// Takes off a few twigs: random nodes, each with those that were connected only through it.
/// Every node that is kept still has a neighbour before it.
fn prune<'a>(
    count: usize,
    neighbors_of: impl Fn(NodeId) -> &'a [NodeId],
    chosen: &[NodeId],
    rng: &mut impl Rng,
) -> Vec<NodeId> {
    // How many nodes hang from each, if each hangs from its earliest neighbour.
    let (mut place, mut hanging) = (vec![usize::MAX; count], vec![1; chosen.len()]);
    for (at, site) in chosen.iter().enumerate() {
        place[site.index()] = at;
    }
    for (at, &site) in chosen.iter().enumerate().skip(1).rev() {
        if let Some(parent) = neighbors_of(site).iter().map(|other| place[other.index()]).min() {
            hanging[parent] += hanging[at];
        }
    }
    let mut is_kept = vec![false; count];
    let mut keeps = |&(at, site): &(usize, &NodeId)| {
        let is_cut =
            hanging[at] <= LARGEST_TWIG && rng.random_range(0..chosen.len() as u32) < TWIGS;
        let is_held = || neighbors_of(*site).iter().any(|other| is_kept[other.index()]);
        is_kept[site.index()] = at == 0 || (!is_cut && is_held());
        is_kept[site.index()]
    };
    chosen.iter().enumerate().filter(|entry| keeps(entry)).map(|(_, &site)| site).collect()
}
