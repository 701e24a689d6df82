//! The pricing problem of each round of Algorithm 1, as a graph with whole weights and its optimum.
//!
//! The weights are rounded, since most solvers take no others, and so the optimum is found again on the rounded
//! ones. Under summed interference an independent set need not be a slot, so the round's ILP (6), with its cuts,
//! may end below the graph's optimum.

use std::path::Path;

use airtime_conflict::Model;
use airtime_deadline::{Deadline, Interrupt};
use airtime_formats::write_metis;
use airtime_mwis::{Graph, Solver};
use airtime_scheduler::{Method, Problem, Round, Status, schedule_with_rounds};
use itertools::Itertools;
use serde::Serialize;

use crate::routed::Routed;
use crate::row::short;
use crate::tables::write_csv;
use crate::timed::{Fallible, timed};
use crate::timing::graph_of;

pub(super) const ROUNDS: &str = "rounds.csv";
/// The weights of a graph sum to about this, so that any sum of them fits 32 bits.
const TOTAL_WEIGHT: f64 = 1e9;
/// How close HiGHS comes to an optimum, relatively.
const ILP_TOLERANCE: f64 = 1e-7;

#[derive(Clone, Copy)]
pub(super) struct Ending {
    pub(super) rounds: usize,
    /// Whether Algorithm 1 reached its gap.
    is_finished: bool,
}

impl Ending {
    pub(super) fn name(self) -> &'static str {
        if self.is_finished { "finished" } else { "timed-out" }
    }
}

/// Writes the graph of each round that ends in time, and their table.
pub(super) fn write(folder: &Path, routed: &Routed<'_>, problem: &Problem) -> Fallible<Ending> {
    let graph = graph_of(problem.interference().conflict_graph())?;
    let model = problem.interference().settings().model;
    // With its cuts Algorithm 1 seldom closes past 100 nodes, so each job would take all of its time.
    let deadline =
        if model == Model::Summed { routed.short_deadline() } else { routed.deadline.clone() };
    let mut writer = Writer {
        folder,
        job: routed.job.name(),
        graph: &graph,
        solver: Solver::new(&graph),
        model,
        deadline: &deadline,
        rows: Vec::new(),
    };
    let failed = Interrupt::new();
    let mut settings = routed.settings(Method::Paper)?;
    settings.deadline = deadline.with_interrupt(&failed);
    let mut written = Ok(());
    let solution = schedule_with_rounds(problem, &settings, |round| {
        if written.is_ok() {
            written = writer.add(round).inspect_err(|_| failed.raise());
        }
    });
    written?;
    let is_finished =
        matches!(solution?.status, Status::Optimal | Status::WithinGap) && !deadline.has_passed();
    if !writer.rows.is_empty() {
        write_csv(&folder.join(ROUNDS), writer.rows.iter())?;
    }
    Ok(Ending { rounds: writer.rows.len(), is_finished })
}

pub(super) fn graph_name(round: usize) -> String {
    format!("round-{round:04}.graph")
}

struct Writer<'a> {
    folder: &'a Path,
    job: String,
    graph: &'a Graph,
    solver: Solver<'a>,
    model: Model,
    deadline: &'a Deadline,
    rows: Vec<Row>,
}

#[derive(Serialize)]
struct Row {
    job: String,
    round: usize,
    graph: String,
    priced_links: usize,
    optimum: i64,
    proof: &'static str,
    heaviest_slot: i64,
    cuts: usize,
    value_mbps: f64,
    bound_mbps: f64,
    pricing_s: Option<f64>,
    native_s: Option<f64>,
    /// A set of the optimal weight, numbered from 1.
    vertices: String,
}

impl Writer<'_> {
    /// A round whose optimum is not proved in time is left out.
    fn add(&mut self, round: &Round) -> Fallible<()> {
        let scale = TOTAL_WEIGHT / round.weights.iter().map(|weight| weight.max(0.0)).sum::<f64>();
        let whole = |weight: f64| (weight.max(0.0) * scale).round() as i64;
        let weights: Vec<i64> = round.weights.iter().copied().map(whole).collect();
        let (best, native_s) = timed(|| self.solver.solve(&weights, self.deadline))?;
        if best.status != airtime_mwis::Status::Optimal {
            return Ok(());
        }
        let (optimum, by_ilp) = (best.weight, whole(round.heaviest));
        let rounding = weights.len() as i64 / 2 + 1 + (ILP_TOLERANCE * optimum as f64) as i64;
        let agrees = (optimum - by_ilp).abs() <= rounding;
        if !agrees && (self.model == Model::Pairwise || by_ilp > optimum) {
            let cause = format!("the native solver found {optimum} where ILP (6) found {by_ilp}");
            return Err(cause.into());
        }
        let name = graph_name(self.rows.len());
        let neighbors = |vertex| self.graph.neighbors(vertex).iter().copied();
        write_metis(&self.folder.join(&name), &weights, neighbors)?;
        self.rows.push(Row {
            job: self.job.clone(),
            round: self.rows.len(),
            graph: name,
            priced_links: weights.iter().filter(|&&weight| weight > 0).count(),
            optimum,
            proof: if agrees { "native+ilp" } else { "native" },
            heaviest_slot: if agrees { optimum } else { by_ilp },
            cuts: round.cuts,
            value_mbps: round.value.0,
            bound_mbps: round.bound.0,
            pricing_s: short(round.pricing_time.as_secs_f64()),
            native_s: short(native_s),
            vertices: best.vertices.iter().map(|vertex| vertex + 1).join(" "),
        });
        Ok(())
    }
}
