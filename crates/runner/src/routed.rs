//! The start of every job: its topology and its routes.

use std::time::Duration;

use airtime_conflict::{Airspace, Interference, Model, links_on_paths};
use airtime_deadline::Deadline;
use airtime_planner::{Routing, plan};
use airtime_radio::{Equipment, NodeId, Radio};
use airtime_scheduler::{Method, Problem, Settings, Slot, Solution, schedule};
use airtime_simulator::{Mac, Scenario};
use airtime_topology::Topology;

use crate::networks::Networks;
use crate::timed::{Fallible, timed};
use crate::{Choices, Job, JobRecord, JobRow, Setup};

pub(crate) struct Routed<'a> {
    pub(crate) job: &'a Job,
    setup: Setup,
    radio: &'a Radio,
    pub(crate) topology: Topology,
    pub(crate) paths: Vec<Vec<NodeId>>,
    /// The F of LP (7), if it was solved.
    pub(crate) routing_mbps: Option<f64>,
    /// The schedule and its seconds, if the routes were chosen with it.
    pub(crate) planned: Option<(Solution, f64)>,
    pub(crate) generating_s: f64,
    pub(crate) routing_s: f64,
    /// Of the whole job.
    pub(crate) deadline: Deadline,
}

impl<'a> Routed<'a> {
    pub(crate) fn new(job: &'a Job, networks: &'a Networks, stop: &Deadline) -> Fallible<Self> {
        let routed = Self::without_routes(job, networks, stop)?;
        if routed.setup.searches_routes() { routed.plan() } else { routed.route() }
    }

    /// As the job of `record` had it. Under joint routing there are no paths.
    pub(crate) fn again(
        record: &'a JobRecord,
        networks: &'a Networks,
        stop: &Deadline,
    ) -> Fallible<Self> {
        let routed = Self::without_routes(&record.job, networks, stop)?;
        let paths = record.routes.iter().map(|path| path.iter().copied().map(NodeId).collect());
        match routed.setup.searches_routes() {
            true => Ok(Self { paths: paths.collect(), ..routed }),
            false => routed.route(),
        }
    }

    /// Whether these are the routes of `row`. Those of an LP (7) that was cut short depend on the clock.
    pub(crate) fn repeats(&self, row: &JobRow) -> bool {
        self.setup.routing() != Ok(Routing::MaxFlow)
            || self.routing_mbps.and(row.routing_mbps).is_some()
    }

    /// With the job's own radios and interference.
    pub(crate) fn own_problem(&self) -> Fallible<Problem> {
        match self.equipment()? {
            Some(equipment) => self.problem_with(&equipment, &self.paths),
            None => self.problem(self.setup.model()?),
        }
    }

    /// For radios with no choices.
    pub(crate) fn problem(&self, model: Model) -> Fallible<Problem> {
        let signals = &self.topology.signals;
        let (links, flows) = links_on_paths(self.radio, signals, &self.paths)?;
        let rules = airtime_conflict::Settings::new(model, false);
        Ok(Problem::new(Interference::new(signals, links, rules)?, flows)?)
    }

    /// For radios with choices.
    pub(crate) fn problem_with(
        &self,
        equipment: &Equipment,
        paths: &[Vec<NodeId>],
    ) -> Fallible<Problem> {
        Ok(Problem::on_paths(&self.airspace(equipment)?, paths)?)
    }

    /// The flows of `problem` with these slots.
    pub(crate) fn scenario(&self, problem: &Problem, slots: &[Slot]) -> Fallible<Scenario> {
        let plain = || self.airspace(&Equipment::default());
        let airspace = problem.airspace().cloned().map_or_else(plain, Ok)?;
        let links = problem.interference().links();
        let mut scenario = Scenario::new(&airspace, links, problem.flows())?;
        for slot in slots {
            scenario
                .add_slot(slot.share, &slot.modes(&airspace, links).ok_or("a slot is unsound")?)?;
        }
        Ok(scenario)
    }

    pub(crate) fn simulation(&self, mac: Mac) -> airtime_simulator::Settings {
        let mut settings = airtime_simulator::Settings::default();
        settings.mac = mac;
        settings.seed = self.job.seed;
        settings.deadline = self.deadline.clone();
        settings
    }

