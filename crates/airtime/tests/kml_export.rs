//! The KML of a schedule, and ids that other programs would take for numbers.

mod common;

use common::Sandbox;
use serde_json::Value;

const SITES: &str = "id,lat,lon,z,gateway\n007,41.88,-87.63,42.5,1\n1e5,41.8808,-87.63,6,0\n\
                     <b>&amp;]]>塔,41.8792,-87.63,120,0\n1.50,41.92,-87.63,0,0\n";

fn folder<'a>(kml: &'a str, name: &str) -> &'a str {
    let rest = kml.split_once(&format!("<Folder><name>{name}</name>")).unwrap().1;
    rest.split_once("</Folder>").unwrap().0
}

#[test]
fn nodes_and_links_stand_in_their_folders_above_the_ground() {
    let sandbox = Sandbox::new();
    sandbox.write("n.csv", SITES).run("schedule n.csv --kml n.kml", 0);
    let kml = sandbox.read("n.kml");
    let mast = "relativeToGround</altitudeMode><coordinates>-87.63,41.88,42.5";
    assert!(folder(&kml, "Gateways").contains(mast), "{kml}");
    assert!(folder(&kml, "Routers").contains("<name>&lt;b&gt;&amp;amp;]]&gt;塔</name>"), "{kml}");
    assert!(folder(&kml, "Unreachable").contains("<SimpleData name=\"id\">1.50<"), "{kml}");
    assert!(folder(&kml, "Bottleneck links").contains(&format!("{mast} -87.63,41.8808,6<")));
    assert!(kml.contains("<SimpleField name=\"id\" type=\"string\"/>"));
}

#[test]
fn our_kml_reads_back_with_the_same_ids_gateways_and_heights() {
    let sandbox = Sandbox::new();
    let written = sandbox.write("n.csv", SITES).json("schedule n.csv --kml n.kml");
    let read = sandbox.json("schedule n.kml");
    let nodes = |result: &Value| result["nodes"].as_array().unwrap().clone();
    assert_eq!(nodes(&read).len(), 4);
    for (before, after) in nodes(&written).iter().zip(nodes(&read)) {
        assert!(["id", "gateway", "z_m"].iter().all(|key| before[key] == after[key]), "{after}");
        let moved = |axis: &str| before[axis].as_f64().unwrap() - after[axis].as_f64().unwrap();
        assert!(moved("x_m").hypot(moved("y_m")) < 0.01, "{after}");
    }
}

#[test]
fn a_character_that_xml_cannot_hold_is_replaced() {
    let sandbox = Sandbox::new();
    sandbox.write("n.csv", SITES.replace("1e5", "bell\u{7}s")).run("schedule n.csv --kml n.kml", 0);
    let kml = sandbox.read("n.kml");
    assert!(kml.contains("<name>bell\u{fffd}s</name>") && !kml.contains('\u{7}'));
}

#[test]
fn kml_needs_degrees_and_destroys_nothing() {
    let sandbox = Sandbox::new();
    sandbox.refuses("schedule data/rooftops.csv --kml n.kml", 2, &["--kml", "latitudes"]);
    assert!(!sandbox.path("n.kml").exists());
    sandbox.write("n.csv", SITES).refuses("schedule n.csv --kml n.csv", 2, &["also an input"]);
    let theirs = "<?xml version=\"1.0\"?>\n<kml xmlns=\"http://www.opengis.net/kml/2.2\"/>\n";
    sandbox.write("n.kml", theirs).run("schedule n.csv --kml n.kml", 0);
    sandbox.run("schedule n.csv --kml n.kml", 0);
    assert_eq!(sandbox.read("n.kml.~1~"), theirs);
    assert!(!sandbox.path("n.kml.~2~").exists());
}

#[test]
fn csv_and_geojson_spell_ids_as_they_came() {
    let sandbox = Sandbox::new();
    sandbox.write("n.csv", SITES).run("schedule n.csv --csv s.csv --geojson n.geojson", 0);
    assert!(sandbox.read("s.csv").contains(",007,1e5,"));
    let geojson = sandbox.read("n.geojson");
    for property in [r#""id":"007""#, r#""id":"1.50""#, r#""from":"007""#, r#""to":"1e5""#] {
        assert!(geojson.contains(property), "{property}");
    }
}
