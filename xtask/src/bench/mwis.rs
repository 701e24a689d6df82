//! The native MWIS solver beside ILP (6) on the better of its two covers, and any peers, on one thread.
//! Times are each solver's own,
//! to a proof, without reading the file.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};

use super::{Bench, NO_GOAL};
use crate::measure::{Run, median, number};
use crate::process::output_of;
use crate::table::{Row, read_table};

const LIMIT_SECONDS: f64 = 10.0;
/// The solvers before the peers.
const NATIVE: usize = 0;
const HIGHS: usize = 1;

struct Timing {
    name: String,
    /// Infinite where a solver gave no proof in time.
    seconds: Vec<f64>,
}

pub(super) fn run(bench: &mut Bench) -> Result<()> {
    let ours = bench.workspace.root.join("data/graphs");
    let mut graphs: Vec<(PathBuf, Row)> = read_table(&ours.join("expected.tsv"))?
        .into_iter()
        .map(|row| (ours.join(&row["file"]), row))
        .collect();
    if let Some(folder) = bench.reference.as_ref().map(|folder| folder.join("graphs")) {
        let rows = read_table(&folder.join("expected.tsv"))?.into_iter();
        let public = rows.filter(|row| {
            row["file"].starts_with("public") && row["problem"] != "fractional-colouring"
        });
        graphs.extend(public.map(|row| (folder.join(&row["file"]), row)));
    }
    let peers: String = bench.peers.iter().map(|(name, _)| format!(" {name} |")).collect();
    println!(
        "\n| Milliseconds | Airtime | HiGHS |{peers}\n|{}",
        "---|".repeat(3 + bench.peers.len())
    );
    let mut timings = Vec::new();
    for (path, row) in &graphs {
        let timing = time_all(bench, path, row)?;
        let cell = |&seconds: &f64| {
            if seconds.is_finite() { format!(" {:.1} |", 1e3 * seconds) } else { " - |".to_owned() }
        };
        println!("| `{}` |{}", timing.name, timing.seconds.iter().map(cell).collect::<String>());
        timings.push(timing);
    }
    bench.heading();
    goals(bench, &timings);
    pricing(bench)?;
    large_graph(bench)
}

fn time_all(bench: &Bench, path: &Path, row: &Row) -> Result<Timing> {
    let (optimum, clique): (f64, _) =
        (row["optimum"].parse()?, if row["problem"] == "clique" { "--clique" } else { "" });
    let own = |solver: &str| -> Result<f64> {
        let flags =
            format!("--json --threads 1 --time-limit {LIMIT_SECONDS} --solver {solver} {clique}");
        let result = Run::of(&mut bench.airtime("mwis", Some(path), &flags))?.json()?;
        if result["status"] != "optimal" {
            return Ok(f64::INFINITY);
        }
        ensure!(
            (number(&result["weight"]) / optimum - 1.0).abs() < 1e-9,
            "{solver} is wrong on {}",
            path.display()
        );
        Ok(number(&result["seconds"]))
    };
    let folder = bench.workspace.scratch("peers")?;
    let scale: f64 = match bench.peers.is_empty() {
        true => 1.0,
        false => number(
            &Run::of(
                bench
                    .workspace
                    .example("peer_input")?
                    .arg(path)
                    .arg(&folder)
                    .args(clique.split_whitespace()),
            )?
            .json()?,
        ),
    };
    let peer = |command: &str| -> f64 {
        let mut shell = Command::new("timeout");
        shell.current_dir(&folder).args([&(LIMIT_SECONDS + 1.0).to_string(), "sh", "-c", command]);
        let said = output_of(&mut shell).unwrap_or_default();
        match said
            .lines()
            .last()
            .unwrap_or_default()
            .split_whitespace()
            .map(str::parse)
            .collect::<Vec<Result<f64, _>>>()[..]
        {
            [Ok(weight), Ok(seconds)]
                if (weight / scale / optimum - 1.0).abs() < 1e-6 && seconds <= LIMIT_SECONDS =>
            {
                seconds
            }
            _ => f64::INFINITY,
        }
    };
    let mut runs = vec![Vec::new(); 2 + bench.peers.len()];
    for _ in 0..3 {
        // A slow run is not worth repeating.
        for (solver, runs) in runs
            .iter_mut()
            .enumerate()
            .filter(|(_, runs)| runs.iter().all(|&seconds| seconds < 0.5))
        {
            runs.push(match solver {
                NATIVE => own("native")?,
                HIGHS => own("cliques")?.min(own("plain-cliques")?),
                _ => peer(&bench.peers[solver - 2].1),
            });
        }
    }
    let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    Ok(Timing { name, seconds: runs.into_iter().map(median).collect() })
}

