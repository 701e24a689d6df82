//! Trees of cheapest paths, and Dijkstra's algorithm to grow them. Ties go to fewer hops.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};
use std::sync::Arc;

use airtime_conflict::Link;
use airtime_network::Flow;
use airtime_radio::{Mbps, NodeId};
use ordered_float::OrderedFloat;

/// Airtime is counted in whole steps of this size, in seconds per megabit, so that paths of equal
/// airtime tie whatever their order of hops. 432 is the least common multiple of the 802.11g rates.
const AIRTIME_STEP: f64 = 1.0 / (432.0 * 1e6);

/// A path's cost, and then its hops.
pub(crate) type Length = (OrderedFloat<f64>, u32);
const ENDLESS: Length = (OrderedFloat(f64::INFINITY), u32::MAX);
const EMPTY: Length = (OrderedFloat(0.0), 0);

pub(crate) fn airtime_steps(rate: Mbps) -> f64 {
    (1.0 / (rate.0 * AIRTIME_STEP)).round()
}

/// The nodes that forward others' traffic. By default, all.
#[derive(Clone, Debug, Default)]
pub(crate) struct Forwarders(pub(crate) Arc<[bool]>);

impl Forwarders {
    #[inline]
    pub(crate) fn contains(&self, node: NodeId) -> bool {
        self.0.get(node.index()).is_none_or(|&forwards| forwards)
    }
}

/// Where a search starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Root {
    FromGateways,
    /// The search runs against the traffic, on links that are turned round.
    ToGateways,
    From(NodeId),
}

impl Root {
    /// With the flow's other end.
    pub(crate) fn of(flow: &Flow) -> Option<(Self, NodeId)> {
        match (flow.from, flow.to) {
            (None, to) => Some((Self::FromGateways, to?)),
            (Some(from), None) => Some((Self::ToGateways, from)),
            (Some(from), Some(to)) => Some((Self::From(from), to)),
        }
    }

    pub(crate) fn nodes<'a>(&'a self, gateways: &'a [NodeId]) -> &'a [NodeId] {
        if let Self::From(source) = self { std::slice::from_ref(source) } else { gateways }
    }

    pub(crate) fn is_source(self) -> bool {
        matches!(self, Self::From(_))
    }

    /// A link as the search takes it, or back again.
    pub(crate) fn turned(self, mut link: Link) -> Link {
        if self == Self::ToGateways {
            std::mem::swap(&mut link.from, &mut link.to);
        }
        link
    }

    /// From a list that runs from the leaf to the root.
    pub(crate) fn in_order<T>(self, mut path: Vec<T>) -> Vec<T> {
        if self != Self::ToGateways {
            path.reverse();
        }
        path
    }
}

/// The cheapest paths from one root.
#[derive(Clone, Debug)]
pub(crate) struct Tree {
    pub(crate) root: Root,
    lengths: Vec<Length>,
    parents: Vec<Option<NodeId>>,
    forwarders: Forwarders,
}

impl Tree {
    pub(crate) fn node_count(&self) -> usize {
        self.lengths.len()
    }

    /// Infinite if `node` is not reached.
    pub(crate) fn cost(&self, node: NodeId) -> f64 {
        self.lengths[node.index()].0.0
    }

    /// Whether a path from the root can go on from `node`.
    pub(crate) fn passes(&self, node: NodeId) -> bool {
        let length = self.lengths[node.index()];
        length == EMPTY || (length != ENDLESS && self.forwarders.contains(node))
    }

    pub(crate) fn parent(&self, node: NodeId) -> Option<NodeId> {
        self.parents[node.index()]
    }

    /// Each parent and child, ordered by child.
    pub(crate) fn branches(&self) -> impl Iterator<Item = (NodeId, NodeId)> {
        self.parents.iter().zip(0..).filter_map(|(parent, child)| Some(((*parent)?, NodeId(child))))
    }

    /// In the direction of the traffic.
    pub(crate) fn path(&self, leaf: NodeId) -> Option<Vec<NodeId>> {
        let path: Vec<_> = std::iter::successors(Some(leaf), |&node| self.parent(node)).collect();
        (path.len() > 1).then(|| self.root.in_order(path))
    }

    /// In a tree of least airtime, how much of it the use of `link` adds to a way between root and leaf.
    pub(crate) fn detour(&self, link: &Link) -> f64 {
        let Link { from, to, rate, .. } = self.root.turned(*link);
        if !self.passes(from) {
            return f64::INFINITY;
        }
        ((self.cost(from) - self.cost(to)) * AIRTIME_STEP + 1.0 / rate.0).max(0.0)
    }
}

/// A tree that is being grown. The caller offers the links out of each node that is settled.
pub(crate) struct Search {
    pub(crate) tree: Tree,
    /// Ordered first by the least that a path through the node can cost.
    queue: BinaryHeap<Reverse<(OrderedFloat<f64>, Length, NodeId)>>,
    awaited: BTreeSet<NodeId>,
}

impl Search {
    /// With `targets` it ends once they are settled, and only their paths are sure to be the cheapest.
    pub(crate) fn new(
        nodes: usize,
        forwarders: &Forwarders,
        root: Root,
        gateways: &[NodeId],
        targets: &[NodeId],
    ) -> Self {
        let forwarders = forwarders.clone();
        let mut tree =
            Tree { root, lengths: vec![ENDLESS; nodes], parents: vec![None; nodes], forwarders };
        let mut queue = BinaryHeap::new();
        for &node in root.nodes(gateways) {
            tree.lengths[node.index()] = EMPTY;
            queue.push(Reverse((EMPTY.0, EMPTY, node)));
        }
        Self { tree, queue, awaited: targets.iter().copied().collect() }
    }

    /// Passes over the nodes that forward nothing.
    pub(crate) fn settle_next(&mut self) -> Option<(NodeId, Length)> {
        loop {
            let Reverse((_, length, node)) = self.queue.pop()?;
            if length == self.length(node) {
                if self.awaited.remove(&node) && self.awaited.is_empty() {
                    return None;
                }
                if self.tree.passes(node) {
                    return Some((node, length));
                }
            }
        }
    }

    pub(crate) fn length(&self, node: NodeId) -> Length {
        self.tree.lengths[node.index()]
    }

    /// `ahead` gives a lower bound on the cost from `to` to the targets, which makes this A*. Of two equal
    /// ways the one from the nearer parent stays, so that the bound changes no path.
    pub(crate) fn offer(
        &mut self,
        from: NodeId,
        to: NodeId,
        length: Length,
        ahead: impl FnOnce() -> f64,
    ) {
        let rank = |parent: NodeId| (self.length(parent), parent);
        if length < self.length(to) {
            self.tree.lengths[to.index()] = length;
            self.tree.parents[to.index()] = Some(from);
            self.queue.push(Reverse((length.0 + ahead(), length, to)));
        } else if length == self.length(to) && Some(rank(from)) < self.tree.parent(to).map(rank) {
            self.tree.parents[to.index()] = Some(from);
        }
    }
}
