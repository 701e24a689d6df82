//! `airtime plan`, and the other commands on a plan.

#[path = "../common/mod.rs"]
mod common;
mod refusals;
mod starts;
mod tables;

use common::{Sandbox, changed};
use serde_json::{Value, json};

const HILLS: &str = "--terrain data/hills/terrain.tif";
const PROVIDER: &str = "plan data/valleys/sites.csv --antennas data/valleys/hardware.csv --radio 802.11ac-40 \
    --demands units --propagation terrain --terrain data/hills/terrain.tif --channels 6 --mac polled";
const SMALL: &str = "plan data/networks/small-28/nodes.csv --channels 3 --radios 2";

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

#[test]
fn the_walks_of_the_manual_run_and_show_what_they_print() {
    let page = include_str!("../../../../docs/plans.md").replace("\\\n", "");
    let sandbox = Sandbox::new();
    let blocks: Vec<&str> = page.split("```").skip(1).step_by(2).collect();
    let labels = |text: &str| -> Vec<String> {
        text.lines()
            .filter_map(|line| line.split(' ').next())
            .filter(|it| !it.is_empty())
            .map(str::to_owned)
            .collect()
    };
    let mut compared = 0;
    for (block, next) in blocks.iter().zip(blocks[1..].iter().chain([&""])) {
        let commands = block.strip_prefix("sh\n").into_iter().flat_map(str::lines);
        let run = |line: &str| sandbox.run(line.strip_prefix("airtime ").unwrap(), 0).0;
        let printed: Vec<String> = commands.map(run).collect();
        if let Some((first, shown)) = printed.first().zip(next.strip_prefix("text\n")) {
            let own = labels(first);
            assert!(labels(shown).iter().all(|label| own.contains(label)), "{first}");
            compared += 1;
        }
    }
    assert_eq!(compared, 3);
    assert!(sandbox.read("village/report.html").contains("Radios to put up"));
    assert!(sandbox.read("provider/plan.kml").contains("<name>Exchange: sector 1, channel "));
    assert!(!sandbox.path("village/plan.kml").exists());
}

#[test]
fn wifi_plans_beat_the_usual_rule_and_simulate_to_their_value() {
    let sandbox = Sandbox::new();
    let plan = sandbox.json(&format!(
        "{SMALL} --routes data/networks/small-28/routes.csv --time-limit 3 --seed 4 -o p"
    ));
    assert!(number(&plan["value"]) > 1.5 * number(&plan["usual"]["value"]), "{}", plan["value"]);
    assert!(number(&plan["value"]) <= number(&plan["bound"]));
    let simulation = sandbox.json("simulate p/plan.json --seed 4 --report s.html --ns3 check");
    let is_whole = plan.get("rough").is_none();
    assert!(!is_whole || simulation["sustained_mbps"] == plan["value"]);
    assert_eq!(
        simulation["links"].as_array().unwrap().len(),
        plan["links"].as_array().unwrap().len()
    );
    assert!(sandbox.read("s.html").contains("Radios to put up"));
    assert!(sandbox.run("verify p/plan.json", 0).0.starts_with("The plan can be built"));
    sandbox.run("simulate p/plan.json --mac greedy --load 1 --seconds 1", 0);
    sandbox.refuses("simulate p/plan.json --mac frame", 2, &["p/plan.json", "no schedule"]);
}

/// The value and each flow's rate.
fn raise(plan: &mut Value, factor: f64) {
    plan["value"] = json!(number(&plan["value"]) * factor);
    plan["bound"] = json!(number(&plan["bound"]) * factor);
    for flow in plan["flows"].as_array_mut().unwrap() {
        flow["rate_mbps"] = json!(number(&flow["rate_mbps"]) * factor);
    }
}

