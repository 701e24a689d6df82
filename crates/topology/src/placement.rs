//! Each node's hops to its nearest gateway, and what each site would save as one more.
//!
//! Both are kept up to date as gateways move, so a move costs its neighbourhood and no table of all
//! pairs is needed. A step returns `None` once the deadline has passed, and leaves nothing usable.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use airtime_deadline::Deadline;
use airtime_radio::NodeId;

use crate::islands::Islands;

/// The distance of a node with no gateway: more than any sum of real hops, so that no island gives
/// up its last gateway except to a larger island.
const CUT_OFF: i64 = 1 << 41;

/// The sum of the hops from each node to its nearest gateway.
pub(crate) fn total_hops(neighbors: &[Vec<NodeId>], islands: &Islands, gateways: &[NodeId]) -> i64 {
    Search::new(neighbors, islands).hops_from(gateways).iter().sum()
}

pub(crate) struct Placement<'a> {
    search: Search<'a>,
    deadline: &'a Deadline,
    /// Each node's distance to its nearest gateway.
    hops: Vec<i64>,
    /// How many nodes are at each distance short of the cut-off. The last count is not zero.
    at_distance: Vec<usize>,
    /// How far the sum of `hops` would fall if each node were a gateway too.
    saving: Vec<i64>,
    /// Has an entry of at least its saving for each open site that is not in `risen`.
    ranking: BinaryHeap<(i64, Reverse<NodeId>)>,
    ranked_at: Vec<i64>,
    risen: Vec<NodeId>,
    /// While a gateway is removed, the least distance that each orphan has been queued with.
    offered: Vec<i64>,
}

impl<'a> Placement<'a> {
    pub(crate) fn new(
        neighbors: &'a [Vec<NodeId>],
        islands: &'a Islands,
        gateways: &[NodeId],
        deadline: &'a Deadline,
    ) -> Option<Self> {
        let nodes = neighbors.len();
        let mut search = Search::new(neighbors, islands);
        let hops = search.hops_from(gateways);
        let mut placement = Self {
            search,
            deadline,
            hops: vec![0; nodes],
            at_distance: vec![nodes],
            saving: vec![0; nodes],
            ranking: BinaryHeap::new(),
            ranked_at: vec![0; nodes],
            risen: Vec::new(),
            offered: vec![CUT_OFF; nodes],
        };
        placement.set_all((0..).map(NodeId).zip(hops))?;
        Some(placement)
    }

    /// The open site that saves most, which on a tie is `favourite` or else the lowest.
    pub(crate) fn best_site(
        &mut self,
        favourite: NodeId,
        is_open: impl Fn(NodeId) -> bool,
    ) -> NodeId {
        for site in
            self.risen.drain(..).filter(|&site| self.saving[site.index()] > 0 && is_open(site))
        {
            self.ranked_at[site.index()] = self.saving[site.index()];
            self.ranking.push((self.saving[site.index()], Reverse(site)));
        }
        while let Some(&(ranked_at, Reverse(site))) = self.ranking.peek() {
            if ranked_at <= self.saving[favourite.index()] {
                break;
            }
            let saving = self.saving[site.index()];
            if ranked_at == saving {
                return site;
            }
            self.ranking.pop();
            if ranked_at == self.ranked_at[site.index()] {
                self.ranked_at[site.index()] = saving;
                self.ranking.push((saving, Reverse(site)));
            }
        }
        favourite
    }

    pub(crate) fn add(&mut self, gateway: NodeId) -> Option<()> {
        let is_served = self.hops[gateway.index()] < CUT_OFF;
        // Only a node that is farther than this from every gateway can gain.
        let radius = if is_served { self.farthest() - 1 } else { CUT_OFF };
        let hops = &self.hops;
        let closer =
            self.search.around(gateway, radius, |node, to| to < hops[node.index()]).to_vec();
        self.set_all(closer)
    }

    pub(crate) fn remove(&mut self, gateway: NodeId) -> Option<()> {
        let neighbors = self.search.neighbors;
        let orphans = self.cut_off_orphans(gateway)?;
        // The orphans find their next gateway through the nodes around them, nearest first.
        let mut queue = BinaryHeap::new();
        for &(node, before) in &orphans {
            self.in_time()?;
            let mut nearest = CUT_OFF;
            for other in &neighbors[node.index()] {
                nearest = nearest.min(self.hops[other.index()]);
                if nearest == before {
                    break;
                }
            }
            queue.extend((nearest < CUT_OFF).then_some(Reverse((nearest + 1, node))));
        }
        for &Reverse((hops, node)) in &queue {
            self.offered[node.index()] = hops;
        }
        while let Some(Reverse((hops, node))) = queue.pop() {
            if hops < self.hops[node.index()] {
                self.in_time()?;
                self.hops[node.index()] = hops;
                for &other in &neighbors[node.index()] {
                    if self.hops[other.index()].min(self.offered[other.index()]) > hops + 1 {
                        self.offered[other.index()] = hops + 1;
                        queue.push(Reverse((hops + 1, other)));
                    }
                }
            }
        }
        let restore = |(node, before): (NodeId, i64)| {
            self.offered[node.index()] = CUT_OFF;
            (node, std::mem::replace(&mut self.hops[node.index()], before))
        };
        let changes: Vec<_> = orphans.into_iter().map(restore).collect();
        self.set_all(changes)
    }

