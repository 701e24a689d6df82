//! The flags of a network as it is built, on cases that can be worked out by hand.

mod common;

use serde_json::{Value, json};

use self::common::{Sandbox, assert_close, changed};

const HARBOUR: &str = "schedule data/harbour/sites.csv --propagation terrain --demands homes --relays relay \
    --uplinks uplink_mbps --antennas data/harbour/antennas.csv --links data/harbour/links.csv --gap 0";

/// Every pair has 54 Mbps, and no two links can run at once.
fn row() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write(
        "n.csv",
        "id,x,y,gateway,relay,up\ng,0,0,1,,30\na,50,0,0,1,\nb,100,0,0,0,\nc,150,0,0,0,\n",
    );
    sandbox
}

fn paths(result: &Value) -> Vec<String> {
    let ids = |flow: &Value| {
        flow["path"].as_array().unwrap().iter().map(|id| id.as_str().unwrap()).collect()
    };
    result["flows"].as_array().unwrap().iter().map(ids).collect()
}

fn verified(sandbox: &Sandbox, line: &str) -> Value {
    let result = sandbox.json(&format!("{line} -o r.json"));
    sandbox.run("verify r.json --strict", 0);
    result
}

#[test]
fn only_listed_links_carry_traffic_and_wires_take_no_airtime() {
    let sandbox = row();
    sandbox.write("l.csv", "from,to\na,g\na,b\nb,c\n");
    for flags in ["", "--routing joint", "--routing max-flow", "--method paper"] {
        let result = verified(&sandbox, &format!("schedule n.csv --links l.csv {flags}"));
        assert_eq!(paths(&result), ["ga", "gab", "gabc"]);
        assert_close(&result["bound"], 54.0 / 6.0);
    }
    sandbox.write("l.csv", "from,to,kind,capacity_mbps\ng,a,fibre,\na,b,,\nb,c,ethernet,100\n");
    let result = verified(&sandbox, "schedule n.csv --links l.csv");
    assert_close(&result["value"], 27.0);
    assert_eq!((&result["format"], &result["slots"][0]["links"]), (&json!(3), &json!([1])));
    sandbox.write("l.csv", "from,to,kind,capacity_mbps\ng,a,vpn,12\na,b,wired,\nb,c,wired,\n");
    let result =
        verified(&sandbox, "schedule n.csv --links l.csv --frame-slots 4 --objective proportional");
    assert_close(&result["value"], 4.0);
    assert_eq!((&result["links"][0]["utilisation"], &result["slots"]), (&json!(1.0), &json!([])));
    sandbox.write("l.csv", "from,to,kind\ng,a,fibre\na,b,\n");
    sandbox.refuses(
        "schedule n.csv --links l.csv --objective sum",
        2,
        &["l.csv", "\"g\" and \"a\"", "no limit"],
    );
}

#[test]
fn relays_uplinks_least_rates_and_absent_nodes() {
    let sandbox = row();
    sandbox.write("l.csv", "from,to\na,g\na,b\nb,c\n");
    let result = verified(&sandbox, "schedule n.csv --links l.csv --relays relay");
    assert_eq!(
        (paths(&result), &result["unreachable"]),
        (vec!["ga".into(), "gab".into()], &json!(["c"]))
    );
    let result = verified(&sandbox, "schedule n.csv --uplinks up --traffic both");
    assert_close(&result["value"], 9.0);
    let result = verified(&sandbox, "schedule n.csv --uplinks up");
    assert_close(&result["value"], 10.0);
    assert_eq!(result["build"]["uplinks"][0]["down_price"], 1.0);
    let result = verified(&sandbox, "schedule n.csv --links l.csv --without c");
    assert_eq!((&result["without"], result["nodes"].as_array().unwrap().len()), (&json!(["c"]), 3));
    assert_close(&result["value"], 18.0);
    sandbox.refuses("schedule n.csv --without d", 2, &["n.csv", "\"d\""]);

    sandbox.write("far.csv", "id,x,y,gateway\ng,0,0,1\na,150,0,0\nb,300,0,0\nc,900,0,0\n");
    let result = verified(&sandbox, "schedule far.csv --min-rate 54 --routing shortest");
    assert_eq!(
        (paths(&result), &result["unreachable"]),
        (vec!["ga".into(), "gab".into()], &json!(["c"]))
    );
    sandbox.refuses("schedule far.csv --min-rate 55", 2, &["no router", "--min-rate"]);
    sandbox.refuses("schedule far.csv --min-rate -1", 2, &["--min-rate"]);
}

