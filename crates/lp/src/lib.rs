//! Linear and integer programs on HiGHS that grow between solves and keep their basis.
//!
//! This is the one place in Airtime that talks to HiGHS. Each solve uses one thread and stops at a
//! [`Deadline`].
//!
//! ```
//! use airtime_lp::{Column, Deadline, Program, Row, Sense};
//!
//! // Maximise 3x + 2y with x + y <= 4 and x <= 3.
//! let mut program = Program::new(Sense::Maximize)?;
//! program.add_columns(&[Column::new(3.0).at_most(3.0), Column::new(2.0)])?;
//! program.add_rows(&[Row::at_most(4.0, vec![(0, 1.0), (1, 1.0)])])?;
//! let solution = program.solve(&Deadline::never())?;
//! assert_eq!((solution.values, solution.duals), (vec![3.0, 1.0], vec![2.0]));
//! # Ok::<(), airtime_lp::LpError>(())
//! ```

mod backend;
mod parts;
mod program;

pub use airtime_deadline::Deadline;
pub use parts::{Column, LpError, Row, Sense, Simplex, Solution, Status};
pub use program::Program;
