//! The projection of web maps. Its metres are true only at the equator, and elsewhere too many by
//! a factor of 1 / cos(latitude).

/// Its EPSG code, and those that it had before or has from ESRI.
pub const CODES: [u32; 5] = [3857, 3785, 900_913, 102_100, 102_113];

const RADIUS: f64 = 6_378_137.0;

/// Longitude and latitude, which are not checked for their range.
pub fn to_degrees([x, y]: [f64; 2]) -> [f64; 2] {
    [x / RADIUS, (y / RADIUS).sinh().atan()].map(f64::to_degrees)
}
