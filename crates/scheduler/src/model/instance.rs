//! Which links of a problem can run together, at one rate and one power on one channel.

use airtime_conflict::{Interference, LinkId, Model};
use airtime_mwis::Graph;

use crate::{Deadline, ScheduleError};

pub(crate) struct Instance {
    pub(crate) graph: Graph,
    /// Absent where the conflict graph says all that there is to say.
    pub(crate) summed: Option<Interference>,
}

impl Instance {
    #[cfg(test)]
    pub(crate) fn new(interference: &Interference) -> Option<Self> {
        Self::until(interference, &Deadline::never()).ok()?
    }

    /// `None` if the deadline comes before the conflict graph is built.
    pub(crate) fn until(
        interference: &Interference,
        deadline: &Deadline,
    ) -> Result<Option<Self>, ScheduleError> {
        let Some(conflicts) = interference.conflict_graph_until(deadline) else { return Ok(None) };
        let links = (0..conflicts.link_count() as u32).map(LinkId);
        let lists = links.map(|link| conflicts.conflicts(link).iter().map(|other| other.0));
        let is_summed = interference.settings().model == Model::Summed;
        let instance = |graph| Self { graph, summed: is_summed.then(|| interference.clone()) };
        Ok(Graph::from_neighbors(lists, deadline)?.map(instance))
    }

    /// The instance in which link `i` is `links[i]`.
    pub(crate) fn restricted_to(&self, links: &[u32]) -> Result<Self, ScheduleError> {
        let restrict = |whole: &Interference| {
            let kept = links.iter().map(|&link| whole.links()[link as usize]).collect();
            Interference::new(whole.signals(), kept, whole.settings())
        };
        Ok(Self {
            graph: self.graph.subgraph(links),
            summed: self.summed.as_ref().map(restrict).transpose()?,
        })
    }

    pub(crate) fn link_count(&self) -> usize {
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
