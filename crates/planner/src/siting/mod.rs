//! Gateways for throughput, and what added gateways gain.
//!
//! The gateways by hops are planned first. A search then looks for others, and those are planned in
//! full too. The better plan is given, so the search can do no harm.

mod annealing;
mod congestion;
mod forest;
mod map;
mod search;

use std::cell::Cell;
use std::time::Duration;

use airtime_conflict::Airspace;
use airtime_deadline::Deadline;
use airtime_radio::{Mbps, NodeId};
use airtime_scheduler::{Method, Stop};
use airtime_topology::Sites;

use self::map::Map;
use crate::outcome::Outcome;
use crate::planner::Planner;
use crate::{Placement, PlanError, Routing, Settings};

/// Each is a share of the time that is left: for the gateways by hops, for the search, for the plans that
/// tell what each added gateway gains, and for gateways that may yet lose to those by hops.
const HOPS_SHARE: f64 = 0.2;
const SEARCH_SHARE: f64 = 0.6;
const GAINS_SHARE: f64 = 0.5;
const RIVAL_SHARE: f64 = 0.5;
/// More time is not expected to raise a plan by this factor.
const CLEAR_LEAD: f64 = 1.15;

/// What gateways gain that were added, or were placed for throughput.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Siting {
    /// How they were chosen.
    pub placement: Placement,
    /// What the marked gateways give alone, or if none were to be added, what those by hops give. `None` if
    /// they serve no router, or there was no time to find out.
    pub before: Option<Service>,
    /// The added gateways, the most needed first, each with what the network gives once it and those
    /// before it are in. The last is the plan's own.
    pub added: Vec<(NodeId, Option<Service>)>,
}

/// What some gateways give.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Service {
    /// The objective's value under a verified schedule.
    pub value: Mbps,
    /// How many routers have flows.
    pub served: usize,
    /// How many have no path.
    pub unreachable: usize,
}

/// Gateways, ascending, and their plan.
pub(crate) struct Sited {
    pub(crate) gateways: Vec<NodeId>,
    pub(crate) outcome: Outcome,
}

impl Sited {
    fn value(&self) -> Mbps {
        self.outcome.solution.value
    }

    fn serves_all_of(&self, other: &Self) -> bool {
        let left_out = &other.outcome.routes.unreachable;
        self.outcome.routes.unreachable.iter().all(|router| left_out.binary_search(router).is_ok())
    }

    fn service(&self) -> Service {
        let routes = &self.outcome.routes;
        let ends = routes.paths.iter().flat_map(|path| path.first().into_iter().chain(path.last()));
        let mut routers: Vec<_> =
            ends.filter(|end| self.gateways.binary_search(end).is_err()).collect();
        routers.sort_unstable();
        routers.dedup();
        Service {
            value: self.value(),
            served: routers.len(),
            unreachable: routes.unreachable.len(),
        }
    }
}

pub(crate) struct Siter<'a> {
    airspace: Airspace,
    sites: Sites,
    settings: &'a Settings,
    scheduling_time: &'a Cell<Duration>,
}

/// Whether a plan is only to be compared with others, or is to be given.
#[derive(Clone, Copy, PartialEq)]
enum Effort {
    Comparison,
    Full,
}

impl<'a> Siter<'a> {
    pub(crate) fn new(
        airspace: Airspace,
        sites: Sites,
        settings: &'a Settings,
        scheduling_time: &'a Cell<Duration>,
    ) -> Result<Self, PlanError> {
        if matches!(settings.routing, Routing::Given(_)) || !settings.traffic.pairs.is_empty() {
            return Err(PlanError::GatewaysChangeNothing);
        }
        Ok(Self { airspace, sites, settings, scheduling_time })
    }

    /// The best plan that can be found, starting from the gateways by hops.
    pub(crate) fn improve(&self, by_hops: Vec<NodeId>) -> Result<(Sited, Siting), PlanError> {
        let deadline = &self.settings.scheduler.deadline;
        let placement = self.settings.placement.unwrap_or(Placement::Throughput);
        let is_adding = self.settings.added_gateways.is_some();
        let start = self.plan(by_hops, None, deadline.fraction(HOPS_SHARE), Effort::Comparison)?;
        let mut before = start.service();
        let search_end =
            deadline.fraction(if is_adding { 0.5 * SEARCH_SHARE } else { SEARCH_SHARE });
        let paths = &start.outcome.routes.paths;
        let map = Map::new(
            self.airspace.radio(),
            &self.airspace.sketch()?,
            self.settings,
            paths,
            &search_end,
        );
        let found = match (&map, placement) {
            (Some(map), Placement::Throughput) => self.search(map, &start, &search_end)?,
            _ => None,
        };
        let last_end =
            if is_adding { deadline.fraction(1.0 - GAINS_SHARE) } else { deadline.clone() };
        let mut best = self.better_of(start, found, &mut before, &last_end)?;
        if last_end.is_interrupted() {
            best.outcome.solution.judge(self.settings.scheduler.gap, &last_end);
        }
        let mut siting = Siting { placement, before: Some(before), added: Vec::new() };
        if is_adding {
            self.find_gains(&best, map.as_ref(), &mut siting)?;
        }
        Ok((best, siting))
    }

