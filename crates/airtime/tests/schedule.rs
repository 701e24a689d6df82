//! `airtime schedule`, as a user runs it.

mod common;

use common::{Sandbox, assert_close, on_routes};
use serde_json::json;

const STAR: &str = "id,x,y,gateway\na,0,0,1\nb,90,0,0\nc,-90,0,0\n";

#[test]
fn the_result_has_the_documented_fields() {
    let sandbox = Sandbox::new();
    let result =
        sandbox.write("star.csv", STAR).json("schedule star.csv --routing max-flow -o result.json");
    let expected = json!({
        "format": 1, "status": "optimal", "objective": "max-min", "interference": "summed", "acks": false,
        "routing": {"method": "max-flow", "value": 27.0}, "unreachable": [], "propagation": "two-ray", "seed": 0,
        "links": [{"from": "a", "to": "b", "rate_mbps": 54.0, "price": 0.5, "utilisation": 0.5},
                  {"from": "a", "to": "c", "rate_mbps": 54.0, "price": 0.5, "utilisation": 0.5}],
        "slots": [{"share": 0.5, "links": [0]}, {"share": 0.5, "links": [1]}],
    });
    for (key, value) in expected.as_object().unwrap() {
        assert_eq!(&result[key], value, "{key}");
    }
    assert_eq!(
        result["nodes"][1],
        json!({"id": "b", "x_m": 90.0, "y_m": 0.0, "z_m": 1.5, "gateway": false})
    );
    assert_eq!(result["flows"][1]["path"], json!(["a", "c"]));
    [&result["value"], &result["bound"], &result["flows"][0]["rate_mbps"]]
        .into_iter()
        .for_each(|value| assert_close(value, 27.0));
    assert!(
        ["routing", "scheduling", "total"].iter().all(|phase| result["seconds"][phase].is_f64())
    );
    assert_eq!(
        serde_json::from_str::<serde_json::Value>(&sandbox.read("result.json")).unwrap(),
        result
    );

    let (summary, log) = sandbox.run("schedule star.csv", 0);
    assert!(
        ["27.00 Mbps per router", "gap 0.00%: optimal", "a -> b", "Time"]
            .iter()
            .all(|part| summary.contains(part))
    );
    assert_eq!(log, "");
}

#[test]
fn known_optima_are_reached() {
    let table = include_str!("../../../data/networks/expected.tsv");
    for row in table.lines().skip(1) {
        let [network, interference, objective, flags, at_least, at_most] =
            row.split('\t').collect::<Vec<_>>()[..]
        else {
            panic!()
        };
        if at_least != at_most || flags.contains("joint") {
            continue;
        }
        let rss = format!("data/networks/{network}/rss.csv");
        let has_rss = std::path::Path::new("../..").join(&rss).exists();
        let line = format!(
            "{} --interference {interference} --objective {objective} {flags} --gap 0 --time-limit inf",
            on_routes(network)
        );
        let line = if has_rss { format!("{line} --rss {rss}") } else { line };
        let is_small = ["three-links", "five-cycle", "groetzsch", "small-28"].contains(&network);
        for method in if is_small { &["auto", "auto --threads 1", "paper"][..] } else { &["auto"] }
        {
            let result = Sandbox::new().json(&format!("{line} --method {method}"));
            assert_eq!(result["status"], "optimal", "{row}");
            assert_close(&result["value"], at_least.parse().unwrap());
        }
    }
}

#[test]
fn a_network_that_packs_gives_one_schedule_on_any_thread_count() {
    let slots = |threads| {
        Sandbox::new().json(&format!("{} --gap 0 --threads {threads}", on_routes("sparse-128")))["slots"].take()
    };
    assert_eq!(slots(1), slots(3));
}

#[test]
fn another_rate_table_packs_to_its_bound() {
    let sandbox = Sandbox::new();
    let rates = [
        (7.22, -90),
        (14.44, -87),
        (21.67, -84),
        (28.89, -81),
        (43.33, -78),
        (57.78, -74),
        (65.01, -72),
    ];
    sandbox.write(
        "radio.toml",
        rates
            .map(|(mbps, dbm)| format!("[[rates]]\nmbps = {mbps}\nsensitivity_dbm = {dbm}\n"))
            .concat(),
    );
    let value = |model| {
        let mut result = sandbox.json(&format!(
            "{} --radio radio.toml --gap 0 -o r.json --interference {model}",
            on_routes("sparse-128")
        ));
        assert_eq!(result["status"], "optimal");
        assert!(sandbox.run("verify r.json", 0).0.contains("proved"));
        result["value"].take()
    };
    assert_close(&value("summed"), value("pairwise").as_f64().unwrap());
}

