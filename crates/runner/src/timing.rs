//! The paper's measurement on one topology: Algorithm 1, with the other solvers timed beside it.

use airtime_conflict::{ConflictGraph, Model};
use airtime_deadline::Deadline;
use airtime_mwis::{Formulation, Graph, IlpSolver, Solver};
use airtime_scheduler::{Method, Round, Status, schedule_with_rounds};
use rand::{RngExt, SeedableRng};

use crate::routed::Routed;
use crate::timed::{Fallible, summary, timed};
use crate::{DenseRecord, Measurement, Outcome, RoundRecord};

/// The paper times ILP (6) ten times over on networks smaller than this.
const SMALL_NETWORK: u32 = 256;
/// ILP (5) is timed in about this many rounds of each job.
const EDGE_SAMPLES: usize = 3;

pub(crate) fn measure(routed: &Routed<'_>) -> Fallible<Outcome> {
    let Routed { job, deadline, .. } = routed;
    let pairwise = routed.problem(Model::Pairwise)?;
    let mut rounds = Vec::new();
    let settings = routed.settings(Method::Paper)?;
    let paper =
        timed(|| schedule_with_rounds(&pairwise, &settings, |round| rounds.push(round.clone())))?;

    let conflicts = pairwise.interference().conflict_graph();
    let graph = graph_of(conflicts)?;
    let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(job.seed);
    let links = pairwise.interference().links();
    let queues: Vec<f64> =
        links.iter().map(|link| link.rate.0 * f64::from(rng.random_range(1..=100))).collect();
    let repeats = if job.point.nodes < SMALL_NETWORK { 10 } else { 1 };
    let measurement = Measurement {
        links: conflicts.link_count() as u32,
        mean_degree: conflicts.mean_degree(),
        downtown_km2: routed.downtown_km2(),
        routing_mbps: routed.routing_mbps,
        generating_s: routed.generating_s,
        routing_s: routed.routing_s,
        paper: summary(&paper),
        auto_pairwise: summary(&routed.tuned(&routed.problem(Model::Pairwise)?)?),
        auto_summed: summary(&routed.tuned(&routed.problem(Model::Summed)?)?),
        dense: time_dense(&graph, &queues, deadline)?,
        rounds: time_rounds(&graph, &rounds, repeats, deadline)?,
    };
    let finished =
        matches!(paper.0.status, Status::Optimal | Status::WithinGap) && !routed.has_timed_out();
    Ok(if finished { Outcome::Finished(measurement) } else { Outcome::TimedOut(measurement) })
}

pub(crate) fn graph_of(conflicts: &ConflictGraph) -> Fallible<Graph> {
    Ok(Graph::from_edges(conflicts.link_count(), conflicts.edges().map(|(a, b)| (a.0, b.0)))?)
}

/// Solves each round's pricing problem again, by each solver, and checks that they agree.
fn time_rounds(
    graph: &Graph,
    rounds: &[Round],
    repeats: u32,
    deadline: &Deadline,
) -> Fallible<Vec<RoundRecord>> {
    let mut cliques = IlpSolver::new(graph, Formulation::Cliques)?;
    let mut edges = IlpSolver::new(graph, Formulation::Edges)?;
    let by_native = time_native(graph, rounds, deadline)?;
    let mut records = Vec::new();
    let stride = rounds.len().div_ceil(EDGE_SAMPLES).max(1);
    let in_time = rounds.iter().zip(by_native).take_while(|_| !deadline.has_passed());
    for (number, (round, (native_nodes, native_s))) in in_time.enumerate() {
        let again = |_| Ok(timed(|| cliques.solve(&round.weights, deadline))?.1);
        let repeated: f64 = (1..repeats).map(again).sum::<Fallible<f64>>()?;
        let by_edges = (number % stride == stride / 2)
            .then(|| timed(|| edges.solve(&round.weights, deadline)))
            .transpose()?;
        records.push(RoundRecord {
            master_s: round.master_time.as_secs_f64(),
            pricing_s: (round.pricing_time.as_secs_f64() + repeated) / f64::from(repeats),
            edges_s: by_edges.map(|(_, seconds)| seconds),
            native_s,
            priced_links: round.weights.iter().filter(|&&weight| weight > 0.0).count() as u32,
            simplex_iterations: round.simplex_iterations,
            search_nodes: round.search_nodes,
            native_nodes,
        });
    }
    Ok(records)
}

/// Each round's search nodes and seconds. The solves follow one another: after an ILP they would find the
/// caches cold, and only small networks repeat their ILPs.
fn time_native(graph: &Graph, rounds: &[Round], deadline: &Deadline) -> Fallible<Vec<(u64, f64)>> {
    let mut native = Solver::new(graph);
    let solve = |round: &Round| {
        let (found, seconds) = timed(|| native.solve(&round.weights, deadline))?;
        check_agreement(found.weight, round.heaviest, deadline)?;
        Ok((found.search_nodes, seconds))
    };
    rounds.iter().take_while(|_| !deadline.has_passed()).map(solve).collect()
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