    /// `by_hops` is raised if the gateways by hops get more time.
    fn better_of(
        &self,
        start: Sited,
        found: Option<Sited>,
        by_hops: &mut Service,
        deadline: &Deadline,
    ) -> Result<Sited, PlanError> {
        let Some(found) =
            found.filter(|found| found.gateways != start.gateways && !deadline.has_passed())
        else {
            return self.plan_again(start, deadline).inspect(|start| *by_hops = start.service());
        };
        let clear_lead = Mbps(CLEAR_LEAD * start.value().0);
        let share = if found.value() > clear_lead { 1.0 } else { RIVAL_SHARE };
        let hint = Some(&found.outcome.routes.paths[..]);
        let rival =
            self.plan(found.gateways.clone(), hint, deadline.fraction(share), Effort::Full)?;
        if rival.value() <= clear_lead {
            let start = self.plan_again(start, deadline)?;
            *by_hops = start.service();
            if rival.value() <= start.value() {
                return Ok(start);
            }
        }
        match rival.outcome.solution.stopped_by {
            Some(Stop::TimeLimit) => self.plan_again(rival, deadline),
            _ => Ok(rival),
        }
    }

    /// Gives the rest of the time to a plan that had only a part.
    fn plan_again(&self, best: Sited, deadline: &Deadline) -> Result<Sited, PlanError> {
        let had_time = best.outcome.is_closed() && self.settings.routing != Routing::Auto;
        if had_time || deadline.has_passed() {
            return Ok(best);
        }
        let again = self.plan(
            best.gateways.clone(),
            Some(&best.outcome.routes.paths),
            deadline.clone(),
            Effort::Full,
        )?;
        Ok(if again.value().0 >= best.value().0 * (1.0 - 1e-9) { again } else { best })
    }

    /// Plans the marked gateways alone, and then with each added one in turn.
    fn find_gains(
        &self,
        best: &Sited,
        map: Option<&Map>,
        siting: &mut Siting,
    ) -> Result<(), PlanError> {
        let deadline = &self.settings.scheduler.deadline;
        let mut order = self.chosen_of(&best.gateways);
        if let Some(map) = map {
            order = annealing::by_worth(
                map,
                &self.sites,
                &self.first_estimate(map),
                &order,
                &deadline.fraction(0.2),
            );
        }
        let mut services = Vec::new();
        for count in 0..order.len() {
            tracing::info!("finding what each gateway gains: {count} of {}", order.len());
            let share = deadline.fraction(((order.len() - count) as f64).recip());
            let gateways = self.sites.with(&order[..count]);
            let planned = (!deadline.has_passed())
                .then(|| self.plan(gateways, None, share, Effort::Comparison));
            services.push(
                planned.map(unless_unserved).transpose()?.flatten().as_ref().map(Sited::service),
            );
        }
        services.push(Some(best.service()));
        siting.before = services.remove(0);
        siting.added = order.into_iter().zip(services).collect();
        Ok(())
    }

    fn plan(
        &self,
        gateways: Vec<NodeId>,
        hint: Option<&[Vec<NodeId>]>,
        deadline: Deadline,
        effort: Effort,
    ) -> Result<Sited, PlanError> {
        let mut settings = self.settings.clone();
        settings.scheduler.deadline = deadline;
        if effort == Effort::Comparison && settings.scheduler.method == Method::Auto {
            settings.scheduler.stops_when_settled = true;
            settings.scheduler.tightens_bound = false;
        }
        let planner =
            Planner::new(self.airspace.clone(), &gateways, &settings, self.scheduling_time)?;
        let outcome = Planner { hint, ..planner }.run()?;
        Ok(Sited { gateways, outcome })
    }

    fn chosen_of(&self, gateways: &[NodeId]) -> Vec<NodeId> {
        gateways.iter().copied().filter(|&gateway| self.sites.is_open(gateway)).collect()
    }
}

/// `None` in place of the errors which say that some gateways have nobody to serve.
fn unless_unserved<T>(planned: Result<T, PlanError>) -> Result<Option<T>, PlanError> {
    match planned {
        Err(PlanError::NoGateway | PlanError::NoDemand | PlanError::NothingReachable { .. }) => {
            Ok(None)
        }
        other => other.map(Some),
    }
}
