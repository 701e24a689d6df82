//! More freedom on large networks, against the simpler radio or routing in the same time.

use std::process::Command;

use anyhow::Result;

use super::context::{Bench, NO_GOAL};
use super::results::{measured, saved};
use crate::checker::verdict;
use crate::measure::{Run, number};

const MOST_MEGABYTES: f64 = 2000.0;
/// Of the simpler one's value.
const NO_LESS: f64 = 0.97;

pub(super) fn run(bench: &mut Bench) -> Result<()> {
    bench.heading();
    channels_and_rates(bench)?;
    sectors(bench)
}

/// A run under a time limit, with its value if it kept to that and to the memory.
fn limited(bench: &Bench, mut command: Command, seconds: u32) -> Result<(Run, f64)> {
    let run = Run::of(command.args(["--time-limit", &seconds.to_string()]))?;
    verdict(&mut bench.airtime("verify", Some(&saved(bench, &run)?), "--time-limit 2"))?;
    let is_inside = run.seconds <= seconds.into() && run.megabytes <= MOST_MEGABYTES;
    let value = if is_inside { number(&run.json()?["value"]) } else { f64::NAN };
    Ok((run, value))
}

fn channels_and_rates(bench: &mut Bench) -> Result<()> {
    let folder = bench.generated(20_000, 11)?;
    let (run, plain) = limited(bench, bench.schedule_in(&folder, ""), 30)?;
    bench.row("20,000 nodes", &measured(&run)?, NO_GOAL, NO_GOAL);
    for (flags, target) in [("--channels 3", 1.4), ("--rates adaptive", 1.05)] {
        let (run, value) = limited(bench, bench.schedule_in(&folder, flags), 30)?;
        bench.row(
            &format!("the same with `{flags}`"),
            &format!("{:.2} times: {}", value / plain, measured(&run)?),
            ("97%, in 30 s and 2 GB", value >= NO_LESS * plain),
            (&format!("{target} times"), value >= target * plain),
        );
    }
    Ok(())
}

fn sectors(bench: &mut Bench) -> Result<()> {
    let folder = bench.workspace.root.join("data/faults/sectors");
    let scheduled = |bench: &Bench, flags: &str, seconds| {
        let mut command = bench.airtime("schedule", None, &format!("--json --threads 2 {flags}"));
        command.current_dir(&folder);
        limited(bench, command, seconds)
    };
    let all = "nodes.csv.gz --antennas sec.csv.gz";
    for routes in ["over.csv.gz", "under.csv.gz"] {
        let (run, value) = scheduled(bench, &format!("{all} --routes {routes}"), 10)?;
        let work = format!("sectors on the routes of `{routes}`");
        bench.row(&work, &measured(&run)?, ("0.3 Mbps in 10 s", value >= 0.3), NO_GOAL);
    }
    let (run, value) = scheduled(bench, all, 30)?;
    let required = ("0.41 Mbps in 30 s", value >= 0.41);
    bench.row("5,000 nodes with sectors", &measured(&run)?, required, ("1.0 Mbps", value >= 1.0));

    let fewer = "nodes-2000.csv.gz --antennas sec-2000.csv.gz";
    let (run, shortest) = scheduled(bench, &format!("{fewer} --routing shortest"), 30)?;
    bench.row("2,000 nodes with sectors, shortest paths", &measured(&run)?, NO_GOAL, NO_GOAL);
    let (run, value) = scheduled(bench, fewer, 30)?;
    let required = ("97% of that", value >= NO_LESS * shortest);
    bench.row("the same with `auto`", &measured(&run)?, required, NO_GOAL);
    Ok(())
}
