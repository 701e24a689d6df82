//! Better single paths than the balanced ones: the scheduler chooses some for the radios as they are, and detours
//! polish the best.

use airtime_deadline::Deadline;
use airtime_network::RouteSource;
use airtime_radio::NodeId;
use airtime_routing::{Patience, RouteBound, Trial};
use airtime_scheduler::{OPTIMAL_GAP, Objective, Solver};

use crate::error::PlanError;
use crate::open::seek;
use crate::outcome::{Outcome, Routes};
use crate::planner::Planner;
use crate::policy;

pub(crate) struct Refiner<'a> {
    planner: &'a Planner<'a>,
    /// Whether the scheduler chooses paths too.
    pub(crate) reroutes: bool,
    /// So many detours in a row that gain nothing end their search.
    trials: usize,
}

impl<'a> Refiner<'a> {
    /// A quick comparison of gateways or of flows, which needs no tight bound, gets neither.
    pub(crate) fn new(planner: &'a Planner<'a>) -> Self {
        let context = &planner.context;
        let scheduler = &context.settings.scheduler;
        let reroutes = scheduler.tightens_bound
            && scheduler.objective != Objective::Sum
            && (context.settings.is_patient || context.is_adaptive())
            && policy::can_reroute(planner.size(), &scheduler.deadline);
        let (flows, is_patient) = (planner.shortest.len(), context.settings.is_patient);
        let trials = policy::detour_trials(flows, is_patient, context.is_adaptive());
        Self { planner, reroutes, trials: if scheduler.tightens_bound { trials } else { 0 } }
    }

    pub(crate) fn is_idle(&self) -> bool {
        !self.reroutes && self.trials == 0
    }

    pub(crate) fn refine(&self, mut best: Outcome, end: &Deadline) -> Result<Outcome, PlanError> {
        if self.reroutes && !end.has_passed() {
            let (flows, is_patient) =
                (self.planner.shortest.len(), self.planner.context.settings.is_patient);
            best =
                self.reroute(best, policy::rerouting_end(end, flows, is_patient, self.trials > 0))?;
        }
        if self.trials > 0 && !end.has_passed() {
            best = self.explore(best, end)?;
        }
        Ok(best)
    }

    fn reroute(&self, best: Outcome, end: Deadline) -> Result<Outcome, PlanError> {
        let planner = self.planner;
        let mut settings = planner.context.trial(end);
        settings.stops_when_settled = false;
        let Some(found) = seek(planner, &best, None, &settings)? else { return Ok(best) };
        let (routes, traffic) = found.routes(planner, RouteSource::Balanced)?;
        let solver = found.solver(&routes, &traffic);
        let tried = self.trial(routes, solver)?;
        tracing::debug!(before = best.solution.value.0, value = tried.solution.value.0, "rerouted");
        Ok(if self.gains(&tried, &best) { tried } else { best })
    }

    fn explore(&self, mut best: Outcome, end: &Deadline) -> Result<Outcome, PlanError> {
        let planner = self.planner;
        let (start, first) = (best.routes.paths.clone(), trial_of(&best));
        let try_paths = |paths: Vec<Vec<NodeId>>| {
            let tried =
                self.trial(planner.along(paths, RouteSource::Balanced)?, best.solver.clone())?;
            let trial = trial_of(&tried);
            tracing::debug!(value = trial.value.0, bound = trial.bound.bound.0, "detour");
            if self.gains(&tried, &best) {
                best = tried;
            }
            Ok::<_, PlanError>(trial)
        };
        let patience = Patience::new(self.trials, self.least_gain());
        planner.mesh.explore(planner.sharing(), (&start, &first), patience, end, try_paths)?;
        Ok(best)
    }

    /// Under the user's objective.
    pub(crate) fn trial(&self, routes: Routes, solver: Solver) -> Result<Outcome, PlanError> {
        let context = &self.planner.context;
        let mut settings = context.trial(policy::trial_end(context.deadline(), &routes));
        settings.tightens_bound = false;
        context.solve(routes, solver, &settings)
    }

    fn least_gain(&self) -> f64 {
        self.planner.context.settings.scheduler.gap.clamp(OPTIMAL_GAP, policy::LEAST_GAIN)
    }

    pub(crate) fn gains(&self, tried: &Outcome, best: &Outcome) -> bool {
        tried.solution.value.0 > best.solution.value.0 * (1.0 + self.least_gain())
    }
}

fn trial_of(Outcome { routes, solution, .. }: &Outcome) -> Trial {
    let links = routes.links().iter().copied();
    Trial::new(
        solution.value,
        RouteBound::new(solution.bound, links.zip(solution.prices.iter().copied())),
    )
}
