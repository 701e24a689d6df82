//! One coordinate system, ready to convert points.

use proj4rs::Proj;
use proj4rs::transform::transform;

use crate::datum;
use crate::definition::Definition;

/// The equatorial radius of WGS 84. Datums on an ellipsoid this large are within a metre or two of it.
const MODERN_RADIUS: f64 = 6_378_137.0;

/// A system of two coordinates: east and north in its own unit, or longitude and latitude.
#[derive(Clone, Debug)]
pub struct System {
    name: String,
    own: Proj,
    wgs84: Proj,
    /// Of a system of angles.
    radians_per_unit: f64,
    is_datum_known: bool,
}

/// A system whose coordinates cannot be converted. The message follows a file's name.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("has the coordinate system {name}, {reason}")]
#[non_exhaustive]
pub struct UnknownSystem {
    /// What the file calls it.
    pub name: String,
    /// What is wrong with it, as a relative clause.
    pub reason: String,
}

impl System {
    /// The system that has this EPSG code.
    ///
    /// # Errors
    /// If the code is not known, or is not that of a map.
    pub fn from_epsg(code: u32) -> Result<Self, UnknownSystem> {
        let name = format!("EPSG:{code}");
        match Definition::of_epsg(code) {
            Some(definition) => Self::new(name, definition),
            None => Err(UnknownSystem::new(&name, "which is not known")),
        }
    }

    /// What its file calls it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The metres in its unit. `None` if its coordinates are angles.
    pub fn meters_per_unit(&self) -> Option<f64> {
        (!self.own.is_latlong()).then(|| self.own.to_meter())
    }

    /// A warning that follows a file's name, if its datum is an old one whose shift is not known.
    pub fn doubt(&self) -> Option<String> {
        (!self.is_datum_known).then(|| {
            format!(
                "the datum of {} is not known, and is taken for WGS 84, so places may be off by some hundreds of metres",
                self.name
            )
        })
    }

    /// Longitude and latitude in WGS 84. `None` if the point is not on the earth.
    pub fn to_degrees(&self, point: [f64; 2]) -> Option<[f64; 2]> {
        let radians = converted(&self.own, &self.wgs84, point.map(|axis| axis * self.scale()))?;
        let [longitude, latitude] = radians.map(f64::to_degrees);
        (longitude.abs() <= 360.0 && latitude.abs() <= 90.0).then_some([longitude, latitude])
    }

    /// The coordinates of a longitude and latitude in WGS 84. `None` if it has none for that place.
    pub fn coordinates_of(&self, degrees: [f64; 2]) -> Option<[f64; 2]> {
        let point = converted(&self.wgs84, &self.own, degrees.map(f64::to_radians))?;
        Some(point.map(|axis| axis / self.scale()))
    }

    pub(crate) fn new(name: String, mut definition: Definition) -> Result<Self, UnknownSystem> {
        datum::avoid_grids(&mut definition);
        let parsed = |text: &str| {
            Proj::from_proj_string(text).map_err(|cause| {
                UnknownSystem::new(&name, &format!("whose definition cannot be used ({cause})"))
            })
        };
        let own = parsed(&definition.to_string())?;
        let wgs84 = parsed("+proj=longlat +datum=WGS84")?;
        if own.is_geocent() || !own.has_inverse() || !own.has_forward() {
            return Err(UnknownSystem::new(&name, "which is not that of a map"));
        }
        let (equatorial, polar) = own.ellipse_parameters();
        // Maps on a sphere take their degrees from WGS 84 as they are.
        let is_datum_known = datum::has_shift(&definition)
            || (equatorial - MODERN_RADIUS).abs() < 2.5
            || equatorial == polar;
        Ok(Self { name, own, wgs84, radians_per_unit: 1_f64.to_radians(), is_datum_known })
    }

    pub(crate) fn with_angles_in(self, radians_per_unit: f64) -> Self {
        Self { radians_per_unit, ..self }
    }

    fn scale(&self) -> f64 {
        if self.own.is_latlong() { self.radians_per_unit } else { 1.0 }
    }
}

impl UnknownSystem {
    pub(crate) fn new(name: &str, reason: &str) -> Self {
        Self { name: name.to_owned(), reason: format!("{reason:.200}") }
    }
}

/// A name from a file, as messages give it.
pub(crate) fn quoted(name: &str) -> String {
    format!("{:?}", format!("{name:.100}"))
}

fn converted(from: &Proj, to: &Proj, [x, y]: [f64; 2]) -> Option<[f64; 2]> {
    let is_sound = |x: f64, y: f64| x.abs() < 1e10 && y.abs() < 1e10;
    let mut point = is_sound(x, y).then_some((x, y, 0.0))?;
    transform(from, to, &mut point).ok()?;
    is_sound(point.0, point.1).then_some([point.0, point.1])
}
