//! A sweep's figures, tables and page, from its rows alone.
//!
//! ```
//! use airtime_runner::{RunSettings, Store, Sweep, run};
//!
//! let sweep = Sweep::parse("tiny.toml".as_ref(), "topologies = 1\n[[grid]]\nnodes = [16, 24]")?;
//! let folder = tempfile::tempdir()?;
//! let store = Store::create(folder.path(), &sweep)?;
//! run(&store, &RunSettings::default(), |_| {})?;
//!
//! let figures = airtime_figures::draw(&store.rows()?)?;
//! assert_eq!(figures.files[0].0, "figure-1.svg");
//! assert!(figures.tables.contains("two-ray"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod access;
mod charts;
mod draw;
mod paper;
mod plotting;
mod radios;
mod setups;
mod study;
mod tables;

pub use draw::{Figures, draw, file_names};