#[test]
fn islands_and_unreachable_routers_are_ordinary() {
    let sandbox = Sandbox::new();
    sandbox.write("n.csv", "id,lat,lon\na,40,-74\nb,40.001,-74\nc,40.002,-74\nd,40.1,-74\ne,40.101,-74\nlone,40.2,-74\n");
    let (output, log) = sandbox.run("schedule n.csv --gateways 2 --json -o r.json", 0);
    let result: serde_json::Value = serde_json::from_str(&output).unwrap();
    assert_eq!(
        (&result["unreachable"], result["flows"].as_array().unwrap().len()),
        (&json!(["lone"]), 3)
    );
    assert!(log.starts_with("warning:") && log.contains("lone"));
    sandbox.run("verify r.json", 0);
}

#[test]
fn signals_alone_make_a_network() {
    let result = Sandbox::new()
        .write("rss.csv", "from,to,rss_dbm\na,b,-60\nb,c,-60\n")
        .json("schedule --rss rss.csv --gateways 1");
    assert_eq!(
        result["nodes"][1],
        json!({"id": "b", "x_m": null, "y_m": null, "z_m": null, "gateway": true})
    );
    assert_close(&result["value"], 27.0);
}

#[test]
fn the_time_limit_gives_a_valid_answer() {
    let sandbox = Sandbox::new();
    for flags in ["", "--method paper", "--objective proportional"] {
        for limit in [0.0, 0.3] {
            let result = sandbox.json(&format!(
                "schedule data/networks/fast-512/nodes.csv --routing shortest -o r.json --time-limit {limit} {flags}"
            ));
            // How far a search gets in some time depends on the machine, but not what it must then say.
            let gap = result["bound"].as_f64().unwrap() / result["value"].as_f64().unwrap() - 1.0;
            assert_eq!(result["status"] == "time-limit", limit == 0.0 || gap > 0.001, "{flags}");
            sandbox.run("verify r.json --time-limit 0.2", 0);
        }
    }
}

#[cfg(unix)]
#[test]
fn ctrl_c_gives_the_best_answer_so_far() {
    use std::io::BufRead;
    use std::process::{Command, Stdio};

    let sandbox = Sandbox::new();
    let mut command =
        sandbox.command(&format!("{} --time-limit inf --verbose -o r.json", on_routes("fast-512")));
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    let mut log = std::io::BufReader::new(child.stderr.take().unwrap()).lines();
    log.by_ref()
        .filter(|line| line.as_ref().unwrap().contains("scheduling"))
        .nth(4)
        .unwrap()
        .unwrap();
    assert!(
        Command::new("sh")
            .args(["-c", &format!("kill -INT {}", child.id())])
            .status()
            .unwrap()
            .success()
    );
    log.for_each(drop);
    assert!(child.wait().unwrap().success());
    assert!(sandbox.read("r.json").contains("\"status\":\"interrupted\""));
    sandbox.run("verify r.json", 0);
}

#[test]
fn bad_input_says_where_and_what_to_do() {
    let sandbox = Sandbox::new();
    sandbox.write("star.csv", format!("{STAR}far,9000,0,0\n")).write("routes.csv", "a,b\na,far\n");
    sandbox.write("no-y.csv", "id,x\na,1\n").write("twice.csv", "id,x,y\na,0,0\na,1,1\n");
    sandbox.write("routers.csv", "id,x,y\na,0,0\nb,9000,1\n").write("names.csv", "id\na\n");
    sandbox.refuses("schedule no-y.csv", 2, &["no-y.csv, line 1", "no y column"]);
    sandbox.refuses("schedule twice.csv", 2, &["twice.csv, line 3", "line 2"]);
    sandbox.refuses(
        "schedule star.csv --routes routes.csv",
        2,
        &["routes.csv, line 2", "no link", "far"],
    );
    sandbox.refuses("schedule routers.csv", 2, &["routers.csv", "no gateway", "--gateways"]);
    sandbox.refuses("schedule routers.csv --gateways 1", 2, &["no router can be reached"]);
    sandbox.refuses("schedule routers.csv --gateways 2", 2, &["every node is a gateway"]);
    sandbox.refuses("schedule routers.csv --gateways 3", 2, &["between 1 and 2"]);
    sandbox.refuses("schedule names.csv", 2, &["names.csv", "no positions", "--rss"]);
    sandbox.refuses("schedule absent.csv", 2, &["absent.csv"]);
    sandbox.refuses("schedule star.csv --gap -1", 2, &["zero or more"]);
    sandbox.refuses("schedule star.csv --radio 802.11z", 2, &["802.11g"]);

    sandbox.refuses("schedule star.csv -o star.csv/result.json", 1, &["cannot write"]);
}
