//! Graphs on the command line, against values worked out by hand.

use serde_json::{Value, json};

use crate::common::{Sandbox, assert_close, changed};

pub(crate) const CHAIN: &str = "schedule --links chain.csv --flows ends.csv";
const RING: &str = "schedule --links ring.csv --flows round.csv";

/// A chain from a to e and a ring through them, with every link at 12 Mbps.
pub(crate) fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    let chain = "from,to,rate_mbps\na,b,12\nb,c,12\nc,d,12\nd,e,12\n";
    sandbox
        .write("chain.csv", chain)
        .write("ring.csv", format!("{chain}e,a,12\n"))
        .write("ends.csv", "from,to\na,e\n")
        .write("round.csv", "from,to\na,b\nb,c\nc,d\nd,e\ne,a\n")
        .write("pair.csv", "from,to,other_from,other_to\nb,a,c,d\n")
        .write(
            "nodes.csv",
            "id,gateway,homes,relay,uplink\na,1,0,1,2\nb,0,1,1,\nc,0,1,0,\nd,0,1,1,\ne,0,3,1,\n",
        );
    sandbox
}

/// That of a result which `verify` proves.
#[track_caller]
fn value(sandbox: &Sandbox, line: &str) -> Value {
    let mut result = sandbox.json(&format!("{line} --gap 0 -o r.json"));
    sandbox.run("verify r.json --strict", 0);
    result["value"].take()
}

#[test]
fn a_chain_and_a_ring_of_five_have_their_known_capacities() {
    let sandbox = sandbox();
    for (hops, turns) in [(1, 2.0), (2, 3.0), (3, 4.0), (u32::MAX, 4.0)] {
        assert_close(&value(&sandbox, &format!("{CHAIN} --conflict-hops {hops}")), 12.0 / turns);
    }
    assert_close(&value(&sandbox, &format!("{CHAIN} --conflicts pair.csv")), 12.0 / 3.0);
    // Cliques would allow a half.
    for flags in ["--routing joint", "--objective proportional", "--interference pairwise"] {
        assert_close(&value(&sandbox, &format!("{RING} --conflict-hops 1 {flags}")), 12.0 * 0.4);
    }
    assert_close(&value(&sandbox, &format!("{RING} --conflict-hops 2")), 12.0 / 5.0);
    let frame = &sandbox.json(&format!("{RING} --conflict-hops 1 --frame-slots 3"))["frame"];
    assert_close(&frame["value"], 12.0 / 3.0);
}

#[test]
fn gateways_and_limits_work_as_among_signals() {
    let sandbox = sandbox();
    sandbox.write("routes.csv", "a,b,c\n");
    for (flags, expected) in [
        ("nodes.csv --links chain.csv", 12.0 / 7.0),
        ("nodes.csv --links chain.csv --demands homes --traffic both", 12.0 / 22.0),
        ("nodes.csv --links chain.csv --relays relay", 12.0 / 3.0),
        ("nodes.csv --links chain.csv --uplinks uplink", 2.0 / 4.0),
        ("nodes.csv --links chain.csv --without e", 12.0 / 5.0),
        ("nodes.csv --links chain.csv --add-gateways 1", 12.0 / 2.0),
        ("--links chain.csv --gateways 1", 12.0 / 4.0),
        ("--links chain.csv --routes routes.csv", 12.0 / 2.0),
    ] {
        let found = value(&sandbox, &format!("schedule {flags} --conflict-hops 1"));
        assert_close(&found, expected);
    }
}

#[test]
fn a_slow_link_still_joins_its_ends_but_a_wire_or_an_absent_node_does_not() {
    let sandbox = sandbox();
    sandbox.write("two.csv", "from,to\na,b\nc,d\n");
    for (rows, flags, expected) in [
        ("b,c,1,\n", "--conflict-hops 2 --min-rate 2", 6.0),
        ("b,c,1,fibre\n", "--conflict-hops 2", 12.0),
        ("b,x,1,\nx,c,1,\n", "--conflict-hops 3", 6.0),
        ("b,x,1,\nx,c,1,\n", "--conflict-hops 3 --without x", 12.0),
        ("x,a,1,\n", "--conflicts pair.csv --without x", 6.0),
    ] {
        sandbox.write("l.csv", format!("from,to,rate_mbps,kind\n{rows}a,b,12,\nc,d,12,\n"));
        let line = format!("schedule --links l.csv --flows two.csv {flags}");
        assert_close(&value(&sandbox, &line), expected);
    }
}

