//! `joint` routing. The router proposes the best split flow under the limits that it knows. The
//! scheduler either fits it, or proves that it cannot with prices, which are one more limit.

use std::collections::HashMap;
use std::time::Duration;

use airtime_conflict::{Interference, Link, LinkId, candidate_links_until};
use airtime_deadline::Deadline;
use airtime_network::RouteSource;
use airtime_radio::{Mbps, NodeId, Spread};
use airtime_routing::{Fairness, NamedLimit, RouteBound, Sharing, SplitFlow, split_flows};
use airtime_scheduler::{OPTIMAL_GAP, Objective, Schedule};

use crate::outcome::Outcome;
use crate::planner::Planner;
use crate::{PlanError, Routes, router_value, traffic_value};

/// Shares of the time left: for single paths, for the exchange of flows and limits, and for one flow.
const SINGLE_PATH_SHARE: f64 = 0.25;
const EXCHANGE_SHARE: f64 = 0.85;
const TRIAL_SHARE: f64 = 0.05;
/// If the radios can choose their rate or power: for the best flow at top rates, and for adapting it.
const TOP_RATES_SHARE: f64 = 0.4;
const ADAPTING_SHARE: f64 = 0.4;
/// The share of the exchange for listing the candidate links. Each of its steps passes over them all,
/// so if listing them takes longer it would get nowhere.
const LISTING_SHARE: f64 = 0.1;
const LISTING_GRACE: Duration = Duration::from_millis(20);

