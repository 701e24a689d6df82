use petgraph::visit::{EdgeRef, IntoEdgeReferences, NodeCompactIndexable};

use crate::{Deadline, MwisError};

pub(crate) const ABSENT: u32 = u32::MAX;

/// An undirected graph without loops, in flat arrays.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Graph {
    /// Vertex `v` has the neighbours `adjacent[starts[v]..starts[v + 1]]`.
    starts: Vec<usize>,
    adjacent: Vec<u32>,
}

impl Graph {
    /// A graph from its edges, in any order. An edge may be listed more than once.
    ///
    /// # Errors
    /// If an edge is a loop or names a vertex that is not below `vertices`.
    pub fn from_edges(
        vertices: usize,
        edges: impl IntoIterator<Item = (u32, u32)>,
    ) -> Result<Self, MwisError> {
        let edges: Vec<(u32, u32)> = edges.into_iter().collect();
        let mut degrees = vec![0; vertices];
        for &(a, b) in &edges {
            if a.max(b) as usize >= vertices {
                return Err(MwisError::UnknownVertex { vertex: a.max(b), vertices });
            }
            if a == b {
                return Err(MwisError::Loop { vertex: a });
            }
            degrees[a as usize] += 1;
            degrees[b as usize] += 1;
        }
        let mut lists: Vec<Vec<u32>> = degrees.into_iter().map(Vec::with_capacity).collect();
        for (a, b) in edges {
            lists[a as usize].push(b);
            lists[b as usize].push(a);
        }
        Ok(Self::from_lists(lists))
    }

    /// A graph from each vertex's neighbours, or `None` if the deadline comes first. On a dense graph
    /// it is several times quicker than [`Graph::from_edges`], and needs no spare memory.
    ///
    /// # Errors
    /// Unless the lists are ascending, without loops, and name each edge from both its ends.
    pub fn from_neighbors<L: IntoIterator<Item = u32>>(
        lists: impl IntoIterator<Item = L>,
        deadline: &Deadline,
    ) -> Result<Option<Self>, MwisError> {
        let is_late = |vertex: usize| vertex % 64 == 63 && deadline.has_passed();
        let mut graph = Self { starts: vec![0], adjacent: Vec::new() };
        for (vertex, list) in lists.into_iter().enumerate() {
            if is_late(vertex) {
                return Ok(None);
            }
            graph.adjacent.extend(list);
            graph.starts.push(graph.adjacent.len());
        }
        // Each vertex must be the next one that each of its higher neighbours lists.
        let mut next = graph.starts[..graph.vertex_count()].to_vec();
        for vertex in graph.vertices() {
            if is_late(vertex as usize) {
                return Ok(None);
            }
            let mut last = vertex;
            for &other in &graph.adjacent[next[vertex as usize]..graph.half_edges(vertex).end] {
                let back = next.get_mut(other as usize).filter(|back| {
                    other > last
                        && **back < graph.half_edges(other).end
                        && graph.adjacent[**back] == vertex
                });
                *back.ok_or(MwisError::BadNeighbors { vertex })? += 1;
                last = other;
            }
        }
        Ok(Some(graph))
    }

    /// A copy of a petgraph graph, ignoring direction. Vertex `i` is the node of index `i`.
    ///
    /// # Errors
    /// If the graph has a loop.
    pub fn from_petgraph<G>(graph: G) -> Result<Self, MwisError>
    where
        G: IntoEdgeReferences + NodeCompactIndexable,
    {
        let vertex = |node| graph.to_index(node) as u32;
        let edges =
            graph.edge_references().map(|edge| (vertex(edge.source()), vertex(edge.target())));
        Self::from_edges(graph.node_count(), edges)
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        self.starts.len() - 1
    }

    /// The number of edges.
    pub fn edge_count(&self) -> usize {
        self.adjacent.len() / 2
    }

    /// The neighbours of `vertex`, ascending. Panics if there is no such vertex.
    pub fn neighbors(&self, vertex: u32) -> &[u32] {
        &self.adjacent[self.half_edges(vertex)]
    }

