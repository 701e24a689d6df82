//! `joint` routing. The router proposes the best split flow under the limits that it knows. The
//! scheduler either fits it, or proves that it cannot with prices, which are one more limit.

use std::collections::HashMap;

use airtime_deadline::Deadline;
use airtime_network::RouteSource;
use airtime_radio::Mbps;
use airtime_routing::{NamedLimit, RouteBound, Sharing, SplitFlow};
use airtime_scheduler::{OPTIMAL_GAP, Objective, Solver, Stop};

use crate::auto::best_routes;
use crate::error::PlanError;
use crate::outcome::{Outcome, Routes, traffic_value};
use crate::planner::Planner;
use crate::policy::{self, Simpler};

/// The best split flow by the planner's deadline, with a bound on all routes.
pub(crate) fn joint(planner: &Planner<'_>) -> Result<Outcome, PlanError> {
    let scheduler = &planner.context.settings.scheduler;
    let sharing = match scheduler.objective {
        Objective::MaxMin => Sharing::Equal,
        Objective::Sum => Sharing::Total,
        _ => Sharing::Proportional,
    };
    let best = first_outcome(planner)?;
    let exchange_end = scheduler.deadline.fraction(policy::EXCHANGE_SHARE);
    let mut exchange =
        Exchange { planner, best, end: &exchange_end, fruitless: 0, last_stop: None };
    let proof = planner.mesh.split(sharing, &exchange_end, |flow| exchange.refute(flow))?;
    let Exchange { mut best, last_stop, .. } = exchange;
    if last_stop.is_none() && !best.is_closed() && !scheduler.deadline.has_passed() {
        // The router had no time for any flow, so the scheduler may as well have what is left.
        best = go_on(planner, best, 1.0)?;
    }
    adopt(&mut best, proof);
    best.conclude(scheduler.gap, &exchange_end, last_stop.unwrap_or(Stop::TimeLimit));
    Ok(best)
}

/// What split flows have to beat.
fn first_outcome(planner: &Planner<'_>) -> Result<Outcome, PlanError> {
    let deadline = planner.context.deadline();
    let simpler = |share| Simpler::new(deadline, share, planner.shortest.len());
    let Some(fixed) = planner.at_top_rates(simpler(policy::JOINT_TOP_RATES_SHARE).end)? else {
        let Simpler { search_end, end } = simpler(policy::SINGLE_PATH_SHARE);
        return best_routes(planner, search_end, &end);
    };
    go_on(planner, joint(&fixed)?, policy::ADAPTING_SHARE)
}

struct Exchange<'a> {
    planner: &'a Planner<'a>,
    best: Outcome,
    /// After this the router takes no more limits.
    end: &'a Deadline,
    /// The trials since the last that did better.
    fruitless: usize,
    /// Why the last flow could be taken no further. `None` before the first.
    last_stop: Option<Stop>,
}

impl Exchange<'_> {
    /// A limit that `flow` breaks. A trial that neither fits the flow nor proves why not is made
    /// again with more time.
    fn refute(&mut self, flow: &SplitFlow) -> Result<Option<NamedLimit>, PlanError> {
        let scheduler = &self.planner.context.settings.scheduler;
        let gap = scheduler.gap.max(OPTIMAL_GAP);
        let is_closed = |best: &Outcome| flow.bound.0 <= best.solution.value.0 * (1.0 + gap);
        self.last_stop = Some(Stop::TimeLimit);
        let mut share = policy::FLOW_SHARE;
        while !is_closed(&self.best) && !scheduler.deadline.has_passed() {
            let (tried, broken) = try_flow(self.planner, flow, self.best.solver.clone(), share)?;
            let is_better = tried.solution.value > self.best.solution.value;
            self.fruitless = if is_better { 0 } else { self.fruitless + 1 };
            let is_futile = self.fruitless >= policy::FRUITLESS_TRIALS && self.end.has_passed();
            let is_last = tried.is_closed() || share >= 1.0 || is_futile;
            self.last_stop = tried.solution.stopped_by.or(Some(Stop::Stall));
            if is_better {
                self.best = tried;
            }
            let value = self.best.solution.value.0;
            tracing::info!(value, bound = flow.bound.0, "routing and scheduling together");
            if broken.is_some() || is_last {
                return Ok(broken.filter(|_| !is_closed(&self.best)));
            }
            share *= policy::FLOW_SHARE_GROWTH;
        }
        Ok(None)
    }
}

