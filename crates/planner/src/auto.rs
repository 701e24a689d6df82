//! `auto` routing: start from the shortest paths, ask the router for a little more than the best schedule
//! gives, and try its paths. The step grows while trials succeed, and shrinks when they fail.
//! Time that is left goes to a trial of the paper's routes.

use std::time::{Duration, Instant};

use airtime_deadline::Deadline;
use airtime_network::RouteSource;
use airtime_radio::{Mbps, NodeId};
use airtime_routing::Method::{MaxFlow, Shortest};
use airtime_routing::balance_routes;
use airtime_scheduler::{Method, Objective};

use crate::outcome::Outcome;
use crate::planner::Planner;
use crate::{PlanError, Routes};

const FIRST_STEP: f64 = 0.08;
const SMALLEST_STEP: f64 = 0.01;
/// Routes for one target differ by a few percent, so once the step is spent these are tried too.
/// They start again after each gain of the smallest step.
const LAST_STEPS: [f64; 6] = [0.02, 0.0, 0.04, 0.01, 0.06, 0.03];
/// A search that is to end when it settles tries only the first few.
const LAST_STEPS_IF_SETTLING: usize = 3;
/// Shares of the time: for trying other routes, and of that for one trial or one routing.
const SEARCH_SHARE: f64 = 0.7;
const TRIAL_SHARE: f64 = 0.1;
const ROUTING_SHARE: f64 = 0.2;
/// A trial gets about this long for each link, if the time limit allows.
const TRIAL_PER_LINK: Duration = Duration::from_millis(1);
/// Under a long time limit a trial gets this share of the search, if that is more.
const LEAST_TRIAL_SHARE: f64 = 0.001;
/// Past this many links, LP (7) cannot be solved in a routing's share of the usual time.
const MAX_FLOW_LINKS: u32 = 2500;
/// The same for other traffic and radios, whose LP is over paths.
const MESH_MAX_FLOW_LINKS: u32 = 300;
/// The share of the time for routes at top rates, if the radios can choose their rate or power.
const TOP_RATES_SHARE: f64 = 0.6;

/// The best routes so far, and the time that is left for trying others.
struct RouteSearch<'a> {
    planner: &'a Planner<'a>,
    deadline: &'a Deadline,
    /// When the last trial may start.
    search_end: Deadline,
    routing_time: Duration,
    trial_time: Duration,
    /// What the trial of the shortest paths took.
    first_time: Duration,
    best: Outcome,
}

/// How far above the best value to aim.
struct Steps {
    step: f64,
    last: &'static [f64],
    tried: usize,
}

impl Steps {
    fn new(is_settling: bool) -> Self {
        let last = if is_settling { &LAST_STEPS[..LAST_STEPS_IF_SETTLING] } else { &LAST_STEPS };
        Self { step: FIRST_STEP, last, tried: 0 }
    }

    fn after(&mut self, gain: f64) -> Option<f64> {
        if self.step >= SMALLEST_STEP {
            self.step *= if gain > 0.8 * self.step { 1.5 } else { 0.5 };
        }
        if self.step >= SMALLEST_STEP {
            return Some(self.step);
        }
        self.tried = if gain >= SMALLEST_STEP { 1 } else { self.tried + 1 };
        self.last.get(self.tried - 1).copied()
    }
}

impl<'a> RouteSearch<'a> {
    fn start(
        planner: &'a Planner<'a>,
        shortest: Routes,
        search_end: Deadline,
        deadline: &'a Deadline,
    ) -> Result<Self, PlanError> {
        let links = link_count(&shortest);
        let budget = search_end.remaining().unwrap_or(Duration::MAX / 2);
        // A trial is never so short that it has no whole frame to show.
        let trial_time = (TRIAL_PER_LINK * links)
            .min(budget.mul_f64(TRIAL_SHARE))
            .max(TRIAL_PER_LINK * links / 2 + Duration::from_millis(20))
            .max(search_end.remaining().unwrap_or_default().mul_f64(LEAST_TRIAL_SHARE));
        let started = Instant::now();
        let best = planner.try_max_min(shortest, deadline.within(trial_time))?;
        Ok(Self {
            planner,
            deadline,
            search_end,
            routing_time: budget.mul_f64(ROUTING_SHARE),
            trial_time,
            first_time: started.elapsed(),
            best,
        })
    }

