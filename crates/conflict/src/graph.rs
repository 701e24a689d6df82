use fixedbitset::FixedBitSet;
use petgraph::graph::{NodeIndex, UnGraph};
use rayon::prelude::*;

use crate::{ConflictIndex, Deadline, Interference, LinkId};

/// Where a link has more than one in this many as its loud sources, all pairs are tried.
const CROWDED: usize = 8;

/// The paper's conflict graph (section 3.2): a vertex for each link, and an edge between two links
/// if either cannot decode against the other alone.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ConflictGraph {
    conflicts: Vec<Vec<LinkId>>,
}

impl ConflictGraph {
    /// `None` if the deadline comes first.
    pub(crate) fn new(interference: &Interference, deadline: &Deadline) -> Option<Self> {
        if is_crowded(interference) {
            let drowned_by = drowned_by(interference, deadline)?;
            return Self::from_rows(interference, deadline, |link| {
                let own = &drowned_by[link.index()];
                let is_rival = |&other: &usize| own[other] || drowned_by[other][link.index()];
                (0..own.len()).filter(is_rival).map(|other| LinkId(other as u32)).collect()
            });
        }
        let index = ConflictIndex::until(interference, deadline)?;
        Self::from_rows(interference, deadline, |link| index.conflicts(link))
    }

    fn from_rows(
        interference: &Interference,
        deadline: &Deadline,
        row: impl Fn(LinkId) -> Vec<LinkId> + Sync,
    ) -> Option<Self> {
        let links = (0..interference.links().len() as u32).into_par_iter().map(LinkId);
        let rows = links.map(|link| (!deadline.has_passed()).then(|| row(link)));
        Some(Self { conflicts: rows.collect::<Option<_>>()? })
    }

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

/// Judged by a sample. An index of who hears whom would then be larger and slower than a bit matrix.
fn is_crowded(interference: &Interference) -> bool {
    let links = interference.links();
    let signals = interference.signals();
    let sample = links.iter().step_by(links.len() / 16 + 1);
    let loud: usize = sample.clone().map(|at| signals.audible_at(at.to, at.tolerance).len()).sum();
    CROWDED * loud > sample.count() * links.len().max(signals.node_count())
}

/// For each link, those that alone keep it from being decoded.
fn drowned_by(interference: &Interference, deadline: &Deadline) -> Option<Vec<FixedBitSet>> {
    let word = |shares: &[f64]| {
        shares.iter().rev().fold(0, |word, &share| word << 1 | usize::from(share > 1.0))
    };
    interference.map_shares_until(deadline, |_, shares| {
        let words = shares.chunks(usize::BITS as usize).map(word);
        FixedBitSet::with_capacity_and_blocks(shares.len(), words)
    })
}
