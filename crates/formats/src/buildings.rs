//! Buildings from GeoJSON, as cities and OpenStreetMap publish it.

use std::collections::BTreeSet;
use std::path::Path;

use airtime_urban::{Building, Scene};
use rstar::primitives::GeomWithData;
use rstar::{AABB, RTree};
use serde_json::Value;

use crate::error::warn;
use crate::geojson::{Crs, feature_error, features, property};
use crate::land_use::{is_tagged_as_building, other_use};
use crate::median::median_point;
use crate::text::text_of;
use crate::{InputError, Projection, Source};

const DEFAULT_STOREYS: f64 = 3.0;
pub(crate) const METERS_PER_FOOT: f64 = 0.3048;
const TALLEST: f64 = 2000.0;
/// A feature is a stray beyond this many metres from the middle, and thrice as far as nine in ten are.
const STRAY: f64 = 3000.0;
/// Of a part against a wall of an outline. They take a second or two.
const MOST_TESTS: u64 = 100_000_000;

type Polygon = Vec<Vec<[f64; 2]>>;
/// The middle of a part of a building, with its area and its top.
type Part = GeomWithData<[f64; 2], (f64, f64)>;

/// A building whose corners are still degrees.
struct Footprint {
    rings: Polygon,
    base: f64,
    top: Option<f64>,
    is_part: bool,
}

/// Reads buildings onto the plane of `projection`, or else onto the plane at their middle, which is
/// returned too.
///
/// Parks and other areas, open roofs, underground structures and strays far from the rest are left
/// out. A building with no height gets three storeys, and one warning counts them.
///
/// # Errors
/// If the file is not GeoJSON in a known system, or has no building near the projection's origin.
pub fn read_buildings(
    path: &Path,
    projection: Option<Projection>,
) -> Result<(Scene, Projection), InputError> {
    buildings_from(&path.into(), projection)
}

/// As [`read_buildings`], from a file or from memory.
///
/// # Errors
/// As [`read_buildings`].
pub fn buildings_from(
    source: &Source,
    projection: Option<Projection>,
) -> Result<(Scene, Projection), InputError> {
    let path = source.name();
    let mut footprints = footprints(path, &text_of(source)?)?;
    let middle = median_point(footprints.iter().map(|footprint| footprint.rings[0][0]))
        .map(|[longitude, latitude]| Projection::new(latitude, longitude))
        .ok_or_else(|| {
            InputError::new(
                path,
                "has no buildings: no Polygon or MultiPolygon stands above the ground",
            )
        })?;
    let projection = projection.unwrap_or(middle);
    let found = footprints.len();
    drop_strays(&mut footprints, middle);
    footprints.retain_mut(|footprint| {
        let project = |corner: &mut [f64; 2]| {
            projection.to_meters(corner[1], corner[0]).map(|(x, y)| *corner = [x, y])
        };
        footprint.rings.iter_mut().flatten().try_for_each(project).is_some()
    });
    if footprints.is_empty() {
        return Err(InputError::new(
            path,
            "has no building within 500 km of the nodes; is it of the same city?",
        ));
    }
    if footprints.len() < found {
        tracing::warn!(
            "{}: left out {} buildings that are far from all the rest",
            path.display(),
            found - footprints.len()
        );
    }
    let default = Building::height_of_storeys(DEFAULT_STOREYS);
    match footprints.iter().filter(|footprint| footprint.top.is_none()).count() {
        0 => {}
        count => tracing::warn!(
            "{}: {count} of {} buildings give no height, and are taken to be {default} m",
            path.display(),
            footprints.len()
        ),
    }
    let building = |footprint: &Footprint| {
        Building::new(
            footprint.rings.clone(),
            footprint.base,
            footprint.top.unwrap_or(footprint.base + default),
        )
    };
    let mut buildings: Vec<Building> = footprints.iter().map(building).collect();
    let parts = footprints.iter().filter(|footprint| footprint.is_part).map(building);
    let parts = RTree::bulk_load(
        parts.map(|part| Part::new(part.middle(), (part.area(), part.top))).collect(),
    );
    let mut tests = 0;
    for (outline, _) in
        buildings.iter_mut().zip(&footprints).filter(|(_, footprint)| !footprint.is_part)
    {
        let bounds = AABB::from_points(outline.rings.iter().flatten());
        let near: Vec<&Part> = parts.locate_in_envelope(bounds).collect();
        tests += near.len() as u64 * outline.rings.iter().flatten().count() as u64;
        if tests > MOST_TESTS {
            let cause =
                "has too many outlines and parts that lie on top of each other; remove the copies";
            return Err(InputError::new(path, cause));
        }
        lower_to_parts(outline, &near);
    }
    Ok((Scene::new(buildings).map_err(|cause| InputError::new(path, cause))?, projection))
}

/// Those of the features that are buildings.
fn footprints(path: &Path, text: &str) -> Result<Vec<Footprint>, InputError> {
    let (features, crs) = features(path, text)?;
    let are_tagged = features.iter().any(is_tagged_as_building);
    let mut footprints = Vec::new();
    let mut other_uses = Vec::new();
    for (place, feature) in features.iter().enumerate().filter(|(_, feature)| is_solid(feature)) {
        let (base, top) = heights(feature);
        let is_part = property(feature, &["building:part"]).is_some_and(|part| part != "no");
        let mut polygons = polygons(&feature["geometry"], &crs)
            .map_err(|cause| feature_error(path, place, cause))?;
        polygons.retain(|rings| rings.first().is_some_and(|outline| outline.len() >= 3));
        match other_use(feature, top.is_some(), are_tagged) {
            Some(tag) => other_uses.extend((!polygons.is_empty()).then_some(tag)),
            None => footprints.extend(polygons.into_iter().map(|rings| Footprint {
                rings,
                base,
                top,
                is_part,
            })),
        }
    }
    if !other_uses.is_empty() {
        let count = other_uses.len();
        let some: Vec<String> = BTreeSet::from_iter(other_uses).into_iter().take(3).collect();
        let some = some.join(", ");
        warn(path, format_args!("left out {count} areas that are not buildings, such as {some}"));
    }
    Ok(footprints)
}

