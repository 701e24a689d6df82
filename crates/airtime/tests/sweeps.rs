//! `sweep` and `figures`, as a user runs them.

mod common;

use common::Sandbox;

const TINY: &str = "topologies = 2\n[solver]\nauto_time_limit_s = 0.05\ndowntown_km2 = 0.1\n\
    [[grid]]\nnodes = [16, 24, 32]\npropagation = [\"two-ray\", \"urban\"]\n";

/// Each job's name and values, without its times.
fn values(sandbox: &Sandbox, folder: &str) -> Vec<String> {
    sandbox
        .read(&format!("{folder}/jobs.csv"))
        .lines()
        .map(|row| row.split(',').take(19).collect())
        .collect()
}

#[test]
fn a_sweep_draws_its_figures_and_can_redraw_them() {
    let sandbox = Sandbox::new();
    assert_eq!(
        sandbox.write("tiny.toml", TINY).run("sweep tiny.toml --dry-run", 0).0,
        "12 jobs at 6 points\n"
    );
    assert!(!sandbox.path("sweeps").exists());
    let (table, _) = sandbox.run("sweep tiny.toml", 0);
    let figure = sandbox.read("sweeps/tiny/figure-1.svg");
    assert!(figure.contains("urban: measured") && figure.contains("Topologies per point: 2."));
    assert!(
        sandbox.read("sweeps/tiny/report.html").contains(&figure)
            && sandbox.read("sweeps/tiny/rounds.csv").starts_with("job,round,")
    );
    assert_eq!(sandbox.read("sweeps/tiny/jobs.csv").matches(",finished,").count(), 12);
    assert_eq!(sandbox.run("figures sweeps/tiny", 0).0, table);
    sandbox.run("figures sweeps/tiny/jobs.csv --out again", 0);
    assert_eq!(sandbox.read("again/figure-1.svg"), figure);
    sandbox.refuses("sweep slow", 2, &["preset", "quick"]);
    sandbox.refuses("figures nowhere", 2, &["run the sweep first"]);
}

#[test]
fn shards_and_a_killed_run_end_with_the_values_of_one_run() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "s.toml",
        "topologies = 6\n[solver]\nauto_time_limit_s = 0.05\n[[grid]]\nnodes = [32, 48]\n",
    );
    sandbox.run("sweep s.toml --out whole", 0);
    sandbox.run("sweep s.toml --out one --shard 1/2", 0);
    sandbox.run("sweep s.toml --out two --shard 2/2", 0);
    assert!(sandbox.run("figures one", 0).0.contains("3 missing"));
    sandbox.run("figures one --merge two", 0);
    assert_eq!(values(&sandbox, "one"), values(&sandbox, "whole"));

    let stored = || {
        std::fs::read_dir(sandbox.path("killed/jobs"))
            .into_iter()
            .flatten()
            .map(|file| file.unwrap().path())
            .filter(|path| path.extension().is_some())
    };
    let mut child = sandbox
        .command("sweep s.toml --out killed --jobs 1")
        .stdout(std::process::Stdio::null())
        .spawn()
        .unwrap();
    while stored().count() < 2 && child.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    child.kill().unwrap();
    child.wait().unwrap();
    let kept: Vec<_> = stored().map(|path| (std::fs::read(&path).unwrap(), path)).collect();
    sandbox.run("sweep s.toml --out killed", 0);
    assert!(
        kept.len() >= 2 && kept.iter().all(|(bytes, path)| std::fs::read(path).unwrap() == *bytes)
    );
    assert_eq!(values(&sandbox, "killed"), values(&sandbox, "whole"));
}

#[test]
fn a_sweep_of_radios_draws_throughput_and_gap() {
    let sandbox = Sandbox::new();
    let sweep = "topologies = 1\n[[grid]]\nnodes = [12, 16]\nrates = [\"fixed\", \"adaptive\"]\n";
    let (table, _) = sandbox.write("r.toml", sweep).run("sweep r.toml --out r", 0);
    assert!(table.contains("the paper's radio") && !table.contains("ILP (6)"), "{table}");
    assert!(!sandbox.path("r/figure-1.svg").exists());
    // The second drawing must know the first for its own.
    for _ in 0..2 {
        sandbox.run("figures r/jobs.csv --out again", 0);
    }
    for name in ["figure-7a.svg", "figure-7b.svg"] {
        let figure = sandbox.read(&format!("r/{name}"));
        assert!(
            figure.contains("adaptive rates") && figure == sandbox.read(&format!("again/{name}"))
        );
    }
    sandbox.refuses("regress r.toml baseline.json --bless", 2, &["leave out rates"]);
}

#[test]
fn a_fixed_count_of_gateways_is_a_curve_beside_the_default() {
    let grid = "[[grid]]\nnodes = [16, 32, 48]\nchannels = [1]\n";
    let sandbox = Sandbox::new();
    sandbox.write("r.toml", format!("topologies = 1\n{grid}{grid}gateways = [2]\n"));
    sandbox.run("sweep r.toml --out r", 0);
    let figure = sandbox.read("r/figure-7b.svg");
    assert!(figure.contains("24 Mbps: the") && figure.contains("24 Mbps, 2 gateways: the"));
    assert!(!figure.contains("3 gateways"));
}

#[test]
fn the_figures_in_the_docs_are_those_of_the_rows_in_data() {
    let docs = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs/study");
    let sandbox = Sandbox::new();
    for rows in ["paper.csv.gz", "radios.csv", "wifi.csv"] {
        sandbox.run(&format!("figures data/{rows} --out ."), 0);
    }
    for number in ["1", "2a", "2b", "2c", "3", "4", "5", "6", "7a", "7b", "8"] {
        let name = format!("figure-{number}.svg");
        let kept = std::fs::read_to_string(docs.join(&name)).unwrap();
        assert!(
            sandbox.read(&name) == kept,
            "{name} is stale; docs/study.md says how to redraw it"
        );
    }
}
