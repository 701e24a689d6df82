//! Areas that a map has beside its buildings, and that stop no signal: parks, water, car parks and the like.

use serde_json::Value;

use crate::geojson::property;

const BUILDING_KEYS: [&str; 2] = ["building", "building:part"];
/// OpenStreetMap's keys for areas. With no key for a building, they stand for the grounds.
#[rustfmt::skip]
const AREA_KEYS: [&str; 20] = [
    "landuse", "land_use", "leisure", "natural", "landcover", "water", "waterway", "amenity", "highway",
    "area:highway", "railway", "aeroway", "boundary", "place", "tourism", "power", "barrier", "military",
    "sport", "golf",
];
/// Under which other maps say what a feature is.
const CLASS_KEYS: [&str; 7] =
    ["type", "class", "fclass", "subtype", "kind", "category", "feature_type"];
#[rustfmt::skip]
const OPEN_GROUND: [&str; 33] = [
    "park", "garden", "playground", "pitch", "golf_course", "nature_reserve", "recreation_ground", "dog_park",
    "village_green", "grass", "grassland", "meadow", "farmland", "orchard", "vineyard", "allotments",
    "cemetery", "forest", "wood", "scrub", "heath", "wetland", "beach", "sand", "water", "lake", "pond",
    "river", "riverbank", "reservoir", "basin", "pedestrian", "parking_lot",
];

/// Whether it says that it is a building, or a part of one.
pub(crate) fn is_tagged_as_building(feature: &Value) -> bool {
    BUILDING_KEYS.iter().any(|key| property(feature, &[key]).is_some_and(|value| value != "no"))
}

/// What the feature is, as in `leisure=park`, if it is no building.
///
/// A city's file of footprints has no tag for a building, and may say what each one's land is used
/// for. So unless other features are tagged, only plain open ground with no height is left out.
pub(crate) fn other_use(
    feature: &Value,
    has_height: bool,
    are_others_tagged: bool,
) -> Option<String> {
    let is_garage = property(feature, &["parking"]).is_some_and(|kind| kind == "multi-storey");
    if is_garage || is_tagged_as_building(feature) {
        return None;
    }
    let mut tags = AREA_KEYS.iter().chain(&CLASS_KEYS).filter_map(|&key| {
        Some((key, property(feature, &[key])?.to_lowercase().replace(' ', "_")))
    });
    let (key, value) = tags.find(|(key, value)| {
        let is_open =
            OPEN_GROUND.contains(&value.as_str()) || (*key, &**value) == ("amenity", "parking");
        match are_others_tagged {
            true => is_open || (AREA_KEYS.contains(key) && !has_height),
            false => is_open && !has_height,
        }
    })?;
    Some(format!("{key}={value:.40}"))
}