#[test]
fn verify_rejects_a_turned_antenna_a_changed_channel_and_a_raised_value() {
    let sandbox = Sandbox::new();
    let sound = sandbox.json(&format!("{PROVIDER} --time-limit 1"));
    let verify = format!("verify r.json {HILLS}");
    assert!(changed(&sandbox, &sound, |_| {}).run(&verify, 0).0.contains("The ceiling of"));
    let rejects = |change: &dyn Fn(&mut Value), words: &str| {
        changed(&sandbox, &sound, change).refuses(&verify, 1, &["does not hold", words]);
    };
    let radios = sound["radios"].as_array().unwrap();
    let first = |name: &str| radios.iter().position(|radio| radio["name"] == name).unwrap();
    let (sector, panel) = (first("sector"), first("panel"));
    for radio in [sector, panel] {
        let own = |field: &str| number(&radios[radio][field]);
        rejects(
            &|plan| plan["radios"][radio]["azimuth_deg"] = json!(own("azimuth_deg") + 10.0),
            "",
        );
        rejects(
            &|plan| plan["radios"][radio]["channel"] = json!((own("channel") as u32 + 1) % 6),
            "",
        );
        rejects(&|plan| plan["radios"][radio]["gain_dbi"] = json!(40.0), "none of those at hand");
    }
    rejects(&|plan| raise(plan, 1.001), "carry only");
    rejects(&|plan| plan["value"] = json!(number(&sound["value"]) * 0.5), "rate of flow 0");
    rejects(&|plan| plan["bound"] = json!(number(&sound["bound"]) * 0.999), "");
    rejects(&|plan| plan["links"][0]["rate_mbps"] = json!(9000.0), "runs at");
    rejects(&|plan| plan["efficiency"] = json!(1.5), "efficiency");
    rejects(&|plan| _ = plan["flows"].as_array_mut().unwrap().pop(), "");
    rejects(&|plan| plan["links"][0]["to_radio"] = json!(4000), "");
    sandbox.refuses("verify r.json", 2, &["--terrain"]);

    let wifi = sandbox.json("plan data/networks/tiny-9/nodes.csv --channels 2 --radios 2");
    assert!(changed(&sandbox, &wifi, |_| {}).run("verify r.json --strict", 0).0.contains("again"));
    changed(&sandbox, &wifi, |plan| raise(plan, 1.01)).refuses(
        "verify r.json",
        1,
        &["sustains only"],
    );
}

#[test]
fn a_plan_of_format_1_opens() {
    let sandbox = Sandbox::new();
    sandbox.write("plan.json", include_str!("../../../formats/tests/fixtures/plan-1.json"));
    assert!(sandbox.run("verify plan.json --strict", 0).0.contains("its cells carry"));
    sandbox.run("simulate plan.json --load 1 --seconds 1", 0);
}

#[test]
fn a_plan_with_only_its_main_fields_is_checked_as_far_as_it_can_be() {
    let node =
        |id: &str, x: f64| json!({"id": id, "x_m": x, "y_m": 0, "z_m": 2, "gateway": x == 0.0});
    let plan = json!({
        "format": 1, "kind": "plan", "mac": "polled", "efficiency": 0.5, "value": 13.5, "bound": 20,
        "nodes": [node("a", 0.0), node("b", 50.0)], "unreachable": [],
        "radios": [{"node": "a", "channel": 3}, {"node": "b", "channel": 3}],
        "links": [{"from": "a", "to": "b", "from_radio": 0, "to_radio": 1, "rate_mbps": 54}],
        "flows": [{"path": ["a", "b"], "demand": 2, "rate_mbps": 27}],
    });
    let printed = Sandbox::new().write("p.json", plan.to_string()).run("verify p.json", 0).0;
    assert!(
        printed.contains("carry 13.5") && printed.contains("Not checked: the ceiling"),
        "{printed}"
    );
}

#[test]
fn no_time_still_gives_a_plan_that_says_its_value_is_rough() {
    let sandbox = Sandbox::new();
    let line =
        "plan data/networks/sparse-512/nodes.csv --channels 3 --radios 2 --time-limit 0 -o p";
    assert!(sandbox.run(line, 0).0.contains("a rough guess"));
    assert!(
        sandbox.run("verify p/plan.json --time-limit 0", 0).0.contains("Not checked: the value")
    );
    sandbox.run("verify p/plan.json --time-limit 0 --strict", 1);
}
