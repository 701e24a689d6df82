//! Algorithm 2: take out the oldest gateway, and put one where it most shortens the sum of hops from
//! each node to its nearest gateway.
//!
//! The paper's loop ends at the first gateway that stays. Ours ends when a whole round moves none,
//! and a tie keeps the gateway. What each node would save as a gateway is kept up to date as
//! distances change, so a move costs its neighbourhood and no table of all pairs is needed.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use airtime_radio::NodeId;
use petgraph::graph::UnGraph;
use petgraph::unionfind::UnionFind;
use petgraph::visit::EdgeRef;
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use crate::TopologyError;
use crate::generate::check_count;

const STARTS: u64 = 10;
/// The distance of a node with no gateway: more than any sum of real hops, so that no island gives
/// up its last gateway except to a larger island.
const CUT_OFF: i64 = 1 << 41;

/// Chooses `count` gateways, ascending, by the best of ten random starts of Algorithm 2.
///
/// Each connected island gets one, largest first, while they last.
///
/// # Errors
/// If `count` is zero or more than the nodes.
pub fn choose_gateways<N, E>(
    graph: &UnGraph<N, E>,
    count: usize,
    seed: u64,
) -> Result<Vec<NodeId>, TopologyError> {
    check_count("gateways", count, 1, graph.node_count())?;
    let adjacent = |node| graph.neighbors(node).map(|other| other.index()).collect();
    let neighbors: Vec<Vec<usize>> = graph.node_indices().map(adjacent).collect();
    let mut islands = UnionFind::new(graph.node_count());
    for edge in graph.edge_references() {
        islands.union(edge.source().index(), edge.target().index());
    }
    let island_of = islands.into_labeling();
    let placements = (0..STARTS).into_par_iter().map(|start| {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        rng.set_stream(start);
        settle(&neighbors, random_start(&island_of, count, &mut rng))
    });
    Ok(placements.min().map(|(_, gateways)| gateways).unwrap_or_default())
}

fn random_start(island_of: &[usize], count: usize, rng: &mut ChaCha8Rng) -> VecDeque<usize> {
    let mut size = vec![0usize; island_of.len()];
    island_of.iter().for_each(|&island| size[island] += 1);
    let mut nodes: Vec<usize> = (0..island_of.len()).collect();
    nodes.shuffle(rng);
    let mut served = vec![false; island_of.len()];
    let (mut firsts, others): (Vec<usize>, Vec<usize>) =
        nodes.iter().partition(|&&node| !std::mem::replace(&mut served[island_of[node]], true));
    firsts.sort_by_key(|&node| Reverse(size[island_of[node]]));
    firsts.into_iter().chain(others).take(count).collect()
}

/// Moves gateways until none gains by it. Returns the sum of hops and the gateways.
fn settle(neighbors: &[Vec<usize>], mut oldest_first: VecDeque<usize>) -> (i64, Vec<NodeId>) {
    let mut placement = Placement::new(neighbors, &oldest_first);
    let mut stayed = 0;
    while stayed < oldest_first.len() {
        let old = oldest_first[0];
        placement.remove(old);
        let new = placement.best_site(old);
        placement.add(new);
        oldest_first[0] = new;
        oldest_first.rotate_left(1);
        stayed = if new == old { stayed + 1 } else { 0 };
    }
    let mut gateways: Vec<_> = oldest_first.iter().map(|&node| NodeId(node as u32)).collect();
    gateways.sort_unstable();
    (placement.hops.iter().sum(), gateways)
}

struct Placement<'a> {
    search: Search<'a>,
    /// Each node's distance to its nearest gateway.
    hops: Vec<i64>,
    /// How far the sum of `hops` would fall if each node were a gateway too.
    saving: Vec<i64>,
    /// Has an entry of at least its saving for each node that is not in `risen`.
    ranking: BinaryHeap<(i64, Reverse<usize>)>,
    ranked_at: Vec<i64>,
    risen: Vec<usize>,
}

