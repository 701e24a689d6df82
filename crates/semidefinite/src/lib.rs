//! A semidefinite bound on schedules under summed interference.
//!
//! A *vertex* is a way for a link to send. `I(x, y)` is the share of x's tolerance that y uses, and two
//! vertices conflict if either share is above 1. Let `t(x)` be the time for which x runs, and `T(x, y)`
//! the time for which x and y run together. Every schedule satisfies
//!
//! ```text
//! [1 t'; t T] is positive semidefinite,   T(x, x) = t(x),   T >= 0,   T(x, y) = 0 in a conflict,
//! for each x:  sum over y of I(x, y) T(x, y) <= t(x)
//! ```
//!
//! A [`Relaxation`] seeks the best flow rates whose needs such times meet. Its dual is a [`Certificate`],
//! which bounds the weight of every feasible set whether or not the search has converged. With [`OpenRoutes`] the
//! flows may take any path.
//!
//! ```
//! use airtime_semidefinite::{Deadline, Flow, Program, Relaxation, Vertex};
//!
//! // Five links in a ring of conflicts. Cliques allow each half the time, and this bound 1 / sqrt(5).
//! let share = |x: usize, y: usize| if matches!(x.abs_diff(y), 1 | 4) { f64::INFINITY } else { 0.0 };
//! let vertices = (0..5).map(|link| Vertex { link, airtime: 1.0, time: 0.4 }).collect();
//! let flows = vec![Flow { importance: 1.0, usage: (0..5).map(|link| (link, 1.0)).collect() }];
//! let program = Program { links: 5, vertices, flows };
//!
//! let mut relaxation = Relaxation::new(program, share, &Deadline::never()).unwrap();
//! (0..200).for_each(|_| relaxation.step());
//! assert!((relaxation.bound() - 0.2f64.sqrt()).abs() < 1e-3);
//! ```

mod certificate;
mod market;
mod pairs;
mod program;
mod relaxation;
mod routes;
mod subspace;

pub use airtime_deadline::Deadline;
pub use certificate::{Cap, Certificate};
pub use program::{Flow, Program, Vertex};
pub use relaxation::{Draft, Relaxation};
pub use routes::{Hop, OpenRoutes};
