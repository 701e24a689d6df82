//! Exact pricing at top rates: the heaviest feasible set of links, or a true bound on its weight.

use airtime_conflict::LinkId;
use airtime_mwis::{Formulation, IlpSolver, Solution, Solver, Status};

use super::dolls;
use super::searches::{Exact, Priced};
use crate::model::instance::Instance;
use crate::{Deadline, ScheduleError};

/// Under summed interference, more priced links than this are left to ILP (6) and its cuts.
const MOST_FOR_DOLLS: usize = 400;

/// The best set so far, a bound, and the work that they took.
pub(crate) struct Found {
    /// A feasible set.
    pub(crate) links: Vec<u32>,
    pub(crate) weight: f64,
    /// No feasible set is heavier.
    pub(crate) bound: f64,
    pub(crate) search_nodes: u64,
    pub(crate) cuts: usize,
}

impl Found {
    fn nothing() -> Self {
        Self { links: Vec::new(), weight: 0.0, bound: f64::INFINITY, search_nodes: 0, cuts: 0 }
    }

    /// Takes a relaxation's bound, and what is feasible of its set.
    fn learn(&mut self, relaxed: Solution, instance: &Instance, weights: &[f64]) {
        self.search_nodes += relaxed.search_nodes;
        self.improve(instance.repaired(relaxed.vertices, weights), relaxed.bound, weights);
    }

    fn improve(&mut self, links: Vec<u32>, bound: f64, weights: &[f64]) {
        let weight = links.iter().map(|&link| weights[link as usize]).sum();
        if weight > self.weight {
            self.links = links;
            self.weight = weight;
        }
        self.bound = self.bound.min(bound);
    }

    fn is_settled(&self, enough: f64) -> bool {
        self.bound <= enough.max(self.weight * (1.0 + 1e-12))
    }
}

/// Prices with the native MWIS solver.
pub(crate) struct Pricer<'a> {
    instance: &'a Instance,
    solver: Solver<'a>,
}

impl<'a> Pricer<'a> {
    pub(crate) fn new(instance: &'a Instance) -> Self {
        Self { instance, solver: Solver::new(&instance.graph) }
    }

    /// The pairwise optimum, which bounds the summed one too.
    fn relaxed(&mut self, weights: &[f64], deadline: &Deadline) -> Result<Found, ScheduleError> {
        let mut found = Found::nothing();
        found.learn(self.solver.solve(weights, deadline)?, self.instance, weights);
        Ok(found)
    }

    /// Goes on under summed interference, among the links that have a weight.
    fn search_sums(
        &self,
        found: &mut Found,
        weights: &[f64],
        enough: f64,
        deadline: &Deadline,
    ) -> Result<(), ScheduleError> {
        let links: Vec<u32> =
            (0..).zip(weights).filter(|(_, w)| **w > 0.0).map(|(link, _)| link).collect();
        let own: Vec<f64> = links.iter().map(|&link| weights[link as usize]).collect();
        let part = self.instance.among(&links);
        let (set, bound) = match part.summed.as_ref().filter(|_| links.len() <= MOST_FOR_DOLLS) {
            Some(summed) => {
                let (set, is_proved) = dolls::heaviest(&part.graph, summed, &own, deadline);
                let weight: f64 = set.iter().map(|&link| own[link as usize]).sum();
                (set, if is_proved { weight * (1.0 + 1e-10) } else { f64::INFINITY })
            }
            None => {
                let enough = enough.max(found.weight);
                let by_cuts = IlpPricer::new(&part, deadline)?.solve(&own, enough, deadline)?;
                (by_cuts.links, by_cuts.bound)
            }
        };
        found.improve(set.into_iter().map(|local| links[local as usize]).collect(), bound, weights);
        Ok(())
    }
}

impl Exact<LinkId> for Pricer<'_> {
    fn heaviest(
        &mut self,
        weights: &[f64],
        enough: f64,
        deadline: &Deadline,
    ) -> Result<Priced<LinkId>, ScheduleError> {
        let mut found = self.relaxed(weights, deadline)?;
        if !found.is_settled(enough) && !deadline.has_passed() {
            self.search_sums(&mut found, weights, enough, deadline)?;
        }
        let members = found.links.into_iter().map(LinkId).collect();
        Ok(Priced { members, bound: found.bound, is_finished: !deadline.has_passed() })
    }

    fn bound(&mut self, weights: &[f64], deadline: &Deadline) -> Result<f64, ScheduleError> {
        Ok(self.relaxed(weights, deadline)?.bound)
    }

    fn runners_up(&self, weights: &[f64], count: usize) -> Result<Vec<Vec<LinkId>>, ScheduleError> {
        let feasible = |set| self.instance.repaired(set, weights).into_iter().map(LinkId).collect();
        Ok(self.solver.good_sets(weights, count)?.into_iter().map(feasible).collect())
    }
}

/// ILP (6). Under summed interference, a set that cannot be decoded has its minimal failing subsets
/// forbidden, and the program is solved again. The cuts are kept for later weights.
pub(crate) struct IlpPricer<'a> {
    instance: &'a Instance,
    solver: IlpSolver,
}

impl<'a> IlpPricer<'a> {
    pub(crate) fn new(instance: &'a Instance, deadline: &Deadline) -> Result<Self, ScheduleError> {
        Ok(Self {
            instance,
            solver: IlpSolver::until(&instance.graph, Formulation::Cliques, deadline)?,
        })
    }

    /// It may stop once the bound is down to `enough`.
    pub(crate) fn solve(
        &mut self,
        weights: &[f64],
        enough: f64,
        deadline: &Deadline,
    ) -> Result<Found, ScheduleError> {
        let mut found = Found::nothing();
        loop {
            let relaxed = self.solver.solve(weights, deadline)?;
            let set = &relaxed.vertices;
            let was_cut_short = relaxed.status != Status::Optimal;
            let failing: Vec<Vec<u32>> =
                set.iter().filter_map(|&v| self.instance.failing_subset(v, set)).collect();
            failing.iter().try_for_each(|subset| self.solver.forbid(subset))?;
            found.cuts += failing.len();
            found.learn(relaxed, self.instance, weights);
            if failing.is_empty()
                || found.is_settled(enough)
                || was_cut_short
                || deadline.has_passed()
            {
                return Ok(found);
            }
        }
    }
}
