//! The steps that every way of routing is made of.

use std::cell::Cell;
use std::time::{Duration, Instant};

use airtime_conflict::{Airspace, Interference, links_on_paths};
use airtime_deadline::Deadline;
use airtime_network::{Route, RouteSource};
use airtime_radio::NodeId;
use airtime_routing::Method::{MaxFlow, Shortest};
use airtime_scheduler::{Method, Problem, Schedule, ScheduleError, Solution, schedule_from};

use crate::outcome::Outcome;
use crate::served::{Served, check_gateways};
use crate::{PlanError, Routes, Routing, Settings};

/// The share of the time left that LP (7) may take.
const MAX_FLOW_SHARE: f64 = 0.8;

pub(crate) struct Planner<'a> {
    pub(crate) airspace: Airspace,
    pub(crate) gateways: &'a [NodeId],
    pub(crate) settings: &'a Settings,
    pub(crate) served: Option<Served>,
    pub(crate) scheduling_time: &'a Cell<Duration>,
    /// Paths for `auto` to try as well, one for each flow that is served.
    pub(crate) hint: Option<&'a [Vec<NodeId>]>,
}

impl<'a> Planner<'a> {
    pub(crate) fn new(
        airspace: Airspace,
        gateways: &'a [NodeId],
        settings: &'a Settings,
        scheduling_time: &'a Cell<Duration>,
    ) -> Result<Self, PlanError> {
        let served = Served::new(&airspace, gateways, settings)?;
        Ok(Self { airspace, gateways, settings, served, scheduling_time, hint: None })
    }

    /// Routes and schedules as the settings ask.
    pub(crate) fn run(&self) -> Result<Outcome, PlanError> {
        match &self.settings.routing {
            Routing::Given(routes) => self.given(routes),
            Routing::MaxFlow => self.max_flow(),
            Routing::Shortest => self.shortest(),
            Routing::Auto => self.auto(&self.settings.scheduler.deadline),
            Routing::Joint => self.joint(),
        }
    }

    pub(crate) fn given(&self, given: &[Route]) -> Result<Outcome, PlanError> {
        let taken = self.settings.traffic.along(given, self.gateways).into_iter();
        let (paths, demands): (Vec<_>, _) =
            taken.map(|(_, route)| (route.path, route.demand)).unzip();
        if paths.is_empty() && !given.is_empty() {
            return Err(PlanError::NoDemand);
        }
        let mut routes = self.along(paths, Vec::new(), RouteSource::Given)?;
        routes.problem = routes.problem.with_demands(demands)?;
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
        tracing::info!("routing by {}", method.name());
        let source = if method == MaxFlow { RouteSource::MaxFlow } else { RouteSource::Shortest };
        if let Some(Served { mesh, shortest, unreachable }) = &self.served {
            let (paths, max_flow) = match method {
                MaxFlow => mesh.max_flow(self.settings.scheduler.seed, deadline)?,
                _ => (shortest.clone(), None),
            };
            return Ok(Routes { max_flow, ..self.along(paths, unreachable.clone(), source)? });
        }
        let (radio, signals) = (self.airspace.radio(), self.airspace.signals());
        check_gateways(self.gateways, signals.node_count())?;
        let mut routing = airtime_routing::Settings::new(method);
        routing.acks = self.settings.interference.acks;
        routing.seed = self.settings.scheduler.seed;
        routing.deadline = deadline.clone();
        let found = airtime_routing::route(radio, signals, self.gateways, &routing)?;
        if found.paths.is_empty() {
            return Err(PlanError::NothingReachable { threshold: radio.link_threshold() });
        }
        Ok(Routes { max_flow: found.value, ..self.along(found.paths, found.unreachable, source)? })
    }

    /// Unless they are joint, the paths are one for each flow that is served, and take its demand.
    pub(crate) fn along(
        &self,
        paths: Vec<Vec<NodeId>>,
        unreachable: Vec<NodeId>,
        source: RouteSource,
    ) -> Result<Routes, PlanError> {
        let mut problem = self.problem_on(&paths)?;
        if let Some(served) = self.served.as_ref().filter(|_| source != RouteSource::Joint) {
            problem = problem
                .with_demands(served.mesh.flows().iter().map(|flow| flow.demand).collect())?;
        }
        Ok(Routes { paths, unreachable, source, max_flow: None, problem })
    }

    pub(crate) fn problem_on(&self, paths: &[Vec<NodeId>]) -> Result<Problem, PlanError> {
        if self.settings.equipment.is_some() {
            let (links, flows) = self.airspace.links_on_paths(paths)?;
            return Ok(Problem::in_airspace(&self.airspace, links, flows)?);
        }
        let signals = self.airspace.signals();
        let (links, flows) = links_on_paths(self.airspace.radio(), signals, paths)?;
        Ok(Problem::new(Interference::new(signals, links, self.settings.interference)?, flows)?)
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

    /// Goes on from `start`, and so never ends behind it.
    pub(crate) fn solve_from(
        &self,
        routes: Routes,
        start: &Schedule,
        settings: &airtime_scheduler::Settings,
    ) -> Result<Outcome, PlanError> {
        self.timed(routes, |problem| schedule_from(problem, settings, start))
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
