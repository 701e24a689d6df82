//! Radios with a choice of rate, power and channel, on given routes. Peers are timed on `cells-4`.

use std::path::{Path, PathBuf};

use anyhow::Result;

use super::results::{FULL_TIME, OPTIMAL, checked, gap_row, measured, peer_figures};
use super::{Bench, NO_GOAL};
use crate::measure::{Run, gap, median, number};
use crate::table::{Row, read_table};

pub(super) const ADAPTIVE: &str = "--rates adaptive";
pub(super) const POWER: &str = "--rates adaptive --backoff 0,3,6,9,12";
const SEEDS: [u64; 5] = [101, 102, 103, 104, 105];
const MOST_MEGABYTES: f64 = 1000.0;

pub(super) fn run(bench: &mut Bench) -> Result<()> {
    bench.heading();
    optima(bench)?;
    for row in read_table(&networks(bench).join("reached-radios.tsv"))? {
        reached(bench, &row)?;
    }
    four_cells(bench)?;
    let run = checked(bench, bench.schedule("cells-16", true, &format!("{POWER} {FULL_TIME}")))?;
    gap_row(bench, &format!("`cells-16 {POWER}`"), &run, None, Some(0.02))?;
    large(bench)
}

fn networks(bench: &Bench) -> PathBuf {
    bench.workspace.root.join("data/networks")
}

fn optima(bench: &mut Bench) -> Result<()> {
    let (mut seconds, mut holds) = (Vec::new(), true);
    for row in read_table(&networks(bench).join("expected-radios.tsv"))? {
        let flags =
            format!("--json --threads 2 --gap 0 --routes {} {}", row["routes"], row["flags"]);
        let mut command = bench.airtime("schedule", Some(Path::new("nodes.csv")), &flags);
        command.current_dir(networks(bench).join(&row["network"]));
        let run = checked(bench, command)?;
        let result = run.json()?;
        let error = number(&result["value"]) / row["optimum"].parse::<f64>()? - 1.0;
        holds &= result["status"] == "optimal" && error.abs() <= 1e-5;
        seconds.push(run.seconds);
    }
    let worst = seconds.iter().copied().fold(0.0, f64::max);
    let work = format!("the {} rows of `expected-radios.tsv`", seconds.len());
    let measured = format!("{:.3} s, at worst {worst:.3} s", median(seconds));
    bench.row(&work, &measured, ("optimal", holds), ("0.1 s each", worst <= 0.1));
    Ok(())
}

/// The search is random, so its first seconds are run from several seeds.
fn reached(bench: &mut Bench, row: &Row) -> Result<()> {
    let (network, flags) = (row["network"].as_str(), row["flags"].as_str());
    let at_least = row["at_least"].parse::<f64>()? * (1.0 - 1e-6);
    let work = format!("`{network} {flags}`");
    let (mut values, mut gaps) = (Vec::new(), Vec::new());
    for seed in SEEDS {
        let flags = format!("{flags} --gap 0 --time-limit 2 --seed {seed}");
        let result = bench.timed(&mut bench.schedule(network, true, &flags))?.json()?;
        values.push(number(&result["value"]));
        gaps.push(gap(&result));
    }
    let worst = values.iter().copied().fold(f64::INFINITY, f64::min);
    let (value, early_gap) = (median(values), median(gaps));
    let early = format!("{value:.4} Mbps, at worst {worst:.4}; gap {:.2}%", 100.0 * early_gap);
    let (mut goal, mut is_met) = (format!("{at_least:.4} Mbps"), value >= at_least);
    if network.starts_with("sparse") && flags == ADAPTIVE {
        goal += ", gap 0.1%";
        is_met &= early_gap <= 1e-3;
    }
    bench.row(&format!("{work}, 2 s"), &early, NO_GOAL, (&goal, is_met));

    let run =
        checked(bench, bench.schedule(network, true, &format!("{flags} --gap 0 {FULL_TIME}")))?;
    let result = run.json()?;
    let mut required = format!("{at_least:.4} Mbps, 1 GB");
    let mut holds = number(&result["value"]) >= at_least && run.megabytes <= MOST_MEGABYTES;
    let target = match (network.split('-').next(), flags) {
        (Some("sparse"), ADAPTIVE) => {
            required += ", gap 2%";
            holds &= gap(&result) <= 0.02;
            NO_GOAL
        }
        (Some("sparse"), _) => ("gap 3%", gap(&result) <= 0.03),
        (Some("dense"), ADAPTIVE) => ("gap 15%", gap(&result) <= 0.15),
        _ => NO_GOAL,
    };
    bench.row(&format!("{work}, 30 s"), &measured(&run)?, (&required, holds), target);
    Ok(())
}

fn four_cells(bench: &mut Bench) -> Result<()> {
    // The seed decides how many exact searches it takes.
    let flags = |seed| format!("{POWER} --gap 0 --seed {seed}");
    let ours = |seed| bench.timed(&mut bench.schedule("cells-4", true, &flags(seed)));
    let run = Run::median((0..9).map(ours).collect::<Result<_>>()?);
    let is_optimal = run.json()?["status"] == "optimal";
    let work = format!("`cells-4 {POWER}`");
    bench.row(&work, &format!("{:.3} s", run.seconds), ("optimal", is_optimal), NO_GOAL);
    for (name, command) in bench.peers.clone() {
        let [value, seconds] = peer_figures(&name, &command, &networks(bench).join("cells-4"))?;
        let ratio = seconds / run.seconds;
        bench.row(
            &format!("the same by {name}"),
            &format!("{value:.4} Mbps, {seconds:.1} s, {ratio:.0} times as long"),
            ("100 times", ratio >= 100.0),
            ("10,000 times", ratio >= 1e4),
        );
    }
    Ok(())
}

fn large(bench: &mut Bench) -> Result<()> {
    let fixed = bench.timed(&mut bench.schedule("sparse-2048", true, "--gap 0"))?.json()?;
    let fixed = number(&fixed["value"]);

    let run =
        checked(bench, bench.schedule("sparse-2048", true, &format!("{ADAPTIVE} {FULL_TIME}")))?;
    let result = run.json()?;
    let holds = number(&result["value"]) >= 1.05 * fixed && run.megabytes <= MOST_MEGABYTES;
    let work = format!("`sparse-2048 {ADAPTIVE}`");
    let target = ("gap 5%", gap(&result) <= 0.05);
    bench.row(&work, &measured(&run)?, ("5% above fixed rates, 1 GB", holds), target);

    let run = checked(bench, bench.schedule("sparse-2048", true, "--channels 3 --gap 0"))?;
    let result = run.json()?;
    let holds = number(&result["value"]) >= 2.0 * fixed || number(&result["bound"]) < 2.0 * fixed;
    bench.row(
        "`sparse-2048 --channels 3`",
        &measured(&run)?,
        ("twice one channel, or a bound below that", holds),
        ("optimal in 1 s", gap(&result) <= OPTIMAL && run.seconds <= 1.0),
    );
    Ok(())
}
