//! Routes that are chosen with the schedule, the proof over all routes, and a start from an earlier result.

mod common;

use airtime::formats::Route;
use airtime::radio::NodeId;
use airtime::scheduler::Objective;
use airtime::{Request, Routing, Site, solve};
use common::{Sandbox, changed};
use rand::{RngExt, SeedableRng};
use serde_json::{Value, json};

const ROOFTOPS: &str = "schedule data/rooftops.csv --rss data/faults/routes/rss2.csv";

fn value(result: &Value) -> f64 {
    result["value"].as_f64().unwrap()
}

fn paths(result: &Value) -> Vec<&Value> {
    result["flows"].as_array().unwrap().iter().map(|flow| &flow["path"]).collect()
}

#[test]
fn a_bound_over_all_routes_carries_its_proof() {
    let sandbox = Sandbox::new();
    // The cliques leave 14%, so only the semidefinite bound ends this search before its limit.
    let flags = "--routing joint --gap 0.1 --time-limit 40";
    let sound = sandbox.json(&format!("schedule data/networks/sparse-128/nodes.csv {flags}"));
    assert_eq!(
        (&sound["status"], &sound["proof"]["kind"]),
        (&json!("within-gap"), &json!("semidefinite"))
    );
    changed(&sandbox, &sound, |_| {}).run("verify r.json --strict --time-limit inf", 0);
    let checker = concat!(env!("CARGO_MANIFEST_DIR"), "/../../xtask/tools/check_schedule.py");
    let checked = || {
        let output = std::process::Command::new("python3")
            .args(["-B", checker])
            .arg(sandbox.path("r.json"))
            .output();
        String::from_utf8(output.unwrap().stdout).unwrap()
    };
    assert!(checked().ends_with("(proved)\n"), "{}", checked());

    let refused = |edit: &dyn Fn(&mut Value)| {
        changed(&sandbox, &sound, edit).refuses("verify r.json --time-limit inf", 1, &["prices"]);
        assert!(checked().starts_with("fault"));
    };
    refused(&|result| result["proof"]["vectors"][0][0] = json!(7.0));
    // Links that carry nothing come last. Without their prices, or without them, they are free shortcuts.
    let idle = |result: &Value| {
        result["links"].as_array().unwrap().iter().position(|link| link["utilisation"] == 0.0)
    };
    let idle = idle(&sound).unwrap();
    refused(&|result| {
        result["links"].as_array_mut().unwrap()[idle..]
            .iter_mut()
            .for_each(|link| link["price"] = json!(0.0))
    });
    refused(&|result| {
        result["links"].as_array_mut().unwrap().truncate(idle);
        let listed = result["proof"]["links"].as_array().unwrap().clone();
        for list in ["links", "vectors", "multipliers"] {
            let mut links = listed.iter();
            let is_kept = |_: &Value| links.next().unwrap().as_u64().unwrap() < idle as u64;
            result["proof"][list].as_array_mut().unwrap().retain(is_kept);
        }
    });
}

/// The best of all forests from the gateway, which is node 0. `None` if some router has no path.
fn best_forest(request: &Request, nodes: u32) -> Option<f64> {
    let value = |code: u32| {
        let parent =
            |node: &NodeId| (node.0 > 0).then(|| NodeId(code / nodes.pow(node.0 - 1) % nodes));
        let route = |router: u32| {
            let mut path: Vec<_> =
                std::iter::successors(Some(NodeId(router)), parent).take(nodes as usize).collect();
            path.reverse();
            (path[0].0 == 0).then(|| Route::new(path, 1.0))
        };
        let mut given = request.clone();
        given.routing = Routing::Given((1..nodes).map(route).collect::<Option<_>>()?);
        Some(solve(&given).ok()?.throughput.0)
    };
    (0..nodes.pow(nodes - 1)).filter_map(value).reduce(f64::max)
}

#[test]
fn auto_matches_the_best_forest_of_a_small_network() {
    let mut compared = 0;
    for seed in 0..16 {
        let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(seed);
        let site = |node: u32| {
            let (id, at) = (format!("n{node}"), [(); 2].map(|()| rng.random_range(0.0..1000.0)));
            if node == 0 { Site::gateway(id, at) } else { Site::router(id, at) }
        };
        let mut request = Request::new((0..6).map(site));
        request.objective = if seed % 4 == 3 { Objective::Proportional } else { Objective::MaxMin };
        let Some(best) = best_forest(&request, 6) else { continue };
        assert!(solve(&request).unwrap().throughput.0 > 0.997 * best, "seed {seed}");
        compared += 1;
    }
    assert!(compared >= 10, "{compared}");
}