    /// The graph with the other edges, whose independent sets are this one's cliques.
    /// It takes memory quadratic in the vertices.
    #[must_use]
    pub fn complement(&self) -> Self {
        Self::from_sorted(self.vertices().map(|vertex| self.strangers(vertex)))
    }

    /// `None` if the deadline comes first.
    pub(crate) fn complement_until(&self, deadline: &Deadline) -> Option<Self> {
        let in_time = self.vertices().take_while(|_| !deadline.has_passed());
        Some(Self::from_sorted(in_time.map(|vertex| self.strangers(vertex))))
            .filter(|_| !deadline.has_passed())
    }

    /// The other vertices that are not neighbours, ascending.
    fn strangers(&self, vertex: u32) -> impl Iterator<Item = u32> {
        let mut adjacent = self.neighbors(vertex).iter().peekable();
        self.vertices()
            .filter(move |&other| adjacent.next_if_eq(&&other).is_none() && other != vertex)
    }

    /// The graph among distinct `vertices`, in which vertex `i` is `vertices[i]`.
    /// Panics if one does not exist.
    #[must_use]
    pub fn subgraph(&self, vertices: &[u32]) -> Self {
        self.subgraph_with(vertices, &mut vec![ABSENT; self.vertex_count()])
    }

    /// The connected components, smallest first, each with its vertices ascending.
    pub(crate) fn components(&self) -> Vec<Vec<u32>> {
        let mut seen = vec![false; self.vertex_count()];
        let mut components = Vec::new();
        for start in self.vertices() {
            if std::mem::replace(&mut seen[start as usize], true) {
                continue;
            }
            let mut component = vec![start];
            let mut next = 0;
            while let Some(&vertex) = component.get(next) {
                component.extend(
                    self.neighbors(vertex)
                        .iter()
                        .filter(|&&v| !std::mem::replace(&mut seen[v as usize], true)),
                );
                next += 1;
            }
            component.sort_unstable();
            components.push(component);
        }
        components.sort_by_key(Vec::len);
        components
    }

    /// [`Graph::subgraph`] with a table that is all [`ABSENT`] before and after.
    pub(crate) fn subgraph_with(&self, vertices: &[u32], renamed: &mut [u32]) -> Self {
        for (&vertex, name) in vertices.iter().zip(0..) {
            renamed[vertex as usize] = name;
        }
        let kept = |&v: &u32| {
            self.neighbors(v).iter().map(|&u| renamed[u as usize]).filter(|&name| name != ABSENT)
        };
        let subgraph = if vertices.is_sorted() {
            Self::from_sorted(vertices.iter().map(kept))
        } else {
            Self::from_lists(vertices.iter().map(|vertex| kept(vertex).collect()).collect())
        };
        for &vertex in vertices {
            renamed[vertex as usize] = ABSENT;
        }
        subgraph
    }

    pub(crate) fn is_edge(&self, a: u32, b: u32) -> bool {
        self.neighbors(a).binary_search(&b).is_ok()
    }

    pub(crate) fn vertices(&self) -> std::ops::Range<u32> {
        0..self.vertex_count() as u32
    }

    /// Where the neighbours of `vertex` stand among all `2 * edge_count` entries.
    pub(crate) fn half_edges(&self, vertex: u32) -> std::ops::Range<usize> {
        self.starts[vertex as usize]..self.starts[vertex as usize + 1]
    }

    /// From each vertex's neighbours, which must be ascending and symmetric.
    pub(crate) fn from_sorted<L: IntoIterator<Item = u32>>(lists: impl Iterator<Item = L>) -> Self {
        let mut graph = Self { starts: vec![0], adjacent: Vec::new() };
        for list in lists {
            graph.adjacent.extend(list);
            graph.starts.push(graph.adjacent.len());
        }
        graph
    }

    fn from_lists(lists: Vec<Vec<u32>>) -> Self {
        let adjacent = Vec::with_capacity(lists.iter().map(Vec::len).sum());
        let mut graph = Self { starts: vec![0], adjacent };
        for mut list in lists {
            list.sort_unstable();
            list.dedup();
            graph.adjacent.extend(list);
            graph.starts.push(graph.adjacent.len());
        }
        graph
    }
}
