//! Which of some modes can run together. They are the vertices of its graph, and the links of its
//! interference.

use airtime_conflict::{Interference, LinkId, Model};
use airtime_mwis::Graph;

use crate::Deadline;

pub(crate) struct Instance {
    pub(crate) graph: Graph,
    /// Absent where the conflict graph says all that there is to say.
    pub(crate) summed: Option<Interference>,
}

impl Instance {
    /// `None` if the deadline comes before the conflict graph is built.
    pub(crate) fn until(interference: &Interference, deadline: &Deadline) -> Option<Self> {
        let conflicts = interference.conflict_graph_until(deadline)?;
        let links = (0..conflicts.link_count() as u32).map(LinkId);
        let lists = links.map(|link| conflicts.conflicts(link).iter().map(|other| other.0));
        let graph = Graph::from_neighbors(lists, deadline).expect("conflicts go both ways")?;
        let is_summed = interference.settings().model == Model::Summed;
        Some(Self { graph, summed: is_summed.then(|| interference.clone()) })
    }

    /// The instance in which vertex `i` is `vertices[i]`.
    pub(crate) fn among(&self, vertices: &[u32]) -> Self {
        let links: Vec<LinkId> = vertices.iter().copied().map(LinkId).collect();
        let summed = self.summed.as_ref().map(|whole| whole.among(&links));
        Self { graph: self.graph.subgraph(vertices), summed }
    }

    /// Each vertex's need, plus those of its neighbours.
    pub(crate) fn crowding(&self, needs: &[f64]) -> Vec<f64> {
        let around = |vertex| self.graph.neighbors(vertex).iter().map(|&at| needs[at as usize]);
        (0..).zip(needs).map(|(vertex, need)| need + around(vertex).sum::<f64>()).collect()
    }

    pub(crate) fn len(&self) -> usize {
        self.graph.vertex_count()
    }

    /// For an independent set: `victim` and the fewest of `links` that together drown it, if any do.
    pub(crate) fn failing_subset(&self, victim: u32, links: &[u32]) -> Option<Vec<u32>> {
        let summed = self.summed.as_ref()?;
        let mut sources: Vec<_> =
            links.iter().map(|&y| (summed.share(LinkId(victim), LinkId(y)), y)).collect();
        sources.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut load = 0.0;
        let last = sources.iter().position(|(share, _)| {
            load += share;
            load > 1.0
        })?;
        Some(sources[..=last].iter().map(|&(_, source)| source).chain([victim]).collect())
    }

    /// Makes an independent set feasible, by dropping the lightest link of each failing subset.
    pub(crate) fn repaired(&self, mut links: Vec<u32>, weights: &[f64]) -> Vec<u32> {
        for victim in links.clone() {
            while links.contains(&victim)
                && let Some(subset) = self.failing_subset(victim, &links)
            {
                let lightest = subset
                    .into_iter()
                    .min_by(|&a, &b| weights[a as usize].total_cmp(&weights[b as usize]));
                links.retain(|&link| Some(link) != lightest);
            }
        }
        links
    }
}
