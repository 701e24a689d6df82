//! What the commands say about the files of nodes that they had to guess at.

mod common;

use common::Sandbox;

const POLES: &str = "Pole ID,Tag,X,Y,Type,Mast height\n\
    p1,a,-101.25,44.5,POP,6\np2,b,-101.251,44.5,DN,7\np3,c,,,DN,\np4,d,-101.252,44.5,DN,8\n";

#[test]
fn all_guesses_share_a_line_and_odd_rows_are_counted() {
    let (_, log) = Sandbox::new().write("n.csv", POLES).run("schedule n.csv --quiet", 0);
    let [left_out, guesses] = log.lines().collect::<Vec<_>>()[..] else { panic!("{log}") };
    assert!(left_out.contains("no position are left out: 1 of 4 (line 4)"), "{log}");
    for words in ["degrees", "\"Pole ID\" is the id", "\"Mast height\"", "\"POP\"", "--column"] {
        assert!(guesses.contains(words), "{log}");
    }
}

#[test]
fn a_plain_file_gets_no_warning() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "n.csv",
        "name,lat,lon,z,gateway,note\na,44.5,-101.25,6,1,x\nb,44.501,-101.25,,0,y\n",
    );
    assert_eq!(sandbox.run("schedule n.csv --quiet", 0).1, "");
}

#[test]
fn a_flag_overrides_the_guess() {
    let sandbox = Sandbox::new();
    sandbox.write("n.csv", POLES);
    let result = sandbox.json("schedule n.csv --column id=Tag --column height=none");
    assert_eq!((&result["nodes"][0]["id"], &result["nodes"][0]["z_m"]), (&"a".into(), &1.5.into()));
    sandbox.run("rss n.csv --column id=Tag -o rss.csv", 0);
    assert!(sandbox.read("rss.csv").contains("\na,b,"));
    sandbox.refuses("schedule n.csv --column colour=Tag", 2, &["ROLE=NAME", "gateway"]);
    sandbox.refuses("schedule n.csv --column id=Serial", 2, &["n.csv, line 1", "Serial"]);
}

#[test]
fn gateways_that_are_asked_for_are_chosen_whatever_the_types() {
    let result = Sandbox::new().write("n.csv", POLES).json("schedule n.csv --gateways 2");
    let nodes = result["nodes"].as_array().unwrap();
    assert_eq!(nodes.iter().filter(|node| node["gateway"] == true).count(), 2);
}

#[test]
fn buildings_under_the_nodes_or_far_from_them_are_told_of() {
    let log = |west: f64| {
        let ring =
            [[west, 44.4999], [west + 0.0004, 44.4999], [west + 0.0004, 44.5001], [west, 44.5001]];
        let building = serde_json::json!({"properties": {"height": 20}, "geometry": {"type": "Polygon", "coordinates": [ring]}});
        let sandbox = Sandbox::new();
        sandbox
            .write("b.json", building.to_string())
            .write("n.csv", "id,lat,lon\na,44.5,-101.25\nb,44.5,-101.251\n");
        sandbox.run("rss n.csv --propagation urban --buildings b.json -o rss.csv", 0).1
    };
    assert!(log(-101.2502).contains("put on its roof"));
    assert!(log(-101.2).contains("the nearest building is 4.0 km from any node"));
}
