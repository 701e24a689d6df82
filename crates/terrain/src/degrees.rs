//! Places by latitude and longitude.

use std::fmt;

/// A place on the WGS 84 ellipsoid, or a step between two.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Degrees {
    /// North of the equator.
    pub latitude: f64,
    /// East of Greenwich.
    pub longitude: f64,
}

impl Degrees {
    /// The place at this latitude and longitude.
    pub fn new(latitude: f64, longitude: f64) -> Self {
        Self { latitude, longitude }
    }

    /// The name of the SRTM tile that holds it, such as `N51W115`.
    pub fn tile_name(self) -> String {
        let south = self.latitude.floor();
        let west = wrapped(self.longitude).floor();
        let hemisphere = if south < 0.0 { 'S' } else { 'N' };
        let side = if west < 0.0 { 'W' } else { 'E' };
        format!("{hemisphere}{:02}{side}{:03}", south.abs(), west.abs())
    }
}

impl fmt::Display for Degrees {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "lat {:.5}, lon {:.5}", self.latitude, wrapped(self.longitude))
    }
}

/// The same longitude, from -180 up to 180.
pub(crate) fn wrapped(longitude: f64) -> f64 {
    (longitude + 180.0).rem_euclid(360.0) - 180.0
}
