//! Gateways, then routes, then the schedule.

use std::cell::Cell;
use std::time::{Duration, Instant};

use airtime_conflict::{Interference, links_on_paths};
use airtime_deadline::Deadline;
use airtime_formats::{RoutingRecord, ScheduleRecord, Seconds};
use airtime_radio::NodeId;
use airtime_routing::Method::{MaxFlow, Shortest};
use airtime_scheduler::{Method, Problem, Solution, Status};
use airtime_topology::{choose_gateways, neighbor_graph};

use crate::record::record;
use crate::{Error, Network, Routing, Settings};

/// The share of the time left that LP (7) may take when it was asked for, and when it is on trial.
const MAX_FLOW_SHARE: f64 = 0.8;
const TRIAL_SHARE: f64 = 0.15;

/// Routes and schedules a network. The result has been verified.
///
/// # Errors
/// If there is no gateway, no router within reach, or a given path with a hop that is no link.
pub fn schedule(network: &Network, settings: &Settings) -> Result<ScheduleRecord, Error> {
    let started = Instant::now();
    let gateways = gateways(network, settings)?;
    let planner = Planner { network, settings, gateways: &gateways, trial_time: Cell::default() };
    let deadline = &settings.scheduler.deadline;
    let (plan, trial) = match &settings.routing {
        Routing::Given(paths) => (
            planner.plan(
                paths.clone(),
                Vec::new(),
                RoutingRecord::new("given".to_owned(), None),
            )?,
            None,
        ),
        Routing::MaxFlow => (planner.route(MaxFlow, &deadline.fraction(MAX_FLOW_SHARE))?, None),
        Routing::Shortest => (planner.route(Shortest, deadline)?, None),
        Routing::Auto => planner.better_routing().map(|(plan, trial)| (plan, Some(trial)))?,
    };
    if settings.routing == Routing::MaxFlow && plan.routing.value.is_none() {
        tracing::warn!(
            "LP (7) was not solved in time, so the routes come from its best flow so far"
        );
    }
    let routing = (started.elapsed() - planner.trial_time.get()).as_secs_f64();

    let solution = match trial.filter(|_| settings.scheduler.method == Method::Auto) {
        Some(trial) if is_closed(&trial) => trial,
        trial => better_of(airtime_scheduler::schedule(&plan.problem, &settings.scheduler)?, trial),
    };
    let total = started.elapsed().as_secs_f64();
    let mut result = record(network, settings, &gateways, plan, solution);
    result.seconds = Seconds::new(routing, total - routing, total);
    Ok(result)
}

/// Routes, and the scheduling problem that they pose.
pub(crate) struct Plan {
    pub(crate) paths: Vec<Vec<NodeId>>,
    pub(crate) unreachable: Vec<NodeId>,
    pub(crate) routing: RoutingRecord,
    pub(crate) problem: Problem,
}

fn gateways(network: &Network, settings: &Settings) -> Result<Vec<NodeId>, Error> {
    let marked = network.nodes().gateways();
    match settings.gateways {
        Some(count) if marked.is_empty() => {
            tracing::info!("choosing gateways");
            let linked = neighbor_graph(network.signals(), network.radio().link_threshold());
            return Ok(choose_gateways(&linked, count, settings.scheduler.seed)?);
        }
        Some(count) => {
            tracing::warn!("the nodes mark their own gateways, so {count} were not chosen")
        }
        None => {}
    }
    Ok(marked.to_vec())
}

struct Planner<'a> {
    network: &'a Network,
    settings: &'a Settings,
    gateways: &'a [NodeId],
    trial_time: Cell<Duration>,
}

impl Planner<'_> {
    /// Gives both routings a short trial, and returns the one with the better schedule.
    fn better_routing(&self) -> Result<(Plan, Solution), Error> {
        let deadline = &self.settings.scheduler.deadline;
        let try_out = |plan: Plan| -> Result<(Plan, Solution), Error> {
            let mut settings = self.settings.scheduler.clone();
            settings.method = Method::Auto;
            settings.deadline = deadline.fraction(TRIAL_SHARE / 2.0);
            let started = Instant::now();
            let solution = airtime_scheduler::schedule(&plan.problem, &settings)?;
            self.trial_time.update(|time| time + started.elapsed());
            Ok((plan, solution))
        };
        let shortest = try_out(self.route(Shortest, deadline)?)?;
        if deadline.has_passed() {
            return Ok(shortest);
        }
        let max_flow = try_out(self.route(MaxFlow, &deadline.fraction(TRIAL_SHARE))?)?;
        Ok(if max_flow.1.value > shortest.1.value { max_flow } else { shortest })
    }

    fn route(&self, method: airtime_routing::Method, deadline: &Deadline) -> Result<Plan, Error> {
        let (radio, signals) = (self.network.radio(), self.network.signals());
        match self.gateways.len() {
            0 => return Err(Error::NoGateway),
            count if count == signals.node_count() => return Err(Error::NoRouter),
            _ => tracing::info!("routing by {}", method.name()),
        }
        let mut settings = airtime_routing::Settings::new(method);
        settings.acks = self.settings.interference.acks;
        settings.seed = self.settings.scheduler.seed;
        settings.deadline = deadline.clone();
        let routes = airtime_routing::route(radio, signals, self.gateways, &settings)?;
        if routes.paths.is_empty() {
            return Err(Error::NothingReachable { threshold: radio.link_threshold() });
        }
        let routing =
            RoutingRecord::new(method.name().to_owned(), routes.value.map(|value| value.0));
        self.plan(routes.paths, routes.unreachable, routing)
    }

    fn plan(
        &self,
        paths: Vec<Vec<NodeId>>,
        unreachable: Vec<NodeId>,
        routing: RoutingRecord,
    ) -> Result<Plan, Error> {
        let signals = self.network.signals();
        let (links, flows) = links_on_paths(self.network.radio(), signals, &paths)?;
        let problem =
            Problem::new(Interference::new(signals, links, self.settings.interference)?, flows)?;
        Ok(Plan { paths, unreachable, routing, problem })
    }
}

fn is_closed(solution: &Solution) -> bool {
    matches!(solution.status, Status::Optimal | Status::WithinGap)
}

/// A full run that was cut short may be behind its trial.
fn better_of(full: Solution, trial: Option<Solution>) -> Solution {
    match trial {
        Some(mut trial) if !is_closed(&full) && trial.value > full.value => {
            trial.status = full.status;
            trial
        }
        _ => full,
    }
}
