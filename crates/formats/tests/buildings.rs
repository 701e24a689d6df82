//! GeoJSON buildings with the tags that real files have.

use airtime_formats::*;
use airtime_urban::Building;
use serde_json::{Value, json};

/// A square of about `size` metres, `east` metres along the equator.
fn ring(east: f64, size: f64) -> Value {
    [(0.0, 0.0), (size, 0.0), (size, size), (0.0, size), (0.0, 0.0)]
        .map(|(x, y)| json!([(east + x) / 111_319.5, y / 110_574.3]))
        .into_iter()
        .collect()
}

fn feature(east: f64, size: f64, properties: Value) -> Value {
    json!({"type": "Feature", "properties": properties, "geometry": {"type": "Polygon", "coordinates": [ring(east, size)]}})
}

fn read(text: String) -> Result<Vec<Building>, InputError> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("b.json"), text).unwrap();
    read_buildings(&folder.path().join("b.json"), Some(Projection::new(0.0, 0.0)))
        .map(|(scene, _)| scene.buildings().to_vec())
}

fn collection(features: Vec<Value>) -> Vec<Building> {
    read(json!({"type": "FeatureCollection", "features": features}).to_string()).unwrap()
}

#[test]
fn heights_come_in_many_forms() {
    for (properties, base, top) in [
        (json!({"height": 86}), 0.0, 86.0),
        (json!({"height": "86m", "building:levels": "2"}), 0.0, 86.0),
        (json!({"HEIGHT": "133.5 m"}), 0.0, 133.5),
        (json!({"height": "12,5"}), 0.0, 12.5),
        (json!({"height": "10'6\""}), 0.0, 3.2004),
        (json!({"height_roof": "1,000.0"}), 0.0, 304.8),
        (json!({"height": "tall", "building:levels": "7-7"}), 0.0, 24.5),
        (json!({"tags": {"height": "60", "min_height": "55"}}), 55.0, 60.0),
        (json!({"layer": "-1", "building:levels": 4}), 0.0, 14.0),
        (json!({"height": null}), 0.0, 10.5),
        (json!(null), 0.0, 10.5),
    ] {
        let building = collection(vec![feature(0.0, 10.0, properties.clone())]).remove(0);
        assert!(
            building.base == base && (building.top - top).abs() < 1e-9,
            "{properties}: {building:?}"
        );
        assert_eq!(building.rings, [[[0.0, 0.0], [10.0, 0.0], [10.0, 10.0], [0.0, 10.0]]]);
    }
}

#[test]
fn what_blocks_no_wave_is_left_out() {
    let mut features: Vec<Value> =
        (0..20).map(|lot| feature(f64::from(lot) * 20.0, 10.0, json!({}))).collect();
    features.extend(
        [json!({"building": "roof"}), json!({"location": "underground"}), json!({"layer": "-1"})]
            .map(|tags| feature(0.0, 9.0, tags)),
    );
    features.extend([feature(90_000.0, 9.0, json!({})), feature(9e6, 9.0, json!({}))]);
    features.extend([
        json!({"geometry": null}),
        json!({"geometry": {"type": "Point", "coordinates": [0, 0]}}),
    ]);
    assert_eq!(collection(features).len(), 20);
}

#[test]
fn parks_and_grounds_are_no_buildings() {
    let house = json!({"building": "house", "amenity": "cafe"});
    let of_a_city = json!({"bin": 7, "landuse": "residential"});
    for (other, tags, is_building) in [
        (&house, json!({"leisure": "park", "building": null}), false),
        (&house, json!({"tags": {"amenity": "school"}}), false),
        (&house, json!({"landuse": "residential"}), false),
        (&house, json!({"natural": "wood", "height": 20}), false),
        (&house, json!({"amenity": "parking", "parking": "multi-storey"}), true),
        (&house, json!({"barrier": "wall", "height": 4}), true),
        (&house, json!({"man_made": "silo"}), true),
        (&of_a_city, json!({"natural": "water"}), false),
        (&of_a_city, json!({"TYPE": "Park"}), false),
        (&of_a_city, json!({"landuse": "park", "height": 5}), true),
        (&of_a_city, json!({"class": "parking"}), true),
    ] {
        let features = vec![feature(0.0, 10.0, other.clone()), feature(20.0, 10.0, tags.clone())];
        assert_eq!(collection(features).len(), 1 + usize::from(is_building), "{tags}");
    }
}

#[test]
fn multipolygons_keep_their_holes_and_parts_shape_their_outline() {
    let courtyard = json!({"geometry": {"type": "MultiPolygon", "coordinates": [[ring(0.0, 50.0), ring(10.0, 20.0)], [ring(100.0, 10.0)]]}});
    assert_eq!(
        collection(vec![courtyard]).iter().map(Building::area).collect::<Vec<_>>(),
        [2100.0, 100.0]
    );
    let part = |size, height| feature(0.0, size, json!({"building:part": "yes", "height": height}));
    let tops = |parts: Vec<Value>| {
        collection([vec![feature(0.0, 40.0, json!({"height": 200}))], parts].concat())[0].top
    };
    assert_eq!(
        (tops(vec![part(39.0, 20), part(15.0, 200)]), tops(vec![part(5.0, 20)])),
        (20.0, 200.0)
    );
}

#[test]
fn bad_files_name_the_cause() {
    assert_eq!(read("{\n\"features\": [".to_owned()).unwrap_err().line, Some(2));
    assert!(read("[]".to_owned()).unwrap_err().cause.contains("FeatureCollection"));
    assert!(read(json!({"features": []}).to_string()).unwrap_err().cause.contains("no buildings"));
    let in_feet = json!({"geometry": {"type": "Polygon", "coordinates": [[[987_000, 210_000]]]}});
    assert!(
        read(in_feet.to_string()).unwrap_err().cause.contains("feature 1: [987000, 210000] is not")
    );
    assert!(
        read(feature(9e6, 9.0, json!({})).to_string()).unwrap_err().cause.contains("same city")
    );
}
