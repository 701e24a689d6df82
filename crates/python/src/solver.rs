//! One graph under changing weights, with as little as can be between the caller and the solver.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use airtime::{Deadline, mwis};
use pyo3::prelude::*;

use crate::graphs::{Graph, Numbers};
use crate::set::{IndependentSet, Number, Set};
use crate::worker::{self, run, run_here};

/// A solver that was quick last time stays on the caller's thread, for up to this long. Only then does it
/// start again on another, where Ctrl-C can end it.
const HERE: Duration = Duration::from_millis(200);
const QUICK: Duration = Duration::from_millis(50);

type Borrowing<'a> = mwis::Solver<'a>;

self_cell::self_cell!(
    struct OwningSolver {
        owner: Arc<mwis::Graph>,
        #[not_covariant]
        dependent: Borrowing,
    }
);

struct State {
    solver: OwningSolver,
    was_quick: bool,
}

impl State {
    fn solve(&mut self, weights: &Numbers, deadline: &Deadline) -> PyResult<Set> {
        let set = self.solver.with_dependent_mut(|_, solver| match weights {
            Numbers::Whole(weights) => {
                Set::timed(Number::Whole, || solver.solve(weights, deadline))
            }
            Numbers::Real(weights) => Set::timed(Number::Real, || solver.solve(weights, deadline)),
        })?;
        self.was_quick = set.time < QUICK;
        Ok(set)
    }
}

#[pyclass(frozen, module = "airtime._native")]
pub(crate) struct Solver {
    graph: Arc<mwis::Graph>,
    labels: Option<Vec<Py<PyAny>>>,
    threads: i64,
    /// A solve takes it away, so that no lock is held for `fork` to copy or for another thread to wait on.
    idle: Mutex<Option<State>>,
}

#[pymethods]
impl Solver {
    #[new]
    fn new(graph: &Graph, labels: Option<Vec<Py<PyAny>>>, threads: Option<i64>) -> PyResult<Self> {
        let threads = worker::thread_count(threads)? as i64;
        Ok(Self { graph: graph.0.clone(), labels, threads, idle: Mutex::new(None) })
    }

    /// `None` if the weights need converting first. The caller's caches are cold after a long solve, so
    /// each step that it takes in Python costs microseconds.
    fn solve(
        &self,
        weights: &Bound<'_, PyAny>,
        time_limit: Option<f64>,
    ) -> PyResult<Option<IndependentSet>> {
        let py = weights.py();
        let deadline = worker::deadline(time_limit.unwrap_or(f64::INFINITY))?;
        let Some(weights) = Numbers::of(weights) else { return Ok(None) };
        self.search(py, weights, deadline)?.named(py, self.labels.as_deref()).map(Some)
    }
}

impl Solver {
    fn search(&self, py: Python<'_>, weights: Numbers, deadline: Deadline) -> PyResult<Set> {
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let mut state = idle().take().unwrap_or_else(|| State {
            solver: OwningSolver::new(self.graph.clone(), |graph| mwis::Solver::new(graph)),
            was_quick: true,
        });
        let mut earlier = None;
        if state.was_quick && self.threads == 1 {
            let set = run_here(py, || state.solve(&weights, &deadline.within(HERE)))?;
            if !set.is_cut_short() || deadline.has_passed() {
                *idle() = Some(state);
                return Ok(set);
            }
            earlier = Some(set);
        }
        let (set, state) = run(py, Some(self.threads), None, move |interrupt| {
            Ok((state.solve(&weights, &deadline.with_interrupt(interrupt))?, state))
        })?;
        *idle() = Some(state);
        Ok(earlier.into_iter().fold(set, Set::after))
    }
}
