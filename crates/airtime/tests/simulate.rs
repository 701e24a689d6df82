//! `airtime simulate`, against values recorded from ns-3 and against the results that it starts from.

mod common;

use common::{Sandbox, changed, on_routes};
use serde_json::Value;

const HARBOUR: &str = "schedule data/harbour/sites.csv --propagation terrain --demands homes --relays relay \
    --uplinks uplink_mbps --antennas data/harbour/antennas.csv --links data/harbour/links.csv";
const MACS: [&str; 4] = ["csma", "frame", "max-weight", "greedy"];

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

fn items(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

/// With the result in `r.json`.
fn scheduled(line: &str) -> (Sandbox, Value) {
    let sandbox = Sandbox::new();
    let result = sandbox.json(&format!("{line} -o r.json"));
    (sandbox, result)
}

/// `cargo xtask ns3` holds the table to ns-3 itself.
#[test]
fn totals_are_those_that_ns3_delivered() {
    let table = include_str!("../../../data/contention/ns3.tsv");
    for row in table.lines().skip(1).map(|row| row.split('\t').collect::<Vec<_>>()) {
        let (sandbox, _) = scheduled(&format!("schedule {}", row[0]));
        let run = |seed| sandbox.json(&format!("simulate r.json {} --seed {seed}", row[1]));
        let ours = (0..6).map(|seed| number(&run(seed)["delivered_mbps"])).sum::<f64>() / 6.0;
        let theirs: f64 = row[2].parse().unwrap();
        assert!((ours / theirs - 1.0).abs() < 0.03, "{ours} for {row:?}");
    }
}

#[test]
fn the_summary_sets_the_rate_beside_the_ceiling_and_names_who_starves() {
    let sandbox = Sandbox::new();
    let schedule =
        sandbox.run(&format!("{} -o r.json --report r.html", on_routes("small-28")), 0).0;
    assert!(schedule.contains("Ceiling") && schedule.contains("`airtime simulate`"));
    assert!(sandbox.read("r.html").contains("This is a ceiling"));

    let summary = sandbox.run("simulate r.json -o s.json --report s.html", 0).0;
    for words in [
        "an estimate: 3 seeds",
        "1.405 Mbps",
        "if all offer the ceiling",
        "n5 -> n4",
        "hidden senders: n8",
    ] {
        assert!(summary.contains(words), "{words}\n{summary}");
    }
    let page = sandbox.read("s.html");
    assert!(page.contains("per flow under 802.11</h1>") && page.contains("Who starves first"));

    let found: Value = serde_json::from_str(&sandbox.read("s.json")).unwrap();
    // ns-3 sustains 0.308.
    assert!((number(&found["sustained_mbps"]) / 0.308 - 1.0).abs() < 0.06);
    assert_eq!((&found["format"], &found["kind"]), (&1.into(), &"simulation".into()));
    assert_eq!((items(&found["flows"]).len(), items(&found["links"]).len()), (25, 25));
    assert_eq!(found["load_mbps"], found["sustained_mbps"]);
    assert_eq!(sandbox.json("simulate r.json --threads 1"), found);
    assert!(sandbox.json("simulate r.json --load 0.2")["sustained_mbps"].is_null());
}

#[test]
fn a_frame_delivers_its_own_value_less_its_overhead() {
    for flags in ["", "--frame-slots 60", "--rates adaptive --channels 2 --time-limit 1"] {
        let (sandbox, result) = scheduled(&format!("{} {flags}", on_routes("tiny-16")));
        let found = sandbox.json("simulate r.json --mac frame --load 50 --seconds 200");
        let slot_us = number(&found["slot_us"]);
        let net = |mbps: f64| {
            let frame =
                |bytes: f64, mbps: f64| 20.0 + 4.0 * ((22.0 + 8.0 * bytes) / (4.0 * mbps)).ceil();
            let answer = [24.0, 12.0, 6.0].into_iter().find(|&basic| basic <= mbps).unwrap();
            (slot_us / (frame(1536.0, mbps) + frame(14.0, answer) + 32.0)).floor() * 12_000.0
                / slot_us
        };
        let slots = items(result.get("frame").map_or(&result["slots"], |frame| &frame["sets"]));
        let all: f64 = slots.iter().map(|slot| number(&slot["share"])).sum();
        let mut capacities = vec![0.0; items(&result["links"]).len()];
        for slot in slots {
            for (place, link) in
                items(&slot["links"]).iter().map(|link| number(link) as usize).enumerate()
            {
                let sent = slot["sends"].get(place).unwrap_or(&result["links"][link]);
                capacities[link] += number(&slot["share"]) / all * net(number(&sent["rate_mbps"]));
            }
        }
        let on = |link: &Value| {
            let hop = [link["from"].clone(), link["to"].clone()];
            let crosses = |flow: &&Value| items(&flow["path"]).windows(2).any(|own| own == hop);
            items(&result["flows"]).iter().filter(crosses).count() as f64
        };
        let shares =
            items(&result["links"]).iter().zip(&capacities).map(|(link, mbps)| mbps / on(link));
        let expected = shares.fold(f64::INFINITY, f64::min);
        let value = number(result.get("frame").map_or(&result["value"], |frame| &frame["value"]));
        assert!((0.68 * value..0.94 * value).contains(&expected), "{expected} of {value}");
        assert!(items(&found["links"]).iter().all(|link| link["failures"] == 0));

        let worst = |load: f64| {
            let found =
                sandbox.json(&format!("simulate r.json --mac frame --load {load} --seconds 2000"));
            let share = |flow: &Value| number(&flow["delivered"]) / number(&flow["offered"]);
            items(&found["flows"]).iter().map(share).fold(1.0, f64::min)
        };
        assert!(worst(0.99 * expected) > 0.998 && worst(1.03 * expected) < 0.98, "{flags}");
    }
}

/// The search stays below the bound by itself, so this offers more and looks at what arrives.
#[test]
fn no_way_of_access_delivers_more_than_the_bound() {
    let networks = [
        on_routes("small-28"),
        format!("{} --interference pairwise", on_routes("cells-4")),
        "schedule data/networks/tiny-16/nodes.csv --traffic both --routing shortest".to_owned(),
        "schedule data/networks/tiny-9/nodes.csv --routing joint".to_owned(),
        "schedule data/contention/one-link.csv --radio 802.11ax-20".to_owned(),
        "schedule data/contention/near-hidden-pair.csv --radio 802.11n".to_owned(),
        HARBOUR.to_owned(),
    ];
    for line in networks {
        let (sandbox, result) = scheduled(&line);
        let bound = number(&result["bound"]);
        let rates = MACS.map(|mac| {
            let over = sandbox
                .json(&format!("simulate r.json --mac {mac} --load {} --seconds 20", 1.2 * bound));
            let share = |flow: &Value| number(&flow["delivered"]) / number(&flow["offered"]);
            assert!(
                1.2 * items(&over["flows"]).iter().map(share).fold(1.0, f64::min) < 1.0,
                "{line} {mac}"
            );
            number(&sandbox.json(&format!("simulate r.json --mac {mac}"))["sustained_mbps"])
        });
        assert!(rates.iter().all(|&mbps| mbps <= bound), "{line} {rates:?}");
        assert!(rates[2] > 0.5 * bound || line.contains("pairwise"), "{line} {rates:?}");
        assert!(rates[2] > 0.95 * rates[0], "{line} {rates:?}");
    }
}

#[test]
fn a_frame_made_for_pairs_fails_under_the_sum() {
    let (sandbox, _) = scheduled(&format!("{} --interference pairwise", on_routes("sparse-128")));
    let found = sandbox.json("simulate r.json --mac frame --load 0.8");
    assert!(items(&found["links"]).iter().any(|link| !items(&link["spoilers"]).is_empty()));
}

#[test]
fn an_uplink_is_named_when_it_is_the_limit() {
    let sandbox = Sandbox::new();
    sandbox.write("n.csv", "id,x,y,gateway,up\ng,0,0,1,2\na,50,0,0,\n");
    sandbox.run("schedule n.csv --uplinks up -o r.json", 0);
    let summary = sandbox.run("simulate r.json --load 5", 0).0;
    assert!(
        summary.contains("2.000 Mbps in all") && summary.contains("queue of the uplink of g"),
        "{summary}"
    );
}

#[test]
fn a_radio_file_has_the_timing_of_its_base() {
    let sandbox = Sandbox::new();
    let delivered = |base: &str| {
        sandbox.write(
            "radio.toml",
            format!("base = '{base}'\n[[rates]]\nmbps = 130\nsensitivity_dbm = -60\n"),
        );
        sandbox.run("schedule data/contention/one-link.csv --radio radio.toml -o r.json", 0);
        number(&sandbox.json("simulate r.json --load 200")["delivered_mbps"])
    };
    assert!(delivered("802.11g") < 50.0 && delivered("802.11n") > 115.0);
}

#[test]
fn measured_signals_are_given_again() {
    let sandbox = Sandbox::new();
    sandbox
        .write("rss.csv", "from,to,rss_dbm\ng,a,-60\na,b,-60\n")
        .write("n.csv", "id,gateway\ng,1\na,0\nb,0\n");
    sandbox.run("schedule n.csv --rss rss.csv -o r.json", 0);
    sandbox.refuses("simulate r.json", 2, &["r.json", "--rss"]);
    assert!(
        number(&sandbox.json("simulate r.json --rss rss.csv --report s.html")["sustained_mbps"])
            > 5.0
    );
}

#[test]
fn a_way_back_that_is_too_weak_is_named() {
    let sandbox = Sandbox::new();
    sandbox
        .write("rss.csv", "from,to,rss_dbm\ng,a,-55\na,g,-76\ng,b,-55\n")
        .write("n.csv", "id,gateway\ng,1\na,0\nb,0\n");
    sandbox.run("schedule n.csv --rss rss.csv --radio 802.11ac-20 -o r.json", 0);
    let summary = sandbox.run("simulate r.json --rss rss.csv --load 1", 0).0;
    assert!(summary.contains("too weak for the ACKs of g -> a,"), "{summary}");
}

#[test]
fn the_paths_of_a_split_flow_share_its_demand() {
    for objective in ["max-min", "proportional"] {
        let line = "schedule data/rooftops.csv --routing joint --time-limit 1 --objective";
        let (sandbox, result) = scheduled(&format!("{line} {objective}"));
        let found = sandbox.json("simulate r.json --load 0.12 --seconds 1000");
        let mut offered = std::collections::HashMap::new();
        for (path, count) in items(&result["flows"]).iter().zip(items(&found["flows"])) {
            let router = items(&path["path"]).last().unwrap().to_string();
            *offered.entry(router).or_insert(0.0) += number(&count["offered"]);
        }
        assert!(offered.values().all(|packets| (packets / 1e4 - 1.0).abs() < 0.05), "{offered:?}");
    }
}

#[test]
fn fast_wires_carry_as_much_in_slots() {
    let sandbox = Sandbox::new();
    sandbox.write("n.csv", "id,x,y,gateway\ng,0,0,1\na,9000,0,0\nb,18000,0,0\n");
    sandbox.write("l.csv", "from,to,kind,capacity_mbps\ng,a,fibre,10000\na,b,fibre,10000\n");
    sandbox.run("schedule n.csv --links l.csv -o r.json", 0);
    for mac in ["frame", "greedy"] {
        let found = sandbox.json(&format!("simulate r.json --mac {mac} --load 4900 --seconds 1"));
        assert!(number(&found["delivered_mbps"]) > 9700.0, "{mac}");
    }
}

#[test]
fn the_time_limit_leaves_a_bracket() {
    let (sandbox, result) = scheduled(&on_routes("small-28"));
    let found = sandbox.json("simulate r.json --seconds 1e8 --time-limit 0.5");
    assert_eq!(found["stopped_by"], "time-limit");
    let [low, high] = [0, 1].map(|end| number(&found["bracket_mbps"][end]));
    assert!(low < 0.3 && 0.3 < high && high <= number(&result["bound"]));
    let summary = sandbox.run("simulate r.json --time-limit 0 --report s.html", 0).0;
    assert!(summary.contains("not found: from 0 to") && summary.contains("at the time limit"));
}

#[cfg(unix)]
#[test]
fn a_signal_leaves_what_was_counted() {
    use std::io::{BufRead, BufReader};
    use std::process::{Command, Stdio};

    let (sandbox, _) = scheduled(&on_routes("small-28"));
    let mut command = sandbox.command("simulate r.json --load 0.3 --seconds 1e8 --json -v");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut progress = BufReader::new(child.stderr.take().unwrap()).lines();
    assert!(progress.any(|line| line.unwrap().contains("simulated")));
    Command::new("kill").args(["-INT", &child.id().to_string()]).status().unwrap();
    progress.for_each(drop);
    let found: Value = serde_json::from_slice(&child.wait_with_output().unwrap().stdout).unwrap();
    assert!(found["stopped_by"] == "signal" && number(&found["seconds"]) < 1e8);
}

#[test]
fn the_program_for_ns3_replaces_only_its_own_files() {
    let (sandbox, _) = scheduled(&on_routes("tiny-16"));
    for _ in 0..2 {
        assert!(
            sandbox
                .run("simulate r.json --load 0.4 --rts --ns3 check", 0)
                .0
                .contains("sh build.sh")
        );
    }
    let scenario = sandbox.read("check/scenario.txt");
    assert!(
        scenario.contains("\nrun 0.4 10 0 1500 1\n") && scenario.matches("\nflow 1 ").count() == 13
    );
    sandbox.write("check/wifi.cc", "// mine").refuses(
        "simulate r.json --ns3 check",
        2,
        &["wifi.cc", "in the way"],
    );
    sandbox.refuses("simulate r.json --ns3 other --mac greedy", 2, &["--ns3", "--mac csma"]);
    sandbox.run("schedule data/contention/one-link.csv --radio 802.11be-320 -o be.json", 0);
    sandbox.refuses("simulate be.json --ns3 other", 2, &["be.json", "802.11be"]);
    assert!(!sandbox.path("other").exists());
}

#[test]
fn bad_input_gets_its_cause() {
    let (sandbox, sound) = scheduled(&on_routes("small-28"));
    sandbox.refuses("simulate r.json --load 0", 2, &["load is 0 Mbps"]);
    sandbox.refuses("simulate r.json --seconds -1", 2, &["-1 seconds"]);
    sandbox.refuses(
        "simulate r.json --packet-bytes 9000",
        2,
        &["9000 bytes", "2296", "--packet-bytes"],
    );
    sandbox.refuses("simulate r.json --mac frame --rts", 2, &["RTS", "csma"]);
    sandbox.refuses("simulate r.json -o r.json", 2, &["is also an input"]);
    sandbox.run("simulate r.json --load 0.1 -o s.json", 0);
    sandbox.refuses("simulate s.json", 2, &["s.json", "is a simulation"]);

    changed(&sandbox, &sound, |result| result["slots"][0]["links"][0] = 99.into());
    sandbox.refuses("simulate r.json", 2, &["r.json", "slot 0"]);
    changed(&sandbox, &sound, |result| result["bound"] = 0.into());
    sandbox.refuses("simulate r.json", 2, &["r.json", "above its bound"]);
    changed(&sandbox, &sound, |result| result["flows"][0]["path"][1] = "n3".into());
    sandbox.refuses("simulate r.json", 2, &["r.json", "not a listed link"]);

    sandbox.run(&format!("{} --channels 3 -o r.json", on_routes("small-28")), 0);
    for mac in ["csma", "greedy"] {
        sandbox.refuses(
            &format!("simulate r.json --mac {mac}"),
            2,
            &["hops among channels", "airtime plan"],
        );
    }
    sandbox.run("schedule data/contention/one-link.csv --radio 802.15.4 -o r.json", 0);
    sandbox.refuses("simulate r.json", 2, &["802.15.4", "--mac"]);
    sandbox.run("simulate r.json --mac frame --packet-bytes 100", 0);
}

#[test]
fn a_simulation_of_format_1_is_read() {
    let stored = include_str!("../../formats/tests/fixtures/simulation-1.json");
    let record: airtime::formats::SimulationRecord = serde_json::from_str(stored).unwrap();
    assert_eq!(
        serde_json::to_value(&record).unwrap(),
        serde_json::from_str::<Value>(stored).unwrap()
    );
    assert!(record.links[0].spoilers[0].hidden && record.sustained_mbps > Some(2.0));
}
