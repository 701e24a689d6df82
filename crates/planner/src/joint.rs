//! `joint` routing. The router proposes the best split flow under the limits that it knows. The
//! scheduler either fits it, or proves that it cannot with prices, which are one more limit.

use std::collections::HashMap;

use airtime_conflict::{Interference, LinkId, candidate_links};
use airtime_network::RouteSource;
use airtime_radio::{Mbps, NodeId};
use airtime_routing::{Fairness, SplitFlow, split_flows};
use airtime_scheduler::{OPTIMAL_GAP, Objective, Status};

use crate::outcome::Outcome;
use crate::planner::Planner;
use crate::{PlanError, Routes, router_value};

/// Shares of the time left: for single paths, for the exchange of flows and limits, and for one flow.
const SINGLE_PATH_SHARE: f64 = 0.25;
const EXCHANGE_SHARE: f64 = 0.85;
const TRIAL_SHARE: f64 = 0.05;

impl Planner<'_> {
    pub(crate) fn joint(&self) -> Result<Outcome, PlanError> {
        let (scheduler, signals) = (&self.settings.scheduler, self.signals);
        let (deadline, gap) = (&scheduler.deadline, scheduler.gap.max(OPTIMAL_GAP));
        let mut best = self.auto(&deadline.fraction(SINGLE_PATH_SHARE))?;
        let links = candidate_links(self.radio, signals, self.gateways);
        let id_of: HashMap<_, _> =
            links.iter().map(|link| (link.from, link.to)).zip((0..).map(LinkId)).collect();
        let candidates = Interference::new(signals, links, self.settings.interference)?;
        let fairness = if scheduler.objective == Objective::MaxMin {
            Fairness::Equal
        } else {
            Fairness::Proportional
        };
        let unreachable = best.routes.unreachable.clone();
        let is_closed =
            |best: &Outcome, flow: &SplitFlow| flow.bound.0 <= best.solution.value.0 * (1.0 + gap);

        let exchange = deadline.fraction(EXCHANGE_SHARE);
        let last = split_flows(
            &candidates,
            self.gateways,
            fairness,
            &exchange,
            |flow| -> Result<_, PlanError> {
                // A trial that neither fits the flow nor proves why not is made again with more time.
                let (mut limit, mut share) = (None, TRIAL_SHARE);
                while limit.is_none()
                    && !is_closed(&best, flow)
                    && share < 4.0
                    && !deadline.has_passed()
                {
                    let (tried, broken) = self.try_flow(flow, &unreachable, share)?;
                    share = if tried.is_closed() { f64::INFINITY } else { 4.0 * share };
                    if tried.solution.value > best.solution.value {
                        best = tried;
                    }
                    tracing::info!(
                        value = best.solution.value.0,
                        bound = flow.bound.0,
                        "routing and scheduling together"
                    );
                    limit = broken.filter(|_| !is_closed(&best, flow));
                }
                Ok(limit.map(|weights| {
                    weights.into_iter().map(|(ends, weight)| (id_of[&ends], weight)).collect()
                }))
            },
        )?;

        let total: f64 = last.prices.iter().sum();
        let mut prices: Vec<f64> = last.prices.iter().map(|price| price / total).collect();
        let used = best.routes.problem.interference().links().iter();
        best.solution.prices = used
            .map(|link| std::mem::take(&mut prices[id_of[&(link.from, link.to)].index()]))
            .collect();
        best.idle_links = candidates
            .links()
            .iter()
            .copied()
            .zip(prices)
            .filter(|&(_, price)| price > 0.0)
            .collect();
        best.solution.bound = Mbps(last.bound.0.max(best.solution.value.0));
        best.solution.status = match best.solution.gap() {
            ..=OPTIMAL_GAP => Status::Optimal,
            left if left <= gap => Status::WithinGap,
            _ if deadline.is_interrupted() => Status::Interrupted,
            _ => Status::TimeLimit,
        };
        best.routes.source = RouteSource::Joint;
        best.routes.max_flow = None;
        Ok(best)
    }

    /// Schedules as much of `flow` as fits. Also returns the limit that it breaks, if one is proved.
    fn try_flow(
        &self,
        flow: &SplitFlow,
        unreachable: &[NodeId],
        time_share: f64,
    ) -> Result<(Outcome, Option<Limit>), PlanError> {
        let paths = flow.paths.iter().map(|(path, _)| path.clone()).collect();
        let mut routes = self.along(paths, unreachable.to_vec(), RouteSource::Joint)?;
        let largest = flow.paths.iter().map(|(_, traffic)| traffic.0).fold(0.0, f64::max);
        routes.problem = routes.problem.with_demands(
            flow.paths.iter().map(|(_, traffic)| (traffic.0 / largest).max(1e-9)).collect(),
        )?;
        let mut settings = self.trial(self.settings.scheduler.deadline.fraction(time_share));
        (settings.objective, settings.gap) = (Objective::MaxMin, settings.gap / 4.0);
        let mut tried = self.solve(routes, &settings)?;

        let Outcome { routes: Routes { problem, paths, .. }, solution, .. } = &mut tried;
        let cost = |(path, demand): (&Vec<LinkId>, &f64)| {
            demand * path.iter().map(|link| solution.prices[link.index()]).sum::<f64>()
        };
        let heaviest =
            solution.bound.0 * problem.flows().iter().zip(problem.demands()).map(cost).sum::<f64>();
        let priced = problem
            .interference()
            .links()
            .iter()
            .zip(&solution.prices)
            .filter(|(_, price)| **price > 0.0);
        let limit = priced
            .map(|(link, price)| ((link.from, link.to), price * link.rate.0 / heaviest))
            .collect();
        let is_broken = solution.bound.0 < largest * (1.0 - 1e-7);
        solution.value = router_value(
            self.settings.scheduler.objective,
            paths.iter().map(|path| path.last()),
            &solution.schedule.flow_rates,
        );
        Ok((tried, is_broken.then_some(limit)))
    }
}

/// A weight for some links, which are named by their ends.
type Limit = Vec<((NodeId, NodeId), f64)>;
