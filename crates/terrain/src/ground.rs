//! Terrain as the nodes see it, on their plane.

use std::sync::Arc;

use airtime_network::Projection;
use airtime_radio::{Meters, Position};
use libm::{atan2, sincos};

use crate::degrees::wrapped;
use crate::terrain::Curve;
use crate::{Degrees, Missing, Profile, Terrain};

/// A profile has a point every so many metres: as its raster has, within these limits.
const CLOSEST_POINTS: f64 = 5.0;
const WIDEST_POINTS: f64 = 30.0;
const FEWEST_POINTS: usize = 9;
/// Enough for 120 km.
pub(crate) const MOST_POINTS: usize = 4097;

/// The ground under a plane of positions: terrain, or a smooth earth at sea level. Clones share their data.
#[derive(Clone, Debug, Default)]
pub struct Ground(Option<(Arc<Terrain>, Projection)>);

/// A position whose ground is known.
#[derive(Clone, Copy)]
pub(crate) struct Site {
    pub(crate) position: Position,
    pub(crate) elevation: f64,
    degrees: Degrees,
    /// From the earth's centre, of length 1.
    direction: [f64; 3],
}

impl Ground {
    /// A smooth earth.
    pub fn smooth() -> Self {
        Self(None)
    }

    /// `terrain`, under the plane of `projection`.
    pub fn new(terrain: Arc<Terrain>, projection: Projection) -> Self {
        Self(Some((terrain, projection)))
    }

    /// Whether there is no terrain.
    pub fn is_smooth(&self) -> bool {
        self.0.is_none()
    }

    /// The terrain, if there is any.
    pub fn terrain(&self) -> Option<&Terrain> {
        self.0.as_ref().map(|(terrain, _)| &**terrain)
    }

    /// The height above sea level at so many metres east and north. `None` off the tiles or in a void.
    pub fn elevation(&self, x: f64, y: f64) -> Option<Meters> {
        self.elevation_at(Position::new(x, y, 0.0)).ok()
    }

    /// The height above sea level of the ground under `position`.
    ///
    /// # Errors
    /// If that is off the tiles or in a void.
    pub fn elevation_at(&self, position: Position) -> Result<Meters, Missing> {
        self.site(position).map(|site| Meters(site.elevation))
    }

    /// The ground along the great circle between two positions. A void on the way is taken as an even slope, and
    /// ground below the sea and both ends is taken as under water.
    ///
    /// # Errors
    /// If the path leaves the tiles, or an end is in a void.
    pub fn profile(&self, from: Position, to: Position) -> Result<Profile, Missing> {
        self.profile_in(Vec::new(), &self.site(from)?, &self.site(to)?)
    }

    pub(crate) fn site(&self, position: Position) -> Result<Site, Missing> {
        let Some((terrain, projection)) = &self.0 else {
            let degrees = Degrees::new(0.0, 0.0);
            return Ok(Site { position, elevation: 0.0, degrees, direction: [0.0; 3] });
        };
        let (latitude, longitude) =
            projection.to_degrees(position.x, position.y).ok_or(Missing::TooFar)?;
        let degrees = Degrees::new(latitude, longitude);
        let (north, out) = sincos(latitude.to_radians());
        let (east, ahead) = sincos(longitude.to_radians());
        let direction = [out * ahead, out * east, north];
        Ok(Site { position, elevation: terrain.height(degrees)?, degrees, direction })
    }

    /// `heights` is only space to work in.
    pub(crate) fn profile_in(
        &self,
        mut heights: Vec<f64>,
        from: &Site,
        to: &Site,
    ) -> Result<Profile, Missing> {
        let length = libm::hypot(to.position.x - from.position.x, to.position.y - from.position.y);
        let over = self.terrain().map(|terrain| (terrain, great_circle(from, to)));
        let spacing = over.map_or(WIDEST_POINTS, |(terrain, curve)| terrain.spacing_along(curve));
        let steps = (length / spacing.clamp(CLOSEST_POINTS, WIDEST_POINTS)).ceil() as usize;
        let steps = steps.clamp(FEWEST_POINTS - 1, MOST_POINTS - 1);
        heights.clear();
        heights.resize(steps + 1, 0.0);
        if let Some((terrain, curve)) = over {
            terrain.sample(curve, &mut heights)?;
        }
        heights[0] = from.elevation;
        heights[steps] = to.elevation;
        let mut profile = Profile { length: Meters(length), heights, longest_void: Meters(0.0) };
        if profile.heights.iter().fold(false, |any, height| any | height.is_nan()) {
            profile.bridge_voids();
        }
        // Some rasters hold the sea floor, but waves meet the water.
        let lowest = from.elevation.min(to.elevation).min(0.0);
        for height in &mut profile.heights {
            *height = height.max(lowest);
        }
        Ok(profile)
    }
}

/// The curve through both ends and the point halfway. Its longitudes do not jump at 180 degrees.
fn great_circle(from: &Site, to: &Site) -> Curve {
    let start = from.degrees;
    let beside = |longitude: f64| start.longitude + wrapped(longitude - start.longitude);
    let end = Degrees::new(to.degrees.latitude, beside(to.degrees.longitude));
    let [ahead, east, north] = [0, 1, 2].map(|axis| from.direction[axis] + to.direction[axis]);
    let latitude = atan2(north, libm::hypot(ahead, east)).to_degrees();
    let longitude = beside(atan2(east, ahead).to_degrees());
    let pull = Degrees::new(
        2.0 * latitude - 0.5 * (start.latitude + end.latitude),
        2.0 * longitude - 0.5 * (start.longitude + end.longitude),
    );
    [start, pull, end]
}
