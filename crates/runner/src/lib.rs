//! Timing sweeps: the experiments of Wang and Bohacek (WICON 2008), sections 5 to 7.
//!
//! A [`Sweep`] is a grid of [`Point`]s with some random topologies at each. A [`Job`] generates one
//! topology, routes it by max-flow, and runs Algorithm 1 on its pairwise conflict graph, timing
//! ILP (6) in every round. A job with [`Choices`] schedules those radios on the same routes instead,
//! and one with a [way of access](Point::mac) then finds the rate that it sustains.
//! One with a [`Setup`] schedules its own objective, routing, interference and radio.
//! A [`Store`] keeps each finished job, so a sweep can be resumed, and an [`Export`] writes out its problems.
//!
//! ```
//! use airtime_runner::{PointRows, RunSettings, Store, Sweep, run};
//!
//! let sweep = Sweep::parse("tiny.toml".as_ref(), "topologies = 2\n[[grid]]\nnodes = [16]")?;
//! let folder = tempfile::tempdir()?;
//! let store = Store::create(folder.path(), &sweep)?;
//! run(&store, &RunSettings::default(), |_| {})?;
//! let points = PointRows::group(&store.rows()?);
//! assert_eq!((points.len(), points[0].count("finished")), (1, 2));
//! assert!(points[0].mean(|row| row.mean_pricing_s).unwrap().value > 0.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod analysis;
mod choices;
mod command;
mod envelope;
mod error;
mod export;
mod grid;
mod job;
mod networks;
mod radios;
mod record;
mod regress;
mod routed;
mod row;
mod run;
mod setup;
mod slurm;
mod store;
mod sweep;
mod tables;
mod timed;
mod timing;
mod versions;
mod workers;

pub use analysis::{Estimate, Fits, PointRows, fit};
pub use choices::Choices;
pub use error::RunnerError;
pub use export::Export;
pub use record::{
    DenseRecord, Job, JobRecord, JobSettings, Machine, Measurement, Outcome, Point,
    RadioMeasurement, RoundRecord, ScheduleSummary, SimulationMeasurement,
};
pub use regress::{Curves, Finding};
pub use row::JobRow;
pub use run::run;
pub use setup::Setup;
pub use slurm::{Submission, submit, submit_with_export};
pub use store::Store;
pub use sweep::Sweep;
pub use tables::{read_rows, write_rounds, write_rows};
pub use workers::{Progress, RunSettings, Shard};
