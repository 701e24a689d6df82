//! The installer's tables give the same plan again, whatever else the command says.

use serde_json::Value;

use super::common::Sandbox;
use super::{PROVIDER, SMALL, number};

const HARBOUR: &str = "plan data/harbour/sites.csv --propagation terrain --demands homes --relays relay \
    --uplinks uplink_mbps --antennas data/harbour/antennas.csv --links data/harbour/links.csv";
const TABLES: &str = "--antennas p/radios.csv --links p/links.csv --routes p/routes.csv";

/// Plans, verifies, and feeds the tables back in place of the flags that they stand for.
#[track_caller]
fn round_trip(sandbox: &Sandbox, line: &str) -> Value {
    let plan = sandbox.json(&format!("{line} --time-limit 1 -o p"));
    let mut words: Vec<&str> = line.split_whitespace().collect();
    let evidence = words
        .windows(2)
        .filter(|it| ["--terrain", "--rss"].contains(&it[0]))
        .map(|it| it.join(" "));
    sandbox.run(&format!("verify p/plan.json {}", evidence.collect::<String>()), 0);
    for flag in ["--antennas", "--links", "--routes", "--flows"] {
        if let Some(place) = words.iter().position(|word| *word == flag) {
            words.drain(place..place + 2);
        }
    }
    let again = sandbox.json(&format!("{} {TABLES}", words.join(" ")));
    assert_eq!(again["stopped_by"], "nothing-open", "{line}");
    let ratio = number(&again["value"]) / number(&plan["value"]);
    assert!(plan.get("rough").is_some() || (ratio - 1.0).abs() < 1e-12, "{line}: {ratio}");
    assert_eq!(again["nodes"], plan["nodes"], "{line}");
    assert_eq!(again["radios"].as_array().unwrap().len(), plan["radios"].as_array().unwrap().len());
    plan
}

#[test]
fn with_sectors_and_dishes_over_terrain() {
    let sandbox = Sandbox::new();
    let plan = round_trip(&sandbox, &format!("{PROVIDER} --traffic both --min-rate 54"));
    assert!(number(&plan["value"]) > number(&plan["usual"]["value"]));
    let warnings = sandbox.run(&format!("schedule data/valleys/sites.csv --radio 802.11ac-40 --propagation terrain --terrain data/hills/terrain.tif {TABLES} --time-limit 1"), 0).1;
    assert!(!warnings.contains("links.csv") && !warnings.contains("radios.csv"), "{warnings}");
}

#[test]
fn with_plain_radios_and_any_traffic() {
    let sandbox = Sandbox::new();
    sandbox.write("f.csv", "from,to,demand\nn1,n20,2\nn5,n9,1\nn20,n3,0.5\n");
    for flags in [
        "",
        "--traffic up --mac polled",
        "--flows f.csv",
        "--flows f.csv --traffic up --mac polled",
        "--flows f.csv --traffic both",
    ] {
        round_trip(&sandbox, &format!("{SMALL} {flags}"));
    }
    round_trip(
        &sandbox,
        "plan data/networks/shadowed-128/nodes.csv --rss data/networks/shadowed-128/rss.csv --channels 4 --radios 3 --mac polled --without n5",
    );
}

#[test]
fn with_wires_uplinks_bands_and_a_measured_link() {
    let sandbox = Sandbox::new();
    let plan = round_trip(&sandbox, &format!("{HARBOUR} --mac polled"));
    assert!(plan["links"].as_array().unwrap().iter().any(|link| link["measured_dbm"][0] == -66.0));
    assert!(sandbox.read("p/links.csv").contains("Exchange,Water tower,,,wired,1000,"));
    round_trip(&sandbox, HARBOUR);
}

#[test]
fn with_patterns_radio_files_and_awkward_ids() {
    let sandbox = Sandbox::new();
    let cut = |width: f64| {
        (0..36)
            .map(|step| {
                format!(
                    "{} {}\n",
                    10 * step,
                    (12.0 * (f64::from(step.min(36 - step)) * 10.0 / width).powi(2)).min(20.0)
                )
            })
            .collect::<String>()
    };
    sandbox
        .write("n.csv", "id,x,y,z,gateway\n=hub,0,0,30,1\n\"a, b\",300,40,5,0\n-7,-200,350,5,0\n塔,100,-400,5,0\n")
        .write("s.msi", format!("NAME s\nGAIN 14 dBi\nHORIZONTAL 36\n{}VERTICAL 36\n{}", cut(90.0), cut(30.0)))
        .write("r.toml", "base = \"802.11ac-40\"\nstreams = 2\nmax_eirp_dbm = 30\n")
        .write("a.csv", "node,name,count,pattern,radio,aim,channel,tilt_deg\n=hub,sector,2,s.msi,r.toml,auto,auto,2.25\n\"a, b\",,1,s.msi,r.toml,,,\n-7,,1,,r.toml,,149,\n塔,,1,s.msi,r.toml,=hub,,\n");
    let plan =
        round_trip(&sandbox, "plan n.csv --antennas a.csv --channel-list 36,40,44 --mac polled");
    assert_eq!(
        (plan["unreachable"].as_array().unwrap().len(), &plan["radios"][0]["tilt_deg"]),
        (0, &2.25.into())
    );
    assert!(
        sandbox.read("p/radios.csv").contains("pattern-1.msi")
            && sandbox.path("p/radio-1.toml").exists()
    );
}

#[test]
fn with_gateways_to_be_placed() {
    let sandbox = Sandbox::new();
    let sites: String = (0..12)
        .map(|node| format!("s{node},{},{}\n", 230 * (node % 4), 250 * (node / 4)))
        .collect();
    sandbox.write("n.csv", format!("id,x,y\n{sites}"));
    for flags in ["", "--placement throughput --traffic up"] {
        let plan = round_trip(
            &sandbox,
            &format!("plan n.csv --gateways 2 --channels 3 --radios 2 {flags}"),
        );
        assert_eq!(
            plan["nodes"].as_array().unwrap().iter().filter(|node| node["gateway"] == true).count(),
            2
        );
    }
    let plan = round_trip(&sandbox, &format!("{PROVIDER} --add-gateways 1"));
    let mut gateways =
        plan["nodes"].as_array().unwrap().iter().filter(|node| node["gateway"] == true);
    assert!(gateways.clone().count() == 2 && gateways.all(|node| node["z_m"] == 25.0));
}

#[test]
fn with_gateways_that_have_one_router_or_none() {
    let sandbox = Sandbox::new();
    sandbox.write("n.csv", "id,x,y,site,up\nSmith; J,0,0,0,5\nhub,90,0,1,2\nisle,9000,0,1,\n");
    for flags in ["--gateways 2", "--gateways 2 --traffic up", "--gateways 2 --traffic both"] {
        let line = format!("plan n.csv --candidates site --uplinks up --mac polled {flags}");
        assert_eq!(round_trip(&sandbox, &line)["value"], 2.0);
    }
    let warnings = sandbox.run(&format!("plan n.csv --uplinks up --mac polled {TABLES}"), 0).1;
    assert!(warnings.contains("its uplink is not counted"), "{warnings}");
}

#[test]
fn with_no_radio_at_all() {
    let sandbox = Sandbox::new();
    sandbox.write("n.csv", "id,x,y,gateway\nhall,0,0,1\nmill,90,0,0\n");
    sandbox.write("l.csv", "from,to,kind,capacity_mbps\nhall,mill,fibre,100\n");
    assert_eq!(round_trip(&sandbox, "plan n.csv --links l.csv --mac polled")["value"], 100.0);
}
