//! The start of every job: its topology, routed by max-flow.

use std::time::Duration;

use airtime_conflict::{Airspace, Interference, Model, links_on_paths};
use airtime_deadline::Deadline;
use airtime_radio::{Equipment, NodeId, Radio};
use airtime_routing::Routes;
use airtime_scheduler::{Method, Problem, Settings, Slot, Solution, schedule};
use airtime_simulator::{Mac, Scenario};
use airtime_topology::{Generator, Topology};

use crate::Job;
use crate::timed::{Fallible, timed};

pub(crate) struct Routed<'a> {
    pub(crate) job: &'a Job,
    pub(crate) topology: Topology,
    pub(crate) routes: Routes,
    pub(crate) generating_s: f64,
    pub(crate) routing_s: f64,
    /// Of the whole job.
    pub(crate) deadline: Deadline,
}

pub(crate) fn generate(job: &Job, generator: &Generator) -> Fallible<Topology> {
    let mut settings = job.point.settings(job.seed)?;
    settings.city.square_kilometers = job.settings.downtown_km2;
    Ok(generator.generate(&settings)?)
}

impl<'a> Routed<'a> {
    pub(crate) fn new(job: &'a Job, generator: &Generator, stop: &Deadline) -> Fallible<Self> {
        let (topology, generating_s) = timed(|| generate(job, generator))?;
        let deadline = stop.within(Duration::from_secs_f64(job.settings.time_limit_s));
        let mut routing = airtime_routing::Settings::new(airtime_routing::Method::MaxFlow);
        routing.seed = job.seed;
        routing.deadline = deadline.clone();
        let Topology { signals, gateways, .. } = &topology;
        let (routes, routing_s) =
            timed(|| airtime_routing::route(&Radio::default(), signals, gateways, &routing))?;
        Ok(Self { job, topology, routes, generating_s, routing_s, deadline })
    }

    /// For the paper's radio.
    pub(crate) fn problem(&self, model: Model) -> Fallible<Problem> {
        let signals = &self.topology.signals;
        let (links, flows) = links_on_paths(&Radio::default(), signals, &self.routes.paths)?;
        let rules = airtime_conflict::Settings::new(model, false);
        Ok(Problem::new(Interference::new(signals, links, rules)?, flows)?)
    }

    /// For radios with choices, under summed interference.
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

    pub(crate) fn settings(&self, method: Method) -> Settings {
        let mut settings = Settings::default();
        settings.method = method;
        settings.gap = self.job.settings.gap;
        settings.deadline = self.deadline.clone();
        settings
    }

    /// Runs the tuned method, within its own time limit. Returns the seconds too.
    pub(crate) fn tuned(&self, problem: &Problem) -> Fallible<(Solution, f64)> {
        let mut settings = self.settings(Method::Auto);
        let limit = Duration::from_secs_f64(self.job.settings.auto_time_limit_s);
        settings.deadline = self.deadline.within(limit);
        Ok(timed(|| schedule(problem, &settings))?)
    }

    pub(crate) fn downtown_km2(&self) -> Option<f64> {
        self.topology.city.as_ref().map(|city| city.square_kilometers)
    }

    pub(crate) fn routing_mbps(&self) -> Option<f64> {
        self.routes.value.map(|value| value.0)
    }

    pub(crate) fn has_timed_out(&self) -> bool {
        self.routes.value.is_none() || self.deadline.has_passed()
    }

    fn airspace(&self, equipment: &Equipment) -> Fallible<Airspace> {
        let rules = airtime_conflict::Settings::new(Model::Summed, false);
        Ok(Airspace::new(&Radio::default(), &self.topology.signals, None, equipment, rules)?)
    }
}
