use crate::{Dbm, Milliwatts, NodeId, Signals};

/// Finds whom each node may reach next, for a search that spreads over a network.
///
/// In a sparse network a step costs the node's neighbourhood. In a crowd it costs only the nodes
/// that the search still cares about, so that it does not visit every pair.
#[derive(Clone, Debug)]
pub struct Spread<'a> {
    signals: &'a Signals,
    floor: Milliwatts,
    wanted: Vec<NodeId>,
    /// How many nodes the last look around a node met.
    last_near: usize,
}

impl<'a> Spread<'a> {
    /// A search over the pairs that hear each other above `threshold` in either direction.
    pub fn new(signals: &'a Signals, threshold: Dbm) -> Self {
        let floor = Milliwatts(threshold.to_milliwatts().0 * (1.0 - 1e-9));
        let wanted = (0..signals.node_count() as u32).map(NodeId).collect();
        Self { signals, floor, wanted, last_near: 0 }
    }

    /// A power just below the threshold, which rules most pairs out without a logarithm.
    pub fn floor(&self) -> Milliwatts {
        self.floor
    }

    /// Visits the nodes in earshot of `node`, and perhaps others and itself, in no order. Once
    /// `visit` returns false for a node, later steps may leave that node out.
    pub fn step(&mut self, node: NodeId, mut visit: impl FnMut(NodeId) -> bool) {
        if self.wanted.len() <= 2 * self.last_near {
            self.wanted.retain(|&other| visit(other));
            return;
        }
        self.last_near = 0;
        self.signals.visit_near(node, self.floor, |other| {
            self.last_near += 1;
            visit(other);
        });
    }
}
