//! Routing and scheduling in turn, which is where the two crates meet.

mod auto;
mod joint;

use std::cell::Cell;
use std::time::{Duration, Instant};

use airtime_conflict::{Interference, Link, links_on_paths};
use airtime_deadline::Deadline;
use airtime_formats::{Route, RoutingRecord};
use airtime_radio::NodeId;
use airtime_routing::Method::{MaxFlow, Shortest};
use airtime_scheduler::{Method, Problem, Solution, Status};

pub(crate) use self::joint::router_value;
use crate::{Error, Network, Settings};

/// The share of the time left that LP (7) may take.
const MAX_FLOW_SHARE: f64 = 0.8;

/// Routes, and the scheduling problem that they pose.
#[derive(Clone)]
pub(crate) struct Plan {
    pub(crate) paths: Vec<Vec<NodeId>>,
    pub(crate) unreachable: Vec<NodeId>,
    pub(crate) routing: RoutingRecord,
    pub(crate) problem: Problem,
}

/// A plan with its schedule.
pub(crate) struct Outcome {
    pub(crate) plan: Plan,
    pub(crate) solution: Solution,
    /// Links that carry nothing, but whose prices the bound needs.
    pub(crate) idle_links: Vec<(Link, f64)>,
}

impl Outcome {
    fn is_closed(&self) -> bool {
        matches!(self.solution.status, Status::Optimal | Status::WithinGap)
    }
}

pub(crate) struct Planner<'a> {
    network: &'a Network,
    settings: &'a Settings,
    gateways: &'a [NodeId],
    scheduling_time: Cell<Duration>,
}

impl<'a> Planner<'a> {
    pub(crate) fn new(
        network: &'a Network,
        settings: &'a Settings,
        gateways: &'a [NodeId],
    ) -> Self {
        Self { network, settings, gateways, scheduling_time: Cell::default() }
    }

    pub(crate) fn scheduling_time(&self) -> Duration {
        self.scheduling_time.get()
    }

    pub(crate) fn given(&self, routes: &[Route]) -> Result<Outcome, Error> {
        let paths = routes.iter().map(|route| route.path.clone()).collect();
        let mut plan =
            self.plan(paths, Vec::new(), RoutingRecord::new("given".to_owned(), None))?;
        plan.problem =
            plan.problem.with_demands(routes.iter().map(|route| route.demand).collect())?;
        self.solve(plan, &self.settings.scheduler)
    }

    pub(crate) fn shortest(&self) -> Result<Outcome, Error> {
        self.solve(
            self.route(self.routing(Shortest, &Deadline::never()))?,
            &self.settings.scheduler,
        )
    }

    pub(crate) fn max_flow(&self) -> Result<Outcome, Error> {
        let plan = self.route(
            self.routing(MaxFlow, &self.settings.scheduler.deadline.fraction(MAX_FLOW_SHARE)),
        )?;
        if plan.routing.value.is_none() {
            tracing::warn!(
                "LP (7) was not solved in time, so the routes come from its best flow so far"
            );
        }
        self.solve(plan, &self.settings.scheduler)
    }

    fn routing(
        &self,
        method: airtime_routing::Method,
        deadline: &Deadline,
    ) -> airtime_routing::Settings {
        let mut routing = airtime_routing::Settings::new(method);
        routing.acks = self.settings.interference.acks;
        routing.seed = self.settings.scheduler.seed;
        routing.deadline = deadline.clone();
        routing
    }

    fn route(&self, routing: airtime_routing::Settings) -> Result<Plan, Error> {
        let (radio, signals, name) =
            (self.network.radio(), self.network.signals(), routing.method.name());
        match self.gateways.len() {
            0 => return Err(Error::NoGateway),
            count if count == signals.node_count() => return Err(Error::NoRouter),
            _ => tracing::info!("routing by {name}"),
        }
        let routes = airtime_routing::route(radio, signals, self.gateways, &routing)?;
        if routes.paths.is_empty() {
            return Err(Error::NothingReachable { threshold: radio.link_threshold() });
        }
        self.plan(
            routes.paths,
            routes.unreachable,
            RoutingRecord::new(name.to_owned(), routes.value.map(|value| value.0)),
        )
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

    /// The user's settings, but by the tuned method and until `deadline`.
    fn trial(&self, deadline: Deadline) -> airtime_scheduler::Settings {
        let mut settings = self.settings.scheduler.clone();
        (settings.method, settings.deadline) = (Method::Auto, deadline);
        settings
    }

    fn solve(&self, plan: Plan, settings: &airtime_scheduler::Settings) -> Result<Outcome, Error> {
        let started = Instant::now();
        let solution = airtime_scheduler::schedule(&plan.problem, settings)?;
        self.scheduling_time.update(|time| time + started.elapsed());
        Ok(Outcome { plan, solution, idle_links: Vec::new() })
    }
}