    pub(crate) fn settings(&self, method: Method) -> Fallible<Settings> {
        let mut settings = Settings::default();
        settings.objective = self.setup.objective()?;
        settings.method = method;
        settings.gap = self.job.settings.gap;
        settings.deadline = self.deadline.clone();
        Ok(settings)
    }

    /// Runs the tuned method, within its own time limit. Returns the seconds too.
    pub(crate) fn tuned(&self, problem: &Problem) -> Fallible<(Solution, f64)> {
        let settings = self.tuned_settings()?;
        Ok(timed(|| schedule(problem, &settings))?)
    }

    /// That of a run of the tuned method which starts now.
    pub(crate) fn short_deadline(&self) -> Deadline {
        self.deadline.within(Duration::from_secs_f64(self.job.settings.auto_time_limit_s))
    }

    pub(crate) fn downtown_km2(&self) -> Option<f64> {
        self.topology.city.as_ref().map(|city| city.square_kilometers)
    }

    pub(crate) fn has_timed_out(&self) -> bool {
        let is_unsolved =
            self.setup.routing() == Ok(Routing::MaxFlow) && self.routing_mbps.is_none();
        is_unsolved || self.deadline.has_passed()
    }

    fn without_routes(job: &'a Job, networks: &'a Networks, stop: &Deadline) -> Fallible<Self> {
        let ((radio, topology), generating_s) = timed(|| networks.grow(job))?;
        Ok(Self {
            job,
            setup: job.point.setup_in_force(),
            radio,
            topology,
            paths: Vec::new(),
            routing_mbps: None,
            planned: None,
            generating_s,
            routing_s: 0.0,
            deadline: stop.within(Duration::from_secs_f64(job.settings.time_limit_s)),
        })
    }

    /// For one plain radio at each node, so that all choices are compared on the same routes.
    fn route(self) -> Fallible<Self> {
        let mut settings = airtime_routing::Settings::new(match self.setup.routing()? {
            Routing::Shortest => airtime_routing::Method::Shortest,
            _ => airtime_routing::Method::MaxFlow,
        });
        settings.seed = self.job.seed;
        settings.deadline = self.deadline.clone();
        let Topology { signals, gateways, .. } = &self.topology;
        let (routes, routing_s) =
            timed(|| airtime_routing::route(self.radio, signals, gateways, &settings))?;
        let routing_mbps = routes.value.map(|value| value.0);
        Ok(Self { paths: routes.paths, routing_mbps, routing_s, ..self })
    }

    /// The routes and their schedule share the time of the tuned method.
    fn plan(self) -> Fallible<Self> {
        let mut settings = airtime_planner::Settings::default();
        settings.routing = self.setup.routing()?;
        settings.equipment = self.equipment()?;
        settings.interference = airtime_conflict::Settings::new(self.setup.model()?, false);
        settings.scheduler = self.tuned_settings()?;
        settings.scheduler.seed = self.job.seed;
        let Topology { signals, gateways, .. } = &self.topology;
        let (plan, seconds) = timed(|| plan(self.radio, signals, None, gateways, &settings))?;
        let scheduling_s = plan.scheduling_time.as_secs_f64();
        Ok(Self {
            paths: plan.routes.paths,
            planned: Some((plan.solution, scheduling_s)),
            routing_s: (seconds - scheduling_s).max(0.0),
            ..self
        })
    }

    fn tuned_settings(&self) -> Fallible<Settings> {
        let mut settings = self.settings(Method::Auto)?;
        settings.deadline = self.short_deadline();
        Ok(settings)
    }

    /// `None` if the radios have no choice.
    fn equipment(&self) -> Fallible<Option<Equipment>> {
        let equipment = self.job.point.choices.as_ref().map(Choices::equipment).transpose()?;
        Ok(equipment.filter(|equipment| *equipment != Equipment::default()))
    }

    /// Under summed interference, unless the grid named another.
    fn airspace(&self, equipment: &Equipment) -> Fallible<Airspace> {
        let model = self.job.point.setup.as_ref().map_or(Ok(Model::Summed), Setup::model)?;
        let rules = airtime_conflict::Settings::new(model, false);
        Ok(Airspace::new(self.radio, &self.topology.signals, None, equipment, rules)?)
    }
}
