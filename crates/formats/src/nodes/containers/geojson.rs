//! GeoJSON points.

use std::path::Path;

use serde_json::Value;

use super::records::{Record, cell};
use crate::InputError;
use crate::geojson::{degrees, feature_error};
use crate::nodes::origin::{OWN_ID, POINT_LAT, POINT_LON, THIRD_COORDINATE};
use crate::table::Place;

/// One record for each point. [`OWN_ID`] is the feature's id if all have one, or else its number.
pub(super) fn points(path: &Path, features: &[Value]) -> Result<Vec<Record>, InputError> {
    let mut points = Vec::new();
    let mut others = 0;
    for (place, feature) in features.iter().enumerate() {
        let geometry = feature.get("geometry").unwrap_or(feature);
        let positions = positions(geometry);
        others += usize::from(positions.is_empty());
        let several = positions.len() > 1;
        points.extend(positions.into_iter().zip(1..).map(|(position, part)| {
            (place, feature, position, if several { format!("-{part}") } else { String::new() })
        }));
    }
    if points.is_empty() {
        return Err(InputError::new(path, "has no Point features to take nodes from"));
    }
    if others > 0 {
        tracing::warn!("{}: {others} features are not points, and are left out", path.display());
    }
    let all_have_own_ids = points.iter().all(|(_, feature, ..)| !feature["id"].is_null());
    let record = |(place, feature, position, part): (usize, &Value, &Value, String)| {
        let mut record = Record::new(Place::Item("feature", place));
        let id = if all_have_own_ids { cell(&feature["id"]) } else { (place + 1).to_string() };
        record.add(OWN_ID, id + &part);
        if !is_empty(position) {
            let [lon, lat] =
                degrees(position).map_err(|cause| feature_error(path, place, cause))?;
            record.add(POINT_LON, lon);
            record.add(POINT_LAT, lat);
        }
        if let Some(third) = position[2].as_f64() {
            record.add(THIRD_COORDINATE, third);
        }
        // Only the first point takes the name, or a feature of many would cost its size squared.
        let properties = feature["properties"].as_object().filter(|_| matches!(&*part, "" | "-1"));
        for (name, value) in properties.into_iter().flatten() {
            record.add(name, cell(value));
        }
        Ok(record)
    };
    points.into_iter().map(record).collect()
}

fn positions(geometry: &Value) -> Vec<&Value> {
    let list = |key: &str| geometry[key].as_array().into_iter().flatten();
    match geometry["type"].as_str() {
        Some("Point") => vec![&geometry["coordinates"]],
        Some("MultiPoint") => list("coordinates").collect(),
        Some("GeometryCollection") => list("geometries").flat_map(positions).collect(),
        _ => Vec::new(),
    }
}

/// Exports write a missing position as `null`, `[]`, `[null, null]` or `["", ""]`.
fn is_empty(position: &Value) -> bool {
    (position.is_null() || position.is_array())
        && [0, 1].iter().any(|&at| cell(&position[at]).is_empty())
}
