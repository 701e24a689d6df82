//! Writes one problem in the two forms that other solvers take: `set.graph`, an independent-set problem
//! in METIS format, and `clique.clq`, its complement in DIMACS format.
//!
//! Usage: `peer_input GRAPH FOLDER [--clique]`. Prints the factor by which real weights were made whole.
#![allow(clippy::print_stdout, reason = "this is a command-line tool")]

use std::path::PathBuf;

use airtime::formats::{Weights, read_graph, write_atomically, write_metis};
use airtime::mwis::Graph;
use anyhow::{Result, bail};

fn main() -> Result<()> {
    let [graph, folder, flags @ ..] =
        &std::env::args_os().skip(1).map(PathBuf::from).collect::<Vec<_>>()[..]
    else {
        bail!("usage: peer_input GRAPH FOLDER [--clique]");
    };
    let file = read_graph(graph)?;
    let scale = if matches!(file.weights, Weights::Real(_)) { 1e5 } else { 1.0 };
    let weights: Vec<f64> =
        file.weights.to_reals().iter().map(|weight| (weight * scale).round()).collect();
    let given = Graph::from_edges(weights.len(), file.edges)?;
    let (set, clique) = if flags.is_empty() {
        (given.clone(), given.complement())
    } else {
        (given.complement(), given)
    };
    write_metis(&folder.join("set.graph"), &weights, |vertex| {
        set.neighbors(vertex).iter().copied()
    })?;
    write_atomically(&folder.join("clique.clq"), |file| {
        writeln!(file, "p edge {} {}", weights.len(), clique.edge_count())?;
        weights
            .iter()
            .zip(1..)
            .try_for_each(|(weight, vertex)| writeln!(file, "n {vertex} {weight}"))?;
        for low in 0..weights.len() as u32 {
            let mut higher = clique.neighbors(low).iter().filter(|&&high| high > low);
            higher.try_for_each(|high| writeln!(file, "e {} {}", low + 1, high + 1))?;
        }
        Ok(())
    })?;
    println!("{scale}");
    Ok(())
}
