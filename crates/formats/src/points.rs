//! GeoJSON points, as a table of nodes.

use std::path::Path;

use serde_json::Value;

use crate::InputError;
use crate::geojson::{degrees, feature_error, features};
use crate::table::{Table, Vocabulary, is_among, line_of};

/// Taken only where there is no height.
pub(crate) const ALTITUDE: &[&str] =
    &["altitude", "altitude_m", "alt", "elevation", "elevation_m", "ele"];

/// The columns are the properties under `names`, then `lon` and `lat`. Where no property is under
/// `ids`, the id is the feature's own or its number. A third coordinate is the `altitude`.
pub(crate) fn table_of_points<'a>(
    path: &'a Path,
    text: &str,
    ids: Vocabulary<'_>,
    names: Vocabulary<'_>,
) -> Result<Table<'a>, InputError> {
    let features = features(path, text)?;
    let is_point = |(_, feature): &(usize, &Value)| feature["geometry"]["type"] == "Point";
    let points: Vec<(usize, &Value)> = features.iter().enumerate().filter(is_point).collect();
    if points.is_empty() {
        return Err(InputError::new(path, "has no Point features to take nodes from"));
    }
    if points.len() < features.len() {
        let others = features.len() - points.len();
        tracing::warn!("{}: {others} features are not points, and are left out", path.display());
    }
    let is_under =
        |key: &str, names: Vocabulary<'_>| names.iter().any(|names| is_among(key, names));
    let mut keys: Vec<&str> = Vec::new();
    let properties = points.iter().filter_map(|(_, point)| point["properties"].as_object());
    for key in properties.flat_map(|properties| properties.keys()) {
        // More spellings than this are ambiguous anyway.
        if keys.len() < 64
            && !keys.contains(&&**key)
            && (is_under(key, ids) || is_under(key, names))
        {
            keys.push(key);
        }
    }
    let is_complete =
        |key: &str| points.iter().all(|(_, point)| !point["properties"][key].is_null());
    let all_have_own_ids = points.iter().all(|(_, point)| !point["id"].is_null());
    keys.retain(|key| !(all_have_own_ids && is_under(key, ids)) || is_complete(key));
    let own_id = (!keys.iter().any(|key| is_under(key, ids))).then_some("id");
    let altitude = (!keys.iter().any(|key| is_among(key, ALTITUDE))).then_some("altitude");

    let mut text =
        line_of(keys.iter().copied().chain(own_id).chain(["lon", "lat"]).chain(altitude));
    for &(place, point) in &points {
        let position = &point["geometry"]["coordinates"];
        let lon_lat = degrees(position).map_err(|cause| feature_error(path, place, cause))?;
        let id = if all_have_own_ids { cell(&point["id"]) } else { (place + 1).to_string() };
        // Exports write 0 where they know no altitude.
        let third = position[2].as_f64().filter(|&third| third != 0.0);
        let cells = keys.iter().map(|&key| cell(&point["properties"][key]));
        let cells = cells.chain(own_id.map(|_| id)).chain(lon_lat.map(|axis| axis.to_string()));
        text += &line_of(cells.chain(altitude.and(third).map(|third| third.to_string())));
    }
    Ok(Table::of_features(path, text, points.iter().map(|&(place, _)| place).collect()))
}

fn cell(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        other => other.to_string(),
    }
}
