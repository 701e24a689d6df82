//! `airtime mwis` and `airtime color`, as a user runs them.

mod common;

use common::{Sandbox, assert_close};
use serde_json::json;

const PATH: &str = "p edge 3 2\ne 1 2\ne 2 3\n";

/// Mycielski's construction, applied `steps` times to a five-cycle.
fn mycielski(steps: usize) -> String {
    let (mut count, mut edges): (u32, Vec<(u32, u32)>) =
        (5, (1..=5).map(|v| (v, v % 5 + 1)).collect());
    for _ in 0..steps {
        edges = edges.iter().flat_map(|&(a, b)| [(a, b), (a + count, b), (a, b + count)]).collect();
        edges.extend((1..=count).map(|v| (v + count, 2 * count + 1)));
        count = 2 * count + 1;
    }
    format!("p edge {count} {}\n", edges.len())
        + &edges.iter().map(|(a, b)| format!("e {a} {b}\n")).collect::<String>()
}

#[test]
fn every_solver_gives_the_documented_result() {
    let sandbox = Sandbox::new();
    sandbox.write("path", PATH).write("real", format!("{PATH}n 2 2.5\nn 3 0.25\n"));
    for solver in ["native", "cliques", "edges"] {
        let mut result = sandbox.json(&format!("mwis path --solver {solver}"));
        assert!(result["seconds"].take().is_f64());
        assert_eq!(
            result,
            json!({"format": 1, "status": "optimal", "weight": 2, "bound": 2, "vertices": [1, 3], "seconds": null})
        );
        let clique = sandbox.json(&format!("mwis real --clique --solver {solver}"));
        assert_eq!((&clique["weight"], &clique["vertices"]), (&json!(3.5), &json!([1, 2])));
    }
    assert!(sandbox.run("mwis path", 0).0.contains("2: optimal"));
}

#[test]
fn the_wireless_graphs_reach_their_optima() {
    for row in include_str!("../../../data/graphs/expected.tsv").lines().skip(1) {
        let cells: Vec<&str> = row.split('\t').collect();
        let result =
            Sandbox::new().json(&format!("mwis data/graphs/{} --time-limit 300", cells[0]));
        assert_eq!(
            (result["status"].as_str(), result["weight"].to_string().as_str()),
            (Some("optimal"), cells[2])
        );
    }
}

#[test]
fn a_time_limit_gives_a_set_and_a_true_bound() {
    for solver in ["native", "cliques"] {
        let result = Sandbox::new().json(&format!(
            "mwis data/graphs/wireless/dense-2048-fair.graph --time-limit 0 --solver {solver}"
        ));
        assert_eq!(result["status"], "time-limit");
        assert!(
            (result["weight"].as_i64().unwrap()..=result["bound"].as_i64().unwrap())
                .contains(&271_515)
        );
    }
}

/// Larsen, Propp and Ullman: each step takes the fractional chromatic number from a to a + 1/a.
#[test]
fn mycielski_graphs_have_their_fractional_chromatic_numbers() {
    let (sandbox, mut expected) = (Sandbox::new(), 2.5);
    for steps in 0..4 {
        let result = sandbox.write("graph", mycielski(steps)).json("color graph --gap 0");
        assert_eq!(result["status"], "optimal");
        assert_close(&result["value"], expected);
        assert_close(&result["bound"], expected);
        expected += 1.0 / expected;
    }
}

#[test]
fn weights_are_demands() {
    let sandbox = Sandbox::new();
    let result =
        sandbox.write("graph", format!("{PATH}n 1 3\nn 2 0.5\nn 3 -1\n")).json("color graph");
    assert_close(&result["value"], 3.5);
    assert_eq!(
        (&result["sets"][0]["vertices"], &result["sets"][1]["vertices"]),
        (&json!([1]), &json!([2]))
    );
    assert_close(&result["sets"][1]["length"], 0.5);
    assert_eq!(sandbox.write("idle", "p edge 1 0\nn 1 0\n").json("color idle")["value"], 0.0);
    let far_apart =
        sandbox.write("wide", mycielski(1) + "n 1 1e-14\nn 2 1e9\n").json("color wide --gap 0");
    assert_close(&far_apart["value"], 1e9);
}

#[test]
fn bad_graphs_are_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("short", "p edge 3 3\ne 1 2\n").refuses(
        "color short",
        2,
        &["short, line 2", "cut short"],
    );
    sandbox.write("heavy", format!("{PATH}n 1 {0}\nn 2 {0}\n", i64::MAX)).refuses(
        "mwis heavy",
        2,
        &["heavy", "64 bits"],
    );
}
