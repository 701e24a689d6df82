//! The flags for real radios and traffic, as a user meets them.

mod common;

use common::{Sandbox, assert_close, on_routes};
use serde_json::{Value, json};

/// Two routers, each 54 Mbps from the gateway between them.
const STAR: &str = "id,x,y,gateway,homes\ng,0,0,1,\neast,90,0,0,3\nwest,-90,0,0,1\n";

fn star() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("nodes.csv", STAR);
    sandbox
}

fn paths(result: &Value) -> Vec<String> {
    let ids = |flow: &Value| {
        flow["path"]
            .as_array()
            .unwrap()
            .iter()
            .map(|id| id.as_str().unwrap())
            .collect::<Vec<_>>()
            .join(" ")
    };
    result["flows"].as_array().unwrap().iter().map(ids).collect()
}

#[test]
fn traffic_has_the_closed_forms_of_a_star() {
    let sandbox = star();
    sandbox
        .write("routes.csv", "g,east\nwest,g\n")
        .write("flows.csv", "From;To;Demand\neast;g;2\ng;west;\nwest;east;0\n");
    for (flags, value, expected) in [
        ("--traffic up", 27.0, &["east g", "west g"][..]),
        ("--traffic both", 13.5, &["g east", "east g", "g west", "west g"]),
        ("--demands homes", 13.5, &["g east", "g west"]),
        ("--demands Homes --traffic up --routing max-flow", 13.5, &["east g", "west g"]),
        ("--flows flows.csv", 18.0, &["east g", "g west"]),
        ("--objective sum", 54.0, &["g east", "g west"]),
        ("--routes routes.csv --traffic up", 27.0, &["east g", "west g"]),
        (
            "--routes routes.csv --traffic both --demands homes",
            6.75,
            &["g east", "east g", "west g", "g west"],
        ),
    ] {
        let result = sandbox.json(&format!("schedule nodes.csv --gap 0 -o result.json {flags}"));
        assert_close(&result["value"], value);
        assert_eq!(
            (paths(&result), &result["format"]),
            (expected.iter().map(|&path| path.to_owned()).collect(), &json!(1)),
            "{flags}"
        );
        sandbox.run("verify result.json --strict", 0);
    }
}

#[test]
fn a_relay_has_no_flow_and_pairs_need_no_gateway() {
    let sandbox = Sandbox::new();
    sandbox.write("line.csv", "id,x,y,gateway,load\na,0,0,1,0\nb,500,0,0,0\nc,1000,0,0,1\n");
    assert_eq!(paths(&sandbox.json("schedule line.csv --demands load")), ["a b c"]);
    sandbox
        .write("bare.csv", "id,x,y\na,0,0\nb,500,0\nc,1000,0\nfar,9000,0\n")
        .write("flows.csv", "from,to\nc,a\n");
    let result = sandbox.json("schedule bare.csv --flows flows.csv --routing joint");
    assert_close(&result["value"], 6.0);
    sandbox.write("flows.csv", "from,to\nc,a\na,far\n");
    sandbox.refuses("schedule bare.csv --flows flows.csv", 2, &["flows.csv, line 3", "\"far\""]);
}

#[test]
fn verify_holds_routes_to_the_traffic() {
    let sandbox = star();
    let honest = sandbox.json("schedule nodes.csv --traffic up --demands homes");
    for (field, value, words) in [
        ("direction", json!("both"), "has no flow"),
        ("direction", json!("down"), "not part of the traffic"),
        ("demands", json!({"east": 5}), "another demand"),
    ] {
        let mut result = honest.clone();
        result["traffic"][field] = value;
        sandbox.write("edited.json", result.to_string()).refuses("verify edited.json", 1, &[words]);
    }
}

#[test]
fn every_output_shows_how_links_send() {
    let sandbox = star();
    sandbox.write(
        "antennas.csv",
        "node,azimuth_deg,gain_dbi,beamwidth_deg,channel\ng,90,8,30,36\ng,270,8,30,149\n",
    );
    let flags = "--antennas antennas.csv --rates adaptive --backoff 6 -o result.json --csv slots.csv --geojson map.json \
                 --metis graph.txt --report page.html --frame-slots 4 --frame frame.csv";
    let (summary, _) = sandbox.run(&format!("schedule nodes.csv {flags}"), 0);
    for words in [
        "54.00 Mbps per router",
        "at any rates",
        "back-offs of 0/6 dB, 2 channels, 2 antennas",
        "channel ",
    ] {
        assert!(summary.contains(words), "{summary}");
    }
    let result: Value = serde_json::from_str(&sandbox.read("result.json")).unwrap();
    assert_eq!(
        [&result["format"], &result["backoff_db"], &result["antennas"][1]["channel"]],
        [&json!(2), &json!([0.0, 6.0]), &json!(149)]
    );
    for file in ["slots.csv", "frame.csv"] {
        let text = sandbox.read(file);
        assert!(text.starts_with(
            "slot,start,share,from,to,rate_mbps,backoff_db,channel,from_antenna,to_antenna\n"
        ));
        assert!(text.contains(",36,0,\n") && text.contains(",149,1,\n"), "{text}");
    }
    assert!(sandbox.read("map.json").contains("\"channel\":149"));
    assert!(sandbox.read("page.html").contains("\"1 to plain\""));
    assert!(sandbox.read("graph.txt").starts_with("2 0 "), "the two links can share a slot");
    sandbox.run("verify result.json --strict", 0);
    assert!(sandbox.run("schedule nodes.csv", 0).0.contains("at top rates"));
}

