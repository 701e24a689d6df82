//! Each node's cheapest path from a gateway, kept up to date as gateways move. A move costs only the
//! nodes whose paths it changes, and can be taken back.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use airtime_radio::NodeId;
use ordered_float::OrderedFloat;

use super::map::{Hop, Map};

#[derive(Clone, Copy)]
struct Label {
    cost: f64,
    /// The hop into the node. A gateway has none, and nor has a node that is cut off.
    parent: Option<u32>,
}

const CUT_OFF: Label = Label { cost: f64::INFINITY, parent: None };
const GATEWAY: Label = Label { cost: 0.0, parent: None };

pub(super) struct Forest<'a> {
    map: &'a Map,
    /// By hop, and above zero.
    costs: Vec<f32>,
    labels: Vec<Label>,
    /// The labels as they were before the move that is being tried, and the nodes where they may differ.
    settled: Vec<Label>,
    changed: Vec<NodeId>,
    is_changed: Vec<bool>,
    queue: BinaryHeap<Reverse<(OrderedFloat<f64>, NodeId)>>,
}

impl<'a> Forest<'a> {
    pub(super) fn new(map: &'a Map, costs: Vec<f32>, gateways: &[NodeId]) -> Self {
        let nodes = map.node_count();
        let mut forest = Self {
            map,
            costs,
            labels: vec![CUT_OFF; nodes],
            settled: vec![CUT_OFF; nodes],
            changed: Vec::new(),
            is_changed: vec![false; nodes],
            queue: BinaryHeap::new(),
        };
        for &gateway in gateways {
            forest.offer(gateway, GATEWAY);
        }
        forest.spread();
        forest.keep();
        forest
    }

    pub(super) fn is_gateway(&self, node: NodeId) -> bool {
        self.reaches(node) && self.labels[node.index()].parent.is_none()
    }

    pub(super) fn reaches(&self, node: NodeId) -> bool {
        self.labels[node.index()].cost.is_finite()
    }

    /// The hops of the path to `node`, from the last to the first.
    pub(super) fn hops_to(&self, node: NodeId) -> impl Iterator<Item = u32> {
        hops_to(self.map, &self.labels, node)
    }

    /// The nodes of the path, from its gateway.
    pub(super) fn path_to(&self, node: NodeId) -> Vec<NodeId> {
        let senders = self.hops_to(node).map(|hop| self.map.hops[hop as usize].from);
        let mut path: Vec<NodeId> = std::iter::once(node).chain(senders).collect();
        path.reverse();
        path
    }

    /// Tries the gateways without `old` and with `new`. Returns how many nodes with a demand that cuts off.
    pub(super) fn try_move(&mut self, old: Option<NodeId>, new: Option<NodeId>) -> usize {
        if let Some(old) = old {
            self.mark_tree(old);
        }
        for orphan in &self.changed {
            self.labels[orphan.index()] = CUT_OFF;
        }
        let orphans = self.changed.len();
        if let Some(new) = new {
            self.offer(new, GATEWAY);
        }
        for place in 0..orphans {
            let orphan = self.changed[place];
            let ways = self.map.hops_into(orphan).map(|hop| self.through(hop));
            let best =
                ways.fold(CUT_OFF, |best, way| if way.cost < best.cost { way } else { best });
            self.offer(orphan, best);
        }
        self.spread();
        let is_lost =
            |node: &&NodeId| !self.reaches(**node) && self.map.demands[node.index()] > 0.0;
        self.changed[..orphans].iter().filter(is_lost).count()
    }

    /// Up to `count` other hops into a router, the cheapest first.
    pub(super) fn other_ways_to(&self, node: NodeId, count: usize) -> Vec<u32> {
        let Some(parent) = self.labels[node.index()].parent else { return Vec::new() };
        let others = self.map.hops_into(node).filter(|&hop| hop != parent);
        let ways = others.map(|hop| (OrderedFloat(self.through(hop).cost), hop));
        let mut ways: Vec<_> = ways.filter(|(cost, _)| cost.is_finite()).collect();
        if ways.len() > count {
            ways.select_nth_unstable(count);
            ways.truncate(count);
        }
        ways.sort_unstable();
        ways.into_iter().map(|(_, hop)| hop).collect()
    }

    /// Tries `hop` as the way to its node and all below it, unless that makes a loop. The paths are then
    /// no longer the cheapest, so no gateway may move afterwards.
    pub(super) fn try_hop(&mut self, hop: u32) {
        let Hop { from, to, .. } = self.map.hops[hop as usize];
        self.mark_tree(to);
        if !self.is_changed[from.index()] {
            self.labels[to.index()] = self.through(hop);
        }
    }

    /// Visits each hop that the move gives a demand to, or takes one from. A hop may come several times.
    pub(super) fn visit_changes(&self, mut visit: impl FnMut(u32, f64)) {
        for &node in &self.changed {
            let demand = self.map.demands[node.index()];
            for hop in hops_to(self.map, &self.settled, node) {
                visit(hop, -demand);
            }
            for hop in self.hops_to(node) {
                visit(hop, demand);
            }
        }
    }

    pub(super) fn keep(&mut self) {
        for node in self.changed.drain(..) {
            self.settled[node.index()] = self.labels[node.index()];
            self.is_changed[node.index()] = false;
        }
    }

    pub(super) fn take_back(&mut self) {
        for node in self.changed.drain(..) {
            self.labels[node.index()] = self.settled[node.index()];
            self.is_changed[node.index()] = false;
        }
    }

    /// Lists `root` and all below it as changed.
    fn mark_tree(&mut self, root: NodeId) {
        self.mark(root);
        let mut next = 0;
        while let Some(&node) = self.changed.get(next) {
            for &hop in self.map.hops_from(node) {
                let child = self.map.hops[hop as usize].to;
                if self.labels[child.index()].parent == Some(hop) {
                    self.mark(child);
                }
            }
            next += 1;
        }
    }

    fn spread(&mut self) {
        while let Some(Reverse((OrderedFloat(cost), node))) = self.queue.pop() {
            if cost == self.labels[node.index()].cost {
                for &hop in self.map.hops_from(node) {
                    let way = Label {
                        cost: cost + f64::from(self.costs[hop as usize]),
                        parent: Some(hop),
                    };
                    self.offer(self.map.hops[hop as usize].to, way);
                }
            }
        }
    }

    fn through(&self, hop: u32) -> Label {
        let before = self.labels[self.map.hops[hop as usize].from.index()].cost;
        Label { cost: before + f64::from(self.costs[hop as usize]), parent: Some(hop) }
    }

    fn offer(&mut self, node: NodeId, label: Label) {
        if label.cost < self.labels[node.index()].cost {
            self.labels[node.index()] = label;
            self.mark(node);
            self.queue.push(Reverse((OrderedFloat(label.cost), node)));
        }
    }

    fn mark(&mut self, node: NodeId) {
        if !std::mem::replace(&mut self.is_changed[node.index()], true) {
            self.changed.push(node);
        }
    }
}

fn hops_to(map: &Map, labels: &[Label], node: NodeId) -> impl Iterator<Item = u32> {
    let before = |hop: &u32| labels[map.hops[*hop as usize].from.index()].parent;
    std::iter::successors(labels[node.index()].parent, before)
}
