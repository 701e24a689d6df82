//! Exact pricing, eq. (4): the heaviest feasible set of links, or a true bound on its weight.

use airtime_mwis::{Formulation, IlpSolver, Limits, Status, branch_and_bound};

use crate::instance::Instance;
use crate::{Deadline, ScheduleError};

/// Branch and bound gets this much room before ILP (6) takes over.
const BRANCHING_LINKS: usize = 400;
const BRANCHING_NODES: u64 = 200_000;

pub(crate) struct Priced {
    /// A feasible set.
    pub(crate) links: Vec<u32>,
    pub(crate) weight: f64,
    /// No feasible set is heavier.
    pub(crate) bound: f64,
    pub(crate) search_nodes: u64,
    pub(crate) cuts: usize,
}

/// Prices the links of positive weight. It may stop once the bound is down to `enough`.
pub(crate) fn heaviest_set(
    instance: &Instance,
    weights: &[f64],
    enough: f64,
    deadline: &Deadline,
) -> Result<Priced, ScheduleError> {
    let links: Vec<u32> =
        (0..).zip(weights).filter(|(_, w)| **w > 0.0).map(|(link, _)| link).collect();
    let weights: Vec<f64> = links.iter().map(|&link| weights[link as usize]).collect();
    let instance = instance.restricted_to(&links)?;
    let branched = (links.len() <= BRANCHING_LINKS).then(|| branch(&instance, &weights, deadline));
    let mut priced = match branched.transpose()? {
        Some(found) if found.bound <= found.weight.max(enough) => found,
        found => {
            let mut priced = IlpPricer::new(&instance)?.solve(&weights, enough, deadline)?;
            if let Some(found) = found {
                priced.bound = priced.bound.min(found.bound);
                if found.weight > priced.weight {
                    (priced.links, priced.weight) = (found.links, found.weight);
                }
            }
            priced
        }
    };
    priced.links.iter_mut().for_each(|local| *local = links[*local as usize]);
    Ok(priced)
}

fn branch(
    instance: &Instance,
    weights: &[f64],
    deadline: &Deadline,
) -> Result<Priced, ScheduleError> {
    let shares =
        instance.is_summed().then(|| instance.interference.map_shares(|_, row| row.to_vec()));
    let keep_decodable = |chosen: &[u32], candidates: &mut Vec<u32>| {
        let Some(shares) = &shares else { return };
        let load =
            |victim: u32| chosen.iter().map(|&y| shares[victim as usize][y as usize]).sum::<f64>();
        candidates.retain(|&candidate| load(candidate) <= 1.0);
        for &victim in chosen {
            let (row, room) = (&shares[victim as usize], 1.0 - load(victim));
            candidates.retain(|&candidate| row[candidate as usize] <= room);
        }
    };
    let limits = Limits::new(deadline, Some(BRANCHING_NODES));
    let found = branch_and_bound(&instance.graph, weights, &limits, keep_decodable)?;
    let (weight, bound, search_nodes) = (found.weight, found.bound, found.search_nodes);
    Ok(Priced { links: found.vertices, weight, bound, search_nodes, cuts: 0 })
}

/// ILP (6). Under summed interference, a set that cannot be decoded has its minimal failing subsets
/// forbidden, and the program is solved again. The cuts are kept for later weights.
pub(crate) struct IlpPricer<'a> {
    instance: &'a Instance,
    solver: IlpSolver,
}

impl<'a> IlpPricer<'a> {
    pub(crate) fn new(instance: &'a Instance) -> Result<Self, ScheduleError> {
        Ok(Self { instance, solver: IlpSolver::new(&instance.graph, Formulation::Cliques)? })
    }

    /// It may stop once the bound is down to `enough`.
    pub(crate) fn solve(
        &mut self,
        weights: &[f64],
        enough: f64,
        deadline: &Deadline,
    ) -> Result<Priced, ScheduleError> {
        let mut priced = Priced {
            links: Vec::new(),
            weight: 0.0,
            bound: f64::INFINITY,
            search_nodes: 0,
            cuts: 0,
        };
        loop {
            let relaxed = self.solver.solve(weights, deadline)?;
            priced.bound = priced.bound.min(relaxed.bound);
            priced.search_nodes += relaxed.search_nodes;
            let mut links = relaxed.vertices;
            let failing: Vec<Vec<u32>> =
                links.iter().filter_map(|&victim| self.failing_subset(victim, &links)).collect();
            for subset in &failing {
                self.solver.forbid(subset)?;
                if subset.iter().all(|link| links.contains(link)) {
                    let by_weight = |a: &&u32, b: &&u32| {
                        weights[**a as usize].total_cmp(&weights[**b as usize])
                    };
                    let lightest = subset.iter().min_by(by_weight);
                    links.retain(|link| Some(link) != lightest);
                }
            }
            while let Some(place) =
                links.iter().position(|&v| self.failing_subset(v, &links).is_some())
            {
                links.remove(place);
            }
            priced.cuts += failing.len();
            let weight = links.iter().map(|&link| weights[link as usize]).sum();
            if weight > priced.weight {
                (priced.links, priced.weight) = (links, weight);
            }
            let settled = failing.is_empty() || priced.bound <= enough.max(priced.weight);
            if settled || relaxed.status != Status::Optimal || deadline.has_passed() {
                return Ok(priced);
            }
        }
    }

    /// `victim` and the fewest interferers in `links` that together drown it, if any do.
    fn failing_subset(&self, victim: u32, links: &[u32]) -> Option<Vec<u32>> {
        if !self.instance.is_summed() {
            return None;
        }
        let mut sources: Vec<_> =
            links.iter().map(|&y| (self.instance.share(victim, y), y)).collect();
        sources.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut load = 0.0;
        let last = sources.iter().position(|(share, _)| {
            load += share;
            load > 1.0
        })?;
        Some(sources[..=last].iter().map(|&(_, source)| source).chain([victim]).collect())
    }
}
