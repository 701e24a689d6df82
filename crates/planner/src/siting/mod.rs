//! Gateways for throughput, and what added gateways gain.
//!
//! The gateways by hops are planned first. A search then looks for others, and those are planned in
//! full too. The better plan is given, so the search can do no harm.

mod annealing;
mod congestion;
mod forest;
mod map;
mod search;
mod sited;

use airtime_deadline::Deadline;
use airtime_radio::{Mbps, NodeId};
use airtime_scheduler::{Method, Stop};
use airtime_topology::Sites;

use self::map::Map;
use self::search::{first_estimate, search};
pub use self::sited::Service;
use self::sited::{Sited, unless_unserved};
use crate::context::Context;
use crate::error::PlanError;
use crate::policy::{GAINS_SHARE, HOPS_SHARE, ORDERING_SHARE, RIVAL_SHARE, SITING_SHARE};
use crate::run::run;
use crate::settings::{Placement, Routing};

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

pub(crate) struct Siter<'a> {
    context: &'a Context,
    sites: Sites,
}

/// Whether a plan is only to be compared with others, or is to be given.
#[derive(Clone, Copy, PartialEq)]
enum Effort {
    Comparison,
    Full,
}

impl<'a> Siter<'a> {
    pub(crate) fn new(context: &'a Context, sites: Sites) -> Result<Self, PlanError> {
        let settings = &context.settings;
        if matches!(settings.routing, Routing::Given(_)) || !settings.traffic.pairs.is_empty() {
            return Err(PlanError::GatewaysChangeNothing);
        }
        Ok(Self { context, sites })
    }

    /// The best plan that can be found, starting from the gateways by hops.
    pub(crate) fn improve(&self, by_hops: Vec<NodeId>) -> Result<(Sited, Siting), PlanError> {
        let deadline = self.context.deadline();
        let placement = self.context.settings.placement_in_force();
        let is_adding = self.context.settings.added_gateways.is_some();
        let start = self.plan(by_hops, None, deadline.fraction(HOPS_SHARE), Effort::Comparison)?;
        let mut before = start.service();
        let search_end =
            deadline.fraction(if is_adding { 0.5 * SITING_SHARE } else { SITING_SHARE });
        let paths = &start.outcome.routes.paths;
        let map = Map::new(self.context, &self.sites, paths, &search_end)?;
        let found = match (&map, placement) {
            (Some(map), Placement::Throughput) => {
                search(self.context, &self.sites, map, &start, &search_end)?
            }
            _ => None,
        };
        let last_end =
            if is_adding { deadline.fraction(1.0 - GAINS_SHARE) } else { deadline.clone() };
        let mut best = self.better_of(start, found, &mut before, &last_end)?;
        if last_end.is_interrupted() {
            best.outcome.solution.judge(self.context.settings.scheduler.gap, &last_end);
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
    fn plan_again(&self, mut best: Sited, deadline: &Deadline) -> Result<Sited, PlanError> {
        let settings = &self.context.settings;
        if best.outcome.is_closed() && settings.routing != Routing::Auto {
            return Ok(best);
        }
        let mut reason = Stop::TimeLimit;
        if !deadline.has_passed() {
            let hint = Some(&best.outcome.routes.paths[..]);
            let again = self.plan(best.gateways.clone(), hint, deadline.clone(), Effort::Full)?;
            if again.value().0 >= best.value().0 * (1.0 - 1e-9) {
                return Ok(again);
            }
            reason = again.outcome.solution.stopped_by.unwrap_or(reason);
        }
        best.outcome.conclude(settings.scheduler.gap, deadline, reason);
        Ok(best)
    }

    /// Plans the marked gateways alone, and then with each added one in turn.
    fn find_gains(
        &self,
        best: &Sited,
        map: Option<&Map>,
        siting: &mut Siting,
    ) -> Result<(), PlanError> {
        let deadline = self.context.deadline();
        let mut order = best.chosen(&self.sites);
        if let Some(map) = map {
            order = annealing::by_worth(
                map,
                &self.sites,
                &first_estimate(self.context, map),
                &order,
                &deadline.fraction(ORDERING_SHARE),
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
        let mut context = self.context.clone();
        let scheduler = &mut context.settings.scheduler;
        scheduler.deadline = deadline;
        if effort == Effort::Comparison && scheduler.method == Method::Auto {
            scheduler.stops_when_settled = true;
            scheduler.tightens_bound = false;
        }
        let outcome = run(&context, &gateways, hint)?;
        Ok(Sited { gateways, outcome })
    }
}
