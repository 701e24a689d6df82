//! Dense networks, proportional fairness, routing and scale. Each is one run, and is checked.

use std::path::Path;

use anyhow::{Context, Result};
use serde_json::Value;

use super::results::{OPTIMAL, checked, gap_row, measured, saved};
use super::{Bench, NO_GOAL};
use crate::check::CITIES;
use crate::checker::verdict;
use crate::measure::{Run, gap, number};
use crate::table::read_table;

pub(super) fn run(bench: &mut Bench) -> Result<()> {
    bench.heading();
    dense(bench)?;
    for (network, flags, required, target) in [
        ("few-gateways-512", "--gap 0", Some(0.005), Some(OPTIMAL)),
        ("sparse-512", "--objective proportional --interference pairwise", Some(0.01), None),
        ("sparse-2048", "--objective proportional --interference pairwise", None, Some(0.01)),
        ("sparse-128", "--objective proportional", Some(0.05), Some(0.01)),
        ("sparse-512", "--objective proportional", None, Some(0.05)),
    ] {
        let run = checked(bench, bench.schedule(network, true, flags))?;
        gap_row(bench, &format!("`{network} {flags}`"), &run, required, target)?;
    }
    for (network, required, target) in
        [("small-28", Some(OPTIMAL), None), ("sparse-128", None, Some(0.01))]
    {
        let run = checked(bench, bench.schedule(network, false, "--routing joint --gap 0"))?;
        gap_row(bench, &format!("`{network} --routing joint`"), &run, required, target)?;
    }
    bench.reference.clone().map_or(Ok(()), |folder| cities(bench, &folder.join("real")))
}

fn cities(bench: &mut Bench, folder: &Path) -> Result<()> {
    for ((file, gateways), (widest, target)) in
        CITIES.into_iter().zip([(0.02, 0.005), (0.10, 0.02)])
    {
        let flags = format!("--json --threads 2 --gateways {gateways}");
        let run = checked(bench, bench.airtime("schedule", Some(&folder.join(file)), &flags))?;
        let gap = gap(&run.json()?);
        let holds = gap <= widest && run.seconds <= 30.0 && run.megabytes <= 1000.0;
        bench.row(
            &format!("`{file} --gateways {gateways}`"),
            &measured(&run)?,
            (&format!("gap {}% in 30 s, 1 GB", 100.0 * widest), holds),
            (&format!("gap {}%", 100.0 * target), gap <= target),
        );
    }
    Ok(())
}

pub(super) fn scale(bench: &mut Bench) -> Result<()> {
    bench.heading();
    let folder = bench.workspace.scratch("bench")?;
    for (nodes, limit) in [(2048, 60), (5120, 60), (10_240, 60), (20_480, 60), (100_000, 120)] {
        let mut generate =
            bench.airtime("generate", None, &format!("--nodes {nodes} --threads 2 -o"));
        let generating = Run::of(generate.arg(&folder))?.seconds;
        let flags = format!("--routing shortest --gap 0 --time-limit {limit} --json --threads 2");
        let run = Run::of(&mut bench.airtime("schedule", Some(&folder.join("nodes.csv")), &flags))?;
        // The independent checker is too slow for these.
        verdict(&mut bench.airtime("verify", Some(&saved(bench, &run)?), "--time-limit 2"))?;
        let gap = gap(&run.json()?);
        let holds = generating <= 60.0 && gap <= 0.05 && run.megabytes <= 2000.0;
        let (required, target) = match nodes {
            20_480 => (
                ("generated in 60 s; gap 5% in 60 s, 2 GB", holds),
                ("optimal in 10 s", gap <= OPTIMAL && run.seconds <= 10.0),
            ),
            100_000 => (NO_GOAL, ("gap 5% in 2 minutes", gap <= 0.05 && run.seconds <= 120.0)),
            _ => (NO_GOAL, NO_GOAL),
        };
        let measured = format!("generated in {generating:.1} s; {}", measured(&run)?);
        bench.row(&format!("{nodes} nodes"), &measured, required, target);
    }
    Ok(())
}

fn dense(bench: &mut Bench) -> Result<()> {
    let rows = read_table(&bench.workspace.root.join("data/networks/expected.tsv"))?;
    for network in ["dense-512", "fast-512", "dense-2048"] {
        let row =
            rows.iter().find(|row| row["network"] == network && row["interference"] == "summed");
        let at_least: f64 = row.context("expected.tsv lacks a network")?["at_least"].parse()?;
        let run = checked(bench, bench.schedule(network, true, ""))?;
        let result = run.json()?;
        let required = (&*format!("{at_least:.4} Mbps"), number(&result["value"]) >= at_least);
        bench.row(
            &format!("`{network}`"),
            &measured(&run)?,
            required,
            ("gap 5%", gap(&result) <= 0.05),
        );
    }
    Ok(())
}

pub(super) fn routing(bench: &mut Bench) -> Result<()> {
    bench.heading();
    let mut gains = Vec::new();
    for network in ["sparse-128", "sparse-512", "sparse-2048"] {
        let value = |routing: &str| -> Result<Value> {
            Run::of(&mut bench.schedule(network, false, &format!("--routing {routing}")))?.json()
        };
        let plain = number(&value("max-flow")?["value"]).max(number(&value("shortest")?["value"]));
        let run = checked(bench, bench.schedule(network, false, ""))?;
        let gain = *gains.push_mut(100.0 * (number(&run.json()?["value"]) / plain - 1.0));
        let measured = format!("{gain:+.1}%: {}", measured(&run)?);
        bench.row(&format!("`{network} --routing auto`"), &measured, NO_GOAL, NO_GOAL);
    }
    let mean = gains.iter().sum::<f64>() / gains.len() as f64;
    let work = "their mean gain over the better of `max-flow` and `shortest`";
    bench.row(work, &format!("{mean:+.1}%"), ("5%", mean >= 5.0), ("20%", mean >= 20.0));
    Ok(())
}
