//! Heights above the ground and above the sea, and nodes on roofs.

use airtime_formats::place_among_buildings;
use airtime_urban::{Building, Scene};

use crate::*;

#[test]
fn a_height_is_found_under_any_name() {
    let masts = [(12.192, None), (1.5, None), (30.48, None)];
    for header in [
        "Maximum Height",
        "mast_height_m",
        "Antennenhöhe",
        "Hauteur (m)",
        "AGL",
        "poleHt",
        "Elevation above ground",
        "altitude",
        "Mast (m)",
        "mast",
        "Tower",
        "HAGL",
        "heightroof",
    ] {
        assert_eq!(
            levels(&nodes(with_columns(header, ["12.192", "", "30.48"]))),
            masts,
            "{header}"
        );
    }
    for (header, rows) in [
        ("Tower Height (feet)", ["40", "unknown", "100"]),
        ("antenna", ["40 ft", "", "100 ft"]),
        ("height", ["40 ft", "", "100'"]),
        ("Building height,Antenna AGL ft", ["9,40", "9,", "9,100"]),
        ("Tree height,Elevation angle,Mount height", ["9,3,12.192 m", "9,3,", "9,3,30.48m AGL"]),
    ] {
        assert_eq!(levels(&nodes(with_columns(header, rows))), masts, "{header}");
    }
}

#[test]
fn sea_level_is_never_a_mast() {
    let altitudes = [(1.5, Some(212.0)), (1.5, None), (1.5, Some(240.0))];
    for header in [
        "elevation",
        "Altitude (m)",
        "Höhe",
        "height_amsl",
        "Height a.s.l.",
        "Höhe ü. NN",
        "GPS height",
        "cota",
    ] {
        assert_eq!(levels(&nodes(with_columns(header, ["212", "", "240"]))), altitudes, "{header}");
    }
    assert_eq!(nodes(with_columns("Ground elevation", ["12", "14", "13"])), nodes(TWIN));
    let both = with_columns("elevation,mast height", ["212,6", "213,", ",9"]);
    assert_eq!(levels(&nodes(both)), [(6.0, None), (1.5, Some(213.0)), (9.0, None)]);

    let low = with_columns("altitude", ["12", "14", ""]);
    let mut options = NodeOptions::default();
    options.has_terrain = true;
    for options in [options, choosing(&["altitude=altitude"])] {
        assert_eq!(
            levels(&nodes_with(&low, &options)),
            [(1.5, Some(12.0)), (1.5, Some(14.0)), (1.5, None)]
        );
    }
}

#[test]
fn ids_flags_and_gains_are_no_masts() {
    for (header, rows) in [
        ("pole", ["11", "13", "12"]),
        ("pole", ["4711", "380", "52"]),
        ("tower", ["1", "0", "1"]),
        ("antenna", ["8", "14", "8"]),
    ] {
        assert_eq!(nodes(with_columns(header, rows)), nodes(TWIN), "{rows:?}");
    }
}

#[test]
fn a_high_z_yields_to_a_named_height() {
    for header in ["Z,Antenna Height", "z,Mast height"] {
        let text = with_columns(header, ["420,6", "425,", "418,20"]);
        assert_eq!(levels(&nodes(text)), [(6.0, None), (1.5, Some(425.0)), (20.0, None)]);
        let text = with_columns(header, ["120,6", "25,", "118,20"]);
        assert_eq!(levels(&nodes(text)), [(120.0, None), (25.0, None), (118.0, None)]);
    }
}

#[test]
fn elevations_that_are_close_together_are_the_lands() {
    let heights = |header, rows| levels(&nodes(with_columns(header, rows)))[0].0;
    assert_eq!(heights("elevation", ["41", "55", "47"]), 1.5);
    assert_eq!(heights("Elevation (ft)", ["106", "120", "112"]), 1.5);
    assert_eq!(heights("elevation", ["30", "95", "47"]), 30.0);
}

/// The heights of nodes at these `x,z` on a line through a block from 0 to 20, with a tower from 12.
fn heights_in_town(sites: &[&str]) -> Vec<f64> {
    let block = |west: f64, top| {
        Building::new(vec![vec![[west, -9.0], [20.0, -9.0], [20.0, 9.0], [west, 9.0]]], 0.0, top)
    };
    let scene = Scene::new(vec![block(0.0, 10.0), block(12.0, 40.0)]).unwrap();
    let mut nodes = nodes(format!("y,x,z\n0,{}", sites.join("\n0,")));
    place_among_buildings(&mut nodes, &scene, "town".as_ref());
    levels(&nodes).into_iter().map(|(height, _)| height).collect()
}

#[test]
fn sites_with_no_height_go_on_roofs_but_street_poles_do_not() {
    assert_eq!(
        heights_in_town(&["6,", "15,", "0.5,", "6,4", "-50,"]),
        [11.5, 41.5, 11.5, 4.0, 1.5]
    );
    assert_eq!(heights_in_town(&["6,", "0.5,", "-50,", "-60,", "-70,"])[..2], [11.5, 1.5]);
    let street = [&["6,", "0.5,"][..], &["-50,"; 60]].concat();
    assert_eq!(heights_in_town(&street)[..2], [1.5, 1.5]);
}
