//! Routes that are chosen with the schedule, and the bound over all routes.

use std::path::Path;

use anyhow::Result;

use super::radios::{ADAPTIVE, POWER};
use super::results::{OPTIMAL, gap_row, measured, saved};
use super::{Bench, NO_GOAL, python};
use crate::checker::{Checker, verdict};
use crate::measure::{Run, gap, median, number};
use crate::table::read_table;

const FRESH_SEEDS: [u64; 5] = [8001, 8002, 8003, 8004, 8005];

pub(super) fn joint(bench: &mut Bench) -> Result<()> {
    bench.heading();
    for (flags, least) in [("", 0.98), (ADAPTIVE, 1.09), (POWER, 1.15)] {
        let flags = format!("--routing joint {flags}").trim_end().to_owned();
        let run =
            value_row(bench, "sparse-128", &format!("{flags} --time-limit 30"), Some(least), None)?;
        value_row(bench, "sparse-128", &format!("{flags} --time-limit 3"), None, Some(least))?;
        if flags.ends_with(ADAPTIVE) {
            gap_row(bench, "Its gap at 30 s", &run, None, Some(0.15))?;
        }
    }
    let run = verified(bench, "sparse-128", "--routing joint --time-limit 60")?;
    gap_row(bench, "`sparse-128 --routing joint --time-limit 60`", &run, Some(0.1), Some(0.03))?;
    let said = verdict(&mut Checker::shipped(&bench.workspace).on(&saved(bench, &run)?))?;
    bench.row(
        "The independent checker on that",
        &said,
        ("proved", said.ends_with("(proved)")),
        NO_GOAL,
    );

    let auto = value_row(bench, "sparse-512", "--time-limit 30", None, None)?;
    let least = number(&auto.json()?["value"]).max(0.795);
    let run =
        value_row(bench, "sparse-512", "--routing joint --time-limit 30", Some(least), Some(0.83))?;
    gap_row(bench, "Its gap", &run, None, Some(0.15))?;
    bench.reference.clone().map_or(Ok(()), |folder| graphs(bench, &folder.join("real/dutybp")))
}

pub(super) fn auto(bench: &mut Bench) -> Result<()> {
    bench.heading();
    value_row(bench, "sparse-128", &format!("{POWER} --time-limit 30"), Some(1.11), Some(1.14))?;
    let data = bench.workspace.root.join("data");
    let mut command = bench.airtime(
        "schedule",
        Some(&data.join("rooftops.csv")),
        "--json --threads 2 --time-limit 5 --rss",
    );
    let run = Run::of(command.arg(data.join("faults/routes/rss2.csv")))?;
    let is_enough = number(&run.json()?["value"]) >= 2.01;
    bench.row(
        "The rooftops with measured signals, 5 s",
        &measured(&run)?,
        ("2.01 Mbps", is_enough),
        NO_GOAL,
    );
    let flags = format!("{POWER} --gap 0 --time-limit 30");
    let run = Run::of(&mut bench.schedule("dense-512", true, &flags))?;
    gap_row(bench, &format!("`dense-512 {flags}`, given routes"), &run, Some(0.6), Some(0.2))?;
    let python = crate::python::with_package(&bench.workspace, &[crate::python::NUMPY])?;
    python::rows_of(bench, python, "bench_forests.py", "")
}

/// Against the shortest paths, on networks that nothing was tuned on.
pub(super) fn fresh(bench: &mut Bench) -> Result<()> {
    bench.heading();
    for (nodes, flags, seconds) in [(128, "", 5), (128, POWER, 5), (512, "", 10)] {
        let [mut auto_gains, mut joint_gains, mut gaps] = [const { Vec::new() }; 3];
        for seed in FRESH_SEEDS {
            let folder = bench.generated(nodes, seed)?;
            let result = |routing: &str, seconds| {
                Run::of(&mut bench.schedule_in(
                    &folder,
                    &format!("{flags} --routing {routing} --time-limit {seconds}"),
                ))?
                .json()
            };
            let [shortest, auto, joint] =
                [result("shortest", 2)?, result("auto", seconds)?, result("joint", seconds)?];
            auto_gains.push(number(&auto["value"]) / number(&shortest["value"]) - 1.0);
            joint_gains.push(number(&joint["value"]) / number(&auto["value"]) - 1.0);
            gaps.push(gap(&joint));
        }
        let is_above = joint_gains.iter().all(|&gain| gain > -1e-3);
        let measured = format!(
            "`auto` {} over `shortest`; `joint` {} more, gap {}",
            spread(auto_gains, f64::min),
            spread(joint_gains, f64::min),
            spread(gaps, f64::max)
        );
        bench.row(
            format!("{nodes} nodes, {seconds} s {flags}").trim_end(),
            &measured,
            ("`joint` never below `auto`", is_above),
            NO_GOAL,
        );
    }
    Ok(())
}

/// The median, and the `worse` of all.
fn spread(shares: Vec<f64>, worse: fn(f64, f64) -> f64) -> String {
    let worst = shares.iter().copied().reduce(worse).unwrap_or(f64::NAN);
    format!("{:.1}% ({:.1}%)", 100.0 * median(shares), 100.0 * worst)
}

fn graphs(bench: &mut Bench, folder: &Path) -> Result<()> {
    for row in read_table(&folder.join("expected.tsv"))? {
        let flags =
            "--links links.csv --conflicts conflicts.csv.gz --flows flows.csv --routing joint";
        let mut command = bench.airtime(
            "schedule",
            None,
            &format!("{flags} --gap 0 --time-limit 10 --threads 2 --json"),
        );
        let run = Run::of(command.current_dir(folder.join(&row["network"])))?;
        verify(bench, &run)?;
        let (result, at_least) = (run.json()?, row["at_least"].parse::<f64>()?);
        let widest = if row["at_least"] == row["at_most"] { OPTIMAL } else { 0.01 };
        let holds =
            gap(&result) <= widest && number(&result["bound"]) >= at_least * (1.0 - OPTIMAL);
        let required = if widest == OPTIMAL { "optimal" } else { "gap 1%" };
        let is_quick = gap(&result) <= OPTIMAL && run.seconds <= 2.0;
        bench.row(
            &format!("dutyBP's `{}`, 10 s", row["network"]),
            &measured(&run)?,
            (required, holds),
            ("optimal in 2 s", is_quick),
        );
    }
    Ok(())
}

fn value_row(
    bench: &mut Bench,
    network: &str,
    flags: &str,
    required: Option<f64>,
    target: Option<f64>,
) -> Result<Run> {
    let run = verified(bench, network, flags)?;
    let value = number(&run.json()?["value"]);
    let [required, target] = [required, target].map(|goal| {
        goal.map_or((String::new(), true), |least| (format!("{least:.3} Mbps"), value >= least))
    });
    bench.row(
        &format!("`{network} {flags}`"),
        &measured(&run)?,
        (&required.0, required.1),
        (&target.0, target.1),
    );
    Ok(run)
}

fn verified(bench: &Bench, network: &str, flags: &str) -> Result<Run> {
    let run = Run::of(&mut bench.schedule(network, false, flags))?;
    verify(bench, &run).map(|()| run)
}

fn verify(bench: &Bench, run: &Run) -> Result<()> {
    Run::of(&mut bench.airtime("verify", Some(&saved(bench, run)?), "--time-limit 2")).map(drop)
}
