//! Valid input gets a verified answer, and the true reason why it is no better.

mod common;

use common::{Sandbox, assert_close};

#[test]
fn peeled_links_find_room() {
    let sandbox = Sandbox::new();
    let coloring = sandbox.json("color data/faults/peel.clq");
    assert_eq!(coloring["status"], "optimal");
    assert_close(&coloring["value"], 4.0);
    sandbox.run("generate --nodes 96 --seed 89 --max-neighbors 12 -o net", 0);
    for routing in ["auto", "shortest", "max-flow"] {
        let line =
            format!("schedule net/nodes.csv --interference pairwise --routing {routing} --gap 0");
        assert_eq!(sandbox.json(&format!("{line} --time-limit 1e6"))["status"], "optimal");
    }
}

#[test]
fn a_stall_keeps_its_schedule_and_says_so() {
    let sandbox = Sandbox::new();
    let folder = "data/faults/wide-demands";
    let line = format!(
        "schedule {folder}/n.csv --rss {folder}/s.csv --routes {folder}/r.csv --radio {folder}/radio.toml \
         --objective proportional --gap 0 --time-limit inf --threads 1 -o r.json"
    );
    let (summary, _) = sandbox.run(&line, 0);
    let result: serde_json::Value = serde_json::from_str(&sandbox.read("r.json")).unwrap();
    assert!(result["bound"].as_f64().unwrap() <= 1.001 * result["value"].as_f64().unwrap());
    let has_stalled = result["stopped_by"] == "stall" && summary.contains("could get no further");
    assert!(result["status"] == "optimal" || has_stalled, "{summary}");
    sandbox.run(&format!("verify r.json --rss {folder}/s.csv --strict --time-limit inf"), 0);
}

#[test]
fn joint_routing_closes_over_rates_far_apart() {
    let folder = "data/faults/joint-early";
    let result = Sandbox::new().json(&format!(
        "schedule {folder}/n.csv --rss {folder}/s.csv --radio {folder}/radio.toml --routing joint \
         --objective proportional --interference pairwise --time-limit inf"
    ));
    assert!(result["bound"].as_f64().unwrap() <= 1.001 * result["value"].as_f64().unwrap());
    assert!(result["stopped_by"].is_null() && result["status"] != "time-limit");
}

#[cfg(unix)]
#[test]
fn a_signal_keeps_the_best_schedule_in_hand() {
    use std::io::BufRead;
    use std::process::{Command, Stdio};

    for signal in ["INT", "TERM"] {
        let sandbox = Sandbox::new();
        let line = "schedule data/networks/sparse-512/nodes.csv --objective proportional --time-limit 1e6 -v -o r.json";
        let mut child =
            sandbox.command(line).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
        let mut log =
            std::io::BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
        let value_in =
            |line: String| line.split("value ").nth(1)?.split(',').next()?.parse::<f64>().ok();
        let in_hand = log.by_ref().filter_map(value_in).find(|&value| value > 0.5).unwrap();
        let kill = format!("kill -{signal} {}", child.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        log.for_each(drop);
        assert!(child.wait().unwrap().success());
        let result: serde_json::Value = serde_json::from_str(&sandbox.read("r.json")).unwrap();
        assert!(result["status"] == "interrupted" && result["stopped_by"] == "signal");
        assert!(result["value"].as_f64().unwrap() >= in_hand - 1e-6);
    }
}

#[test]
fn crowds_get_an_answer_with_no_time() {
    let sandbox = Sandbox::new();
    let node = |node: u32| format!("n{node},{},{}\n", node * 7 % 251, node * 13 % 241);
    sandbox.write("n.csv", "id,x,y\n".to_owned() + &(0..2000).map(node).collect::<String>());
    for routing in ["auto", "shortest", "max-flow", "joint"] {
        let line =
            format!("schedule n.csv --gateways 10 --routing {routing} --time-limit 0 -o r.json");
        assert_eq!(sandbox.json(&line)["flows"].as_array().unwrap().len(), 1990);
        sandbox.run("verify r.json --time-limit 0", 0);
    }
}

#[test]
fn small_lengths_are_shown() {
    let sandbox = Sandbox::new();
    let (text, _) = sandbox.write("g", "p edge 2 1\nn 1 1e-8\nn 2 2e-8\ne 1 2\n").run("color g", 0);
    assert!(text.starts_with("Length  3e-8,") && text.contains("Bound   3e-8: optimal"), "{text}");
}

#[test]
fn highs_does_not_claim_more_than_it_can_tell() {
    let sandbox = Sandbox::new();
    let optimum = 1_000_000_000_000_100i64;
    sandbox.write("g", format!("p edge 2 1\nn 1 {}\nn 2 {optimum}\ne 1 2\n", optimum - 100));
    for solver in ["edges", "cliques"] {
        let result = sandbox.json(&format!("mwis g --solver {solver}"));
        assert!(result["bound"].as_i64().unwrap() >= optimum && result["status"] == "within-gap");
    }
    assert_eq!(sandbox.json("mwis g")["weight"], optimum);
}

#[test]
fn ids_cannot_steer_the_terminal() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "n.csv",
        "id,x,y,gateway\ng,0,0,1\n\x1b[2Jred,10,0,0\n\"a\nBound 99\",20,0,0\n\u{9b}far,9000,0,0\n",
    );
    let (summary, log) = sandbox.run("schedule n.csv", 0);
    assert_eq!(summary.lines().filter(|line| line.starts_with("Bound")).count(), 1);
    let (_, error) = sandbox.write("n.csv", "id,x,\x1b[2J\n").run("schedule n.csv", 2);
    for text in [summary, log, error] {
        assert!(text.contains("\\u{") && !text.contains(['\x1b', '\u{9b}']), "{text:?}");
    }
}

#[test]
fn a_sweep_whose_every_job_fails_is_a_failure() {
    let sandbox = Sandbox::new();
    sandbox.write("s.toml", "topologies = 1\n[[grid]]\nnodes = [32]\nmax_neighbors = [1]\n");
    for line in ["sweep s.toml", "sweep s.toml --shard 1/1"] {
        assert!(sandbox.run(line, 1).1.contains("every job failed"));
    }
}

#[test]
fn the_help_says_that_a_seed_does_not_fix_a_race() {
    assert!(Sandbox::new().run("schedule --help", 0).0.contains("can still differ"));
}
