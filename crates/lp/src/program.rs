use highs_sys as sys;

use crate::backend::Backend;
use crate::{Column, Deadline, LpError, Row, Sense, Simplex, Solution, Status};

/// A linear or integer program. Rows and columns are numbered from 0 as they are added.
///
/// Methods that change it fail with [`LpError::Refused`] on an index that does not exist.
pub struct Program {
    backend: Backend,
    has_integers: bool,
}

/// On rows, duals and whole numbers. With the defaults of HiGHS, a gap of 1e-6 could not be proved.
const TOLERANCE: f64 = 1e-9;

impl Program {
    /// An empty program.
    pub fn new(sense: Sense) -> Result<Self, LpError> {
        let mut backend = Backend::new(match sense {
            Sense::Minimize => highs::Sense::Minimise,
            Sense::Maximize => highs::Sense::Maximise,
        })?;
        backend.set_option("threads", 1)?;
        backend.set_option("primal_feasibility_tolerance", TOLERANCE)?;
        backend.set_option("dual_feasibility_tolerance", TOLERANCE)?;
        backend.set_option("mip_feasibility_tolerance", TOLERANCE)?;
        backend.set_option("mip_rel_gap", 0.0)?;
        backend.set_option("mip_abs_gap", 0.0)?;
        Ok(Self { backend, has_integers: false })
    }

    /// The number of columns.
    pub fn column_count(&self) -> usize {
        self.backend.column_count()
    }

    /// The number of rows.
    pub fn row_count(&self) -> usize {
        self.backend.row_count()
    }

    /// Appends columns. One call for many is much faster than a call for each.
    pub fn add_columns(&mut self, columns: &[Column]) -> Result<(), LpError> {
        self.has_integers |= columns.iter().any(|column| column.integer);
        self.backend.add_columns(columns)
    }

    /// Appends rows. One call for many is much faster than a call for each.
    pub fn add_rows(&mut self, rows: &[Row]) -> Result<(), LpError> {
        self.backend.add_rows(rows)
    }

    /// Removes the given columns, which must be ascending. The others close up, in order.
    pub fn remove_columns(&mut self, columns: &[usize]) -> Result<(), LpError> {
        self.backend.remove(columns, sys::Highs_deleteColsBySet)
    }

    /// Removes the given rows, which must be ascending. The others close up, in order.
    pub fn remove_rows(&mut self, rows: &[usize]) -> Result<(), LpError> {
        self.backend.remove(rows, sys::Highs_deleteRowsBySet)
    }

    /// Replaces the objective coefficients of the first `costs.len()` columns.
    pub fn set_costs(&mut self, costs: &[f64]) -> Result<(), LpError> {
        self.backend.set_costs(costs)
    }

    /// Replaces one column's upper bound.
    pub fn set_upper_bound(&mut self, column: usize, upper: f64) -> Result<(), LpError> {
        self.backend.set_upper_bound(column, upper)
    }

    /// Chooses the simplex variant for later solves.
    pub fn set_simplex(&mut self, simplex: Simplex) -> Result<(), LpError> {
        // The values of SimplexStrategy in HiGHS, which its C interface does not export.
        let strategy = match simplex {
            Simplex::Dual => 1,
            Simplex::Primal => 4,
        };
        self.backend.set_option("simplex_strategy", strategy)
    }

    /// Solves from the last basis, if there is one.
    ///
    /// # Errors
    /// If the program has no optimum, or HiGHS fails from a fresh start too.
    pub fn solve(&mut self, deadline: &Deadline) -> Result<Solution, LpError> {
        let mut outcome = self.attempt(deadline);
        // A warm solve can end in an unknown state that a second one, or a cold one, gets past.
        for cold in [false, true] {
            if matches!(outcome, Err(LpError::GaveUp { .. })) {
                if cold {
                    self.backend.forget_basis();
                    self.set_simplex(Simplex::Dual)?;
                }
                outcome = self.attempt(deadline);
            }
        }
        outcome
    }

    fn attempt(&mut self, deadline: &Deadline) -> Result<Solution, LpError> {
        // Presolve polls no callback, so it needs the limit as well.
        let seconds = deadline.remaining().map_or(f64::INFINITY, |left| left.as_secs_f64());
        self.backend.set_option("time_limit", seconds)?;
        let status = match self.backend.run(deadline) {
            sys::MODEL_STATUS_OPTIMAL | sys::MODEL_STATUS_MODEL_EMPTY => Status::Optimal,
            sys::MODEL_STATUS_REACHED_TIME_LIMIT | sys::MODEL_STATUS_REACHED_INTERRUPT => {
                Status::Stopped
            }
            sys::MODEL_STATUS_INFEASIBLE
            | sys::MODEL_STATUS_UNBOUNDED
            | sys::MODEL_STATUS_UNBOUNDED_OR_INFEASIBLE => return Err(LpError::NoOptimum),
            code => return Err(LpError::GaveUp { code }),
        };
        let optimal = status == Status::Optimal;
        let feasible = self.backend.is_feasible();
        let point = self.backend.point();
        let keep = |wanted: bool, numbers: Vec<f64>| if wanted { numbers } else { Vec::new() };
        Ok(Solution {
            status,
            values: keep(optimal || feasible, point.values),
            duals: keep(optimal && !self.has_integers, point.duals),
            reduced_costs: keep(optimal && !self.has_integers, point.reduced_costs),
            bound: match (optimal, self.has_integers) {
                (true, _) => self.backend.objective(),
                // With no point found, the search may not have begun and its bound is unset.
                (false, true) if feasible => self.backend.integer_bound(),
                (false, _) => None,
            },
            iterations: self.backend.iterations(),
            search_nodes: self.backend.search_nodes(),
        })
    }
}