#[test]
fn traffic_passes_through_a_gateway_whose_own_uplink_is_thin() {
    let sandbox = Sandbox::new();
    sandbox
        .write("n.csv", "id,x,y,gateway,up\nf,0,0,1,\ng,50,0,1,6\na,100,0,0,\n")
        .write("l.csv", "from,to\nf,g\ng,a\n");
    assert_eq!(paths(&verified(&sandbox, "schedule n.csv --links l.csv --uplinks up")), ["fga"]);
    // 6 Mbps take one hop, and the rest of the time goes to two.
    let result =
        verified(&sandbox, "schedule n.csv --links l.csv --uplinks up --routing joint --gap 0");
    assert_close(&result["bound"], 6.0 + 24.0);
    assert_close(&result["value"], 6.0 + 24.0);
}

#[test]
fn weak_links_are_named_together_and_measured_signals_replace_the_model() {
    let sandbox = Sandbox::new();
    sandbox.write("n.csv", "id,x,y,gateway\ng,0,0,1\na,5000,0,0\nb,0,900,0\nc,50,0,0\n");
    sandbox.write("l.csv", "from,to,rss_dbm\ng,a,-76\ng,b,\ng,c,-90\n");
    let (_, said) = sandbox.run("schedule n.csv --links l.csv", 0);
    assert!(
        said.contains("2 of the links are too weak")
            && said.contains("g - b lacks 6.2 dB, g - c lacks 3.0 dB"),
        "{said}"
    );
    assert_close(&verified(&sandbox, "schedule n.csv --links l.csv")["value"], 24.0);
}

#[test]
fn links_that_cannot_exist_are_refused_together() {
    let sandbox = row();
    sandbox.write(
        "a.csv",
        "node,name,peers,radio\ng,dish,1,802.11ac-80\na,dish,1,802.11ac-80\nb,dish,1,802.11ac-80\n",
    );
    sandbox.write("l.csv", "from,to,from_radio\ng,a,dish\ng,b,dish\nb,c,\n");
    let words = [
        "l.csv, line 3",
        "\"dish\" at \"g\" may have no more peers than a",
        "line 4",
        "differ in band",
    ];
    sandbox.refuses("schedule n.csv --antennas a.csv --links l.csv", 2, &words);
    assert!(
        sandbox.run("schedule n.csv --antennas a.csv", 0).1.contains("not kept without --links")
    );
    sandbox.write("l.csv", "from,to\ng,a\na,b\nb,c\n").write("r.csv", "g,b\ng,a,b,c\n");
    let words =
        ["r.csv, line 1", "not in the table of links", "line 2", "\"b\", which is no relay"];
    sandbox.refuses("schedule n.csv --links l.csv --routes r.csv --relays relay", 2, &words);
}

#[test]
fn channels_overlap_and_only_named_radios_serve_a_link() {
    let sandbox = Sandbox::new();
    let pair = "schedule data/faults/as-built/n2.csv --propagation terrain --antennas";
    let result =
        verified(&sandbox, &format!("{pair} data/faults/as-built/a3.csv --radio 802.11ac-80"));
    assert_close(&result["value"], 390.0);
    let result =
        verified(&sandbox, &format!("{pair} data/faults/as-built/a3.csv --radio 802.11ac-40"));
    assert_close(&result["value"], 2.0 * 180.0);
    assert_close(&result["links"][0]["utilisation"], 1.0);

    let radios = "node,azimuth_deg,gain_dbi,beamwidth_deg,channel,name\n\
        G,90,30,5,36,dish\nT,270,30,5,36,dish\nG,0,16,120,100,sector\nT,180,16,120,100,sector\n";
    sandbox.write("a.csv", radios).write("l.csv", "from,to,from_radio,to_radio\nG,T,dish,dish\n");
    let line = format!("{pair} a.csv --radio data/faults/as-built/ac40.toml");
    assert_close(&verified(&sandbox, &line)["value"], 580.0);
    assert_close(&verified(&sandbox, &format!("{line} --links l.csv"))["value"], 400.0);

    sandbox.write("a.csv", "node,gain_dbi,channel\nG,20,1\nT,20,1\nG,20,3\nT,20,3\n");
    assert!(
        sandbox.run(&format!("{pair} a.csv"), 0).1.contains("channels 1 and 3 count as orthogonal")
    );
}

