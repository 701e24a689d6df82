//! Independent sets and colourings.

use std::path::PathBuf;
use std::sync::Arc;

use airtime::Deadline;
use airtime::formats::{self, Weights};
use airtime::mwis::{self as engine, Formulation, Method, MwisError, Solution, Weight};
use airtime::scheduler::{self, ScheduleError};
use pyo3::buffer::{PyBuffer, PyUntypedBuffer};
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::errors::{bad_input, failure, of_mwis};
use crate::set::{IndependentSet, Number, Set};
use crate::worker::{self, run, run_here};

#[pyclass(frozen, module = "airtime._native")]
pub(crate) struct Graph(pub(crate) Arc<engine::Graph>);

#[pymethods]
impl Graph {
    /// `ends` has the two vertices of each edge in turn.
    #[new]
    fn new(py: Python<'_>, vertices: usize, ends: PyBuffer<u32>) -> PyResult<Self> {
        let ends = ends.to_vec(py)?;
        run_here(py, || {
            Self::of(vertices, ends.as_chunks().0.iter().map(|&[one, other]| (one, other)))
        })
    }
}

impl Graph {
    fn of(vertices: usize, edges: impl IntoIterator<Item = (u32, u32)>) -> PyResult<Self> {
        Ok(Self(Arc::new(engine::Graph::from_edges(vertices, edges).map_err(of_mwis)?)))
    }
}

#[derive(IntoPyObject)]
pub(crate) enum Numbers {
    Whole(Vec<i64>),
    Real(Vec<f64>),
}

impl Numbers {
    /// `None` unless it is a vector of `float64` or `int64`, aligned and in this machine's byte order.
    pub(crate) fn of(array: &Bound<'_, PyAny>) -> Option<Self> {
        let buffer = PyUntypedBuffer::get(array).ok().filter(|buffer| buffer.dimensions() == 1)?;
        match buffer.format().to_bytes() {
            b"d" => buffer.as_typed().ok()?.to_vec(array.py()).ok().map(Self::Real),
            b"l" | b"q" => buffer.as_typed().ok()?.to_vec(array.py()).ok().map(Self::Whole),
            _ => None,
        }
    }
}

#[derive(IntoPyObject)]
pub(crate) enum Labels {
    Numbers(Vec<u64>),
    Names(Vec<String>),
}

/// The graph, its weights, and what the file calls each vertex.
#[pyfunction]
pub(crate) fn read_graph(
    path: PathBuf,
    said: Bound<'_, PyList>,
) -> PyResult<(Graph, Numbers, Labels)> {
    run(said.py(), Some(1), Some(&said), move |_| {
        let file = formats::read_graph(&path).map_err(bad_input)?;
        let count = file.vertex_count();
        let numbers =
            Labels::Numbers((0..count as u32).map(|vertex| file.number(vertex)).collect());
        let weights = match file.weights {
            Weights::Whole(weights) => Numbers::Whole(weights),
            Weights::Real(weights) => Numbers::Real(weights),
        };
        Ok((Graph::of(count, file.edges)?, weights, file.names.map_or(numbers, Labels::Names)))
    })
}

#[pyfunction]
pub(crate) fn mwis(
    graph: &Graph,
    weights: &Bound<'_, PyAny>,
    labels: Option<Vec<Py<PyAny>>>,
    solver: &str,
    clique: bool,
    time_limit: f64,
    threads: Option<i64>,
) -> PyResult<IndependentSet> {
    fn solve<W: Weight>(
        method: Method,
        clique: bool,
        graph: &engine::Graph,
        weights: &[W],
        deadline: &Deadline,
    ) -> Result<Solution<W>, MwisError> {
        if clique {
            method.clique(graph, weights, deadline)
        } else {
            method.independent_set(graph, weights, deadline)
        }
    }
    let method = match solver {
        "native" => Method::Native,
        "cliques" => Method::Ilp(Formulation::Cliques),
        "plain-cliques" => Method::Ilp(Formulation::PlainCliques),
        "edges" => Method::Ilp(Formulation::Edges),
        other => {
            return Err(bad_input(format_args!(
                "solver is {other:?}, and not native, cliques, plain-cliques or edges"
            )));
        }
    };
    let deadline = worker::deadline(time_limit)?;
    let numbers =
        Numbers::of(weights).ok_or_else(|| bad_input("the weights are not a plain vector"))?;
    let graph = graph.0.clone();
    let set = run(weights.py(), threads, None, move |interrupt| {
        let deadline = &deadline.with_interrupt(interrupt);
        match numbers {
            Numbers::Whole(weights) => {
                Set::timed(Number::Whole, || solve(method, clique, &graph, &weights, deadline))
            }
            Numbers::Real(weights) => {
                Set::timed(Number::Real, || solve(method, clique, &graph, &weights, deadline))
            }
        }
    })?;
    set.named(weights.py(), labels.as_deref())
}

/// Each set's length and vertices, the value, the bound, the status and the prices.
type Coloring = (Vec<(f64, Vec<u32>)>, f64, f64, &'static str, Vec<f64>);

#[pyfunction]
pub(crate) fn color(
    py: Python<'_>,
    graph: &Graph,
    demands: Vec<f64>,
    gap: f64,
    time_limit: f64,
    threads: Option<i64>,
) -> PyResult<Coloring> {
    let deadline = worker::deadline(time_limit)?;
    let graph = graph.0.clone();
    run(py, threads, None, move |interrupt| {
        let mut settings = scheduler::Settings::default();
        settings.gap = gap;
        settings.deadline = deadline.with_interrupt(interrupt);
        let coloring =
            scheduler::color(&graph, &demands, &settings).map_err(|error| match error {
                ScheduleError::Unverified(_)
                | ScheduleError::Master(_)
                | ScheduleError::Pricing(_) => failure(error),
                _ => bad_input(error),
            })?;
        let sets = coloring.sets.into_iter().map(|set| (set.length, set.vertices)).collect();
        Ok((sets, coloring.value, coloring.bound, coloring.status.name(), coloring.prices))
    })
}
