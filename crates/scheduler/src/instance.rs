//! A problem in the solvers' terms, which are times rather than rates.
//!
//! A link's *need* is the airtime that it takes to carry its flows, and its *weight* is the price of
//! its airtime: the paper's R_x mu_x. *Wishes* are flow rates that a frame is made for, up to a common
//! factor. The *spend* of some weights is what one unit of the objective costs at them.

use airtime_conflict::{Interference, LinkId, Model};
use airtime_mwis::Graph;

use crate::settings::geometric_mean;
use crate::{Deadline, Objective, Problem, ScheduleError};

/// A share of the time or of the weight that is too small to show in any gap.
pub(crate) const TRACE: f64 = 1e-9;

/// A feasible set of links and how long it runs, in any unit common to its frame.
#[derive(Clone, Debug)]
pub(crate) struct Span {
    pub(crate) length: f64,
    pub(crate) links: Vec<u32>,
}

/// One flow: the airtime that one unit of it takes on each link of its path.
pub(crate) type Usage = Vec<(u32, f64)>;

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

/// Rates whose geometric mean is to be maximised. Max-min is the case of a single rate: all flows
/// move together, as one whose usage is the sum of theirs.
pub(crate) struct Demand {
    /// For one unit of each flow's rate over its demand.
    pub(crate) usages: Vec<Usage>,
    /// Each flow's weight in the mean. These average 1.
    pub(crate) importance: Vec<f64>,
    pub(crate) link_count: usize,
}

impl Demand {
    pub(crate) fn new(problem: &Problem, objective: Objective) -> Self {
        let (links, demands) = (problem.interference().links(), problem.demands());
        let usage = |(path, demand): (&Vec<LinkId>, &f64)| {
            merged(path.iter().map(|link| (link.0, demand / links[link.index()].rate.0)).collect())
        };
        let mean = demands.iter().sum::<f64>() / demands.len() as f64;
        let importance = demands.iter().map(|demand| demand / mean).collect();
        let demand = Self {
            usages: problem.flows().iter().zip(demands).map(usage).collect(),
            importance,
            link_count: links.len(),
        };
        match objective {
            Objective::Proportional => demand,
            Objective::MaxMin => Self::single(&demand.needs(&vec![1.0; demand.usages.len()])),
        }
    }

    pub(crate) fn single(needs: &[f64]) -> Self {
        let usage = (0..).zip(needs.iter().copied()).filter(|&(_, need)| need > 0.0).collect();
        Self { usages: vec![usage], importance: vec![1.0], link_count: needs.len() }
    }

    /// The objective, for one rate per flow.
    pub(crate) fn mean(&self, rates: impl Iterator<Item = f64>) -> f64 {
        geometric_mean(rates, &self.importance)
    }

    /// The rates that the flows would buy at these weights, each with its importance to spend.
    pub(crate) fn wishes(&self, weights: &[f64]) -> Vec<f64> {
        self.costs(weights)
            .into_iter()
            .zip(&self.importance)
            .map(|(cost, budget)| budget / cost)
            .collect()
    }

    pub(crate) fn is_max_min(&self) -> bool {
        self.usages.len() == 1
    }

    /// Each link's airtime at these rates.
    pub(crate) fn needs(&self, rates: &[f64]) -> Vec<f64> {
        let mut needs = vec![0.0; self.link_count];
        for (usage, rate) in self.usages.iter().zip(rates) {
            usage.iter().for_each(|&(link, airtime)| needs[link as usize] += airtime * rate);
        }
        needs
    }

    /// Each flow's price per unit: q.
    pub(crate) fn costs(&self, weights: &[f64]) -> Vec<f64> {
        let cost =
            |usage: &Usage| usage.iter().map(|&(link, time)| weights[link as usize] * time).sum();
        self.usages.iter().map(cost).collect()
    }

    /// What the heaviest set's weight is divided by to give a bound.
    pub(crate) fn spend(&self, weights: &[f64]) -> f64 {
        let per_importance = self
            .costs(weights)
            .into_iter()
            .zip(&self.importance)
            .map(|(cost, budget)| cost / budget);
        self.usages.len() as f64 * self.mean(per_importance)
    }

    /// Scales each of `wishes` by what its tightest link allows when `frame` repeats for ever.
    pub(crate) fn rates_in(&self, frame: &[Span], wishes: &[f64]) -> Vec<f64> {
        let (airtime, needs) = (self.airtime_in(frame), self.needs(wishes));
        let allowed = |&(link, _): &(u32, f64)| airtime[link as usize] / needs[link as usize];
        let scale = |usage: &Usage| usage.iter().map(allowed).fold(f64::INFINITY, f64::min);
        self.usages.iter().zip(wishes).map(|(usage, wish)| wish * scale(usage)).collect()
    }

    /// Gives each link a trace of the time, and returns the rates. An LP rounds a flow of very little
    /// importance down to nothing, which would make the geometric mean nothing too.
    pub(crate) fn feed_starved(&self, frame: &mut Vec<Span>, wishes: &[f64]) -> Vec<f64> {
        let share = TRACE / self.link_count as f64;
        let length = share * frame.iter().map(|span| span.length).sum::<f64>();
        frame.extend((0..self.link_count as u32).map(|link| Span { length, links: vec![link] }));
        let airtime = self.airtime_in(frame);
        let least = |usage: &Usage| share / usage.iter().map(|&(_, time)| time).fold(0.0, f64::max);
        let is_fed =
            |usage: &Usage| usage.iter().all(|&(link, _)| airtime[link as usize] > 2.0 * share);
        let wish = |(usage, &wish): (&Usage, &f64)| {
            if is_fed(usage) { wish.max(least(usage)) } else { least(usage) }
        };
        self.rates_in(frame, &self.usages.iter().zip(wishes).map(wish).collect::<Vec<_>>())
    }

    /// Each link's share of `frame`.
    pub(crate) fn airtime_in(&self, frame: &[Span]) -> Vec<f64> {
        let total: f64 = frame.iter().map(|span| span.length).sum();
        let mut airtime = vec![0.0; self.link_count];
        for span in frame {
            let share = span.length / total;
            span.links.iter().for_each(|&link| airtime[link as usize] += share);
        }
        airtime
    }
}

/// Sums the entries of a link that a path crosses more than once.
fn merged(mut usage: Usage) -> Usage {
    usage.sort_by_key(|&(link, _)| link);
    usage.dedup_by(|later, kept| {
        let same = later.0 == kept.0;
        kept.1 += if same { later.1 } else { 0.0 };
        same
    });
    usage
}
