//! Terrain propagation, from the command line.

mod common;

use common::{Sandbox, assert_close};

const MASTS: &str = "id,x,y,height,gateway\nTower,0,0,45,1\nNear,90,0,25,0\nFar,0,1100,20,0\n";
const HILLS: &str = "--propagation terrain --terrain data/hills/terrain.tif";

/// A tile of 3 x 3 samples at 46 N, 7 E, with `middle` in its middle and 500 m elsewhere.
fn tile(middle: i16) -> Vec<u8> {
    (0..9).flat_map(|place| if place == 4 { middle } else { 500 }.to_be_bytes()).collect()
}

#[test]
fn high_antennas_are_pointed_to_the_model_that_links_them() {
    let sandbox = Sandbox::new();
    sandbox
        .write("masts.csv", MASTS)
        .write("low.csv", "id,x,y,gateway\na,0,0,1\nb,90,0,0\nc,0,1100,0\n");
    let (summary, warnings) = sandbox.run("schedule masts.csv", 0);
    assert!(warnings.contains("--propagation terrain"), "{warnings}");
    assert!(summary.lines().next().unwrap().contains("1 of 2"), "{summary}");
    assert!(!sandbox.run("schedule low.csv", 0).1.contains("terrain"));

    // Free space leaves -82.9 dBm at 1,100 m, which carries 12 Mbps. It takes turns with 54.
    let result =
        sandbox.json("schedule masts.csv --propagation terrain --routing shortest -o result.json");
    assert_close(&result["value"], 1.0 / (1.0 / 12.0 + 1.0 / 54.0));
    assert!(sandbox.run("verify result.json --strict", 0).0.contains("is proved"));
}

#[test]
fn a_result_over_hills_is_verified_on_the_same_terrain_only() {
    let sandbox = Sandbox::new();
    let result = sandbox.json(&format!("schedule data/hills/sites.kml {HILLS} --antennas data/hills/antennas.csv --routing shortest -o result.json"));
    assert_eq!(result["unreachable"], serde_json::json!([]));
    assert_eq!(result["terrain"]["files"], serde_json::json!(["terrain.tif"]));
    let flows = result["flows"].as_array().unwrap();
    let behind_the_ridge =
        flows.iter().find(|flow| flow["path"].as_array().unwrap().last().unwrap() == "North Farm");
    assert_eq!(behind_the_ridge.unwrap()["path"][1], "Ridge Mast");

    sandbox.run("verify result.json --strict --terrain data/hills/terrain.tif", 0);
    sandbox.refuses("verify result.json", 2, &["terrain.tif", "--terrain"]);
    sandbox.write("N44W030.hgt", tile(500));
    sandbox.refuses("verify result.json --terrain N44W030.hgt", 1, &["the same terrain"]);
    sandbox.run(&format!("rss data/hills/sites.kml {HILLS} -o rss.csv"), 0);
    sandbox.run("verify result.json --strict --rss rss.csv", 0);
}

#[test]
fn heights_above_sea_level_become_heights_above_the_terrain() {
    let sandbox = Sandbox::new();
    sandbox.write("N46E007.hgt", tile(500));
    sandbox
        .write("sites.csv", "id,lat,lon,altitude,gateway\na,46.5,7.5,530,1\nb,46.501,7.5,498,0\n");
    let command = "schedule sites.csv --propagation terrain --terrain N46E007.hgt";
    let nodes = &sandbox.json(command)["nodes"];
    assert_eq!([&nodes[0]["z_m"], &nodes[1]["z_m"], &nodes[0]["ground_m"]], [30.0, 1.5, 500.0]);
    assert!(sandbox.run(command, 0).1.contains("1 of those are at or under the ground"));
}

#[test]
fn what_the_terrain_does_not_hold_is_named() {
    let sandbox = Sandbox::new();
    sandbox.write("N46E007.hgt", tile(i16::MIN)).write("masts.csv", MASTS);
    sandbox.write("void.csv", "id,lat,lon,gateway\nHut,46.5,7.5,1\nInn,46.501,7.5,0\n");
    sandbox.write("edge.csv", "id,lat,lon,gateway\nHut,46.9,7.9,1\nInn,46.9,8.4,0\n");
    let flags = "--propagation terrain --terrain N46E007.hgt";
    sandbox.refuses(
        &format!("schedule void.csv {flags}"),
        2,
        &["void.csv", "\"Hut\" is in a void"],
    );
    sandbox.refuses(
        &format!("schedule edge.csv {flags}"),
        2,
        &["\"Inn\" is off the terrain", "N46E008.hgt"],
    );
    sandbox.refuses(&format!("schedule masts.csv {flags}"), 2, &["masts.csv", "lat,lon"]);
    sandbox.refuses(&format!("schedule edge.csv {flags} gone.tif"), 2, &["gone.tif"]);
    sandbox.refuses(&format!("rss edge.csv {flags} -o N46E007.hgt"), 2, &["N46E007.hgt"]);
    sandbox.refuses("schedule edge.csv --terrain N46E007.hgt", 2, &["--propagation terrain"]);
    sandbox.refuses(
        "generate --nodes 16 --propagation terrain -o out",
        2,
        &["not grown over terrain"],
    );
}