    /// Cuts off the nodes whose every shortest way led to `gateway`. Returns them with their old hops.
    fn cut_off_orphans(&mut self, gateway: NodeId) -> Option<Vec<(NodeId, i64)>> {
        let neighbors = self.search.neighbors;
        let farthest = self.farthest();
        let mut orphans = Vec::new();
        let mut level = vec![gateway];
        for distance in 0..=farthest {
            for node in &level {
                self.hops[node.index()] = CUT_OFF;
            }
            orphans.extend(level.iter().map(|&node| (node, distance)));
            if level.is_empty() || distance == farthest {
                break;
            }
            let hops = &self.hops;
            let children = self.search.beside(&level, |node| hops[node.index()] == distance + 1);
            level.clear();
            for &(child, _) in children {
                (!self.deadline.has_passed()).then_some(())?;
                let has_parent =
                    neighbors[child.index()].iter().any(|at| hops[at.index()] == distance);
                level.extend((!has_parent).then_some(child));
            }
        }
        Some(orphans)
    }

    fn set_all(&mut self, changes: impl IntoIterator<Item = (NodeId, i64)>) -> Option<()> {
        changes.into_iter().try_for_each(|(node, hops)| {
            self.set_hops(node, hops);
            self.in_time()
        })
    }

    fn set_hops(&mut self, node: NodeId, after: i64) {
        let before = std::mem::replace(&mut self.hops[node.index()], after);
        if before == after {
            return;
        }
        self.recount(before, after);
        for &(site, hops) in self.search.around(node, before.max(after) - 1, |_, _| true) {
            let saving = &mut self.saving[site.index()];
            let was_ranked = *saving <= self.ranked_at[site.index()];
            *saving += (after - hops).max(0) - (before - hops).max(0);
            if was_ranked && *saving > self.ranked_at[site.index()] {
                self.risen.push(site);
            }
        }
    }

    fn recount(&mut self, before: i64, after: i64) {
        if after < CUT_OFF {
            self.at_distance.resize(self.at_distance.len().max(after as usize + 1), 0);
            self.at_distance[after as usize] += 1;
        }
        if before < CUT_OFF {
            self.at_distance[before as usize] -= 1;
        }
        while self.at_distance.pop_if(|count| *count == 0).is_some() {}
    }

    /// The most hops of any node that has a gateway.
    fn farthest(&self) -> i64 {
        self.at_distance.len() as i64 - 1
    }

    fn in_time(&self) -> Option<()> {
        (!self.deadline.has_passed()).then_some(())
    }
}

/// Breadth-first search that reuses its buffers.
struct Search<'a> {
    neighbors: &'a [Vec<NodeId>],
    islands: &'a Islands,
    seen: Vec<bool>,
    reached: Vec<(NodeId, i64)>,
}

impl<'a> Search<'a> {
    fn new(neighbors: &'a [Vec<NodeId>], islands: &'a Islands) -> Self {
        Self { neighbors, islands, seen: vec![false; neighbors.len()], reached: Vec::new() }
    }

    fn hops_from(&mut self, sources: &[NodeId]) -> Vec<i64> {
        let mut hops = vec![CUT_OFF; self.neighbors.len()];
        let mut counted = vec![false; hops.len()];
        let firsts = sources
            .iter()
            .filter(|&&at| !std::mem::replace(&mut counted[self.islands.of(at)], true));
        let most = firsts.map(|&source| self.islands.size_around(source)).sum();
        for &(node, distance) in self.spread(sources, CUT_OFF, most, |_, _| true) {
            hops[node.index()] = distance;
        }
        hops
    }

    /// The nodes within `radius` of `source`, and their hops, through nodes that `admit` accepts.
    fn around(
        &mut self,
        source: NodeId,
        radius: i64,
        admit: impl Fn(NodeId, i64) -> bool,
    ) -> &[(NodeId, i64)] {
        self.spread(&[source], radius, self.islands.size_around(source), admit)
    }

    /// The neighbours of `sources` that `admit` accepts, once each.
    fn beside(&mut self, sources: &[NodeId], admit: impl Fn(NodeId) -> bool) -> &[(NodeId, i64)] {
        &self.spread(sources, 1, usize::MAX, |node, _| admit(node))[sources.len()..]
    }

    /// Stops once `most` are reached, which in a crowd is long before all pairs are seen.
    fn spread(
        &mut self,
        sources: &[NodeId],
        radius: i64,
        most: usize,
        admit: impl Fn(NodeId, i64) -> bool,
    ) -> &[(NodeId, i64)] {
        for (node, _) in self.reached.drain(..) {
            self.seen[node.index()] = false;
        }
        for &source in sources {
            self.seen[source.index()] = true;
            self.reached.push((source, 0));
        }
        let mut next = 0;
        while self.reached.len() < most
            && let Some(&(node, hops)) = self.reached.get(next).filter(|(_, hops)| *hops < radius)
        {
            for &other in &self.neighbors[node.index()] {
                if !self.seen[other.index()] && admit(other, hops + 1) {
                    self.seen[other.index()] = true;
                    self.reached.push((other, hops + 1));
                }
            }
            next += 1;
        }
        &self.reached
    }
}
