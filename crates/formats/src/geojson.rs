//! GeoJSON features, read leniently: real files have null geometries and numbers written as text.

use std::path::Path;

use airtime_crs::{System, UnknownSystem};
use serde_json::Value;

use crate::InputError;
use crate::error::warn;
use crate::kind::refuse_markup;
use crate::limits::refuse_dense_json;

/// The projected system that a file names, as GeoJSON could before RFC 7946 and as GIS exports still do.
pub(crate) struct Crs(Option<Result<System, UnknownSystem>>);

/// The features of a collection, or the one feature that a file is, and what their positions are in.
pub(crate) fn features(path: &Path, text: &str) -> Result<(Vec<Value>, Crs), InputError> {
    refuse_markup(path, text)?;
    refuse_dense_json(path, text)?;
    let malformed = |error: serde_json::Error| {
        InputError::at(path, error.line() as u64, format_args!("this is not GeoJSON: {error}"))
    };
    let mut root: Value = serde_json::from_str(text).map_err(malformed)?;
    let crs = Crs::of(path, &root);
    match root.get_mut("features").map(Value::take) {
        Some(Value::Array(features)) => Ok((features, crs)),
        _ if root.get("geometry").is_some() => Ok((vec![root], crs)),
        _ => Err(InputError::new(
            path,
            "is not a GeoJSON FeatureCollection: it has no list of features",
        )),
    }
}

/// A property under any of `names`, in any letter case, as text. Null and empty ones are absent.
pub(crate) fn property(feature: &Value, names: &[&str]) -> Option<String> {
    let properties = feature["properties"].as_object()?;
    // Some exports keep OpenStreetMap's tags one level down.
    let all = || {
        properties
            .iter()
            .chain(properties.get("tags").and_then(Value::as_object).into_iter().flatten())
    };
    let text = |value: &Value| match value {
        Value::String(text) => Some(text.trim().to_owned()).filter(|text| !text.is_empty()),
        Value::Number(_) | Value::Bool(_) => Some(value.to_string()),
        _ => None,
    };
    names.iter().find_map(|name| {
        all().filter(|(key, _)| key.eq_ignore_ascii_case(name)).find_map(|(_, value)| text(value))
    })
}

impl Crs {
    /// From a name such as `EPSG:3857` or `urn:ogc:def:crs:EPSG::3857`.
    pub(crate) fn of(path: &Path, root: &Value) -> Self {
        let name = root["crs"]["properties"]["name"].as_str();
        let code = name.and_then(|name| name.rsplit([':', '/']).next()?.parse().ok());
        let is_in_degrees = |system: &System| system.meters_per_unit().is_none();
        let system = code.map(System::from_epsg).filter(|it| !it.as_ref().is_ok_and(is_in_degrees));
        if let Some(doubt) = system.iter().flatten().find_map(System::doubt) {
            warn(path, doubt);
        }
        Self(system)
    }

    /// Longitude and latitude. A position that can be those is, as files keep stale names of systems.
    pub(crate) fn degrees(&self, position: &Value) -> Result<[f64; 2], String> {
        let axis = |place: usize| {
            position[place].as_f64().or_else(|| position[place].as_str()?.trim().parse().ok())
        };
        let (x, y) = axis(0).zip(axis(1)).ok_or("a position is not two numbers")?;
        let cause = match &self.0 {
            _ if x.abs() <= 360.0 && y.abs() <= 90.0 => return Ok([x, y]),
            Some(Ok(system)) => match system.to_degrees([x, y]) {
                Some(degrees) => return Ok(degrees),
                None => format!("[{x}, {y}] is nowhere in {}", system.name()),
            },
            Some(Err(unknown)) => format!("it {unknown}"),
            None => format!("[{x}, {y}] is not [longitude, latitude]"),
        };
        Err(format!("{cause}; export the file in WGS 84 (EPSG:4326)"))
    }
}

pub(crate) fn feature_error(
    path: &Path,
    place: usize,
    cause: impl std::fmt::Display,
) -> InputError {
    InputError::new(path, format_args!("feature {}: {cause}", place + 1))
}
