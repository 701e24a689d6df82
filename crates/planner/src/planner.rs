//! The steps that every way of routing is made of.

use std::cell::Cell;
use std::time::{Duration, Instant};

use airtime_conflict::{Interference, links_on_paths};
use airtime_deadline::Deadline;
use airtime_network::{Route, RouteSource};
use airtime_radio::{NodeId, Radio, Signals};
use airtime_routing::Method::{MaxFlow, Shortest};
use airtime_scheduler::{Method, Problem, ScheduleError, Solution, schedule_from};

use crate::outcome::Outcome;
use crate::{PlanError, Routes, Settings};

/// The share of the time left that LP (7) may take.
const MAX_FLOW_SHARE: f64 = 0.8;

pub(crate) struct Planner<'a> {
    pub(crate) radio: &'a Radio,
    pub(crate) signals: &'a Signals,
    pub(crate) gateways: &'a [NodeId],
    pub(crate) settings: &'a Settings,
    scheduling_time: Cell<Duration>,
}

impl<'a> Planner<'a> {
    pub(crate) fn new(
        radio: &'a Radio,
        signals: &'a Signals,
        gateways: &'a [NodeId],
        settings: &'a Settings,
    ) -> Self {
        Self { radio, signals, gateways, settings, scheduling_time: Cell::default() }
    }

    pub(crate) fn scheduling_time(&self) -> Duration {
        self.scheduling_time.get()
    }

    pub(crate) fn given(&self, given: &[Route]) -> Result<Outcome, PlanError> {
        let paths = given.iter().map(|route| route.path.clone()).collect();
        let mut routes = self.along(paths, Vec::new(), RouteSource::Given)?;
        routes.problem =
            routes.problem.with_demands(given.iter().map(|route| route.demand).collect())?;
        self.solve(routes, &self.settings.scheduler)
    }

    pub(crate) fn shortest(&self) -> Result<Outcome, PlanError> {
        self.solve(self.route(Shortest, &Deadline::never())?, &self.settings.scheduler)
    }

    pub(crate) fn max_flow(&self) -> Result<Outcome, PlanError> {
        let routes =
            self.route(MaxFlow, &self.settings.scheduler.deadline.fraction(MAX_FLOW_SHARE))?;
        if routes.max_flow.is_none() {
            tracing::warn!(
                "LP (7) was not solved in time, so the routes come from its best flow so far"
            );
        }
        self.solve(routes, &self.settings.scheduler)
    }

    pub(crate) fn route(
        &self,
        method: airtime_routing::Method,
        deadline: &Deadline,
    ) -> Result<Routes, PlanError> {
        match self.gateways.len() {
            0 => return Err(PlanError::NoGateway),
            count if count == self.signals.node_count() => return Err(PlanError::NoRouter),
            _ => tracing::info!("routing by {}", method.name()),
        }
        let mut routing = airtime_routing::Settings::new(method);
        routing.acks = self.settings.interference.acks;
        routing.seed = self.settings.scheduler.seed;
        routing.deadline = deadline.clone();
        let found = airtime_routing::route(self.radio, self.signals, self.gateways, &routing)?;
        if found.paths.is_empty() {
            return Err(PlanError::NothingReachable { threshold: self.radio.link_threshold() });
        }
        let source = if method == MaxFlow { RouteSource::MaxFlow } else { RouteSource::Shortest };
        Ok(Routes { max_flow: found.value, ..self.along(found.paths, found.unreachable, source)? })
    }

    pub(crate) fn along(
        &self,
        paths: Vec<Vec<NodeId>>,
        unreachable: Vec<NodeId>,
        source: RouteSource,
    ) -> Result<Routes, PlanError> {
        let (links, flows) = links_on_paths(self.radio, self.signals, &paths)?;
        let interference = Interference::new(self.signals, links, self.settings.interference)?;
        let problem = Problem::new(interference, flows)?;
        Ok(Routes { paths, unreachable, source, max_flow: None, problem })
    }

    /// The user's settings, but by the tuned method and until `deadline`.
    pub(crate) fn trial(&self, deadline: Deadline) -> airtime_scheduler::Settings {
        let mut settings = self.settings.scheduler.clone();
        settings.method = Method::Auto;
        settings.deadline = deadline;
        settings
    }

    pub(crate) fn solve(
        &self,
        routes: Routes,
        settings: &airtime_scheduler::Settings,
    ) -> Result<Outcome, PlanError> {
        self.timed(routes, |problem| airtime_scheduler::schedule(problem, settings))
    }

    /// Goes on from the schedule of `earlier`, and so never ends behind it.
    pub(crate) fn solve_from(
        &self,
        earlier: &Outcome,
        settings: &airtime_scheduler::Settings,
    ) -> Result<Outcome, PlanError> {
        let start = &earlier.solution.schedule;
        self.timed(earlier.routes.clone(), |problem| schedule_from(problem, settings, start))
    }

    fn timed(
        &self,
        routes: Routes,
        solve: impl FnOnce(&Problem) -> Result<Solution, ScheduleError>,
    ) -> Result<Outcome, PlanError> {
        let started = Instant::now();
        let solution = solve(&routes.problem)?;
        self.scheduling_time.update(|time| time + started.elapsed());
        Ok(Outcome { routes, solution, idle_links: Vec::new() })
    }
}
