//! Balanced paths: start from the shortest paths, ask the router for a little more than the best schedule
//! gives, and try its paths. The step grows while trials succeed, and shrinks when they fail.
//! Time that is left goes to a trial of the paper's routes.

use std::time::{Duration, Instant};

use airtime_deadline::Deadline;
use airtime_network::RouteSource;
use airtime_radio::{Mbps, NodeId};
use airtime_routing::Mesh;
use airtime_scheduler::{Method, Objective, Settings, Solver, Stop};

use crate::context::Context;
use crate::error::{PlanError, unless_lp_failed};
use crate::outcome::{Outcome, Routes};
use crate::planner::Planner;
use crate::policy::{self, SearchTimes, Verdict};

const FIRST_STEP: f64 = 0.08;
const SMALLEST_STEP: f64 = 0.01;
/// Routes for one target differ by a few percent, so once the step is spent these are tried too.
/// They start again after each gain of the smallest step.
const LAST_STEPS: [f64; 6] = [0.02, 0.0, 0.04, 0.01, 0.06, 0.03];
/// A search that is to end when it settles tries only the first few.
const LAST_STEPS_IF_SETTLING: usize = 3;

/// The best paths for radios at top rates, with a trial of them. None starts after `search_end`.
pub(crate) fn balanced(
    planner: &Planner<'_>,
    search_end: Deadline,
    deadline: &Deadline,
) -> Result<Outcome, PlanError> {
    match planner.context.settings.scheduler.objective {
        Objective::MaxMin => best_for_max_min(planner, search_end, deadline),
        _ => best_for_objective(planner, &search_end, deadline),
    }
}

/// The better under the user's objective of the shortest paths and the best routes for max-min.
fn best_for_objective(
    planner: &Planner<'_>,
    search_end: &Deadline,
    deadline: &Deadline,
) -> Result<Outcome, PlanError> {
    let context = &planner.context;
    let trial_time = policy::objective_trial(deadline);
    let trial = || context.trial(deadline.within(trial_time));
    let shortest = context.solve(planner.shortest_routes()?, Solver::new(), &trial())?;
    if shortest.solution.gap() > policy::WIDE_GAP && !shortest.is_closed() {
        return Ok(shortest);
    }
    let found =
        best_for_max_min(planner, search_end.fraction(policy::OBJECTIVE_SEARCH_SHARE), deadline)?;
    if found.routes.paths == planner.shortest || deadline.has_passed() {
        return Ok(shortest);
    }
    Ok(shortest.or_better(context.solve(found.routes, found.solver, &trial())?))
}

fn best_for_max_min(
    planner: &Planner<'_>,
    search_end: Deadline,
    deadline: &Deadline,
) -> Result<Outcome, PlanError> {
    let mut search = RouteSearch::start(planner, search_end, deadline)?;
    let shortest_links = search.best.routes.links().len();
    let trials_tell = search.has_time() && search.lengthen_trials()?;
    if let Some(paths) = planner.hint.filter(|paths| *paths != planner.shortest) {
        search.try_routes(planner.along(paths.to_vec(), RouteSource::Balanced)?)?;
    }
    if trials_tell {
        search.try_balanced(&planner.mesh)?;
        // Either estimate of the antennas' interference may give the better routes.
        if shortest_links <= policy::SECOND_ESTIMATE_LINKS
            && let Some(mesh) = planner.mesh.with_loudest_antennas()?
        {
            search.try_balanced(&mesh)?;
        }
        search.try_max_flow(shortest_links)?;
    }
    Ok(search.best)
}

