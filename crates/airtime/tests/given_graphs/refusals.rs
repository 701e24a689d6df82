//! What a graph cannot be, and cannot be used for.

use airtime::radio::{BuiltLink, Equipment, NodeId};
use airtime::{Input, Settings, schedule, solve};

use crate::cases::Case;
use crate::commands::{CHAIN, sandbox};

#[test]
fn a_bad_row_is_named_with_its_cause() {
    let sandbox = sandbox();
    for (row, cause) in [
        ("b,e,0", "has a rate of 0"),
        ("b,e,-3", "has a rate of -3"),
        ("b,e,", "has no rate"),
        ("b,e,fast", "not a number"),
        ("a,b,7", "has a rate of 6 already"),
        ("b,b,6", "to itself"),
        ("b,,6", "to is empty"),
    ] {
        sandbox.write("l.csv", format!("from,to,rate_mbps\na,b,6\n{row}\n"));
        let line = "schedule --links l.csv --flows ends.csv --conflict-hops 1";
        sandbox.refuses(line, 2, &["l.csv, line 3", cause]);
    }
    for (rows, place, cause) in [
        (
            "from,to,other_from,other_to\na,b,c,e",
            "line 2",
            r#"no wireless link between "c" and "e""#,
        ),
        ("from,to,other_from,other_to\na,b,c,z", "line 2", r#""z" is not one of the nodes"#),
        ("from,to\na,b", "line 1", "no other_from column"),
    ] {
        sandbox.write("c.csv", rows);
        sandbox.refuses(&format!("{CHAIN} --conflicts c.csv"), 2, &["c.csv", place, cause]);
    }
    for (links, cause) in [
        ("from,to\na,e\n", "no rate_mbps column"),
        ("from,to,rate_mbps\n", "no links"),
        ("0,a,e,6\n", "put a header"),
    ] {
        sandbox.write("chain.csv", links);
        sandbox.refuses(&format!("{CHAIN} --conflict-hops 1"), 2, &["chain.csv", cause]);
    }
}

#[test]
fn flags_that_need_signals_are_refused() {
    let sandbox = sandbox();
    for flag in [
        "--rates adaptive",
        "--rates fixed",
        "--backoff 3",
        "--antennas nodes.csv",
        "--channels 2",
        "--radios 2",
        "--radio 802.11n",
        "--acks",
        "--rss nodes.csv",
        "--propagation shadowing",
        "--interference summed",
        "--conflicts pair.csv",
    ] {
        let name = flag.split(' ').next().unwrap();
        sandbox.refuses(&format!("{CHAIN} --conflict-hops 1 {flag}"), 2, &[name]);
    }
    sandbox.refuses(&format!("{CHAIN} --conflict-hops 0"), 2, &["at least 1"]);
    sandbox.refuses("schedule --conflicts pair.csv", 2, &["--conflicts needs --links"]);
}

#[test]
fn commands_that_need_signals_are_refused() {
    let sandbox = sandbox();
    sandbox.write("rss.csv", "from,to,rss_dbm\na,b,-60\n");
    sandbox.run(&format!("{CHAIN} --conflict-hops 1 -o r.json"), 0);
    sandbox.refuses("simulate r.json", 2, &["r.json", "a graph cannot be simulated"]);
    sandbox.refuses("verify r.json --rss rss.csv", 2, &["takes no signals"]);
    sandbox.refuses("plan nodes.csv --links chain.csv --conflict-hops 1", 2, &["a plan chooses"]);
}

#[test]
fn values_are_checked_as_files_are() {
    let mut request = Case::new(0).request();
    let network = solve(&request).unwrap().network;
    let mut settings = Settings::default();
    settings.equipment = Some(Equipment::default());
    assert!(schedule(&network, &settings).unwrap_err().to_string().contains("no signals"));
    request.conflict_hops = None;
    request.conflicts = Some(Input::Value(vec![[[0, 1], [2, 99]].map(|ends| ends.map(NodeId))]));
    assert!(solve(&request).unwrap_err().to_string().contains("have no wireless link"));
    request.links = Some(Input::Value(vec![BuiltLink::wireless(NodeId(0), NodeId(1))]));
    assert!(solve(&request).unwrap_err().to_string().contains("has no rate"));
}