impl Planner<'_> {
    pub(crate) fn joint(&self) -> Result<Outcome, PlanError> {
        let scheduler = &self.settings.scheduler;
        let mut best = self.first_outcome()?;
        let exchange = scheduler.deadline.fraction(EXCHANGE_SHARE);
        let listing = exchange.fraction(LISTING_SHARE).at_least(LISTING_GRACE);
        let candidates = || {
            candidate_links_until(
                self.airspace.radio(),
                self.airspace.signals(),
                self.gateways,
                &listing,
            )
        };
        let (proof, limited_by) = if let Some(served) = &self.served {
            let sharing = match scheduler.objective {
                Objective::MaxMin => Sharing::Equal,
                Objective::Sum => Sharing::Total,
                _ => Sharing::Proportional,
            };
            (served.mesh.split(sharing, &exchange, |flow| self.refute(flow, &mut best))?, exchange)
        } else if let Some(links) = candidates() {
            (self.exchange(links, &mut best, &exchange)?, exchange)
        } else {
            (self.gateway_proof(best.routes.paths.len()), listing)
        };
        adopt(&mut best, proof);
        best.solution.judge(scheduler.gap, &limited_by);
        Ok(best)
    }

    /// What split flows have to beat.
    fn first_outcome(&self) -> Result<Outcome, PlanError> {
        let deadline = &self.settings.scheduler.deadline;
        let Some((routes, start)) =
            self.at_top_rates(deadline.fraction(TOP_RATES_SHARE), |fixed| fixed.joint())?
        else {
            return self.auto(&deadline.fraction(SINGLE_PATH_SHARE));
        };
        self.fit(routes, &start.flow_rates, Some(&start), ADAPTING_SHARE)
    }

    /// Improves `best` by split flows, until the bound meets it or no flow is refuted.
    fn exchange(
        &self,
        links: Vec<Link>,
        best: &mut Outcome,
        deadline: &Deadline,
    ) -> Result<RouteBound, PlanError> {
        let candidates =
            Interference::new(self.airspace.signals(), links, self.settings.interference)?;
        let links = candidates.links();
        let fairness = match self.settings.scheduler.objective {
            Objective::MaxMin => Fairness::Equal,
            _ => Fairness::Proportional,
        };
        let numbered = |((from, to), weight): ((NodeId, NodeId), f64)| {
            (LinkId(links.partition_point(|link| (link.to, link.from) < (to, from)) as u32), weight)
        };
        let try_flow = |flow: &SplitFlow| -> Result<_, PlanError> {
            Ok(self.refute(flow, best)?.map(|limit| limit.into_iter().map(numbered).collect()))
        };
        let last = split_flows(&candidates, self.gateways, fairness, deadline, try_flow)?;
        Ok(RouteBound::new(last.bound, links.iter().copied().zip(last.prices)))
    }

    /// A limit that `flow` breaks. A trial that neither fits the flow nor proves why not is made
    /// again with more time.
    fn refute(
        &self,
        flow: &SplitFlow,
        best: &mut Outcome,
    ) -> Result<Option<NamedLimit>, PlanError> {
        let scheduler = &self.settings.scheduler;
        let gap = scheduler.gap.max(OPTIMAL_GAP);
        let is_closed = |best: &Outcome| flow.bound.0 <= best.solution.value.0 * (1.0 + gap);
        let mut share = TRIAL_SHARE;
        while !is_closed(best) && share < 4.0 && !scheduler.deadline.has_passed() {
            let (tried, broken) = self.try_flow(flow, &best.routes.unreachable, share)?;
            share = if tried.is_closed() { f64::INFINITY } else { 4.0 * share };
            if tried.solution.value > best.solution.value {
                *best = tried;
            }
            let value = best.solution.value.0;
            tracing::info!(value, bound = flow.bound.0, "routing and scheduling together");
            if broken.is_some() && !is_closed(best) {
                return Ok(broken);
            }
        }
        Ok(None)
    }

    /// Each gateway sends on one link at a time, and all traffic starts on such a link.
    fn gateway_proof(&self, routers: usize) -> RouteBound {
        let (radio, signals) = (self.airspace.radio(), self.airspace.signals());
        let mut spread = Spread::new(signals, radio.link_threshold());
        let mut prices = Vec::new();
        for &gateway in self.gateways {
            spread.step(gateway, |to| {
                let is_router = self.gateways.binary_search(&to).is_err();
                let link = Link::between(radio, signals, gateway, to).filter(|_| is_router);
                prices.extend(link.map(|link| (link, 1.0)));
                true
            });
        }
        let fastest = prices.iter().map(|(link, _)| link.rate.0).fold(0.0, f64::max);
        RouteBound::new(Mbps(self.gateways.len() as f64 * fastest / routers as f64), prices)
    }

    /// Schedules as much of `flow` as fits. Also returns the limit that it breaks, if one is proved.
    fn try_flow(
        &self,
        flow: &SplitFlow,
        unreachable: &[NodeId],
        time_share: f64,
    ) -> Result<(Outcome, Option<NamedLimit>), PlanError> {
        let (paths, traffic): (_, Vec<Mbps>) = flow.paths.iter().cloned().unzip();
        let routes = self.along(paths, unreachable.to_vec(), RouteSource::Joint)?;
        let tried = self.fit(routes, &traffic, None, time_share)?;
        let Outcome { routes: Routes { problem, .. }, solution, .. } = &tried;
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
        let is_broken = solution.bound.0 < largest(&traffic) * (1.0 - 1e-7);
        Ok((tried, is_broken.then_some(limit)))
    }

    /// Schedules the greatest multiple of `traffic`. The bound is on the rate of its fullest path, and
    /// the value is the user's objective.
    fn fit(
        &self,
        mut routes: Routes,
        traffic: &[Mbps],
        start: Option<&Schedule>,
        time_share: f64,
    ) -> Result<Outcome, PlanError> {
        let fullest = largest(traffic);
        routes.problem = routes
            .problem
            .with_demands(traffic.iter().map(|part| (part.0 / fullest).max(1e-9)).collect())?;
        let mut settings = self.trial(self.settings.scheduler.deadline.fraction(time_share));
        settings.objective = Objective::MaxMin;
        settings.gap /= 4.0;
        let mut tried = match start {
            Some(start) => self.solve_from(routes, start, &settings)?,
            None => self.solve(routes, &settings)?,
        };
        let objective = self.settings.scheduler.objective;
        let paths = &tried.routes.paths;
        let rates = &tried.solution.schedule.flow_rates;
        tried.solution.value = match &self.served {
            Some(served) => traffic_value(objective, served.mesh.flows(), paths, rates),
            None => router_value(objective, paths.iter().map(|path| path.last()), rates),
        };
        Ok(tried)
    }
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
