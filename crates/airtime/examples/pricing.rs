//! Runs Algorithm 1 on a network, and times the native MWIS solver on each of its pricing problems.
//!
//! Usage: `pricing NODES ROUTES`. Prints the rounds and each solver's total seconds as JSON.
#![allow(clippy::print_stdout, reason = "this is a command-line tool")]

use std::path::PathBuf;
use std::time::Instant;

use airtime::Deadline;
use airtime::conflict::{self, Interference, Model, links_on_paths};
use airtime::formats::{read_nodes, read_routes};
use airtime::mwis::{Graph, Solver};
use airtime::radio::{Radio, Signals};
use airtime::scheduler::{self, Method, Problem, schedule_with_rounds};
use anyhow::{Context, Result, bail, ensure};

fn main() -> Result<()> {
    let [nodes, routes] = &std::env::args_os().skip(1).map(PathBuf::from).collect::<Vec<_>>()[..]
    else {
        bail!("usage: pricing NODES ROUTES");
    };
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global()?;
    let radio = Radio::default();
    let nodes = read_nodes(nodes, radio.antenna_height)?;
    let signals =
        Signals::two_ray(&radio, nodes.positions().context("the nodes have no positions")?)?;
    let paths: Vec<_> = read_routes(routes, &nodes, &radio, &signals)?
        .into_iter()
        .map(|route| route.path)
        .collect();
    let (links, flows) = links_on_paths(&radio, &signals, &paths)?;
    let pairwise = conflict::Settings::new(Model::Pairwise, false);
    let problem = Problem::new(Interference::new(&signals, links, pairwise)?, flows)?;

    let (mut settings, mut rounds) = (scheduler::Settings::default(), Vec::new());
    (settings.method, settings.gap) = (Method::Paper, 0.0);
    schedule_with_rounds(&problem, &settings, |round| rounds.push(round.clone()))?;

    let conflicts = problem.interference().conflict_graph();
    let graph =
        Graph::from_edges(conflicts.link_count(), conflicts.edges().map(|(a, b)| (a.0, b.0)))?;
    let (mut solver, started) = (Solver::new(&graph), Instant::now());
    for round in &rounds {
        let weight = solver.solve(&round.weights, &Deadline::never())?.weight;
        ensure!((weight / round.heaviest - 1.0).abs() < 1e-8, "{weight} is not {}", round.heaviest);
    }
    let native = started.elapsed().as_secs_f64();
    let ilp: f64 = rounds.iter().map(|round| round.pricing_time.as_secs_f64()).sum();
    println!("{}", serde_json::json!({ "rounds": rounds.len(), "native": native, "ilp": ilp }));
    Ok(())
}
