//! `joint` routing. The best single paths and the best flow under the cliques are the start, and the cliques give
//! a first bound. Then the scheduler chooses the routes itself.

use airtime_deadline::Deadline;
use airtime_network::RouteSource;
use airtime_radio::Mbps;
use airtime_routing::{RouteBound, SplitFlow};
use airtime_scheduler::{Objective, Solver, Stop};

use crate::auto::{auto, single_paths};
use crate::ceiling::Ceiling;
use crate::error::{PlanError, unless_lp_failed};
use crate::open::seek;
use crate::outcome::{Outcome, Routes, traffic_value};
use crate::planner::Planner;
use crate::policy;

/// The best split flow by the planner's deadline, with a bound on all routes.
pub(crate) fn joint(planner: &Planner<'_>) -> Result<Outcome, PlanError> {
    let context = &planner.context;
    let (scheduler, deadline) = (&context.settings.scheduler, context.deadline());
    let size = planner.size();
    // The greatest sum takes few links, and so is quick at any size.
    let can_split = scheduler.objective == Objective::Sum || policy::can_split(size, deadline);
    let counts_on_split = can_split && !size.has_pairs && scheduler.objective == Objective::MaxMin;
    let [for_cliques, for_single_paths] = policy::joint_shares(can_split, counts_on_split);
    let (bound, flow) = under_cliques(planner, for_cliques)?;
    let mut ceiling = Ceiling::new(bound);
    let is_open = |best: &Outcome, ceiling: &Ceiling| {
        !ceiling.is_met_by(best, scheduler.gap) && !deadline.has_passed()
    };
    let mut best = first_outcome(planner, for_single_paths, !counts_on_split)?;
    if let Some(flow) = flow.filter(|_| is_open(&best, &ceiling)) {
        let (paths, traffic): (_, Vec<Mbps>) = flow.paths.into_iter().unzip();
        let routes = split(planner.along(paths, RouteSource::Joint)?, &traffic)?;
        let tried = try_flow(planner, routes, best.solver.clone())?;
        best = best.or_better(tried);
    }
    let mut stop = if scheduler.stops_when_settled { Stop::Settled } else { Stop::TimeLimit };
    let settings = context.trial(deadline.fraction(policy::OPEN_SHARE));
    if can_split
        && is_open(&best, &ceiling)
        && let Some(found) = seek(planner, &best, Some(&ceiling.bound), &settings)?
    {
        if found.capacity.value > best.solution.value {
            let (routes, traffic) = found.routes(planner, RouteSource::Joint)?;
            let routes = split(routes, &traffic)?;
            let solver = found.solver(&routes, &traffic);
            best = best.or_better(fit(planner, routes, solver, deadline.fraction(0.0))?);
        }
        stop = found.capacity.stopped_by.unwrap_or(Stop::Stall);
        ceiling = ceiling.lowered(found);
    }
    if is_open(&best, &ceiling) {
        best = best.clone().or_better(go_on(planner, best)?);
    }
    ceiling.replace_in(&mut best);
    best.conclude(scheduler.gap, deadline, stop);
    Ok(best)
}

/// The bound of the cliques and the nodes' radios, and the best flow that keeps to them, if there is time.
fn under_cliques(
    planner: &Planner<'_>,
    share: f64,
) -> Result<(RouteBound, Option<SplitFlow>), PlanError> {
    let mut best = None;
    let mut bound_within = |share| {
        let end = planner.context.deadline().fraction(share);
        planner.mesh.split(planner.sharing(), &end, |flow| {
            best = Some(flow.clone());
            Ok(None)
        })
    };
    let bound = unless_lp_failed(bound_within(share))?.map_or_else(|| bound_within(0.0), Ok)?;
    Ok((bound, best))
}

/// What the search has to beat: single paths, or the split flows of an earlier answer. Unless
/// they `may_stand`, a trial of them will do.
fn first_outcome(planner: &Planner<'_>, share: f64, may_stand: bool) -> Result<Outcome, PlanError> {
    let mut quick = planner.clone();
    let scheduler = &mut quick.context.settings.scheduler;
    *scheduler = planner.context.trial(scheduler.deadline.fraction(share));
    (scheduler.stops_when_settled, scheduler.tightens_bound) = (true, false);
    let single = if may_stand { auto(&quick) } else { single_paths(&quick) }?;
    let Some((paths, traffic)) = planner.earlier_split() else { return Ok(single) };
    let routes = split(planner.along(paths, RouteSource::Joint)?, &traffic)?;
    let solver = planner.earlier_solver(&routes, traffic);
    Ok(single.or_better(try_flow(planner, routes, solver)?))
}

fn try_flow(planner: &Planner<'_>, routes: Routes, solver: Solver) -> Result<Outcome, PlanError> {
    let end = policy::trial_end(planner.context.deadline(), &routes);
    fit(planner, routes, solver, end)
}

/// Gives the best routes so far the time that is left.
fn go_on(planner: &Planner<'_>, earlier: Outcome) -> Result<Outcome, PlanError> {
    let context = &planner.context;
    let Outcome { routes, solution, solver, .. } = earlier;
    // A sum is the same over paths as over flows, and so is any objective where each flow has one.
    if context.settings.scheduler.objective == Objective::Sum || routes.source != RouteSource::Joint
    {
        let mut settings = context.trial(context.deadline().clone());
        settings.tightens_bound = false;
        return context.solve(routes, solver, &settings);
    }
    fit(planner, split(routes, &solution.schedule.flow_rates)?, solver, context.deadline().clone())
}

/// Gives each path a demand in proportion to its traffic.
fn split(mut routes: Routes, traffic: &[Mbps]) -> Result<Routes, PlanError> {
    let fullest = traffic.iter().map(|part| part.0).fold(0.0, f64::max);
    let demands = traffic.iter().map(|part| (part.0 / fullest).max(1e-9));
    routes.problem = routes.problem.with_demands(demands.collect())?;
    Ok(routes)
}

/// Schedules the greatest multiple of the paths' demands. The value is the user's objective.
fn fit(
    planner: &Planner<'_>,
    routes: Routes,
    solver: Solver,
    deadline: Deadline,
) -> Result<Outcome, PlanError> {
    let context = &planner.context;
    let mut settings = context.trial(deadline);
    settings.objective = Objective::MaxMin;
    settings.gap /= 4.0;
    settings.tightens_bound = false;
    let mut tried = context.solve(routes, solver, &settings)?;
    let objective = context.settings.scheduler.objective;
    let rates = &tried.solution.schedule.flow_rates;
    tried.solution.value =
        traffic_value(objective, planner.mesh.flows(), &tried.routes.paths, rates);
    Ok(tried)
}
