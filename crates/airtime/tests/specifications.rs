//! The command against RFC 7946, ITU-R P.2040 and the marks for silence.

mod common;

use common::Sandbox;
use serde_json::{Value, json};

const WALL: &str = r#"{"properties": {"height": 60}, "geometry": {"type": "Polygon", "coordinates":
    [[[-87.632, 41.8807], [-87.628, 41.8807], [-87.628, 41.8813], [-87.632, 41.8813], [-87.632, 41.8807]]]}}"#;
const BEHIND_THE_WALL: &str =
    "rss n.geojson --propagation urban --buildings wall.geojson -o rss.csv";

/// The first point is the gateway.
fn points(positions: &[&[f64]], height: Option<f64>) -> String {
    let feature = |(position, place): (&&[f64], usize)| {
        let mut properties = json!({"id": format!("n{place}"), "gateway": place == 0});
        if let Some(height) = height {
            properties["height"] = height.into();
        }
        json!({"properties": properties, "geometry": {"type": "Point", "coordinates": position}})
    };
    json!({"features": positions.iter().zip(0..).map(feature).collect::<Vec<_>>()}).to_string()
}

#[test]
fn height_above_the_ellipsoid_does_not_lift_antennas_over_a_wall() {
    let signal = |third: &[f64], height| {
        let ends = [41.88, 41.882].map(|lat| [&[-87.63, lat], third].concat());
        let sandbox = Sandbox::new();
        sandbox
            .write("wall.geojson", WALL)
            .write("n.geojson", points(&[&ends[0], &ends[1]], height));
        let is_warned = sandbox.run(BEHIND_THE_WALL, 0).1.contains("`height` property");
        (sandbox.read("rss.csv"), is_warned)
    };
    let (on_the_ground, is_warned) = signal(&[], None);
    assert!(!is_warned);
    assert_eq!(signal(&[150.0], None), (on_the_ground.clone(), true));
    assert_eq!(signal(&[-20.0], None), (on_the_ground.clone(), true));
    let (aloft, is_warned) = signal(&[300.0], Some(150.0));
    assert!(aloft != on_the_ground && !is_warned);
    assert_eq!(signal(&[12.0], None), (signal(&[], Some(12.0)).0, true));
}

#[test]
fn a_city_a_mile_up_has_antennas_of_the_default_height() {
    let denver: [&[f64]; 3] =
        [&[-104.99, 39.74, 1600.0], &[-104.991, 39.74, 1602.0], &[-104.99, 39.741]];
    let result =
        Sandbox::new().write("n.geojson", points(&denver, None)).json("schedule n.geojson");
    assert_eq!([0, 1, 2].map(|node| result["nodes"][node]["z_m"].as_f64()), [Some(1.5); 3]);
}

#[test]
fn exported_lines_are_cut_at_the_antimeridian() {
    let line_between = |from: [f64; 2], to: [f64; 2]| {
        let sandbox = Sandbox::new();
        sandbox
            .write("n.geojson", points(&[&from, &to], None))
            .run("schedule n.geojson --geojson out.geojson", 0);
        let map: Value = serde_json::from_str(&sandbox.read("out.geojson")).unwrap();
        // Positions are kept to a millimetre, so their last digit may move.
        let round = |number: &str| {
            number.parse::<f64>().map_or(number.to_owned(), |axis| format!("{axis:.4}"))
        };
        let geometry = &map["features"][2]["geometry"];
        let coordinates = geometry["coordinates"].to_string();
        let axes: Vec<_> =
            coordinates.split(['[', ']', ',']).filter(|part| !part.is_empty()).map(round).collect();
        format!("{} {}", geometry["type"].as_str().unwrap(), axes.join(" "))
    };
    let west = [179.9998, -16.8];
    let east = [-179.9994, -16.8004];
    assert_eq!(
        line_between(west, east),
        "MultiLineString 179.9998 -16.8000 180.0000 -16.8001 -180.0000 -16.8001 -179.9994 -16.8004"
    );
    assert_eq!(
        line_between(east, west),
        "MultiLineString -179.9994 -16.8004 -180.0000 -16.8001 180.0000 -16.8001 179.9998 -16.8000"
    );
    assert_eq!(
        line_between(west, [179.999, -16.8]),
        "LineString 179.9998 -16.8000 179.9990 -16.8000"
    );
    assert_eq!(
        line_between(west, [180.0, -16.8]),
        "LineString 179.9998 -16.8000 180.0000 -16.8000"
    );
}

#[test]
fn materials_outside_their_frequencies_get_a_warning_from_the_cache_too() {
    let sandbox = Sandbox::new();
    sandbox
        .write("wall.geojson", WALL)
        .write("n.geojson", points(&[&[-87.63, 41.88], &[-87.63, 41.882]], None));
    // 868 MHz, 2.4 GHz and 60 GHz.
    for (wavelength, expected) in [(0.345, [1, 1]), (0.125, [0, 0]), (0.005, [1, 0])] {
        sandbox.write("radio.toml", format!("wavelength_m = {wavelength}"));
        for _ in ["traced", "cached"] {
            let (_, said) = sandbox.run(&format!("{BEHIND_THE_WALL} --radio radio.toml"), 0);
            let warnings = ["brick for 1 to 40 GHz", "concrete for 1 to 100 GHz"]
                .map(|words| said.matches(words).count());
            assert_eq!(warnings, expected, "{said}");
        }
    }
    assert_eq!(std::fs::read_dir(sandbox.path("cache")).unwrap().count(), 3);
}

#[test]
fn nothing_is_sent_in_a_silent_direction() {
    let sandbox = Sandbox::new();
    sandbox.write("n.csv", "id,gateway\n1,1\n2,0\n3,0\n");
    sandbox.write("s.csv", ",1,2,3\n1,,-inf,-60\n2,-60,,\n3,,,\n");
    assert_eq!(sandbox.json("schedule n.csv --rss s.csv")["unreachable"], json!(["2"]));
}