fn is_solid(feature: &Value) -> bool {
    let has = |keys: &[&str], values: &[&str]| {
        keys.iter().any(|key| {
            property(feature, &[key]).is_some_and(|value| values.contains(&value.as_str()))
        })
    };
    let is_open = has(&["building", "building:part"], &["roof", "carport", "canopy"])
        || has(&["wall"], &["no"]);
    let is_below = property(feature, &["layer"]).is_some_and(|layer| layer.starts_with('-'))
        && heights(feature).1.is_none();
    let has_no_storeys = has(&["building:levels"], &["0"]) && heights(feature).1.is_none();
    let is_none = has(&["building"], &["no"]) && property(feature, &["building:part"]).is_none();
    !(is_open
        || is_below
        || has_no_storeys
        || is_none
        || has(&["location", "parking"], &["underground", "indoor"]))
}

/// The base, and the top if it is given and above the base.
fn heights(feature: &Value) -> (f64, Option<f64>) {
    let length = |keys: &[&str], unit: f64| meters(&property(feature, keys)?, unit);
    let storeys = |key: &str| {
        Some(Building::height_of_storeys(leading_number(&property(feature, &[key])?)?.0))
    };
    let base = length(&["min_height"], 1.0)
        .or_else(|| storeys("building:min_level"))
        .filter(|base| (0.0..TALLEST / 2.0).contains(base))
        .unwrap_or(0.0);
    let given = [
        length(&["height", "building:height"], 1.0),
        length(&["height_roof", "heightroof"], METERS_PER_FOOT),
        storeys("building:levels"),
        storeys("stories"),
    ];
    (base, given.into_iter().flatten().find(|&top| base < top && top <= TALLEST))
}

/// `86`, `86m`, `133.5 m`, `40 ft` or `12'6"`. A bare number is in `unit`.
fn meters(text: &str, unit: f64) -> Option<f64> {
    let (number, rest) = leading_number(text)?;
    match rest.to_lowercase().as_str() {
        "" => Some(number * unit),
        "m" | "meter" | "meters" | "metre" | "metres" => Some(number),
        "ft" | "feet" => Some(number * METERS_PER_FOOT),
        rest => Some(
            (number
                + leading_number(rest.strip_prefix('\'')?)
                    .map_or(0.0, |(inches, _)| inches / 12.0))
                * METERS_PER_FOOT,
        ),
    }
}

fn leading_number(text: &str) -> Option<(f64, &str)> {
    let text = text.trim();
    let (number, rest) = text.split_at(
        text.find(|c: char| !c.is_ascii_digit() && c != '.' && c != ',').unwrap_or(text.len()),
    );
    // Three digits after a comma make it a separator of thousands.
    let is_thousands =
        number.contains('.') || number.split_once(',').is_some_and(|(_, after)| after.len() == 3);
    Some((number.replace(',', if is_thousands { "" } else { "." }).parse().ok()?, rest.trim()))
}

fn polygons(geometry: &Value, crs: &Crs) -> Result<Vec<Polygon>, String> {
    fn each<T>(list: &Value, read: impl Fn(&Value) -> Result<T, String>) -> Result<Vec<T>, String> {
        list.as_array()
            .ok_or("its coordinates are not nested as its type needs")?
            .iter()
            .map(read)
            .collect()
    }
    let polygon = |rings: &Value| each(rings, |ring| each(ring, |corner| crs.degrees(corner)));
    match geometry["type"].as_str() {
        Some("Polygon") => Ok(vec![polygon(&geometry["coordinates"])?]),
        Some("MultiPolygon") => each(&geometry["coordinates"], polygon),
        Some("GeometryCollection") => {
            Ok(each(&geometry["geometries"], |part| polygons(part, crs))?.concat())
        }
        _ => Ok(Vec::new()),
    }
}

fn drop_strays(footprints: &mut Vec<Footprint>, middle: Projection) {
    let distance = |&[lon, lat]: &[f64; 2]| {
        middle.to_meters(lat, lon).map_or(f64::INFINITY, |(x, y)| x.hypot(y))
    };
    let farthest =
        |footprint: &Footprint| footprint.rings.iter().flatten().map(distance).fold(0.0, f64::max);
    let mut distances: Vec<f64> = footprints.iter().map(farthest).collect();
    distances.sort_by(f64::total_cmp);
    let limit = STRAY.max(3.0 * distances[(distances.len() - 1) * 9 / 10]);
    footprints.retain(|footprint| farthest(footprint) <= limit);
}

/// An outline's height is that of its tallest part. Where the parts give the shape, the outline is
/// kept only as their common podium.
fn lower_to_parts(outline: &mut Building, near: &[&Part]) {
    let inside: Vec<_> =
        near.iter().filter(|part| outline.covers(*part.geom())).map(|part| part.data).collect();
    if inside.iter().map(|(area, _)| area).sum::<f64>() >= 0.5 * outline.area() {
        let lowest = inside.iter().map(|&(_, top)| top).fold(outline.top, f64::min);
        outline.top = if lowest > outline.base { lowest } else { outline.top };
    }
}