#[test]
fn auto_with_time_finds_the_best_known_routes() {
    let sandbox = Sandbox::new();
    let known = value(&sandbox.json(&format!("{ROOFTOPS} --routes data/faults/routes/routes.csv")));
    assert!(value(&sandbox.json(&format!("{ROOFTOPS} --time-limit 600"))) > 0.998 * known);
}

#[test]
fn a_start_is_kept_unless_other_routes_do_better() {
    let sandbox = Sandbox::new();
    let known =
        sandbox.json(&format!("{ROOFTOPS} --routes data/faults/routes/routes.csv -o known.json"));
    let sorted = |result| {
        let mut paths = paths(result);
        paths.sort_by_key(|path| path.to_string());
        paths
    };
    let hasty = sandbox.json(&format!("{ROOFTOPS} --start known.json --time-limit 0 -o r.json"));
    assert!(value(&hasty) >= value(&known) * (1.0 - 1e-9) && sorted(&hasty) == sorted(&known));
    sandbox.run("verify r.json --rss data/faults/routes/rss2.csv", 0);

    let split = sandbox.json(&format!("{ROOFTOPS} --routing joint -o split.json"));
    for flags in ["", "--rates adaptive", "--channels 2"] {
        let again = format!(
            "{ROOFTOPS} --routing joint --start split.json --time-limit 0 -o r.json {flags}"
        );
        assert!(value(&sandbox.json(&again)) >= value(&split) * (1.0 - 1e-9), "{flags}");
        sandbox.run("verify r.json --rss data/faults/routes/rss2.csv", 0);
    }

    let poor = sandbox.json(&format!("{ROOFTOPS} --routing shortest -o poor.json"));
    assert!(value(&sandbox.json(&format!("{ROOFTOPS} --start poor.json"))) > 1.02 * value(&poor));
}

#[test]
fn a_start_may_have_lost_nodes_or_gained_traffic() {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("{ROOFTOPS} --routes data/faults/routes/routes.csv -o known.json"), 0);
    for flags in
        ["--without Chapel", "--traffic both", "--min-rate 18", "--objective sum", "--acks"]
    {
        for routing in ["auto", "joint"] {
            sandbox.run(&format!("{ROOFTOPS} --start known.json --routing {routing} --time-limit 0.1 -o r.json {flags}"), 0);
            sandbox.run("verify r.json --rss data/faults/routes/rss2.csv --time-limit 0.2", 0);
        }
    }
    sandbox.refuses(
        &format!("{ROOFTOPS} --start known.json --routing shortest"),
        2,
        &["--start", "auto"],
    );
    sandbox.refuses(
        "schedule data/networks/tiny-9/nodes.csv --start known.json",
        2,
        &["known.json", "another network"],
    );
    sandbox.write("bad.json", "{").refuses(
        &format!("{ROOFTOPS} --start bad.json"),
        2,
        &["bad.json, line 1"],
    );
}

#[test]
fn a_proof_may_price_uplinks() {
    let sandbox = Sandbox::new();
    let network = "data/faults/priced-uplinks/nodes.csv --uplinks up --routes data/faults/priced-uplinks/routes.csv";
    let result = sandbox.json(&format!(
        "schedule {network} --objective proportional --gap 0.007 --time-limit 40 -o r.json"
    ));
    let links = result["links"].as_array().unwrap().len() as u64;
    assert!(
        result["proof"]["links"]
            .as_array()
            .unwrap()
            .iter()
            .any(|link| link.as_u64().unwrap() >= links)
    );
    sandbox.run("verify r.json --strict --time-limit inf", 0);
}

#[test]
fn a_routing_lp_that_fails_leaves_the_other_routes() {
    let sandbox = Sandbox::new();
    let network = "schedule --links data/faults/far-rates/links.csv --flows data/faults/far-rates/flows.csv --conflict-hops 2";
    let shortest = value(&sandbox.json(&format!("{network} --routing shortest")));
    for routing in ["auto", "joint"] {
        assert!(
            value(&sandbox.json(&format!("{network} --routing {routing} -o r.json")))
                >= 0.999 * shortest
        );
        sandbox.run("verify r.json", 0);
    }
}
