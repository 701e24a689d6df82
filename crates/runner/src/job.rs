//! One job: the paper's pipeline on one topology, with the other solvers timed beside it.

use std::error::Error;
use std::time::{Duration, Instant};

use airtime_conflict::{Interference, Model, links_on_paths};
use airtime_deadline::Deadline;
use airtime_mwis::{Formulation, Graph, IlpSolver, Solver};
use airtime_radio::Radio;
use airtime_scheduler::{Method, Problem, Round, Solution, Status, schedule, schedule_with_rounds};
use airtime_topology::Topology;
use airtime_urban::City;
use rand::{RngExt, SeedableRng};

use crate::{DenseRecord, Job, Measurement, Outcome, RoundRecord, ScheduleSummary};

type Fallible<T> = Result<T, Box<dyn Error>>;

/// The paper times ILP (6) ten times over on networks smaller than this.
const SMALL_NETWORK: u32 = 256;
/// ILP (5) is timed in about this many rounds of each job.
const EDGE_SAMPLES: usize = 3;

pub(crate) fn run_job(job: &Job, city: &City, stop: &Deadline) -> Outcome {
    measure(job, city, stop).unwrap_or_else(|error| Outcome::Failed(error.to_string()))
}

pub(crate) fn generate(job: &Job, city: &City) -> Fallible<Topology> {
    let mut settings = job.point.settings(job.seed)?;
    settings.city = city.clone();
    settings.city.square_kilometers = job.settings.downtown_km2;
    Ok(airtime_topology::generate(&Radio::default(), &settings)?)
}

fn measure(job: &Job, city: &City, stop: &Deadline) -> Fallible<Outcome> {
    let (radio, (topology, generating_s)) = (Radio::default(), timed(|| generate(job, city))?);
    let deadline = stop.within(Duration::from_secs_f64(job.settings.time_limit_s));
    let mut routing = airtime_routing::Settings::new(airtime_routing::Method::MaxFlow);
    (routing.seed, routing.deadline) = (job.seed, deadline.clone());
    let (routes, routing_s) =
        timed(|| airtime_routing::route(&radio, &topology.signals, &topology.gateways, &routing))?;

    let (links, flows) = links_on_paths(&radio, &topology.signals, &routes.paths)?;
    let problem = |model| -> Fallible<Problem> {
        let rules = airtime_conflict::Settings::new(model, false);
        Ok(Problem::new(
            Interference::new(&topology.signals, links.clone(), rules)?,
            flows.clone(),
        )?)
    };
    let settings = |method, deadline: Deadline| {
        let mut settings = airtime_scheduler::Settings::default();
        (settings.method, settings.gap, settings.deadline) = (method, job.settings.gap, deadline);
        settings
    };
    let (pairwise, mut rounds) = (problem(Model::Pairwise)?, Vec::new());
    let paper = timed(|| {
        schedule_with_rounds(&pairwise, &settings(Method::Paper, deadline.clone()), |round| {
            rounds.push(round.clone())
        })
    })?;
    let tuned = |model| -> Fallible<ScheduleSummary> {
        let (problem, limit) =
            (problem(model)?, Duration::from_secs_f64(job.settings.auto_time_limit_s));
        Ok(summary(&timed(|| schedule(&problem, &settings(Method::Auto, deadline.within(limit))))?))
    };

    let conflicts = pairwise.interference().conflict_graph();
    let graph =
        Graph::from_edges(conflicts.link_count(), conflicts.edges().map(|(a, b)| (a.0, b.0)))?;
    let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(job.seed);
    let queues: Vec<f64> =
        links.iter().map(|link| link.rate.0 * f64::from(rng.random_range(1..=100))).collect();
    let repeats = if job.point.nodes < SMALL_NETWORK { 10 } else { 1 };
    let measurement = Measurement {
        links: conflicts.link_count() as u32,
        mean_degree: conflicts.mean_degree(),
        downtown_km2: topology.city.as_ref().map(|city| city.square_kilometers),
        routing_mbps: routes.value.map(|value| value.0),
        generating_s,
        routing_s,
        paper: summary(&paper),
        auto_pairwise: tuned(Model::Pairwise)?,
        auto_summed: tuned(Model::Summed)?,
        dense: time_dense(&graph, &queues, &deadline)?,
        rounds: time_rounds(&graph, &rounds, repeats, &deadline)?,
    };
    let finished = routes.value.is_some()
        && matches!(paper.0.status, Status::Optimal | Status::WithinGap)
        && !deadline.has_passed();
    Ok(if finished { Outcome::Finished(measurement) } else { Outcome::TimedOut(measurement) })
}

/// Solves each round's pricing problem again, by each solver, and checks that they agree.
fn time_rounds(
    graph: &Graph,
    rounds: &[Round],
    repeats: u32,
    deadline: &Deadline,
) -> Fallible<Vec<RoundRecord>> {
    let (mut cliques, mut edges) =
        (IlpSolver::new(graph, Formulation::Cliques)?, IlpSolver::new(graph, Formulation::Edges)?);
    let (mut native, mut records) = (Solver::new(graph), Vec::new());
    let stride = rounds.len().div_ceil(EDGE_SAMPLES).max(1);
    for (number, round) in rounds.iter().enumerate().take_while(|_| !deadline.has_passed()) {
        let again = |_| Ok(timed(|| cliques.solve(&round.weights, deadline))?.1);
        let repeated: f64 = (1..repeats).map(again).sum::<Fallible<f64>>()?;
        let by_edges = (number % stride == stride / 2)
            .then(|| timed(|| edges.solve(&round.weights, deadline)))
            .transpose()?;
        let (found, native_s) = timed(|| native.solve(&round.weights, deadline))?;
        check_agreement(found.weight, round.heaviest, deadline)?;
        records.push(RoundRecord {
            master_s: round.master_time.as_secs_f64(),
            pricing_s: (round.pricing_time.as_secs_f64() + repeated) / f64::from(repeats),
            edges_s: by_edges.map(|(_, seconds)| seconds),
            native_s,
            priced_links: round.weights.iter().filter(|&&weight| weight > 0.0).count() as u32,
            simplex_iterations: round.simplex_iterations,
            search_nodes: round.search_nodes,
            native_nodes: found.search_nodes,
        });
    }
    Ok(records)
}

fn time_dense(graph: &Graph, weights: &[f64], deadline: &Deadline) -> Fallible<DenseRecord> {
    let mut cliques = IlpSolver::new(graph, Formulation::Cliques)?;
    let (by_ilp, pricing_s) = timed(|| cliques.solve(weights, deadline))?;
    let (by_native, native_s) = timed(|| Solver::new(graph).solve(weights, deadline))?;
    check_agreement(by_native.weight, by_ilp.weight, deadline)?;
    Ok(DenseRecord { pricing_s, native_s })
}

fn check_agreement(native: f64, ilp: f64, deadline: &Deadline) -> Fallible<()> {
    if (native - ilp).abs() > 1e-7 * ilp && !deadline.has_passed() {
        return Err(format!("the native solver found {native} where ILP (6) found {ilp}").into());
    }
    Ok(())
}

fn summary((solution, seconds): &(Solution, f64)) -> ScheduleSummary {
    ScheduleSummary {
        value_mbps: solution.value.0,
        bound_mbps: solution.bound.0,
        seconds: *seconds,
    }
}

fn timed<T, E>(work: impl FnOnce() -> Result<T, E>) -> Result<(T, f64), E> {
    let started = Instant::now();
    Ok((work()?, started.elapsed().as_secs_f64()))
}
