//! Dijkstra's algorithm from all gateways at once.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use airtime_conflict::{Link, LinkId};
use airtime_radio::NodeId;

/// Airtime is counted in whole steps of this size, in seconds per megabit, so that paths of equal
/// airtime tie whatever their order of hops. 432 is the least common multiple of the 802.11g rates.
const AIRTIME_STEP: f64 = 1.0 / (432.0 * 1e6);

/// A tree under each gateway.
pub(crate) struct Forest {
    reached: Vec<bool>,
    /// The link into each reached router.
    parent: Vec<Option<LinkId>>,
    costs: Vec<f64>,
}

impl Forest {
    pub(crate) fn shortest(nodes: usize, links: &[Link], gateways: &[NodeId]) -> Self {
        Self::cheapest(nodes, links, gateways, |link| {
            (1.0 / (links[link.index()].rate.0 * AIRTIME_STEP)).round()
        })
    }

    /// Costs must be zero or more. Ties go to fewer hops.
    pub(crate) fn cheapest(
        nodes: usize,
        links: &[Link],
        gateways: &[NodeId],
        cost: impl Fn(LinkId) -> f64,
    ) -> Self {
        let mut outgoing = vec![Vec::new(); nodes];
        for (link, id) in links.iter().zip((0..).map(LinkId)) {
            outgoing[link.from.index()].push(id);
        }
        let mut forest = Self {
            reached: vec![false; nodes],
            parent: vec![None; nodes],
            costs: vec![0.0; nodes],
        };
        // Floats of one sign sort as their bits do.
        let mut best = vec![(u64::MAX, u32::MAX); nodes];
        let mut queue: BinaryHeap<_> = gateways.iter().map(|&g| Reverse(((0u64, 0), g))).collect();
        while let Some(Reverse(((bits, hops), node))) = queue.pop() {
            if std::mem::replace(&mut forest.reached[node.index()], true) {
                continue;
            }
            forest.costs[node.index()] = f64::from_bits(bits);
            for &id in &outgoing[node.index()] {
                let (to, length) =
                    (links[id.index()].to, ((f64::from_bits(bits) + cost(id)).to_bits(), hops + 1));
                if length < best[to.index()] {
                    best[to.index()] = length;
                    forest.parent[to.index()] = Some(id);
                    queue.push(Reverse((length, to)));
                }
            }
        }
        forest
    }

    /// The cost of the path to a reached node.
    pub(crate) fn cost(&self, node: NodeId) -> f64 {
        self.costs[node.index()]
    }

    pub(crate) fn gateways(&self) -> Vec<NodeId> {
        (0..self.node_count() as u32).map(NodeId).filter(|&node| self.is_gateway(node)).collect()
    }

    /// For each link of a shortest forest, how much airtime its use adds to the way to its receiver.
    pub(crate) fn detours(&self, links: &[Link]) -> Vec<f64> {
        let detour = |link: &Link| {
            (self.cost(link.from) - self.cost(link.to)) * AIRTIME_STEP + 1.0 / link.rate.0
        };
        links
            .iter()
            .map(|link| if self.reaches(link.from) { detour(link).max(0.0) } else { f64::INFINITY })
            .collect()
    }

    pub(crate) fn node_count(&self) -> usize {
        self.reached.len()
    }

    pub(crate) fn reaches(&self, node: NodeId) -> bool {
        self.reached[node.index()]
    }

    pub(crate) fn is_gateway(&self, node: NodeId) -> bool {
        self.reaches(node) && self.parent[node.index()].is_none()
    }

    /// The reachable routers, ascending.
    pub(crate) fn routers(&self) -> impl Iterator<Item = NodeId> {
        (0..self.parent.len() as u32).map(NodeId).filter(|node| self.parent[node.index()].is_some())
    }

    /// The links from `router` back to its gateway.
    pub(crate) fn links_above(
        &self,
        router: NodeId,
        links: &[Link],
    ) -> impl Iterator<Item = LinkId> {
        let above = move |link: &LinkId| self.parent[links[link.index()].from.index()];
        std::iter::successors(self.parent[router.index()], above)
    }

    pub(crate) fn paths(&self, links: &[Link]) -> Vec<Vec<NodeId>> {
        self.routers().map(|router| self.path(router, links)).collect()
    }

    pub(crate) fn path(&self, router: NodeId, links: &[Link]) -> Vec<NodeId> {
        let senders = self.links_above(router, links).map(|link| links[link.index()].from);
        let mut path: Vec<_> = [router].into_iter().chain(senders).collect();
        path.reverse();
        path
    }
}
