//! The groups of nodes that are joined by links.

use airtime_radio::{Dbm, NodeId, Signals, Spread};

const UNSEEN: usize = usize::MAX;

pub(crate) struct Islands {
    island_of: Vec<usize>,
    sizes: Vec<usize>,
}

impl Islands {
    pub(crate) fn of_lists(neighbors: &[Vec<NodeId>]) -> Self {
        Self::flood(neighbors.len(), |node, island_of, found| {
            let unseen =
                neighbors[node.index()].iter().filter(|at| island_of[at.index()] == UNSEEN);
            found.extend(unseen);
        })
    }

    /// Needs no list of the pairs, which in a crowd would take far longer.
    pub(crate) fn of_signals(signals: &Signals, threshold: Dbm) -> Self {
        let mut spread = Spread::new(signals, threshold);
        let floor = spread.floor();
        let hears = |to: NodeId, from: NodeId| {
            signals.power(from, to) >= floor && signals.signal(from, to) > threshold
        };
        Self::flood(signals.node_count(), |node, island_of, found| {
            spread.step(node, |other| {
                let is_unseen = island_of[other.index()] == UNSEEN;
                if is_unseen && hears(node, other) && hears(other, node) {
                    found.push(other);
                }
                is_unseen
            })
        })
    }

    pub(crate) fn node_count(&self) -> usize {
        self.island_of.len()
    }

    pub(crate) fn of(&self, node: NodeId) -> usize {
        self.island_of[node.index()]
    }

    /// The number of nodes on the island of `node`.
    pub(crate) fn size_around(&self, node: NodeId) -> usize {
        self.sizes[self.of(node)]
    }

    /// `unseen_neighbors` appends those neighbours of a node that have no island yet.
    fn flood(
        nodes: usize,
        mut unseen_neighbors: impl FnMut(NodeId, &[usize], &mut Vec<NodeId>),
    ) -> Self {
        let mut islands = Self { island_of: vec![UNSEEN; nodes], sizes: Vec::new() };
        let mut waiting = Vec::new();
        let mut found = Vec::new();
        for first in (0..nodes as u32).map(NodeId) {
            let mut size = 0;
            found.push(first);
            loop {
                for node in found.drain(..) {
                    if islands.island_of[node.index()] == UNSEEN {
                        islands.island_of[node.index()] = islands.sizes.len();
                        waiting.push(node);
                        size += 1;
                    }
                }
                let Some(node) = waiting.pop() else { break };
                unseen_neighbors(node, &islands.island_of, &mut found);
            }
            islands.sizes.extend((size > 0).then_some(size));
        }
        islands
    }
}
