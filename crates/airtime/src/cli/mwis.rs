use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::time::Instant;

use airtime::Deadline;
use airtime::formats::{GraphFile, InputError, Weights, read_graph};
use airtime::mwis::{Formulation, Graph, Method, MwisError, Solution, Status, Weight};
use airtime::scheduler::{self, Stop};
use airtime_report::{counted, some_of, verdict};
use serde::Serialize;

use super::options::{ThreadOptions, TimeLimit};
use super::output::Output;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A graph: METIS, DIMACS or GraphML with whole or real weights, PACE, Matrix Market, or an edge list
    graph: PathBuf,
    /// How to solve it
    #[arg(long, value_enum, default_value = "native")]
    solver: SolverName,
    /// Find the heaviest clique: solve the complement
    #[arg(long)]
    clique: bool,
    #[command(flatten)]
    time_limit: TimeLimit,
    #[command(flatten)]
    threads: ThreadOptions,
    /// Print the result as JSON in place of the summary
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum SolverName {
    /// Airtime's own engine
    Native,
    /// The paper's ILP (6), on HiGHS
    Cliques,
    /// The paper's ILP (5), on HiGHS
    Edges,
    /// ILP (6) on a plainer clique cover, which is often quicker
    PlainCliques,
}

#[derive(Serialize)]
struct Record<W> {
    format: u32,
    status: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    stopped_by: Option<&'static str>,
    weight: W,
    bound: W,
    #[serde(flatten)]
    members: Members,
    seconds: f64,
}

/// Some vertices, as their file calls them.
#[derive(Serialize)]
pub(super) struct Members {
    vertices: Vec<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    names: Option<Vec<String>>,
}

impl Members {
    pub(super) fn new(file: &GraphFile, vertices: &[u32]) -> Self {
        let pick =
            |names: &Vec<String>| vertices.iter().map(|&at| names[at as usize].clone()).collect();
        Self {
            vertices: vertices.iter().map(|&vertex| file.number(vertex)).collect(),
            names: file.names.as_ref().map(pick),
        }
    }
}

pub(super) fn run(arguments: &Arguments) -> anyhow::Result<Output> {
    let deadline = arguments.time_limit.start(&super::signals::answer_early()?);
    arguments.threads.start()?;
    let (graph, file) = read(&arguments.graph)?;
    match &file.weights {
        Weights::Whole(weights) => answer(arguments, &graph, &file, weights, &deadline),
        Weights::Real(weights) => answer(arguments, &graph, &file, weights, &deadline),
    }
}

/// The edges move from the file to the graph.
pub(super) fn read(path: &Path) -> anyhow::Result<(Graph, GraphFile)> {
    let mut file = read_graph(path)?;
    Ok((Graph::from_edges(file.vertex_count(), std::mem::take(&mut file.edges))?, file))
}

fn answer<W: Weight + Serialize + Display>(
    arguments: &Arguments,
    graph: &Graph,
    file: &GraphFile,
    weights: &[W],
    deadline: &Deadline,
) -> anyhow::Result<Output> {
    tracing::info!("solving");
    let started = Instant::now();
    let Solution { vertices, weight, bound, status, .. } =
        match solve(arguments, graph, weights, deadline) {
            Err(error @ MwisError::Lp(_)) => return Err(error.into()),
            other => other.map_err(|cause| InputError::new(&arguments.graph, cause))?,
        };
    let seconds = started.elapsed().as_secs_f64();
    let (claim, stop) = match status {
        Status::Optimal => (scheduler::Status::Optimal, None),
        Status::WithinTolerance => (scheduler::Status::WithinGap, Some(Stop::Stall)),
        _ => scheduler::Status::judge(f64::INFINITY, 0.0, deadline),
    };
    let stopped_by = stop.map(Stop::name);
    let members = Members::new(file, &vertices);
    if arguments.json {
        return Output::json(&Record {
            format: 1,
            status: claim.name(),
            stopped_by,
            weight,
            bound,
            members,
            seconds,
        });
    }
    let numbers = || members.vertices.iter().map(u64::to_string).collect();
    let printable =
        |names: Vec<String>| names.iter().map(|name| name.replace(char::is_control, " ")).collect();
    let members: Vec<String> = members.names.map_or_else(numbers, printable);
    let members = some_of(&members);
    let size = if vertices.len() == 1 {
        "1 vertex".to_owned()
    } else {
        format!("{} vertices", vertices.len())
    };
    let status = match status {
        Status::WithinTolerance => "as close as HiGHS can tell; --solver native is exact",
        _ => verdict(claim.name(), stopped_by),
    };
    let edges = counted(graph.edge_count(), "edge");
    Ok(format!(
        "Weight  {weight}\nBound   {bound}: {status}\nSet     {size} of {}, among {edges}: {members}\nTime    {seconds:.4} s\n",
        graph.vertex_count()
    )
    .into())
}

fn solve<W: Weight>(
    arguments: &Arguments,
    graph: &Graph,
    weights: &[W],
    deadline: &Deadline,
) -> Result<Solution<W>, MwisError> {
    let method = match arguments.solver {
        SolverName::Native => Method::Native,
        SolverName::Cliques => Method::Ilp(Formulation::Cliques),
        SolverName::PlainCliques => Method::Ilp(Formulation::PlainCliques),
        SolverName::Edges => Method::Ilp(Formulation::Edges),
    };
    if arguments.clique {
        method.clique(graph, weights, deadline)
    } else {
        method.independent_set(graph, weights, deadline)
    }
}
