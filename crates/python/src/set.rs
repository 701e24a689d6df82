//! The answer of a search for an independent set.

use std::time::{Duration, Instant};

use airtime::mwis::{MwisError, Solution, Status, Weight};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::errors::of_mwis;

const TIME_LIMIT: &str = "time-limit";

/// Vertices with no edge among them, or under `clique=True` with all edges.
#[pyclass(frozen, get_all, module = "airtime")]
pub(crate) struct IndependentSet {
    /// In the graph's own order, and under its own labels.
    vertices: Py<PyList>,
    /// An `int` if the weights are.
    weight: Py<PyAny>,
    /// No such set is heavier.
    bound: Py<PyAny>,
    /// `optimal` or `time-limit`; `within-gap` if HiGHS cannot tell large whole weights apart.
    status: String,
    /// The solver's own time.
    seconds: f64,
}

#[pymethods]
impl IndependentSet {
    #[new]
    fn new(
        vertices: Py<PyList>,
        weight: Py<PyAny>,
        bound: Py<PyAny>,
        status: String,
        seconds: f64,
    ) -> Self {
        Self { vertices, weight, bound, status, seconds }
    }

    fn __getnewargs__(&self, py: Python<'_>) -> PyResult<Py<PyAny>> {
        (&self.vertices, &self.weight, &self.bound, &self.status, self.seconds).into_py_any(py)
    }

    fn __repr__(&self) -> String {
        let Self { vertices, weight, bound, status, .. } = self;
        format!("<IndependentSet {status}: weight {weight}, bound {bound}, vertices {vertices}>")
    }
}

#[derive(Clone, Copy, PartialEq, PartialOrd, IntoPyObject)]
pub(crate) enum Number {
    Whole(i64),
    Real(f64),
}

/// An [`IndependentSet`] that needs no GIL.
pub(crate) struct Set {
    vertices: Vec<u32>,
    weight: Number,
    bound: Number,
    status: &'static str,
    pub(crate) time: Duration,
}

impl Set {
    pub(crate) fn timed<W: Weight>(
        number: fn(W) -> Number,
        solve: impl FnOnce() -> Result<Solution<W>, MwisError>,
    ) -> PyResult<Self> {
        let started = Instant::now();
        let Solution { vertices, weight, bound, status, .. } = solve().map_err(of_mwis)?;
        let time = started.elapsed();
        let status = match status {
            Status::Optimal => "optimal",
            Status::WithinTolerance => "within-gap",
            _ => TIME_LIMIT,
        };
        Ok(Self { vertices, weight: number(weight), bound: number(bound), status, time })
    }

    pub(crate) fn is_cut_short(&self) -> bool {
        self.status == TIME_LIMIT
    }

    /// The better set and the better bound of two searches, under the same weights.
    pub(crate) fn after(mut self, earlier: Self) -> Self {
        self.time += earlier.time;
        if self.is_cut_short() && earlier.weight > self.weight {
            self.vertices = earlier.vertices;
            self.weight = earlier.weight;
        }
        if self.is_cut_short() && earlier.bound < self.bound {
            self.bound = earlier.bound;
        }
        self
    }

    /// With no `labels`, the vertices keep their numbers.
    pub(crate) fn named(
        self,
        py: Python<'_>,
        labels: Option<&[Py<PyAny>]>,
    ) -> PyResult<IndependentSet> {
        let vertices = match labels {
            Some(labels) => {
                PyList::new(py, self.vertices.iter().map(|&vertex| &labels[vertex as usize]))
            }
            None => PyList::new(py, self.vertices),
        };
        Ok(IndependentSet {
            vertices: vertices?.unbind(),
            weight: self.weight.into_py_any(py)?,
            bound: self.bound.into_py_any(py)?,
            status: self.status.to_owned(),
            seconds: self.time.as_secs_f64(),
        })
    }
}
