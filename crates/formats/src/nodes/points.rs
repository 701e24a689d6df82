//! GeoJSON points, as a table of nodes.

use std::path::Path;

use serde_json::Value;

use crate::InputError;
use crate::geojson::{degrees, feature_error, features};
use crate::table::{Table, Vocabulary, is_among, line_of};

/// Third coordinates up to this many metres may well be masts, and do little harm if they are not.
const TALLEST_MAST: f64 = 30.0;

/// The columns are the properties under `ids`, `heights` and `others`, then `lon` and `lat`. Where no
/// property is under `ids`, the id is the feature's own or its number.
pub(crate) fn table_of_points<'a>(
    path: &'a Path,
    text: &str,
    ids: Vocabulary<'_>,
    heights: Vocabulary<'_>,
    others: Vocabulary<'_>,
) -> Result<Table<'a>, InputError> {
    let features = features(path, text)?;
    let is_point = |(_, feature): &(usize, &Value)| feature["geometry"]["type"] == "Point";
    let points: Vec<(usize, &Value)> = features.iter().enumerate().filter(is_point).collect();
    if points.is_empty() {
        return Err(InputError::new(path, "has no Point features to take nodes from"));
    }
    if points.len() < features.len() {
        let count = features.len() - points.len();
        tracing::warn!("{}: {count} features are not points, and are left out", path.display());
    }
    let is_under =
        |key: &str, names: Vocabulary<'_>| names.iter().any(|names| is_among(key, names));
    let mut keys: Vec<&str> = Vec::new();
    let properties = points.iter().filter_map(|(_, point)| point["properties"].as_object());
    for key in properties.flat_map(|properties| properties.keys()) {
        // More spellings than this are ambiguous anyway.
        if keys.len() < 64
            && !keys.contains(&&**key)
            && [ids, heights, others].iter().any(|names| is_under(key, names))
        {
            keys.push(key);
        }
    }
    let is_complete =
        |key: &str| points.iter().all(|(_, point)| !point["properties"][key].is_null());
    let all_have_own_ids = points.iter().all(|(_, point)| !point["id"].is_null());
    keys.retain(|key| !(all_have_own_ids && is_under(key, ids)) || is_complete(key));
    let own_id = (!keys.iter().any(|key| is_under(key, ids))).then_some("id");
    let has_heights = keys.iter().any(|key| is_under(key, heights));
    let mast = (!has_heights && accept_as_masts(path, &points)).then_some("z");

    let mut text = line_of(keys.iter().copied().chain(own_id).chain(["lon", "lat"]).chain(mast));
    for &(place, point) in &points {
        let position = &point["geometry"]["coordinates"];
        let lon_lat = degrees(position).map_err(|cause| feature_error(path, place, cause))?;
        let id = if all_have_own_ids { cell(&point["id"]) } else { (place + 1).to_string() };
        let cells = keys.iter().map(|&key| cell(&point["properties"][key]));
        let cells = cells.chain(own_id.map(|_| id)).chain(lon_lat.map(|axis| axis.to_string()));
        text +=
            &line_of(cells.chain(mast.and(third_coordinate(point)).map(|third| third.to_string())));
    }
    Ok(Table::of_features(path, text, points.iter().map(|&(place, _)| place).collect()))
}

/// Whether to take the third coordinates as heights above the ground, which RFC 7946 (section 4) says
/// that they are not. If there are any, it warns either way.
fn accept_as_masts(path: &Path, points: &[(usize, &Value)]) -> bool {
    let mut thirds = points.iter().filter_map(|(_, point)| third_coordinate(point)).peekable();
    if thirds.peek().is_none() {
        return false;
    }
    let could_be_masts = thirds.all(|third| (0.0..=TALLEST_MAST).contains(&third));
    let outcome = match could_be_masts {
        true => {
            format!("as none is over {TALLEST_MAST} m, they are taken as heights above the ground")
        }
        false => "they are not used, and the antennas stand at the default height".to_owned(),
    };
    tracing::warn!(
        "{}: third coordinates in GeoJSON are heights above the WGS 84 ellipsoid; {outcome}. Give each point a `height` property, in metres above the ground",
        path.display()
    );
    could_be_masts
}

/// Exports write 0 where they know no height.
fn third_coordinate(point: &Value) -> Option<f64> {
    point["geometry"]["coordinates"][2].as_f64().filter(|&third| third != 0.0)
}

fn cell(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        other => other.to_string(),
    }
}
