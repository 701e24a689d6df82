use std::sync::OnceLock;

use airtime_radio::{Dbm, NodeId, Signals};
use petgraph::graph::{NodeIndex, UnGraph};
use rayon::prelude::*;

/// Joins the nodes that hear each other above `threshold`, both ways. Graph node `i` is node `i`.
pub fn neighbor_graph(signals: &Signals, threshold: Dbm) -> UnGraph<NodeId, ()> {
    let nodes = (0..signals.node_count() as u32).into_par_iter().map(NodeId);
    let heard: Vec<Vec<NodeId>> = nodes.map(|node| signals.neighbors(node, threshold)).collect();
    let mut graph = UnGraph::default();
    for (senders, node) in heard.iter().zip((0..).map(NodeId)) {
        let added = graph.add_node(node);
        for sender in senders.iter().take_while(|&&sender| sender < node) {
            if heard[sender.index()].binary_search(&node).is_ok() {
                graph.add_edge(NodeIndex::new(sender.index()), added, ());
            }
        }
    }
    graph
}

/// Each node's neighbours, found when they are first asked for.
pub(crate) struct NeighborLists {
    signals: Signals,
    pub(crate) threshold: Dbm,
    known: Vec<OnceLock<Vec<NodeId>>>,
}

impl NeighborLists {
    pub(crate) fn new(signals: Signals, threshold: Dbm) -> Self {
        Self { known: vec![OnceLock::new(); signals.node_count()], signals, threshold }
    }

    pub(crate) fn node_count(&self) -> usize {
        self.known.len()
    }

    pub(crate) fn of(&self, node: NodeId) -> &[NodeId] {
        self.known[node.index()].get_or_init(|| self.signals.neighbors(node, self.threshold))
    }
}
