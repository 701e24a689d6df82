//! What goes into a program, and what comes out.

/// The direction of the objective.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sense {
    /// Least objective.
    Minimize,
    /// Greatest objective.
    Maximize,
}

/// The simplex variant. Dual suits added rows, and primal suits added columns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Simplex {
    /// The default.
    Dual,
    /// Keeps a feasible point feasible.
    Primal,
}

/// A variable, at least zero.
#[derive(Clone, Debug)]
pub struct Column {
    pub(crate) cost: f64,
    pub(crate) upper: f64,
    pub(crate) integer: bool,
    pub(crate) entries: Vec<(usize, f64)>,
}

impl Column {
    /// A continuous variable with this objective coefficient and no upper bound.
    pub fn new(cost: f64) -> Self {
        Self { cost, upper: f64::INFINITY, integer: false, entries: Vec::new() }
    }

    /// A variable that is 0 or 1.
    pub fn binary(cost: f64) -> Self {
        Self { integer: true, ..Self::new(cost).at_most(1.0) }
    }

    /// Sets the upper bound.
    #[must_use]
    pub fn at_most(self, upper: f64) -> Self {
        Self { upper, ..self }
    }

    /// Sets the coefficients in existing rows, as (row, value).
    #[must_use]
    pub fn in_rows(self, entries: Vec<(usize, f64)>) -> Self {
        Self { entries, ..self }
    }
}

/// A constraint on existing columns, whose coefficients are given as (column, value).
#[derive(Clone, Debug)]
pub struct Row {
    pub(crate) lower: f64,
    pub(crate) upper: f64,
    pub(crate) entries: Vec<(usize, f64)>,
}

impl Row {
    /// The sum is at most `upper`.
    pub fn at_most(upper: f64, entries: Vec<(usize, f64)>) -> Self {
        Self { lower: f64::NEG_INFINITY, upper, entries }
    }

    /// The sum is at least `lower`.
    pub fn at_least(lower: f64, entries: Vec<(usize, f64)>) -> Self {
        Self { lower, upper: f64::INFINITY, entries }
    }

    /// The sum is `value`.
    pub fn equal_to(value: f64, entries: Vec<(usize, f64)>) -> Self {
        Self { lower: value, upper: value, entries }
    }
}

/// Why a solve ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// Proved optimal, to feasibility tolerances of 1e-9 and with no integer gap.
    Optimal,
    /// The deadline passed. Solving a linear program again goes on from where it stopped.
    Stopped,
}

/// The outcome of one solve.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solution {
    /// Why the solve ended.
    pub status: Status,
    /// Each column's value. Empty if the solve stopped without a feasible point.
    pub values: Vec<f64>,
    /// The objective's change per unit of each row's bound. Only for an optimal linear program.
    pub duals: Vec<f64>,
    /// Each column's cost less its use of the duals. Only for an optimal linear program.
    pub reduced_costs: Vec<f64>,
    /// No feasible point is better. The optimum itself once that is proved.
    pub bound: Option<f64>,
    /// Simplex iterations in this solve.
    pub iterations: u64,
    /// Branch-and-bound nodes in this solve.
    pub search_nodes: u64,
}

/// A program with no optimum, or a failure in HiGHS.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum LpError {
    #[error("the program is infeasible or unbounded")]
    NoOptimum,
    #[error("HiGHS refused to {action}")]
    Refused { action: &'static str },
    #[error("HiGHS gave up, with model status {code}")]
    GaveUp { code: i32 },
}