    fn try_balanced(&mut self) -> Result<(), PlanError> {
        let mut steps = Steps::new(self.planner.settings.scheduler.stops_when_settled);
        let Some(first) = self.next_target(FIRST_STEP) else { return Ok(()) };
        let Planner { airspace, gateways, settings, served, .. } = self.planner;
        let try_paths = |paths: Vec<Vec<NodeId>>, allowed: Mbps| {
            let before = self.best.solution.value.0;
            if allowed.0 > before * (1.0 + 1e-6) {
                let unreachable = self.best.routes.unreachable.clone();
                self.try_routes(self.planner.along(paths, unreachable, RouteSource::Balanced)?)?;
            }
            let gain = self.best.solution.value.0 / before - 1.0;
            Ok(steps.after(gain).and_then(|step| self.next_target(step)))
        };
        let seed = settings.scheduler.seed;
        match served {
            Some(served) => served.mesh.balance(&served.shortest, seed, first, try_paths),
            None => balance_routes(
                airspace.radio(),
                airspace.signals(),
                gateways,
                settings.interference,
                seed,
                first,
                try_paths,
            ),
        }
    }

    fn try_max_flow(&mut self) -> Result<(), PlanError> {
        match self.next_target(FIRST_STEP) {
            Some((_, deadline)) => self.try_routes(self.planner.route(MaxFlow, &deadline)?),
            None => Ok(()),
        }
    }

    fn try_routes(&mut self, routes: Routes) -> Result<(), PlanError> {
        let tried = self.planner.try_max_min(routes, self.deadline.within(self.trial_time))?;
        tracing::debug!(value = tried.solution.value.0, bound = tried.solution.bound.0, "trial");
        if tried.solution.value > self.best.solution.value {
            self.best = tried;
        }
        Ok(())
    }

    /// A value `step` above the best, and the deadline of a routing, if there is time for one.
    fn next_target(&self, step: f64) -> Option<(Mbps, Deadline)> {
        let has_time = !self.search_end.has_passed()
            && self.search_end.remaining().is_none_or(|left| left > 2 * self.first_time);
        let target = Mbps(self.best.solution.value.0 * (1.0 + step));
        has_time.then(|| (target, self.search_end.within(self.routing_time)))
    }
}

fn link_count(routes: &Routes) -> u32 {
    routes.problem.interference().links().len() as u32
}

impl Planner<'_> {
    pub(crate) fn auto(&self, deadline: &Deadline) -> Result<Outcome, PlanError> {
        let fixed = |fixed: &Planner<'_>| fixed.auto(&fixed.settings.scheduler.deadline);
        if let Some((routes, start)) =
            self.at_top_rates(deadline.fraction(TOP_RATES_SHARE), fixed)?
        {
            return self.solve_from(routes, &start, &self.trial(deadline.clone()));
        }
        let search_end = deadline.fraction(SEARCH_SHARE);
        let shortest = self.route(Shortest, deadline)?;
        let mut search = RouteSearch::start(self, shortest.clone(), search_end, deadline)?;
        if let Some(paths) = self.hint.filter(|paths| *paths != shortest.paths) {
            let unreachable = shortest.unreachable.clone();
            search.try_routes(self.along(paths.to_vec(), unreachable, RouteSource::Balanced)?)?;
        }
        search.try_balanced()?;
        if link_count(&shortest)
            <= if self.served.is_some() { MESH_MAX_FLOW_LINKS } else { MAX_FLOW_LINKS }
        {
            search.try_max_flow()?;
        }
        self.finish(search.best, shortest, deadline)
    }

    /// Routes are compared by max-min, which is quick, and which the balancing aims at.
    fn try_max_min(&self, routes: Routes, deadline: Deadline) -> Result<Outcome, PlanError> {
        let mut settings = self.trial(deadline);
        settings.objective = Objective::MaxMin;
        settings.tightens_bound = false;
        self.solve(routes, &settings)
    }

    /// Gives the rest of the time to the best routes, under the user's own objective and method.
    fn finish(
        &self,
        mut best: Outcome,
        shortest: Routes,
        deadline: &Deadline,
    ) -> Result<Outcome, PlanError> {
        let mut settings = self.settings.scheduler.clone();
        if settings.objective != Objective::MaxMin {
            let trial = || self.trial(deadline.fraction(0.15).within(Duration::from_secs(10)));
            best = self.solve_from(best.routes, &best.solution.schedule, &trial())?;
            if best.routes.paths != shortest.paths && !deadline.has_passed() {
                let plain = self.solve(shortest, &trial())?;
                best = if plain.solution.value >= best.solution.value { plain } else { best };
            }
        }
        let is_done = best.is_closed() && settings.method == Method::Auto;
        if !is_done && !deadline.has_passed() {
            settings.deadline = deadline.clone();
            let trial = best.solution;
            best = self.solve_from(best.routes, &trial.schedule, &settings)?;
            if trial.bound < best.solution.bound {
                best.solution.bound = trial.bound;
                best.solution.prices = trial.prices;
                best.solution.proof = trial.proof;
            }
        }
        best.solution.judge(settings.gap, deadline);
        Ok(best)
    }
}
