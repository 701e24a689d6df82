//! `auto` and `joint` routing, demands, and proportional fairness at size.

mod common;

use common::{Sandbox, assert_close, on_routes};
use serde_json::json;

const SMALL: &str = "schedule data/networks/small-28/nodes.csv";

#[test]
fn auto_routing_beats_the_other_two() {
    let value = |routing| {
        let (sandbox, nodes) = (Sandbox::new(), "data/networks/sparse-128/nodes.csv");
        let result = sandbox.json(&format!("schedule {nodes} --interference pairwise --routing {routing} --time-limit 1e6 -o r.json"));
        sandbox.run("verify r.json", 0);
        result["value"].as_f64().unwrap()
    };
    assert!(value("auto") >= 1.1 * value("shortest").max(value("max-flow")));
}

#[test]
fn joint_routing_reaches_the_capacity_and_proves_it() {
    let sandbox = Sandbox::new();
    for (model, capacity) in [("summed", 1.496_444_6), ("pairwise", 1.518_404_9)] {
        let mut result = sandbox.json(&format!(
            "{SMALL} --routing joint --interference {model} --gap 0 --time-limit 300 -o r.json"
        ));
        assert_eq!(
            (&result["status"], &result["routing"]["method"]),
            (&json!("optimal"), &json!("joint"))
        );
        assert_close(&result["value"], capacity);
        assert!(sandbox.run("verify r.json", 0).0.contains("is proved"));

        // Without its idle links the proof has free detours, and covers only the routes used.
        let used: Vec<u64> = result["slots"]
            .as_array()
            .unwrap()
            .iter()
            .flat_map(|slot| slot["links"].as_array().unwrap())
            .map(|link| link.as_u64().unwrap())
            .collect();
        result["links"].as_array_mut().unwrap().truncate(*used.iter().max().unwrap() as usize + 1);
        sandbox.write("bad.json", result.to_string()).refuses("verify bad.json", 1, &["prices"]);
    }
}

#[test]
fn joint_routing_gives_a_valid_answer_at_any_limit() {
    let sandbox = Sandbox::new();
    for flags in [
        "--time-limit 0",
        "--time-limit 0.05",
        "--time-limit 1 --objective proportional --interference pairwise",
    ] {
        let result = sandbox.json(&format!("{SMALL} --routing joint {flags} -o r.json"));
        assert!(result["bound"].as_f64().unwrap() >= 1.4964);
        sandbox.run("verify r.json", 0);
    }
}

#[test]
fn a_demand_of_two_counts_as_two_flows() {
    let sandbox = Sandbox::new();
    sandbox
        .write("n.csv", "id,x,y\na,0,0\nb,90,0\nc,-400,0\n")
        .write("weighed.csv", "a,b,demand=2\na,c\n")
        .write("twice.csv", "a,b\na,b\na,c\n");
    for objective in ["max-min", "proportional"] {
        let result = |routes| {
            sandbox.json(&format!(
                "schedule n.csv --routes {routes}.csv --objective {objective} --gap 0 -o r.json"
            ))
        };
        let (twice, weighed) = (result("twice"), result("weighed"));
        assert_close(&weighed["value"], twice["value"].as_f64().unwrap());
        assert_eq!(
            (&weighed["flows"][0]["demand"], weighed["flows"][1].get("demand")),
            (&json!(2.0), None)
        );
        assert!(sandbox.run("verify r.json", 0).0.contains("is proved"));
    }
}

#[test]
fn proportional_fairness_closes_on_a_large_network() {
    let flags =
        "--objective proportional --interference pairwise --gap 0.02 --time-limit 300 -o r.json";
    let sandbox = Sandbox::new();
    assert_eq!(
        sandbox.json(&format!("{} {flags}", on_routes("sparse-512")))["status"],
        "within-gap"
    );
    assert!(sandbox.run("verify r.json", 0).0.contains("is proved"));
}
