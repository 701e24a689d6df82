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
