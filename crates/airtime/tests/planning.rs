//! What the planner says of its answers, and what it does with its time.

mod common;

use common::{Sandbox, assert_close};

#[test]
fn the_greatest_sum_leaves_flows_idle_when_rates_adapt() {
    let sandbox = Sandbox::new();
    let flags = "--objective sum --routing joint --rates adaptive --frame-slots 10 -o r.json";
    let result = sandbox.json(&format!("schedule data/rooftops.csv {flags}"));
    let flows = result["flows"].as_array().unwrap();
    assert_eq!(flows.iter().filter(|flow| flow["rate_mbps"].as_f64().unwrap() > 0.0).count(), 2);
    assert_close(&result["frame"]["value"], 84.0);
    sandbox.run("verify r.json", 0);
}

/// In a crowd there is no time to list the links, which is no reason to say that more would not help.
#[test]
fn joint_routing_that_runs_out_of_time_has_not_stalled() {
    let sandbox = Sandbox::new();
    let row = |node: usize| {
        format!("n{node},{},{},{}\n", node % 40 * 15, node / 40 * 15, u8::from(node < 3))
    };
    sandbox.write("n.csv", format!("id,x,y,gateway\n{}", (0..1600).map(row).collect::<String>()));
    for traffic in ["down", "up"] {
        let flags = format!("--routing joint --traffic {traffic} --time-limit 0.3 -o r.json");
        assert_eq!(sandbox.json(&format!("schedule n.csv {flags}"))["stopped_by"], "time-limit");
    }
}

#[test]
fn pairs_get_their_shortest_paths_even_with_no_time() {
    let sandbox = Sandbox::new();
    sandbox.run("generate --nodes 600 --seed 3 -o net", 0);
    let pairs: String = (0..300).map(|node| format!("n{node},n{}\n", 599 - node)).collect();
    sandbox.write("flows.csv", format!("from,to\n{pairs}"));
    let result = sandbox.json("schedule net/nodes.csv --flows flows.csv --time-limit 0 -o r.json");
    assert_eq!(result["routing"]["method"], "shortest");
    assert_eq!(result["flows"].as_array().unwrap().len(), 300);
    sandbox.run("verify r.json", 0);
}

/// The limit only ends a hang, as each search stops at its gap.
fn within_gap(sandbox: &Sandbox, flags: &str, gap: f64) -> f64 {
    let result = sandbox.json(&format!("schedule {flags} --gap {gap} --time-limit 900"));
    assert!(result["stopped_by"].is_null(), "{flags}: {}", result["stopped_by"]);
    result["value"].as_f64().unwrap()
}

#[test]
fn thousands_of_sectors_get_a_real_schedule() {
    let sandbox = Sandbox::new();
    let network = "data/faults/sectors/nodes.csv.gz --antennas data/faults/sectors/sec.csv.gz";
    // Their links have just over and just under 12,000 pairs of antennas.
    for routes in ["over", "under"] {
        let flags = format!("{network} --routes data/faults/sectors/{routes}.csv.gz");
        assert!(within_gap(&sandbox, &flags, 1.0) > 0.3);
    }
}

#[test]
fn more_freedom_gives_no_less_past_the_tables() {
    let sandbox = Sandbox::new();
    sandbox.run("generate --nodes 13000 --seed 11 -o net", 0);
    let network = "net/nodes.csv --routing shortest";
    let plain = sandbox.json(&format!("schedule {network} --gap 1e9"))["bound"].as_f64().unwrap();
    assert!(within_gap(&sandbox, &format!("{network} --channels 3"), 0.1) > plain);
    assert!(within_gap(&sandbox, &format!("{network} --rates adaptive"), 1.0) > 0.5 * plain);
}

/// The value is that of an integer program over every slot.
#[test]
fn a_short_frame_serves_small_needs_at_slow_rates() {
    let sandbox = Sandbox::new();
    let folder = "data/faults/frame-adaptive";
    let files =
        format!("{folder}/nodes.csv --radio {folder}/radio.toml --antennas {folder}/antennas.csv");
    let flags = "--rates adaptive --demands homes --traffic both --frame-slots 7 --seed 2 --gap 0";
    let result = sandbox.json(&format!("schedule {files} {flags} -o r.json"));
    assert_close(&result["frame"]["value"], 0.175714);
    sandbox.run("verify r.json", 0);
}