/// Schedules as much of `flow` as fits. Also returns the limit that it breaks, if one is proved.
fn try_flow(
    planner: &Planner<'_>,
    flow: &SplitFlow,
    solver: Solver,
    time_share: f64,
) -> Result<(Outcome, Option<NamedLimit>), PlanError> {
    let (paths, traffic): (_, Vec<Mbps>) = flow.paths.iter().cloned().unzip();
    let tried =
        fit(planner, planner.along(paths, RouteSource::Joint)?, &traffic, solver, time_share)?;
    let Outcome { routes: Routes { problem, .. }, solution, .. } = &tried;
    let heaviest = solution.bound.0 * problem.spend(Objective::MaxMin, &solution.prices);
    let priced = problem
        .interference()
        .links()
        .iter()
        .zip(&solution.prices)
        .filter(|(_, price)| **price > 0.0);
    let limit = priced
        .map(|(link, price)| ((link.from, link.to), price * link.rate.0 / heaviest))
        .collect();
    let is_broken = solution.bound.0 < largest(&traffic) * (1.0 - 1e-7);
    Ok((tried, is_broken.then_some(limit)))
}

/// Improves on an outcome of the same radios or of simpler ones, on its routes.
fn go_on(planner: &Planner<'_>, earlier: Outcome, time_share: f64) -> Result<Outcome, PlanError> {
    let context = &planner.context;
    let Outcome { routes, solution, solver, .. } = earlier;
    let routes = context.adopt(routes)?;
    if context.settings.scheduler.objective != Objective::Sum {
        return fit(planner, routes, &solution.schedule.flow_rates, solver, time_share);
    }
    // A sum is the same over paths as over flows, and it leaves paths idle, which no multiple can.
    context.solve(routes, solver, &context.trial(context.deadline().fraction(time_share)))
}

/// Schedules the greatest multiple of `traffic`. The bound is on the rate of its fullest path, and
/// the value is the user's objective.
fn fit(
    planner: &Planner<'_>,
    mut routes: Routes,
    traffic: &[Mbps],
    solver: Solver,
    time_share: f64,
) -> Result<Outcome, PlanError> {
    let context = &planner.context;
    let fullest = largest(traffic);
    let demands = traffic.iter().map(|part| (part.0 / fullest).max(1e-9));
    routes.problem = routes.problem.with_demands(demands.collect())?;
    let mut settings = context.trial(context.deadline().fraction(time_share));
    settings.objective = Objective::MaxMin;
    settings.gap /= 4.0;
    let mut tried = context.solve(routes, solver, &settings)?;
    let objective = context.settings.scheduler.objective;
    let rates = &tried.solution.schedule.flow_rates;
    tried.solution.value =
        traffic_value(objective, planner.mesh.flows(), &tried.routes.paths, rates);
    Ok(tried)
}

fn largest(traffic: &[Mbps]) -> f64 {
    traffic.iter().map(|part| part.0).fold(0.0, f64::max)
}

/// Replaces the bound of `best`, which holds for its own routes, with one for all routes.
fn adopt(best: &mut Outcome, proof: RouteBound) {
    let used = best.routes.problem.interference().links();
    let places: HashMap<_, usize> = used.iter().map(|link| (link.from, link.to)).zip(0..).collect();
    let total: f64 = proof.prices.iter().map(|(_, price)| price).sum();
    best.solution.prices = vec![0.0; used.len()];
    for (link, price) in proof.prices {
        match places.get(&(link.from, link.to)) {
            Some(&place) => best.solution.prices[place] = price / total,
            None => best.idle_links.push((link, price / total)),
        }
    }
    best.solution.bound = proof.bound;
    best.solution.proof = None;
    best.routes.source = RouteSource::Joint;
    best.routes.max_flow = None;
}