#[test]
fn tables_come_in_the_forms_that_people_have() {
    let sandbox = sandbox();
    sandbox.write("back.csv", "from,to\nc,a\n");
    let line = "schedule --links l.csv --flows back.csv --conflict-hops 1";
    for links in [
        "from,to,rate_mbps\na,b,6\nb,c,3\na,b,6\n",
        "from,to,rate_mbps\na,b,50\nb,a,6\nb,c,3\n",
        "source;target;Rate (kbps)\na;b;6000\nb;c;3000\n",
        "a b 6\nb c 3\n",
        "u,v,capacity\na,b,6\nb,c,3\n",
        "from,to,kind,rate_mbps,capacity_mbps\na,b,wifi,6,\nb,c,fibre,,2\n",
        r#"{"links": [{"source": "a", "target": "b", "rate_mbps": 6}, {"source": "b", "target": "c", "rate_mbps": 3}]}"#,
    ] {
        assert_close(&value(sandbox.write("l.csv", links), line), 2.0);
    }
    sandbox.write("l.csv", "from,to,weight\na,b,6\nb,c,3\n");
    assert_close(&value(&sandbox, &format!("{line} --column links.rate=weight")), 2.0);
    for (conflicts, turns) in [
        ("a,b,c,d\n", 3.0),
        ("u1 v1 u2 v2\na b d c\n", 3.0),
        ("from,to,other_from,other_to\n", 2.0),
        ("from,to,other_from,other_to\na,b,b,a\n", 2.0),
    ] {
        sandbox.write("c.csv", conflicts);
        assert_close(&value(&sandbox, &format!("{CHAIN} --conflicts c.csv")), 12.0 / turns);
    }
}

#[test]
fn among_signals_a_column_of_rates_is_still_only_the_capacity_of_wires() {
    let sandbox = sandbox();
    sandbox
        .write("near.csv", "id,x,y,gateway\na,0,0,1\nb,30,0,0\nc,60,0,0\n")
        .write("l.csv", "from,to,kind,rate_mbps\na,b,wifi,1\nb,c,fibre,20\n");
    let result = sandbox.json("schedule near.csv --links l.csv");
    assert_close(&result["value"], 20.0);
    assert!(result.get("graph").is_none());
}

#[test]
fn the_summary_the_page_and_the_exports_say_nothing_of_signals() {
    let sandbox = sandbox();
    let files = "--report r.html --metis r.graph --routers r.csv --csv s.csv --geojson r.geojson";
    let line = format!("schedule nodes.csv --links chain.csv --conflicts pair.csv {files}");
    let summary = sandbox.run(&line, 0).0;
    assert!(summary.contains("4 links, with conflicts at shared nodes and in 1 listed pair"));
    assert!(!summary.contains("simulate"), "{summary}");
    let page = sandbox.read("r.html");
    assert!(page.contains("Twice the rate") && !page.contains("Another channel"));
    assert!(sandbox.read("r.graph").lines().any(|line| line.starts_with("4 4")));
    assert!(sandbox.read("r.csv").contains("e,1,a,d,4,,,"));
    sandbox.refuses(&format!("{line} -o pair.csv"), 2, &["pair.csv"]);
}

#[test]
fn verify_holds_a_stored_result_to_its_graph() {
    let sandbox = sandbox();
    let stored = include_str!("../../../formats/tests/fixtures/result-3-graph.json");
    sandbox.write("r.json", stored).run("verify r.json --strict", 0);
    let sound: Value = serde_json::from_str(stored).unwrap();
    for (field, new, cause) in [
        ("/graph/conflicts", json!([[0, 2], [0, 3], [1, 3]]), "conflict"),
        ("/graph/conflict_hops", json!(3), "conflict"),
        ("/graph/conflicts", json!([]), "do not prove the bound"),
        ("/graph/conflicts", json!([[0, 4]]), "is not one of"),
        ("/graph/conflict_hops", json!(0), "hops"),
        ("/graph/links/0/rate_mbps", json!(11), "does not run at 12"),
        ("/links/0/rate_mbps", json!(13), "does not run at 13"),
        ("/graph/links/0/to", json!("a"), "to itself"),
        ("/graph", json!(null), "only one of a graph"),
        ("/interference", json!("summed"), "pairwise"),
        ("/format", json!(1), "format 3"),
    ] {
        changed(&sandbox, &sound, |result| *result.pointer_mut(field).unwrap() = new.clone())
            .refuses("verify r.json", 1, &[cause]);
    }
    let shortcut = json!({"from": "a", "to": "e", "rate_mbps": 12});
    let add = |result: &mut Value| {
        result["graph"]["links"].as_array_mut().unwrap().push(shortcut.clone())
    };
    changed(&sandbox, &sound, add).refuses("verify r.json", 1, &["prices"]);
}
