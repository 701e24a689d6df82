//! Radios and propagation, after section 4.1 of Wang and Bohacek (WICON 2008).
//!
//! A [`Radio`] holds the constants and the [`RateTable`]. [`Signals`] says how strongly each node
//! hears each other: by the two-ray model, with or without shadowing, or from measurements.
//! [`Equipment`] adds rates, steps of power, channels and antennas, and a [`Build`] the links that exist.
//! A [`LinkGraph`] gives rates and conflicts outright, in place of signals.
//!
//! ```
//! use airtime_radio::{Mbps, NodeId, Position, Radio, Signals};
//!
//! let radio = Radio::default(); // 802.11g
//! let sites = [Position::new(0.0, 0.0, 1.5), Position::new(350.0, 0.0, 1.5)];
//! let signals = Signals::two_ray(&radio, &sites)?;
//! let signal = signals.signal(NodeId(0), NodeId(1));
//! assert!((signal.0 + 76.77).abs() < 0.01);
//! assert_eq!(radio.rate_for(signal).map(|rate| rate.speed), Some(Mbps(24.0)));
//! # Ok::<(), airtime_radio::RadioError>(())
//! ```

mod band_plan;
mod built;
mod equipment;
mod error;
mod field;
mod link_graph;
mod measured;
mod pattern;
mod presets;
mod radio;
mod rates;
mod shadowing;
mod signals;
mod spectrum;
mod spread;
mod standard;
mod table;
mod two_ray;
mod units;

pub use band_plan::BandPlan;
pub use built::{Build, BuiltLink, Medium};
pub use equipment::{Antenna, Equipment, Rates};
pub use error::RadioError;
pub use field::Geometry;
pub use link_graph::LinkGraph;
pub use measured::Reading;
pub use pattern::{Cuts, Pattern};
pub use radio::Radio;
pub use rates::{Rate, RateTable};
pub use signals::{Propagation, Signals};
pub use spectrum::{Band, Tuning};
pub use spread::Spread;
pub use standard::Standard;
pub use table::SignalTable;
pub use units::{DEMANDS, Dbm, Decibels, Mbps, Meters, Milliwatts, NodeId, Position};
