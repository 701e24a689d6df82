//! Urban propagation in each command.

mod common;

use common::{Sandbox, assert_close};

const TOWN: &str = "--propagation urban --downtown-km2 0.2";

#[test]
fn a_generated_network_has_the_signals_that_tracing_its_nodes_gives() {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("generate --nodes 48 {TOWN} -o net"), 0);
    sandbox.run(&format!("rss net/nodes.csv {TOWN} -o rss.csv"), 0);
    assert_eq!(sandbox.read("rss.csv"), sandbox.read("net/rss.csv"));
    let schedule = "schedule net/nodes.csv --routing shortest --interference pairwise --gap 0";
    let traced = sandbox.json(&format!("{schedule} {TOWN} -o r.json"));
    assert_close(
        &traced["value"],
        sandbox.json(&format!("{schedule} --rss rss.csv"))["value"].as_f64().unwrap(),
    );
    sandbox.run("verify r.json", 0);
    assert_eq!(std::fs::read_dir(sandbox.path("cache")).unwrap().count(), 2);
}

#[test]
fn a_downtown_too_small_grows() {
    let (_, log) = Sandbox::new()
        .run("generate --nodes 300 --propagation urban --downtown-km2 0.05 -o net", 0);
    assert!(log.contains("had to grow"), "{log}");
}

#[test]
fn real_buildings_block_and_are_needed_again_to_verify() {
    let sandbox = Sandbox::new();
    let outline = "[[[9.999,50.0004],[10.001,50.0004],[10.001,50.0005],[9.999,50.0005]]]";
    let building = format!(
        r#"{{"properties":{{"height":"40 m"}},"geometry":{{"type":"Polygon","coordinates":{outline}}}}}"#
    );
    sandbox
        .write("b.json", building)
        .write("n.csv", "id,lat,lon,gateway\na,50,10,1\nb,50.001,10,0\n");
    let value = |flags: &str| {
        sandbox.json(&format!("schedule n.csv {flags} -o r.json"))["value"].as_f64().unwrap()
    };
    assert!(value("") > value("--propagation urban --buildings b.json"));
    sandbox.refuses("verify r.json", 2, &["--buildings"]);
    sandbox.run("verify r.json --buildings b.json", 0);
    sandbox.refuses("schedule n.csv --buildings b.json", 2, &["--propagation urban"]);
    sandbox.refuses("schedule n.csv --propagation urban", 2, &["--buildings"]);
}
