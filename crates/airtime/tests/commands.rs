//! `generate`, `rss` and `verify`, as a user runs them.

mod common;

use common::{Sandbox, assert_close, on_routes};
use serde_json::{Value, json};

#[test]
fn generated_signals_follow_from_the_nodes_and_the_seed() {
    let sandbox = Sandbox::new();
    sandbox.run("generate --nodes 48 -o plain", 0);
    assert!(
        sandbox.read("plain/nodes.csv").lines().count() == 49
            && !sandbox.path("plain/rss.csv").exists()
    );
    sandbox.run("generate --nodes 48 --propagation shadowing --seed 9 -o net", 0);
    sandbox.run("rss net/nodes.csv --propagation shadowing --seed 9 -o rss.csv", 0);
    assert_eq!(sandbox.read("rss.csv"), sandbox.read("net/rss.csv"));

    let schedule = "schedule net/nodes.csv --routing shortest --interference pairwise --gap 0";
    let modelled =
        sandbox.json(&format!("{schedule} --propagation shadowing --seed 9 -o modelled.json"));
    let measured = sandbox.json(&format!("{schedule} --rss rss.csv -o measured.json"));
    assert_close(&modelled["value"], measured["value"].as_f64().unwrap());
    sandbox.run("verify modelled.json", 0);
    sandbox.run("verify measured.json --rss rss.csv", 0);
    sandbox.refuses("verify measured.json", 2, &["--rss"]);
    sandbox.refuses("generate --nodes 48 --rate 11 -o net", 2, &["11 Mbps", "24"]);
}

#[test]
fn verify_rejects_damaged_results() {
    let sandbox = Sandbox::new();
    let sound = sandbox
        .json("schedule data/networks/small-28/nodes.csv --routing shortest --gap 0 -o r.json");
    assert!(sandbox.run("verify r.json", 0).0.contains("is proved"));
    let scale = |value: &mut Value, factor: f64| *value = json!(value.as_f64().unwrap() * factor);
    let check = |words: &str, damage: &dyn Fn(&mut Value)| {
        let mut result = sound.clone();
        damage(&mut result);
        sandbox.write("bad.json", result.to_string()).refuses(
            "verify bad.json",
            1,
            &["does not hold", words],
        );
    };
    check("not the stated", &|r| scale(&mut r["value"], 1.001));
    check("below the value", &|r| scale(&mut r["bound"], 0.999));
    check("status is optimal", &|r| scale(&mut r["bound"], 1.001));
    check("more than 1", &|r| scale(&mut r["slots"][0]["share"], 1.5));
    check("carries", &|r| scale(&mut r["flows"][0]["rate_mbps"], 100.0));
    check("does not run at", &|r| scale(&mut r["links"][0]["rate_mbps"], 2.0));
    check("does not run at", &|r| r["radio"]["power_dbm"] = json!(0));
    check("cannot be decoded", &|r| {
        r["slots"][0]["links"] = (0..r["links"].as_array().unwrap().len()).collect()
    });
    check("does not exist", &|r| r["slots"][0]["links"].as_array_mut().unwrap().push(json!(999)));
    check("has no flow", &|r| drop(r["flows"].as_array_mut().unwrap().pop()));
    check("not a listed link", &|r| r["flows"][0]["path"].as_array_mut().unwrap().reverse());
    check("has no links", &|r| r["flows"][0]["path"] = json!([]));
    check("not the ones listed", &|r| r["unreachable"] = json!(["n0"]));
    check("do not prove", &|r| {
        r["links"].as_array_mut().unwrap().iter_mut().for_each(|link| link["price"] = json!(1))
    });
    check("prove no bound", &|r| r["links"][0]["price"] = json!(-1));
    check("is not one of", &|r| r["objective"] = json!("best"));
    sandbox.write("cut.json", &sound.to_string()[..300]).refuses(
        "verify cut.json",
        2,
        &["cut.json, line 1"],
    );
}

#[test]
fn a_pairwise_schedule_does_not_pass_as_summed() {
    let sandbox = Sandbox::new();
    let rss = "--rss data/networks/three-links/rss.csv";
    let mut result =
        sandbox.json(&format!("{} {rss} --interference pairwise", on_routes("three-links")));
    result["interference"] = json!("summed");
    sandbox.write("r.json", result.to_string()).refuses(
        &format!("verify r.json {rss}"),
        1,
        &["cannot be decoded"],
    );
}
