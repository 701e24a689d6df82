//! One job: the paper's pipeline on one topology.

use std::error::Error;
use std::time::{Duration, Instant};

use airtime_conflict::{Interference, Model, links_on_paths};
use airtime_deadline::Deadline;
use airtime_radio::Radio;
use airtime_scheduler::{Method, Problem, Round, Status, schedule_with_rounds};

use crate::{Job, Measurement, Outcome, RoundRecord};

pub(crate) fn run_job(job: &Job, stop: &Deadline) -> Outcome {
    let deadline = stop.within(Duration::from_secs_f64(job.time_limit_s));
    measure(job, &deadline).unwrap_or_else(|error| Outcome::Failed(error.to_string()))
}

fn measure(job: &Job, deadline: &Deadline) -> Result<Outcome, Box<dyn Error>> {
    let radio = Radio::default();
    let (topology, generating_s) = timed(|| -> Result<_, Box<dyn Error>> {
        Ok(airtime_topology::generate(&radio, &job.point.settings(job.seed)?)?)
    });
    let topology = topology?;

    let mut routing = airtime_routing::Settings::new(airtime_routing::Method::MaxFlow);
    routing.seed = job.seed;
    routing.deadline = deadline.clone();
    let (routes, routing_s) =
        timed(|| airtime_routing::route(&radio, &topology.signals, &topology.gateways, &routing));
    let routes = routes?;

    let (links, flows) = links_on_paths(&radio, &topology.signals, &routes.paths)?;
    let pairwise = airtime_conflict::Settings::new(Model::Pairwise, false);
    let problem = Problem::new(Interference::new(&topology.signals, links, pairwise)?, flows)?;
    let conflicts = problem.interference().conflict_graph();

    let mut settings = airtime_scheduler::Settings::default();
    settings.method = Method::Paper;
    settings.gap = job.gap;
    settings.deadline = deadline.clone();
    let mut rounds = Vec::new();
    let (solution, scheduling_s) =
        timed(|| schedule_with_rounds(&problem, &settings, |round| rounds.push(record_of(round))));
    let solution = solution?;

    let measurement = Measurement {
        links: conflicts.link_count() as u32,
        mean_degree: conflicts.mean_degree(),
        routing_mbps: routes.value.map(|value| value.0),
        value_mbps: solution.value.0,
        bound_mbps: solution.bound.0,
        generating_s,
        routing_s,
        scheduling_s,
        rounds,
    };
    let finished =
        routes.value.is_some() && matches!(solution.status, Status::Optimal | Status::WithinGap);
    Ok(if finished { Outcome::Finished(measurement) } else { Outcome::TimedOut(measurement) })
}

fn record_of(round: &Round) -> RoundRecord {
    RoundRecord {
        master_s: round.master_time.as_secs_f64(),
        pricing_s: round.pricing_time.as_secs_f64(),
        priced_links: round.weights.iter().filter(|&&weight| weight > 0.0).count() as u32,
        simplex_iterations: round.simplex_iterations,
        search_nodes: round.search_nodes,
    }
}

fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let started = Instant::now();
    (work(), started.elapsed().as_secs_f64())
}
