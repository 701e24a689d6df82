//! Maximum weighted independent sets (MWIS): the heaviest set of vertices with no edge inside it.
//!
//! | To | Use |
//! |---|---|
//! | solve one graph under changing weights, on HiGHS | `IlpSolver`, with the `highs` feature (default) |
//! | solve a small graph, under a further rule of your own | [`branch_and_bound`] |
//! | find the heaviest clique | [`heaviest_clique`] |
//! | cover the edges with cliques | [`clique_cover`] |
//!
//! Vertices are numbered from 0. Those of weight zero or less are never chosen.
//!
//! ```
//! use airtime_mwis::{Graph, Limits, branch_and_bound};
//!
//! let five_cycle = Graph::from_edges(5, (0..5).map(|v| (v, (v + 1) % 5)))?;
//! let weights = [1.0, 2.0, 3.0, 4.0, 5.0];
//! let best = branch_and_bound(&five_cycle, &weights, &Limits::default(), |_, _| {})?;
//! assert_eq!((best.vertices, best.weight, best.bound), (vec![2, 4], 8.0, 8.0));
//! # Ok::<(), airtime_mwis::MwisError>(())
//! ```

mod bitset_search;
mod branch;
mod clique;
mod cover;
mod graph;
#[cfg(feature = "highs")]
mod ilp;
mod solution;

pub use airtime_deadline::Deadline;
pub use branch::branch_and_bound;
pub use clique::heaviest_clique;
pub use cover::clique_cover;
pub use graph::Graph;
#[cfg(feature = "highs")]
pub use ilp::{Formulation, IlpSolver};
pub use solution::{Limits, MwisError, Solution, Status};
