//! Exact pricing, eq. (4): the heaviest feasible set of links, or a true bound on its weight.

use airtime_mwis::{Formulation, IlpSolver, Solution, Solver, Status};

use super::dolls;
use crate::model::instance::Instance;
use crate::{Deadline, ScheduleError};

/// Under summed interference, more priced links than this are left to ILP (6) and its cuts.
const MOST_FOR_DOLLS: usize = 400;

pub(crate) struct Priced {
    /// A feasible set.
    pub(crate) links: Vec<u32>,
    pub(crate) weight: f64,
    /// No feasible set is heavier.
    pub(crate) bound: f64,
    pub(crate) search_nodes: u64,
    pub(crate) cuts: usize,
}

impl Priced {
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
            (self.links, self.weight) = (links, weight);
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
    pub(crate) fn relaxed(
        &mut self,
        weights: &[f64],
        deadline: &Deadline,
    ) -> Result<Priced, ScheduleError> {
        let mut priced = Priced::nothing();
        priced.learn(self.solver.solve(weights, deadline)?, self.instance, weights);
        Ok(priced)
    }

    /// It may stop once the bound is down to `enough`.
    pub(crate) fn solve(
        &mut self,
        weights: &[f64],
        enough: f64,
        deadline: &Deadline,
    ) -> Result<Priced, ScheduleError> {
        let mut priced = self.relaxed(weights, deadline)?;
        if priced.is_settled(enough) || deadline.has_passed() {
            return Ok(priced);
        }
        let links: Vec<u32> =
            (0..).zip(weights).filter(|(_, w)| **w > 0.0).map(|(link, _)| link).collect();
        let part_weights: Vec<f64> = links.iter().map(|&link| weights[link as usize]).collect();
        let part = self.instance.restricted_to(&links)?;
        let named = |set: Vec<u32>| set.into_iter().map(|local| links[local as usize]).collect();
        if let Some(summed) = part.summed.as_ref().filter(|_| links.len() <= MOST_FOR_DOLLS) {
            let (set, is_proved) = dolls::heaviest(&part.graph, summed, &part_weights, deadline);
            let weight: f64 = set.iter().map(|&link| part_weights[link as usize]).sum();
            priced.improve(
                named(set),
                if is_proved { weight * (1.0 + 1e-10) } else { f64::INFINITY },
                weights,
            );
        } else {
            let found = IlpPricer::new(&part, deadline)?.solve(
                &part_weights,
                enough.max(priced.weight),
                deadline,
            )?;
            priced.improve(named(found.links), found.bound, weights);
        }
        Ok(priced)
    }

    /// Feasible sets near the last pairwise optimum.
    pub(crate) fn good_sets(
        &self,
        weights: &[f64],
        count: usize,
    ) -> Result<Vec<Vec<u32>>, ScheduleError> {
        let sets = self.solver.good_sets(weights, count)?.into_iter();
        Ok(sets.map(|set| self.instance.repaired(set, weights)).collect())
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
    ) -> Result<Priced, ScheduleError> {
        let mut priced = Priced::nothing();
        loop {
            let relaxed = self.solver.solve(weights, deadline)?;
            let (set, was_cut_short) = (&relaxed.vertices, relaxed.status != Status::Optimal);
            let failing: Vec<Vec<u32>> =
                set.iter().filter_map(|&v| self.instance.failing_subset(v, set)).collect();
            failing.iter().try_for_each(|subset| self.solver.forbid(subset))?;
            priced.cuts += failing.len();
            priced.learn(relaxed, self.instance, weights);
            if failing.is_empty()
                || priced.is_settled(enough)
                || was_cut_short
                || deadline.has_passed()
            {
                return Ok(priced);
            }
        }
    }
}
