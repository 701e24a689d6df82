//! Maximum weighted independent sets (MWIS): the heaviest set of vertices with no edge inside it.
//!
//! | To | Use |
//! |---|---|
//! | solve a petgraph graph | [`heaviest_independent_set`] |
//! | solve one graph under changing weights, with a deadline or a goal | [`Solver`] |
//! | do the same by the paper's integer programs | `IlpSolver`, with the `highs` feature (default) |
//! | solve a small graph, under a further rule of your own | [`branch_and_bound`] |
//! | find the heaviest clique | [`heaviest_clique`] |
//! | solve either problem once, by a solver that is chosen at run time | [`Method`] |
//! | cover the edges with cliques | [`clique_cover`] |
//!
//! Vertices are numbered from 0. Those of weight zero or less are never chosen. `i64` weights are
//! solved exactly, as long as the positive ones add up to at most `i64::MAX`. `f64` weights are solved
//! to a relative [`REAL_TOLERANCE`].
//!
//! ```
//! use airtime_mwis::{Deadline, Graph, Solver, Status};
//!
//! let five_cycle = Graph::from_edges(5, (0..5).map(|v| (v, (v + 1) % 5)))?;
//! let best = Solver::new(&five_cycle).solve(&[1, 2, 3, 4, 5], &Deadline::never())?;
//! assert_eq!((best.vertices, best.weight, best.status), (vec![2, 4], 8, Status::Optimal));
//! # Ok::<(), airtime_mwis::MwisError>(())
//! ```

mod bits;
mod bitset_search;
mod branch;
mod clique;
mod companion;
mod cover;
#[cfg(feature = "highs")]
mod detached;
mod engine;
mod error;
mod explorer;
mod graph;
#[cfg(feature = "highs")]
mod ilp;
mod local_search;
#[cfg(feature = "highs")]
mod lp;
mod method;
mod reduce;
mod solution;
mod solver;
mod tabu;
#[cfg(test)]
mod tests;
mod weight;
mod weighted;

pub use airtime_deadline::Deadline;
pub use branch::branch_and_bound;
pub use clique::heaviest_clique;
pub use cover::{clique_cover, clique_cover_until};
pub use error::MwisError;
pub use graph::Graph;
#[cfg(feature = "highs")]
pub use ilp::{Formulation, IlpSolver};
pub use method::Method;
pub use solution::{Limits, Solution, Status};
pub use solver::{Solver, heaviest_independent_set};
pub use weight::{REAL_TOLERANCE, Weight};
