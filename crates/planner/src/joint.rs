//! `joint` routing. The router proposes the best split flow under the limits that it knows. The
//! scheduler either fits it, or proves that it cannot with prices, which are one more limit.

use std::collections::HashMap;
use std::time::Duration;

use airtime_conflict::{Interference, Link, LinkId, candidate_links_until};
use airtime_deadline::Deadline;
use airtime_network::RouteSource;
use airtime_radio::{Mbps, NodeId, Spread};
use airtime_routing::{Fairness, SplitFlow, split_flows};
use airtime_scheduler::{OPTIMAL_GAP, Objective};

use crate::outcome::Outcome;
use crate::planner::Planner;
use crate::{PlanError, Routes, router_value};

/// Shares of the time left: for single paths, for the exchange of flows and limits, and for one flow.
const SINGLE_PATH_SHARE: f64 = 0.25;
const EXCHANGE_SHARE: f64 = 0.85;
const TRIAL_SHARE: f64 = 0.05;
/// The share of the exchange for listing the candidate links. Each of its steps passes over them all,
/// so if listing them takes longer it would get nowhere.
const LISTING_SHARE: f64 = 0.1;
const LISTING_GRACE: Duration = Duration::from_millis(20);

/// A bound on all routes, and the links whose prices prove it.
struct Proof {
    bound: Mbps,
    prices: Vec<(Link, f64)>,
}

impl Planner<'_> {
    pub(crate) fn joint(&self) -> Result<Outcome, PlanError> {
        let scheduler = &self.settings.scheduler;
        let mut best = self.auto(&scheduler.deadline.fraction(SINGLE_PATH_SHARE))?;
        let exchange = scheduler.deadline.fraction(EXCHANGE_SHARE);
        let listing = exchange.fraction(LISTING_SHARE).at_least(LISTING_GRACE);
        let (proof, limited_by) =
            match candidate_links_until(self.radio, self.signals, self.gateways, &listing) {
                Some(links) => (self.exchange(links, &mut best, &exchange)?, exchange),
                None => (self.gateway_proof(best.routes.paths.len()), listing),
            };
        adopt(&mut best, proof);
        best.judge(scheduler.gap, &limited_by);
        Ok(best)
    }

    /// Improves `best` by split flows, until the bound meets it or no flow is refuted.
    fn exchange(
        &self,
        links: Vec<Link>,
        best: &mut Outcome,
        deadline: &Deadline,
    ) -> Result<Proof, PlanError> {
        let candidates = Interference::new(self.signals, links, self.settings.interference)?;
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
        let prices = links.iter().copied().zip(last.prices).filter(|&(_, price)| price > 0.0);
        Ok(Proof { bound: last.bound, prices: prices.collect() })
    }

    /// A limit that `flow` breaks. A trial that neither fits the flow nor proves why not is made
    /// again with more time.
    fn refute(&self, flow: &SplitFlow, best: &mut Outcome) -> Result<Option<Limit>, PlanError> {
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
    fn gateway_proof(&self, routers: usize) -> Proof {
        let mut spread = Spread::new(self.signals, self.radio.link_threshold());
        let mut prices = Vec::new();
        for &gateway in self.gateways {
            spread.step(gateway, |to| {
                let is_router = self.gateways.binary_search(&to).is_err();
                let link =
                    Link::between(self.radio, self.signals, gateway, to).filter(|_| is_router);
                prices.extend(link.map(|link| (link, 1.0)));
                true
            });
        }
        let fastest = prices.iter().map(|(link, _)| link.rate.0).fold(0.0, f64::max);
        Proof { bound: Mbps(self.gateways.len() as f64 * fastest / routers as f64), prices }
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
        settings.objective = Objective::MaxMin;
        settings.gap /= 4.0;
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

/// Replaces the bound of `best`, which holds for its own routes, with one for all routes.
fn adopt(best: &mut Outcome, proof: Proof) {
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
    best.routes.source = RouteSource::Joint;
    best.routes.max_flow = None;
}
