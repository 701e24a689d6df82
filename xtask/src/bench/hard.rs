//! Dense networks, proportional fairness, frames, routing and scale. Each is one run, and is checked.

use std::path::Path;

use anyhow::Result;
use serde_json::Value;

use super::results::{FULL_TIME, OPTIMAL, checked, gap_row, measured, saved};
use super::{Bench, NO_GOAL};
use crate::check::CITIES;
use crate::checker::verdict;
use crate::measure::{Run, gap, number};

const CAMBRIDGE: (&str, usize, f64) = ("cambridge-street-lights.csv", 200, 0.089);

pub(super) fn run(bench: &mut Bench) -> Result<()> {
    bench.heading();
    dense(bench)?;
    for (network, flags, required, target) in [
        ("few-gateways-512", "--gap 0", Some(0.005), Some(OPTIMAL)),
        ("sparse-512", "--objective proportional --interference pairwise", Some(0.01), None),
        ("sparse-2048", "--objective proportional --interference pairwise", None, Some(0.01)),
        ("sparse-128", "--objective proportional", Some(0.05), Some(0.01)),
        ("sparse-512", "--objective proportional", Some(0.2), Some(0.05)),
    ] {
        let run = checked(bench, bench.schedule(network, true, &format!("{flags} {FULL_TIME}")))?;
        gap_row(bench, &format!("`{network} {flags}`"), &run, required, target)?;
    }
    let flags = format!("--routing joint --gap 0 {FULL_TIME}");
    let run = checked(bench, bench.schedule("small-28", false, &flags))?;
    gap_row(bench, "`small-28 --routing joint`", &run, Some(OPTIMAL), None)?;
    bench.reference.clone().map_or(Ok(()), |folder| cities(bench, &folder.join("real")))
}

fn cities(bench: &mut Bench, folder: &Path) -> Result<()> {
    for (file, gateways, least) in CITIES.into_iter().chain([CAMBRIDGE]) {
        let flags = format!("--json --threads 2 --gateways {gateways} {FULL_TIME}");
        let run = checked(bench, bench.airtime("schedule", Some(&folder.join(file)), &flags))?;
        let result = run.json()?;
        let value = number(&result["value"]);
        let holds = value >= least && run.seconds <= 30.0 && run.megabytes <= 2000.0;
        let target = if file == CAMBRIDGE.0 {
            ("0.11 Mbps, gap 10%", value >= 0.11 && gap(&result) <= 0.1)
        } else {
            NO_GOAL
        };
        let required = (&*format!("{least} Mbps in 30 s, 2 GB"), holds);
        bench.row(&format!("`{file} --gateways {gateways}`"), &measured(&run)?, required, target);
    }
    Ok(())
}

pub(super) fn scale(bench: &mut Bench) -> Result<()> {
    bench.heading();
    for (nodes, limit) in [(2048, 60), (5120, 60), (10_240, 60), (20_480, 60), (100_000, 60)] {
        let folder = bench.workspace.scratch(&format!("generated-{nodes}"))?;
        let mut generate =
            bench.airtime("generate", None, &format!("--nodes {nodes} --threads 2 -o"));
        let generating = Run::of(generate.arg(&folder))?.seconds;
        let flags = format!("--routing shortest --gap 0 --time-limit {limit}");
        let run = bench.timed(&mut bench.schedule_in(&folder, &flags))?;
        // The independent checker is too slow for these.
        verdict(&mut bench.airtime("verify", Some(&saved(bench, &run)?), "--time-limit 2"))?;
        let gap = gap(&run.json()?);
        let holds = generating <= 60.0 && gap <= 0.05 && run.megabytes <= 2000.0;
        let (required, target) = match nodes {
            20_480 => (
                ("generated in 60 s; gap 5% in 60 s, 2 GB", holds),
                ("optimal in 10 s", gap <= OPTIMAL && run.seconds <= 10.0),
            ),
            100_000 => (
                ("60 s, 2 GB", run.seconds <= 60.0 && run.megabytes <= 2000.0),
                ("gap 5%", gap <= 0.05),
            ),
            _ => (NO_GOAL, NO_GOAL),
        };
        let measured = format!("generated in {generating:.1} s; {}", measured(&run)?);
        bench.row(&format!("{nodes} nodes"), &measured, required, target);
    }
    Ok(())
}

fn dense(bench: &mut Bench) -> Result<()> {
    for (network, least, widest, target) in [
        ("dense-512", 0.6914, 0.08, 0.03),
        ("fast-512", 0.7438, 0.08, 0.03),
        ("dense-2048", 0.5287, 0.22, 0.08),
    ] {
        let run = checked(bench, bench.schedule(network, true, FULL_TIME))?;
        let result = run.json()?;
        let holds = number(&result["value"]) >= least && gap(&result) <= widest;
        let required = (&*format!("{least} Mbps, gap {}%", 100.0 * widest), holds);
        let target = (&*format!("gap {}%", 100.0 * target), gap(&result) <= target);
        bench.row(&format!("`{network}`"), &measured(&run)?, required, target);
    }
    Ok(())
}

pub(super) fn frames(bench: &mut Bench) -> Result<()> {
    bench.heading();
    for (network, least) in [("sparse-512", 0.62), ("sparse-2048", 0.535)] {
        let run = bench.timed(&mut bench.schedule(network, true, "--frame-slots 100"))?;
        verdict(&mut bench.airtime("verify", Some(&saved(bench, &run)?), "--strict"))?;
        let frame = &run.json()?["frame"];
        let [value, mean, worst] =
            ["value", "mean_delay_slots", "worst_delay_slots"].map(|field| number(&frame[field]));
        bench.row(
            &format!("`{network} --frame-slots 100`"),
            &format!(
                "{value:.4} Mbps, delay {mean:.0} slots and at worst {worst}, {:.1} s",
                run.seconds
            ),
            (&format!("{least} Mbps"), value >= least),
            ("optimal", frame["status"] == "optimal"),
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