#[test]
fn each_band_has_its_own_signals_and_power_keeps_to_the_limit() {
    let sandbox = Sandbox::new();
    sandbox.write("n.csv", "id,x,y,z,gateway\ng,0,0,30,1\na,1000,0,30,0\n");
    sandbox
        .write("high.toml", "frequency_mhz = 5800\n")
        .write("capped.toml", "max_eirp_dbm = 20\n");
    sandbox.write("lowered.toml", "max_eirp_dbm = 26\nantenna_gain_dbi = 20\n");
    // Free space takes 100.0 dB at 2.4 GHz, and 107.7 dB at 5.8 GHz.
    for (radio, rate) in
        [("802.11g", 54.0), ("high.toml", 36.0), ("capped.toml", 36.0), ("lowered.toml", 54.0)]
    {
        sandbox.write("a.csv", format!("node,gain_dbi,radio\ng,8,{radio}\na,8,{radio}\n"));
        let result = verified(&sandbox, "schedule n.csv --antennas a.csv --propagation terrain");
        assert_eq!(result["links"][0]["rate_mbps"], rate, "{radio}");
    }
}

#[test]
fn a_router_with_no_given_route_is_unserved() {
    let files = "data/faults/as-built";
    let result = verified(
        &Sandbox::new(),
        &format!(
            "schedule {files}/n.csv --antennas {files}/a.csv --routes {files}/r.csv --demands plan --radio 802.11ac-40 --propagation terrain"
        ),
    );
    assert_eq!(result["unreachable"], json!(["C"]));
    assert_close(&result["links"][2]["utilisation"], 0.01);
}

#[test]
fn verify_holds_a_result_to_its_build() {
    let sandbox = Sandbox::new();
    let sound = verified(&sandbox, HARBOUR);
    let place = |list: &str, key: &str, value: Value| {
        let list = sound.pointer(list).unwrap().as_array().unwrap();
        list.iter().position(|item| item[key] == value).unwrap()
    };
    let wire = place("/links", "wired", json!(true));
    let dish = place("/antennas", "name", json!("dish"));
    type Change<'a> = &'a dyn Fn(&mut Value);
    let changes: [(&str, Change<'_>); 10] = [
        ("does not run at", &|result| drop(result["build"]["links"].as_array_mut().unwrap().pop())),
        ("does not run at", &|result| result["build"]["links"][2]["rss_dbm"] = json!(-70)),
        ("does not run at", &|result| result["build"]["min_rate_mbps"] = json!(100)),
        ("no relay", &|result| result["build"]["relays"] = json!([])),
        ("carries", &|result| result["build"]["uplinks"][0]["capacity_mbps"] = json!(10)),
        ("is a wire", &|result| result["slots"][0]["links"][0] = json!(wire)),
        ("cannot exist", &|result| result["antennas"][dish]["channel"] = json!(116)),
        ("does not point", &|result| result["antennas"][dish]["azimuth_deg"] = json!(10)),
        ("utilisation", &|result| result["links"][wire]["utilisation"] = json!(0.9)),
        ("format", &|result| result["format"] = json!(2)),
    ];
    for (words, change) in changes {
        changed(&sandbox, &sound, change).refuses("verify r.json", 1, &[words]);
    }
}

#[test]
fn channels_that_never_meet_run_side_by_side() {
    let sandbox = Sandbox::new();
    // A hub has a radio for each of three groups of homes, which take turns on it.
    let groups = [("a", 20), ("b", 30), ("c", 40)];
    let homes = groups.iter().flat_map(|&(group, count)| (0..count).map(move |home| (group, home)));
    let mut nodes = "id,x,y,gateway,kind\nhub,0,0,1,\n".to_owned();
    let mut links = "from,to,from_radio\n".to_owned();
    for ((group, home), turn) in homes.zip(0..) {
        let (east, north) = (4.0 * f64::from(turn)).to_radians().sin_cos();
        nodes += &format!("{group}{home},{},{},0,{group}\n", 30.0 * east, 30.0 * north);
        links += &format!("hub,{group}{home},{group}\n");
    }
    sandbox.write("n.csv", &nodes).write("l.csv", &links);
    for (channels, in_turns) in [([1, 6, 11], 40.0), ([1, 3, 11], 50.0), ([1, 4, 7], 70.0)] {
        let radios = groups.iter().zip(channels).map(|((group, _), channel)| {
            format!("hub,{group},{channel},20\nkind={group},,{channel},20\n")
        });
        let radios: String = radios.collect();
        sandbox.write("a.csv", format!("node,name,channel,width_mhz\n{radios}"));
        for flags in ["", "--interference pairwise", "--rates adaptive --acks"] {
            let line = format!("schedule n.csv --antennas a.csv --links l.csv --gap 0 {flags}");
            let result = verified(&sandbox, &line);
            assert_close(&result["value"], 54.0 / in_turns);
            assert_close(&result["bound"], 54.0 / in_turns);
        }
    }
}
