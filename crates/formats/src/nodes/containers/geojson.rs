//! GeoJSON points.

use std::path::Path;

use serde_json::Value;

use super::records::{Record, cell};
use crate::InputError;
use crate::geojson::{Crs, feature_error};
use crate::limits::{MOST_ROWS, too_many_rows};
use crate::nodes::origin::{OWN_ID, POINT_LAT, POINT_LON, THIRD_COORDINATE};
use crate::table::Place;

/// One record for each point. [`OWN_ID`] is the feature's id if all have one, or else its number.
pub(super) fn points(
    path: &Path,
    features: &[Value],
    crs: &Crs,
) -> Result<Vec<Record>, InputError> {
    let all = features.iter().map(|feature| positions(feature.get("geometry").unwrap_or(feature)));
    let located: Vec<_> = all.enumerate().filter(|(_, points)| !points.is_empty()).collect();
    match located.iter().map(|(_, points)| points.len()).sum() {
        0 => return Err(InputError::new(path, "has no Point features to take nodes from")),
        1..=MOST_ROWS => {}
        _ => return Err(InputError::new(path, too_many_rows())),
    }
    let others = features.len() - located.len();
    if others > 0 {
        tracing::warn!("{}: {others} features are not points, and are left out", path.display());
    }
    let all_have_own_ids = located.iter().all(|&(place, _)| !features[place]["id"].is_null());
    let mut records = Vec::new();
    for (place, points) in located {
        let feature = &features[place];
        let id = if all_have_own_ids { cell(&feature["id"]) } else { (place + 1).to_string() };
        // A feature of many points would cost its size squared if each took its properties, or the
        // whole of a long id.
        let mut properties = feature["properties"].as_object();
        for (position, part) in points.iter().zip(1..) {
            let mut record = Record::new(Place::Item("feature", place));
            record.add(
                OWN_ID,
                if points.len() > 1 { format!("{id:.100}-{part}") } else { id.clone() },
            );
            add_position(&mut record, position, crs)
                .map_err(|cause| feature_error(path, place, cause))?;
            for (name, value) in properties.take().into_iter().flatten() {
                record.add(name, cell(value));
            }
            records.push(record);
        }
    }
    Ok(records)
}

fn add_position(record: &mut Record, position: &Value, crs: &Crs) -> Result<(), String> {
    if !is_empty(position) {
        let [lon, lat] = crs.degrees(position)?;
        record.add(POINT_LON, lon);
        record.add(POINT_LAT, lat);
    }
    if let Some(third) = position[2].as_f64() {
        record.add(THIRD_COORDINATE, third);
    }
    Ok(())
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
