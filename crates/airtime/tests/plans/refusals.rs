//! Bad input, hardware that allows no plan, and routers that cannot be served.

use super::SMALL;
use super::common::Sandbox;

const CHAIN: &str =
    "id,x,y,gateway,relay\nhall,0,0,1,\nmill,1500,0,0,\nfarm,3000,0,0,\nhut,30000,0,0,\n";
const DISHES: &str = "node,gain_dbi,beamwidth_deg,peers,aim\nhall,10,20,1,auto\nmill,10,20,1,auto\nfarm,10,20,1,auto\n";

#[test]
fn a_router_that_cannot_be_served_is_listed_with_what_it_lacks() {
    let sandbox = Sandbox::new();
    sandbox.write("n.csv", CHAIN).write("a.csv", DISHES);
    let plan = sandbox.json("plan n.csv --antennas a.csv --mac polled -o p");
    assert_eq!(plan["unreachable"], serde_json::json!(["farm", "hut"]));
    let farm = &plan["unserved"][0];
    assert!(
        farm["reason"]
            .as_str()
            .unwrap()
            .ends_with("mill could relay, but its one radio takes one peer"),
        "{farm}"
    );
    // Two-ray loses 40 dB a decade beyond 225 m, where the signal is -69.09 dBm; a link needs -87.
    let lacking = -87.0 - (-69.09 - 40.0 * (3000.0f64 / 225.0).log10() + 20.0);
    assert!((farm["signal_db"].as_f64().unwrap() - lacking).abs() < 0.05, "{farm}");
    assert!(
        sandbox.read("p/routers.csv").contains("\nfarm,0,")
            && sandbox.read("p/report.html").contains("Not served")
    );

    sandbox.write("a.csv", DISHES.replace(",1,auto", ",,auto").replace(",20,", ",,"));
    let plan = sandbox.json("plan n.csv --antennas a.csv --relays relay --mac polled");
    assert!(plan["unserved"][0]["reason"].as_str().unwrap().ends_with("is none of the relays"));
}

#[test]
fn hardware_that_allows_no_plan_gets_its_cause() {
    let sandbox = Sandbox::new();
    sandbox.write("n.csv", CHAIN).write("a.csv", DISHES).write("r.csv", "hall,mill,farm\n");
    sandbox.refuses(
        "plan n.csv --antennas a.csv --routes r.csv",
        2,
        &["r.csv", "\"mill\" 2 peers", "take only 1"],
    );
    sandbox.refuses(
        "plan n.csv",
        2,
        &["n.csv", "no router can be served", "mill", "dB more signal"],
    );
    sandbox.write("a.csv", "node,count,gain_dbi,peers\nhall,1,10,1\nmill,2,10,1\nfarm,1,10,1\n");
    sandbox.refuses("plan n.csv --antennas a.csv --routes r.csv", 2, &["r.csv", "channel"]);
    sandbox.run("plan n.csv --antennas a.csv --routes r.csv --channels 2", 0);
    sandbox.write("a.csv", DISHES);
    sandbox.refuses("schedule n.csv --antennas a.csv", 2, &["auto", "airtime plan"]);
}

#[test]
fn bad_flags_and_files_get_their_cause() {
    let sandbox = Sandbox::new();
    let refuses =
        |flags: &str, words: &[&str]| sandbox.refuses(&format!("{SMALL} {flags}"), 2, words);
    refuses("--efficiency 0.5", &["--efficiency needs --mac polled"]);
    for efficiency in ["0", "70", "-1", "nan"] {
        refuses(&format!("--mac polled --efficiency {efficiency}"), &["--efficiency must be"]);
    }
    refuses("--channel-list 1,6", &["cannot be used with"]);
    refuses("--radio 802.15.4", &["not Wi-Fi", "--mac polled"]);
    refuses("--start missing.json", &["missing.json"]);
    sandbox.run("schedule data/networks/tiny-9/nodes.csv -o r.json", 0);
    refuses("--start r.json", &["r.json", "not a plan"]);
    sandbox.write("n.csv", CHAIN.replace("1500", "100")).run("plan n.csv --mac polled -o other", 0);
    refuses("--start other/plan.json", &["other/plan.json", "another network"]);
    sandbox.write("later.json", r#"{"format":2,"kind":"plan"}"#);
    refuses("--start later.json", &["format 2", "upgrade"]);
    sandbox.write("n.csv", "id,x,y\na,0,0\nb,9,0\n").refuses("plan n.csv", 2, &["gateway"]);
}

#[test]
fn no_file_of_the_users_is_written_over() {
    let sandbox = Sandbox::new();
    let line = "plan data/networks/tiny-9/nodes.csv --mac polled --channels 3 --radios 2";
    sandbox.write("routes.csv", "n0,n1\n").refuses(
        &format!("{line} -o ."),
        2,
        &["routes.csv", "in the way"],
    );
    assert_eq!(sandbox.read("routes.csv"), "n0,n1\n");
    for _ in 0..2 {
        sandbox.run(&format!("{line} -o p"), 0);
    }
    sandbox.refuses(&format!("{line} --start p/plan.json -o p"), 2, &["also an input"]);
}

#[test]
fn a_dish_that_faces_elsewhere_is_not_told_to_find_room() {
    let sandbox = Sandbox::new();
    sandbox.write("n.csv", "id,x,y,gateway\nhall,0,0,1\nmill,90,0,0\nfarm,0,90,0\n");
    sandbox.write("a.csv", "node,gain_dbi,beamwidth_deg,peers,azimuth_deg\nmill,10,20,1,250\n");
    let plan = sandbox.json("plan n.csv --antennas a.csv --mac polled");
    assert_eq!(plan["unserved"][0]["lacks"], "clarity");
}

#[test]
fn listed_channels_must_suit_the_bands() {
    let sandbox = Sandbox::new();
    sandbox.write("n.csv", "id,x,y,gateway\nhall,0,0,1\nmill,90,0,0\n");
    sandbox.write("a.csv", "node,radio\nhall,802.11n\nhall,802.11ac-40\nmill,802.11n\n");
    let line = "plan n.csv --mac polled --channel-list";
    sandbox.refuses(&format!("{line} 1,6 --antennas a.csv"), 2, &["none of the listed", "hall"]);
    assert!(sandbox.run(&format!("{line} 1,149"), 0).1.contains("[149] are none of Wi-Fi's"));
}
