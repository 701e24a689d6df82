//! Coordinate systems as files state them, and the way between their coordinates and WGS 84.
//!
//! ```
//! use airtime_crs::System;
//!
//! // In UTM zone 14, the meridian 99 degrees west has an easting of 500 km.
//! let [longitude, latitude] = System::from_epsg(32614)?.to_degrees([500_000.0, 0.0]).unwrap();
//! assert!((longitude + 99.0).abs() < 1e-9 && latitude.abs() < 1e-9);
//! # Ok::<(), airtime_crs::UnknownSystem>(())
//! ```
//!
//! A datum is shifted by its Helmert parameters, which are good to a few metres. No grids of shifts are used.

mod datum;
mod definition;
mod geo_keys;
mod system;
mod units;
pub mod web_mercator;
mod wkt;

pub use geo_keys::GeoKeys;
pub use system::{System, UnknownSystem};
pub use wkt::vertical_unit_in_wkt;
