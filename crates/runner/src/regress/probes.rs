//! Fixed amounts of work for the solvers that a job of the paper does not reach.
//!
//! A search that stops by the clock takes as long however slow its code is. So each of these stops at a
//! count of steps, or at a proved optimum.

use std::time::Duration;

use airtime_conflict::{LinkId, Model};
use airtime_deadline::Deadline;
use airtime_radio::{Equipment, Mbps, Rates};
use airtime_scheduler::semidefinite::{Flow, Program, Relaxation, Vertex};
use airtime_scheduler::{Method, Problem, Schedule, Status, anneal, schedule};
use airtime_simulator::{Mac, simulate};

use crate::routed::Routed;
use crate::timed::{Fallible, timed};

/// With so few flows, column generation proves the optimum before any search by the clock begins.
const EXACT_FLOWS: usize = 20;
/// Enough to fill the slots, which start almost empty.
const SWEEPS: usize = 60;
const SEMIDEFINITE_STEPS: usize = 100;
/// Of LP (7)'s value. That is a little more than 802.11 sustains, so some queues fill.
const SIMULATED_LOAD: f64 = 0.25;
const SIMULATED_SECONDS: f64 = 5.0;

/// One that fails is missing, and costs the job none of its other figures.
#[derive(Clone, Copy)]
pub(super) struct Probes {
    pub(super) exact: Option<Probe>,
    pub(super) annealing: Option<Probe>,
    pub(super) semidefinite: Option<Probe>,
    pub(super) simulation: Option<Probe>,
}

#[derive(Clone, Copy)]
pub(super) struct Probe {
    pub(super) mbps: f64,
    pub(super) seconds: f64,
}

impl Probes {
    /// Each has the job's time limit anew.
    pub(super) fn measure(routed: &mut Routed<'_>) -> Self {
        let mut adaptive = Equipment::default();
        adaptive.rates = Rates::Adaptive;
        let mut run = |name: &str, probe: &dyn Fn(&Routed<'_>) -> Fallible<Probe>| {
            let job = routed.job;
            routed.deadline = Deadline::after(Duration::from_secs_f64(job.settings.time_limit_s));
            let warn = |cause: &_| tracing::warn!("{name} failed in {}: {cause}", job.name());
            probe(routed).inspect_err(warn).ok()
        };
        Self {
            exact: run("the exact search", &|routed| exact(routed, &adaptive)),
            annealing: run("annealing", &|routed| annealing(routed, &adaptive)),
            semidefinite: run("the semidefinite bound", &semidefinite),
            simulation: run("the simulation", &simulation),
        }
    }
}

/// The optimum for the flows of the first gateways.
fn exact(routed: &Routed<'_>, adaptive: &Equipment) -> Fallible<Probe> {
    let mut paths = routed.paths.clone();
    paths.sort_by_key(|path| (path[0], path.len()));
    paths.truncate(EXACT_FLOWS);
    let problem = routed.problem_with(adaptive, &paths)?;
    let mut settings = routed.settings(Method::Auto)?;
    settings.gap = 0.0;
    let (solution, seconds) = timed(|| schedule(&problem, &settings))?;
    if solution.status != Status::Optimal {
        return Err("it proved no optimum".into());
    }
    Ok(Probe { mbps: solution.value.0, seconds })
}

/// Sweeps over the whole network, from a schedule in which links take turns.
fn annealing(routed: &Routed<'_>, adaptive: &Equipment) -> Fallible<Probe> {
    let problem = routed.problem_with(adaptive, &routed.paths)?;
    let idle = Schedule::new(Vec::new(), vec![Default::default(); problem.flows().len()]);
    let settings = routed.settings(Method::Auto)?;
    let (solution, seconds) = timed(|| anneal(&problem, &settings, &idle, SWEEPS))?;
    if routed.deadline.has_passed() {
        return Err("it ran out of time".into());
    }
    Ok(Probe { mbps: solution.value.0, seconds })
}

/// Steps of the max-min bound on all the links, for the paper's radio.
fn semidefinite(routed: &Routed<'_>) -> Fallible<Probe> {
    let problem = routed.problem(Model::Summed)?;
    let share =
        |x: usize, y: usize| problem.interference().share(LinkId(x as u32), LinkId(y as u32));
    let program = program_of(&problem, routed.routing_mbps.ok_or("LP (7) ran out of time")?);
    let (mbps, seconds) = timed(|| -> Fallible<f64> {
        let mut relaxation =
            Relaxation::new(program, share, &routed.deadline).ok_or("it ran out of time")?;
        for _ in 0..SEMIDEFINITE_STEPS {
            relaxation.step();
        }
        Ok(relaxation.bound())
    })?;
    Ok(Probe { mbps, seconds })
}

/// What 802.11 delivers in a fixed time.
fn simulation(routed: &Routed<'_>) -> Fallible<Probe> {
    let scenario = routed.scenario(&routed.problem(Model::Summed)?, &[])?;
    let mut settings = routed.simulation(Mac::Csma);
    let most = routed.routing_mbps.ok_or("LP (7) ran out of time")?;
    settings.load = Some(Mbps(SIMULATED_LOAD * most));
    settings.seconds = Some(SIMULATED_SECONDS);
    let (simulation, seconds) = timed(|| simulate(&scenario, &settings))?;
    if !simulation.is_complete {
        return Err("it ran out of time".into());
    }
    Ok(Probe { mbps: simulation.run.delivered().0, seconds })
}

/// `guess` is a throughput near the optimum, in Mbps.
fn program_of(problem: &Problem, guess: f64) -> Program {
    let links = problem.interference().links();
    let mut needs = vec![0.0; links.len()];
    for link in problem.flows().iter().flatten() {
        needs[link.index()] += links[link.index()].rate.0.recip();
    }
    let usage: Vec<(u32, f64)> = (0..).zip(needs).collect();
    let vertex = |&(link, need): &(u32, f64)| Vertex { link, airtime: 1.0, time: need * guess };
    Program {
        links: links.len(),
        vertices: usage.iter().map(vertex).collect(),
        flows: vec![Flow { importance: 1.0, usage }],
    }
}
