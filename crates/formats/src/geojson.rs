//! GeoJSON features, read leniently: real files have null geometries and numbers written as text.

use std::path::Path;

use serde_json::Value;

use crate::InputError;
use crate::kind::refuse_markup;
use crate::limits::refuse_dense_json;

/// The features of a collection, or the one feature that a file is.
pub(crate) fn features(path: &Path, text: &str) -> Result<Vec<Value>, InputError> {
    refuse_markup(path, text)?;
    refuse_dense_json(path, text)?;
    let malformed = |error: serde_json::Error| {
        InputError::at(path, error.line() as u64, format_args!("this is not GeoJSON: {error}"))
    };
    let mut root: Value = serde_json::from_str(text).map_err(malformed)?;
    match root.get_mut("features").map(Value::take) {
        Some(Value::Array(features)) => Ok(features),
        _ if root.get("geometry").is_some() => Ok(vec![root]),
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

/// Longitude and latitude.
pub(crate) fn degrees(position: &Value) -> Result<[f64; 2], String> {
    let axis = |place: usize| {
        position[place].as_f64().or_else(|| position[place].as_str()?.trim().parse().ok())
    };
    match (axis(0), axis(1)) {
        (Some(lon), Some(lat)) if lon.abs() <= 360.0 && lat.abs() <= 90.0 => Ok([lon, lat]),
        (Some(x), Some(y)) => Err(format!(
            "[{x}, {y}] is not [longitude, latitude]; export the file in WGS 84 (EPSG:4326)"
        )),
        _ => Err("a position is not two numbers".to_owned()),
    }
}

pub(crate) fn feature_error(
    path: &Path,
    place: usize,
    cause: impl std::fmt::Display,
) -> InputError {
    InputError::new(path, format_args!("feature {}: {cause}", place + 1))
}
