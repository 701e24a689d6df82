//! Urban propagation: ray tracing among buildings, which are footprints with heights.
//!
//! Between two sites the tracer finds
//!
//! - the direct ray, with its losses through walls and floors, and diffraction over the roofs;
//! - every path along the streets with up to a set number of wall reflections;
//! - every path round one building's corner, with up to one reflection.
//!
//! A path in the open is summed in phase with its twin off the ground. Different paths are summed in
//! power, which gives the local mean and no fast fading. Signals are symmetric, and the same on any
//! number of threads and for any subset of the sites.
//!
//! ```
//! use airtime_radio::{NodeId, Position, Radio};
//! use airtime_urban::{Building, Scene, Settings, trace};
//!
//! let block = Building::new(vec![vec![[0.0, 0.0], [80.0, 0.0], [80.0, 80.0], [0.0, 80.0]]], 0.0, 60.0);
//! let scene = Scene::new(vec![block])?;
//! let sites = [(-10.0, 40.0), (-10.0, -30.0), (40.0, -10.0)].map(|(x, y)| Position::new(x, y, 1.5));
//! let signals = trace(&scene, &Radio::default(), &sites, &Settings::default())?;
//! let (down_the_street, round_the_corner) = (signals.signal(NodeId(0), NodeId(1)), signals.signal(NodeId(0), NodeId(2)));
//! assert!((down_the_street - round_the_corner).0 > 20.0);
//! # Ok::<(), airtime_urban::UrbanError>(())
//! ```

mod beams;
mod building;
mod cache;
mod cache_key;
mod city;
mod diffraction;
mod downtown;
mod error;
mod grid;
mod material;
mod mesh;
mod path;
mod profile;
mod scene;
mod settings;
mod sites;
mod trace;
mod tracer;
mod vector;

pub use building::Building;
pub use city::City;
pub use error::UrbanError;
pub use material::Material;
pub use scene::Scene;
pub use settings::{MOST_SITES, Settings};
pub use trace::{trace, trace_from};