fn goals(bench: &mut Bench, timings: &[Timing]) {
    let (queues, fair): (Vec<_>, Vec<_>) = timings
        .iter()
        .filter(|t| t.name.ends_with("-queues") || t.name.ends_with("-fair"))
        .partition(|t| t.name.ends_with("-queues"));
    let public = &timings[queues.len() + fair.len()..];
    // A solver that gave no proof is credited with the limit.
    let lead = |timing: &Timing, solver: usize| {
        timing.seconds[solver].min(LIMIT_SECONDS) / timing.seconds[NATIVE]
    };
    let mean_lead = |set: &[&Timing], solver| {
        (set.iter().map(|t| lead(t, solver).ln()).sum::<f64>() / set.len() as f64).exp()
    };
    let least_lead = |timing: &Timing| {
        (HIGHS..timing.seconds.len())
            .map(|solver| lead(timing, solver))
            .fold(f64::INFINITY, f64::min)
    };

    let over_highs = mean_lead(&queues, HIGHS);
    let over_struction = bench
        .peers
        .iter()
        .position(|(name, _)| name == "struction")
        .map(|peer| mean_lead(&queues, 2 + peer));
    let measured = format!(
        "{over_highs:.0} times HiGHS{}",
        over_struction.map(|lead| format!(", {lead:.1} times struction")).unwrap_or_default()
    );
    let target = over_struction.map_or(NO_GOAL, |lead| ("3 times struction", lead >= 3.0));
    bench.row(
        "wireless `-queues`, geometric mean",
        &measured,
        ("10 times HiGHS", over_highs >= 10.0),
        target,
    );

    let over_highs = mean_lead(&fair, HIGHS);
    let none_slower = fair.iter().all(|timing| lead(timing, HIGHS) >= 1.0 / 1.5);
    let least = fair.iter().map(|timing| least_lead(timing)).fold(f64::INFINITY, f64::min);
    let measured =
        format!("{over_highs:.0} times HiGHS; on each, at least {least:.1} times the best peer");
    let required = ("2 times HiGHS, and none 1.5 times slower", over_highs >= 2.0 && none_slower);
    bench.row("wireless `-fair`", &measured, required, ("10 times on each", least >= 10.0));

    if !public.is_empty() {
        let slowest = public.iter().map(|timing| timing.seconds[NATIVE]).fold(0.0, f64::max);
        let losses = public.iter().filter(|timing| least_lead(timing) < 1.0).count();
        let measured =
            format!("slowest {slowest:.3} s; a peer is faster on {losses} of {}", public.len());
        bench.row(
            "public graphs",
            &measured,
            ("10 s", slowest <= 10.0),
            ("no peer faster", losses == 0),
        );
    }
}

fn pricing(bench: &mut Bench) -> Result<()> {
    let folder = bench.workspace.root.join("data/networks/sparse-2048");
    let times = Run::of(
        bench
            .workspace
            .example("pricing")?
            .args([folder.join("nodes.csv"), folder.join("routes.csv")]),
    )?
    .json()?;
    let (rounds, native) = (number(&times["rounds"]), number(&times["native"]));
    let lead = number(&times["ilp"]) / native;
    let measured =
        format!("{:.0} microseconds each, {lead:.0} times ILP (6)", 1e6 * native / rounds);
    let work = format!("the {rounds} pricing problems of Algorithm 1 on `sparse-2048`");
    bench.row(&work, &measured, ("50 times", lead >= 50.0), ("500 times", lead >= 500.0));
    Ok(())
}

fn large_graph(bench: &mut Bench) -> Result<()> {
    let path = bench.workspace.scratch("bench")?.join("large.graph");
    Run::of(bench.workspace.example("wireless_graph")?.arg("106667").arg(&path))?;
    let run = Run::of(&mut bench.airtime("mwis", Some(&path), "--json --threads 1"))?;
    let status = run.json()?["status"].as_str().unwrap_or_default().to_owned();
    let measured = format!("{status}, {:.1} s, {:.0} MB", run.seconds, run.megabytes);
    bench.row(
        "a wireless graph of 100,000 vertices",
        &measured,
        ("500 MB", run.megabytes <= 500.0),
        NO_GOAL,
    );
    Ok(())
}
