use petgraph::graph::{NodeIndex, UnGraph};

use crate::LinkId;

/// The paper's conflict graph (section 3.2): a vertex for each link, and an edge between two links
/// if either cannot decode against the other alone.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ConflictGraph {
    pub(crate) conflicts: Vec<Vec<LinkId>>,
}

impl ConflictGraph {
    /// The number of vertices.
    pub fn link_count(&self) -> usize {
        self.conflicts.len()
    }

    /// The links that conflict with `link`, ascending.
    pub fn conflicts(&self, link: LinkId) -> &[LinkId] {
        &self.conflicts[link.index()]
    }

    /// Each conflict once, with the lower link first, in ascending order.
    pub fn edges(&self) -> impl Iterator<Item = (LinkId, LinkId)> {
        self.conflicts.iter().zip((0..).map(LinkId)).flat_map(|(others, link)| {
            others.iter().filter(move |&&other| other > link).map(move |&other| (link, other))
        })
    }

    /// Conflicts per link, or zero with no links.
    pub fn mean_degree(&self) -> f64 {
        self.conflicts.iter().map(Vec::len).sum::<usize>() as f64 / self.link_count().max(1) as f64
    }

    /// The same graph for petgraph's algorithms. Node `i` is link `i`.
    pub fn to_petgraph(&self) -> UnGraph<LinkId, ()> {
        let mut graph = UnGraph::default();
        for link in 0..self.link_count() as u32 {
            graph.add_node(LinkId(link));
        }
        for (a, b) in self.edges() {
            graph.add_edge(NodeIndex::new(a.index()), NodeIndex::new(b.index()), ());
        }
        graph
    }
}