#[test]
fn a_result_needs_no_pattern_file_and_does_not_replace_one() {
    let sandbox = star();
    let cut: String = (0..360)
        .map(|angle| format!("{angle} {}\n", if (45..315).contains(&angle) { 40 } else { 0 }))
        .collect();
    sandbox.write(
        "sector.msi",
        format!("NAME sector\nGAIN 6 dBi\nHORIZONTAL 360\n{cut}VERTICAL 360\n{cut}"),
    );
    sandbox.write("antennas.csv", "node,azimuth_deg,pattern\ng,90,sector.msi\ng,270,sector.msi\n");
    sandbox.refuses("schedule nodes.csv --antennas antennas.csv -o sector.msi", 2, &["sector.msi"]);
    // Each sector is 40 dB down towards the other's router, so both send at once on one channel.
    assert_close(
        &sandbox.json("schedule nodes.csv --antennas antennas.csv -o result.json")["value"],
        54.0,
    );
    std::fs::remove_file(sandbox.path("sector.msi")).unwrap();
    sandbox.run("verify result.json --strict", 0);
}

#[test]
fn bad_input_names_its_file_and_line() {
    let sandbox = star();
    sandbox
        .write("routes.csv", "g,west\ng,east\n")
        .write("cut.msi", "GAIN 3\nHORIZONTAL 360\n0 0\n1 0.1\n");
    for (table, words) in [
        ("node\ng\nnorth\n", ["antennas.csv, line 3", "\"north\" is not one of the nodes"]),
        ("node,channel\ng,1\neast,6\n", ["routes.csv, line 2", "share no channel"]),
        ("node,channel\ng,1.5\n", ["antennas.csv, line 2", "whole number"]),
        ("node,beamwidth_deg\ng,0\n", ["antennas.csv, line 2", "beamwidth"]),
        ("node,pattern\ng,lost.msi\n", ["antennas.csv, line 2", "lost.msi"]),
        ("node,pattern\ng,cut.msi\n", ["cut.msi, line 4", "2 of the 360"]),
    ] {
        sandbox.write("antennas.csv", table).refuses(
            "schedule nodes.csv --routes routes.csv --antennas antennas.csv",
            2,
            &words,
        );
    }
    sandbox.refuses(
        "schedule nodes.csv --demands users",
        2,
        &["nodes.csv, line 1", "no users column"],
    );
    sandbox.refuses("schedule nodes.csv --demands x", 2, &["nodes.csv, line 4", "-90"]);
    sandbox.refuses("schedule nodes.csv --demands y", 2, &["nodes.csv", "every demand is 0"]);
    sandbox.refuses("schedule nodes.csv --channels 2 --method paper", 2, &["--method paper"]);
    sandbox.refuses("schedule nodes.csv --backoff 0,-3", 2, &["--backoff"]);
}

#[test]
fn more_freedom_never_gives_less() {
    let sandbox = Sandbox::new();
    let value = |flags: &str| {
        let result =
            sandbox.json(&format!("{} --gap 0 --time-limit inf {flags}", on_routes("cells-4")));
        assert_eq!(result["status"], "optimal");
        result["value"].as_f64().unwrap()
    };
    let values =
        ["", "--rates fixed", "--rates adaptive", "--rates adaptive --backoff 3,6,9,12"].map(value);
    values
        .iter()
        .zip([4.5, 4.5, 6.8987136, 7.9270156])
        .for_each(|(&value, known)| assert_close(&value.into(), known));
}

#[test]
fn auto_routing_uses_the_channels() {
    let sandbox = Sandbox::new();
    // On one channel a slow direct link beats two hops that take turns. On two, the hops run at once.
    sandbox.write("nodes.csv", "id,gateway,load\ng,1,0\nrelay,0,0\nend,0,1\n");
    sandbox.write("rss.csv", "from,to,rss_dbm\ng,relay,-60\nrelay,end,-60\ng,end,-74\n");
    let run = |flags: &str| {
        sandbox.json(&format!(
            "schedule nodes.csv --rss rss.csv --demands load --time-limit inf {flags}"
        ))
    };
    assert_eq!(paths(&run("")), ["g end"]);
    sandbox.write("antennas.csv", "node\nrelay\nrelay\n");
    let result = run("--channels 2 --antennas antennas.csv");
    assert_eq!(paths(&result), ["g relay end"]);
    assert_close(&result["value"], 54.0);
}
