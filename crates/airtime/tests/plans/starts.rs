//! `--start`.

use std::collections::BTreeMap;

use serde_json::Value;

use super::common::Sandbox;
use super::{PROVIDER, SMALL, number};

/// By node and label, each radio's channel and azimuth.
fn settings(plan: &Value) -> BTreeMap<String, [f64; 2]> {
    let radios = plan["radios"].as_array().unwrap().iter();
    radios
        .map(|it| {
            (
                format!("{} {}", it["node"], it["label"]),
                [number(&it["channel"]), number(&it["azimuth_deg"])],
            )
        })
        .collect()
}

/// The radios that differ are just those that are listed. Returns their number.
#[track_caller]
fn listed_changes(before: &Value, after: &Value) -> usize {
    let (was, is) = (settings(before), settings(after));
    let exists = |key: &&String| {
        after["nodes"].as_array().unwrap().iter().any(|it| key.starts_with(&it["id"].to_string()))
    };
    let mut differing: Vec<&String> = was
        .keys()
        .chain(is.keys())
        .filter(exists)
        .filter(|&key| was.get(key) != is.get(key))
        .collect();
    differing.sort();
    differing.dedup();
    let changes = after["changes"].as_array().unwrap().iter().filter(|it| it.get("peer").is_none());
    let mut listed: Vec<String> =
        changes.map(|it| format!("{} {}", it["node"], it["radio"])).collect();
    listed.sort();
    assert!(listed.iter().eq(differing), "{listed:?}");
    listed.len()
}

#[test]
fn a_new_home_changes_few_radios() {
    let sandbox = Sandbox::new();
    let before = sandbox.json(&format!("{PROVIDER} --without H05 --time-limit 2 -o before"));
    let after = sandbox.json(&format!("{PROVIDER} --start before/plan.json --time-limit 2"));
    assert!((1..20).contains(&listed_changes(&before, &after)), "{}", after["changes"]);
    assert_eq!(
        after["flows"].as_array().unwrap().len(),
        before["flows"].as_array().unwrap().len() + 1
    );
    assert!(number(&after["value"]) >= number(&after["start"]["value"]));
}

#[test]
fn it_never_gives_less_than_its_start_or_the_rule() {
    let sandbox = Sandbox::new();
    let poor = sandbox.json(
        "plan data/networks/small-28/nodes.csv --routes data/networks/small-28/routes.csv -o poor",
    );
    let good = sandbox.json(&format!("{SMALL} --start poor/plan.json --time-limit 3 -o good"));
    assert!(
        listed_changes(&poor, &good) > 5
            && number(&good["value"]) >= number(&good["usual"]["value"])
    );
    let again = sandbox.json(&format!("{SMALL} --start good/plan.json --time-limit 3"));
    listed_changes(&good, &again);
    assert!(number(&again["value"]) >= number(&again["start"]["value"]));
    let is_whole = good.get("rough").or(again.get("rough")).is_none();
    assert!(!is_whole || number(&again["value"]) >= number(&good["value"]));
}

#[test]
fn a_channel_that_is_withdrawn_is_left() {
    let sandbox = Sandbox::new();
    let line = "plan data/networks/tiny-16/nodes.csv --radios 2 --mac polled --time-limit 1";
    let before = sandbox.json(&format!("{line} --channel-list 1,6,11,36 -o p"));
    let after = sandbox.json(&format!("{line} --channel-list 1,6,11,40 --start p/plan.json"));
    listed_changes(&before, &after);
    assert!(settings(&after).values().all(|[channel, _]| *channel != 36.0));
    assert!(number(&after["value"]) >= number(&before["value"]));
}

#[test]
fn a_radio_of_another_kind_is_taken_down_and_put_up() {
    let sandbox = Sandbox::new();
    sandbox.write("n.csv", "id,x,y,gateway\nhall,0,0,1\nmill,90,0,0\n");
    let line = "plan n.csv --antennas a.csv --mac polled";
    sandbox.write("a.csv", "node,name,gain_dbi\nmill,omni,3\n").run(&format!("{line} -o p"), 0);
    sandbox.write("a.csv", "node,name,gain_dbi\nmill,omni,9\n");
    let plan = sandbox.json(&format!("{line} --start p/plan.json"));
    let actions =
        Vec::from_iter(plan["changes"].as_array().unwrap().iter().map(|it| &it["action"]));
    assert_eq!(actions, ["add", "remove", "relink"]);
    let warnings = sandbox.run(&format!("{line} --start p/plan.json --radio 802.11n"), 0).1;
    assert!(warnings.contains("was for another radio"), "{warnings}");
    sandbox.refuses(&format!("{line} --start n.csv"), 2, &["n.csv", "not a plan.json"]);
}
