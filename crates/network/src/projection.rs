/// The plane that touches the WGS 84 ellipsoid at an origin. Within 50 km of the origin, distances
/// on it are true to three parts in 100,000.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Projection {
    /// The origin's latitude in degrees.
    pub latitude: f64,
    /// The origin's longitude in degrees.
    pub longitude: f64,
}

const EQUATORIAL_RADIUS: f64 = 6_378_137.0;
const SQUARED_ECCENTRICITY: f64 = 6.694_379_990_14e-3;
/// Distances on the plane are 0.3% short out here.
const REACH_METERS: f64 = 500_000.0;

impl Projection {
    /// The plane at this origin, in degrees.
    pub fn new(latitude: f64, longitude: f64) -> Self {
        Self { latitude, longitude }
    }

    /// Metres east and north of the origin, or `None` if the point is over 500 km from it.
    pub fn to_meters(self, latitude: f64, longitude: f64) -> Option<(f64, f64)> {
        let (origin_out, origin_up) = from_axis(self.latitude);
        let (out, up) = from_axis(latitude);
        let (sine, cosine) = (longitude - self.longitude).to_radians().sin_cos();
        let east = out * sine;
        let out = out * cosine - origin_out;
        let up = up - origin_up;
        let (sine, cosine) = self.latitude.to_radians().sin_cos();
        (east.hypot(out).hypot(up) <= REACH_METERS).then_some((east, up * cosine - out * sine))
    }

    /// Latitude and longitude, or `None` if the point is over 500 km from the origin.
    pub fn to_degrees(self, east: f64, north: f64) -> Option<(f64, f64)> {
        let Self { mut latitude, mut longitude } = self;
        // Each step corrects as if on a sphere, and gains at least a digit away from the poles.
        for _ in 0..16 {
            let (x, y) = self.to_meters(latitude, longitude)?;
            latitude += ((north - y) / EQUATORIAL_RADIUS).to_degrees();
            longitude += ((east - x) / from_axis(latitude).0).to_degrees();
        }
        Some((latitude, (longitude + 180.0).rem_euclid(360.0) - 180.0))
    }
}

/// A point's distance from the earth's axis, and from the plane of the equator.
fn from_axis(latitude: f64) -> (f64, f64) {
    let (sine, cosine) = latitude.to_radians().sin_cos();
    let normal = EQUATORIAL_RADIUS / (1.0 - SQUARED_ECCENTRICITY * sine * sine).sqrt();
    (normal * cosine, normal * (1.0 - SQUARED_ECCENTRICITY) * sine)
}