impl<'a> Placement<'a> {
    fn new(neighbors: &'a [Vec<usize>], gateways: &VecDeque<usize>) -> Self {
        let nodes = neighbors.len();
        let mut search = Search { neighbors, seen: vec![false; nodes], reached: Vec::new() };
        let mut hops = vec![CUT_OFF; nodes];
        for &(node, distance) in search.spread(gateways.iter().copied(), CUT_OFF, |_, _| true) {
            hops[node] = distance;
        }
        let mut placement = Self {
            search,
            hops: vec![0; nodes],
            saving: vec![0; nodes],
            ranking: BinaryHeap::new(),
            ranked_at: vec![0; nodes],
            risen: Vec::new(),
        };
        hops.into_iter().enumerate().for_each(|(node, hops)| placement.set_hops(node, hops));
        placement
    }

    /// The node that saves most, which on a tie is `favourite` or else the lowest.
    fn best_site(&mut self, favourite: usize) -> usize {
        for site in self.risen.drain(..).filter(|&site| self.saving[site] > 0) {
            self.ranked_at[site] = self.saving[site];
            self.ranking.push((self.saving[site], Reverse(site)));
        }
        while let Some(&(ranked_at, Reverse(site))) = self.ranking.peek() {
            if ranked_at <= self.saving[favourite] {
                break;
            }
            if ranked_at == self.saving[site] {
                return site;
            }
            self.ranking.pop();
            if ranked_at == self.ranked_at[site] {
                self.ranked_at[site] = self.saving[site];
                self.ranking.push((self.saving[site], Reverse(site)));
            }
        }
        favourite
    }

    fn add(&mut self, gateway: usize) {
        let closer = self.search.spread([gateway], CUT_OFF, |node, hops| hops < self.hops[node]);
        let closer = closer.to_vec();
        closer.into_iter().for_each(|(node, hops)| self.set_hops(node, hops));
    }

    fn remove(&mut self, gateway: usize) {
        let cell =
            self.search.spread([gateway], CUT_OFF, |node, hops| hops == self.hops[node]).to_vec();
        let neighbors = self.search.neighbors;
        // The cell's nodes find their next gateway through its border, nearest first.
        cell.iter().for_each(|&(node, _)| self.hops[node] = CUT_OFF);
        let way_out = |node: usize| neighbors[node].iter().map(|&other| self.hops[other] + 1).min();
        let mut queue: BinaryHeap<_> =
            cell.iter().filter_map(|&(node, _)| Some(Reverse((way_out(node)?, node)))).collect();
        while let Some(Reverse((hops, node))) = queue.pop() {
            if hops < self.hops[node] {
                self.hops[node] = hops;
                let farther = neighbors[node].iter().filter(|&&other| self.hops[other] > hops + 1);
                queue.extend(farther.map(|&other| Reverse((hops + 1, other))));
            }
        }
        for (node, before) in cell {
            let after = std::mem::replace(&mut self.hops[node], before);
            self.set_hops(node, after);
        }
    }

    fn set_hops(&mut self, node: usize, after: i64) {
        let before = std::mem::replace(&mut self.hops[node], after);
        if before != after {
            for &(site, hops) in self.search.spread([node], before.max(after) - 1, |_, _| true) {
                let was_ranked = self.saving[site] <= self.ranked_at[site];
                self.saving[site] += (after - hops).max(0) - (before - hops).max(0);
                if was_ranked && self.saving[site] > self.ranked_at[site] {
                    self.risen.push(site);
                }
            }
        }
    }
}

/// Breadth-first search that reuses its buffers.
struct Search<'a> {
    neighbors: &'a [Vec<usize>],
    seen: Vec<bool>,
    reached: Vec<(usize, i64)>,
}

impl Search<'_> {
    /// The nodes within `radius` of `sources`, and their hops, through nodes that `admit` accepts.
    fn spread(
        &mut self,
        sources: impl IntoIterator<Item = usize>,
        radius: i64,
        admit: impl Fn(usize, i64) -> bool,
    ) -> &[(usize, i64)] {
        self.reached.drain(..).for_each(|(node, _)| self.seen[node] = false);
        for source in sources {
            self.seen[source] = true;
            self.reached.push((source, 0));
        }
        let mut next = 0;
        while let Some(&(node, hops)) = self.reached.get(next).filter(|(_, hops)| *hops < radius) {
            for &other in &self.neighbors[node] {
                if !self.seen[other] && admit(other, hops + 1) {
                    self.seen[other] = true;
                    self.reached.push((other, hops + 1));
                }
            }
            next += 1;
        }
        &self.reached
    }
}