/// The best routes so far, and the time that is left for trying others.
struct RouteSearch<'a> {
    planner: &'a Planner<'a>,
    deadline: &'a Deadline,
    /// When the last trial may start.
    search_end: Deadline,
    times: SearchTimes,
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
    /// Tries the shortest paths.
    fn start(
        planner: &'a Planner<'a>,
        search_end: Deadline,
        deadline: &'a Deadline,
    ) -> Result<Self, PlanError> {
        let context = &planner.context;
        let shortest = planner.shortest_routes()?;
        let times = SearchTimes::new(&search_end, shortest.links().len());
        let wanted = &context.settings.scheduler;
        // Where only a trial that closes early leaves time for a second, the first is the search itself.
        let settings = if times.trial < times.first_of_several {
            max_min_trial(context, deadline.within(times.trial))
        } else if wanted.objective == Objective::MaxMin
            && wanted.method == Method::Auto
            && planner.hint.is_none()
        {
            context.trial(deadline.clone())
        } else {
            max_min_trial(context, deadline.within(times.first_of_several))
        };
        let started = Instant::now();
        let best = context.solve(shortest, Solver::new(), &settings)?;
        Ok(Self { planner, deadline, search_end, times, first_time: started.elapsed(), best })
    }

    /// Lengthens the trial of the shortest paths until more gains little. Returns whether there is time for such trials.
    fn lengthen_trials(&mut self) -> Result<bool, PlanError> {
        let context = &self.planner.context;
        while self.best.solution.stopped_by == Some(Stop::TimeLimit) {
            let longer = match self.times.judge(self.best.solution.gap()) {
                Verdict::TryFor(longer) => longer,
                verdict => return Ok(verdict == Verdict::LongEnough),
            };
            let before = self.best.solution.value.0;
            let settings = max_min_trial(context, self.deadline.within(longer));
            self.best = context.resume(self.best.clone(), &settings)?;
            let solution = &self.best.solution;
            if !policy::was_too_short(solution.value.0 / before - 1.0, solution.gap()) {
                break;
            }
            self.times.trial = longer;
            self.first_time = longer;
        }
        Ok(true)
    }

    fn try_balanced(&mut self, mesh: &Mesh) -> Result<(), PlanError> {
        let planner = self.planner;
        let scheduler = &planner.context.settings.scheduler;
        let mut steps = Steps::new(scheduler.stops_when_settled);
        let Some(first) = self.next_target(FIRST_STEP) else { return Ok(()) };
        let try_paths = |paths: Vec<Vec<NodeId>>, allowed: Mbps| {
            let before = self.best.solution.value.0;
            if allowed.0 > before * (1.0 + 1e-6) {
                self.try_routes(planner.along(paths, RouteSource::Balanced)?)?;
            }
            let gain = self.best.solution.value.0 / before - 1.0;
            Ok(steps.after(gain).and_then(|step| self.next_target(step)))
        };
        mesh.balance(&planner.shortest, scheduler.seed, first, try_paths)
    }

    fn try_max_flow(&mut self, links: usize) -> Result<(), PlanError> {
        let Context { airspace, settings, .. } = &self.planner.context;
        let is_quick =
            settings.traffic.pairs.is_empty() && airspace.equipment().antennas.is_empty();
        let most_links =
            if is_quick { policy::MAX_FLOW_LINKS } else { policy::SLOW_MAX_FLOW_LINKS };
        let Some((_, deadline)) = self.next_target(FIRST_STEP).filter(|_| links <= most_links)
        else {
            return Ok(());
        };
        let routes = unless_lp_failed(self.planner.max_flow_routes(&deadline))?;
        routes.map_or(Ok(()), |routes| self.try_routes(routes))
    }

    fn try_routes(&mut self, routes: Routes) -> Result<(), PlanError> {
        let context = &self.planner.context;
        let settings = max_min_trial(context, self.deadline.within(self.times.trial));
        let tried = context.solve(routes, self.best.solver.clone(), &settings)?;
        tracing::debug!(value = tried.solution.value.0, bound = tried.solution.bound.0, "trial");
        if tried.solution.value > self.best.solution.value {
            self.best = tried;
        }
        Ok(())
    }

    fn has_time(&self) -> bool {
        let needed = policy::ROOM_FOR_TRIAL * self.first_time;
        !self.search_end.has_passed()
            && self.search_end.remaining().is_none_or(|left| left > needed)
    }

    /// A value `step` above the best, and the deadline of a routing, if there is time for one.
    fn next_target(&self, step: f64) -> Option<(Mbps, Deadline)> {
        let target = Mbps(self.best.solution.value.0 * (1.0 + step));
        self.has_time().then(|| (target, self.search_end.within(self.times.routing)))
    }
}

/// Routes are compared by max-min, which is quick, and which the balancing aims at.
fn max_min_trial(context: &Context, deadline: Deadline) -> Settings {
    let mut settings = context.trial(deadline);
    settings.objective = Objective::MaxMin;
    settings.tightens_bound = false;
    settings
}
