//! Dijkstra's algorithm from all gateways at once.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use airtime_conflict::{Link, LinkId};
use airtime_radio::{Mbps, NodeId, Radio, Signals, Spread};
use ordered_float::OrderedFloat;

/// Airtime is counted in whole steps of this size, in seconds per megabit, so that paths of equal
/// airtime tie whatever their order of hops. 432 is the least common multiple of the 802.11g rates.
const AIRTIME_STEP: f64 = 1.0 / (432.0 * 1e6);

/// A path's cost, and then its hops.
type Length = (OrderedFloat<f64>, u32);
const ENDLESS: Length = (OrderedFloat(f64::INFINITY), u32::MAX);
const EMPTY: Length = (OrderedFloat(0.0), 0);

fn steps(rate: Mbps) -> f64 {
    (1.0 / (rate.0 * AIRTIME_STEP)).round()
}

/// The link into each router on its shortest path, ordered by router.
///
/// It works from the signals, since a crowd has a candidate link for every pair, and nearly all of
/// them lead to a node that even the fastest link could not bring closer.
pub(crate) fn shortest_links(radio: &Radio, signals: &Signals, gateways: &[NodeId]) -> Vec<Link> {
    shortest_links_by(radio, signals, gateways, false)
}

/// If `is_inward`, the paths lead to the gateways, and each link is given with its ends swapped.
pub(crate) fn shortest_links_by(
    radio: &Radio,
    signals: &Signals,
    gateways: &[NodeId],
    is_inward: bool,
) -> Vec<Link> {
    let fastest =
        radio.rates.rates().iter().map(|rate| steps(rate.speed)).fold(f64::INFINITY, f64::min);
    let mut spread = Spread::new(signals, radio.link_threshold());
    // Each rate's cost, with a power that its signal must reach.
    let floors: Vec<(f64, f64)> = (radio.rates.rates().iter())
        .map(|rate| {
            (
                steps(rate.speed),
                (rate.sensitivity + radio.guard - radio.both_gains()).to_milliwatts().0
                    * (1.0 - 1e-9),
            )
        })
        .collect();
    let mut best = vec![ENDLESS; signals.node_count()];
    // The least power that could bring each node closer. It only rises as the search goes on.
    let mut needed = vec![0.0; signals.node_count()];
    let mut parent = vec![None; signals.node_count()];
    gateways.iter().for_each(|gateway| best[gateway.index()] = EMPTY);
    let mut queue: BinaryHeap<_> = gateways.iter().map(|&node| Reverse((EMPTY, node))).collect();
    while let Some(Reverse(((cost, hops), node))) = queue.pop() {
        if (cost, hops) > best[node.index()] {
            continue;
        }
        spread.step(node, |to| {
            let label = &mut best[to.index()];
            if (cost + fastest, hops + 1) >= *label {
                return false;
            }
            let (sender, receiver) = if is_inward { (to, node) } else { (node, to) };
            let power = signals.power(sender, receiver).0;
            let needed = &mut needed[to.index()];
            if power >= *needed {
                let gaining = floors.iter().filter(|&&(step, _)| (cost + step, hops + 1) < *label);
                *needed = gaining.map(|&(_, floor)| floor).fold(f64::INFINITY, f64::min);
            }
            if power >= *needed
                && let Some(mut link) = Link::between(radio, signals, sender, receiver)
                && (cost + steps(link.rate), hops + 1) < *label
            {
                *label = (cost + steps(link.rate), hops + 1);
                link.from = node;
                link.to = to;
                parent[to.index()] = Some(link);
                queue.push(Reverse((*label, to)));
            }
            true
        });
    }
    parent.into_iter().flatten().collect()
}

/// A tree under each gateway.
pub(crate) struct Forest {
    reached: Vec<bool>,
    /// The link into each reached router.
    parent: Vec<Option<LinkId>>,
    costs: Vec<f64>,
}

impl Forest {
    pub(crate) fn shortest(nodes: usize, links: &[Link], gateways: &[NodeId]) -> Self {
        Self::cheapest(nodes, links, gateways, |link| steps(links[link.index()].rate))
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
            outgoing[link.from.index()].push((link.to, id, cost(id)));
        }
        let mut forest = Self {
            reached: vec![false; nodes],
            parent: vec![None; nodes],
            costs: vec![0.0; nodes],
        };
        let mut best = vec![ENDLESS; nodes];
        gateways.iter().for_each(|gateway| best[gateway.index()] = EMPTY);
        let mut queue: BinaryHeap<_> =
            gateways.iter().map(|&node| Reverse((EMPTY, node))).collect();
        while let Some(Reverse(((so_far, hops), node))) = queue.pop() {
            if std::mem::replace(&mut forest.reached[node.index()], true) {
                continue;
            }
            forest.costs[node.index()] = so_far.0;
            for &(to, id, cost) in &outgoing[node.index()] {
                let length = (so_far + cost, hops + 1);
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

    /// In a shortest forest, how much airtime the use of `link` adds to the way to its receiver.
    pub(crate) fn detour(&self, link: &Link) -> f64 {
        if !self.reaches(link.from) {
            return f64::INFINITY;
        }
        ((self.cost(link.from) - self.cost(link.to)) * AIRTIME_STEP + 1.0 / link.rate.0).max(0.0)
    }

    /// The shortest forest over `links`, which are ordered by receiver and then by transmitter, and
    /// include those of `tree`, the [`shortest_links`]. It takes no pass over `links`.
    pub(crate) fn of_tree(
        nodes: usize,
        tree: &[Link],
        links: &[Link],
        gateways: &[NodeId],
    ) -> Self {
        let mut forest = Self::shortest(nodes, tree, gateways);
        for parent in forest.parent.iter_mut().flatten() {
            let Link { from, to, .. } = tree[parent.index()];
            *parent =
                LinkId(links.partition_point(|link| (link.to, link.from) < (to, from)) as u32);
        }
        forest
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
