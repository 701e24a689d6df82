//! Timing sweeps: the experiments of Wang and Bohacek (WICON 2008), sections 5 to 7.
//!
//! A [`Sweep`] is a grid of [`Point`]s with some random topologies at each. A [`Job`] generates one
//! topology, routes it by max-flow, and runs Algorithm 1 on its pairwise conflict graph, timing
//! ILP (6) in every round. A [`Store`] keeps each finished job, so a sweep can be resumed.
//!
//! ```
//! use airtime_runner::{RunSettings, Store, Sweep, run, summarize};
//!
//! let sweep = Sweep::parse("tiny.toml".as_ref(), "topologies = 2\n[[grid]]\nnodes = [16]")?;
//! let folder = tempfile::tempdir()?;
//! let store = Store::create(folder.path(), &sweep)?;
//! run(&store, &RunSettings::default(), |_| {})?;
//! let points = summarize(&store)?;
//! assert_eq!((points.len(), points[0].finished), (1, 2));
//! assert!(points[0].pricing_seconds.unwrap().mean > 0.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod envelope;
mod error;
mod export;
mod job;
mod record;
mod run;
mod statistics;
mod store;
mod sweep;

pub use error::RunnerError;
pub use export::write_csv;
pub use record::{Job, JobRecord, Machine, Measurement, Outcome, Point, RoundRecord};
pub use run::{Progress, RunSettings, Shard, run};
pub use statistics::{Estimate, PointSummary, summarize};
pub use store::Store;
pub use sweep::Sweep;
