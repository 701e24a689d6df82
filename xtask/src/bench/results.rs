//! Checking the result of a run of `schedule`, and putting it in words.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use super::Bench;
use crate::checker::{Checker, verdict};
use crate::measure::{Run, gap, number};
use crate::process::output_of;

pub(super) const OPTIMAL: f64 = 1e-6;
/// Without it a search ends once it has settled.
pub(super) const FULL_TIME: &str = "--time-limit 30";

pub(super) fn gap_row(
    bench: &mut Bench,
    work: &str,
    run: &Run,
    required: Option<f64>,
    target: Option<f64>,
) -> Result<()> {
    let gap = gap(&run.json()?);
    let [required, target] = [required, target].map(|goal| match goal {
        None => (String::new(), true),
        Some(OPTIMAL) => ("optimal".to_owned(), gap <= OPTIMAL),
        Some(widest) => (format!("gap {}%", 100.0 * widest), gap <= widest),
    });
    bench.row(work, &measured(run)?, (&required.0, required.1), (&target.0, target.1));
    Ok(())
}

pub(super) fn measured(run: &Run) -> Result<String> {
    let result = run.json()?;
    let quality = match result["status"].as_str() {
        Some("optimal") => "optimal".to_owned(),
        _ => format!("gap {:.2}%", 100.0 * gap(&result)),
    };
    let (value, Run { seconds, megabytes, .. }) = (number(&result["value"]), run);
    Ok(format!("{value:.4} Mbps, {quality}, {seconds:.1} s, {megabytes:.0} MB"))
}

pub(super) fn checked(bench: &Bench, mut command: Command) -> Result<Run> {
    let run = bench.timed(&mut command)?;
    verdict(
        &mut Checker::shipped(&bench.workspace)
            .on_format(&run.json()?["format"], &saved(bench, &run)?),
    )?;
    Ok(run)
}

pub(super) fn saved(bench: &Bench, run: &Run) -> Result<PathBuf> {
    let path = bench.workspace.scratch("bench")?.join("result.json");
    std::fs::write(&path, &run.output)?;
    Ok(path)
}

/// A peer's shell command runs in the network's `folder`, and prints its value and its seconds.
pub(super) fn peer_figures(name: &str, command: &str, folder: &Path) -> Result<[f64; 2]> {
    let said = output_of(Command::new("sh").args(["-c", command]).current_dir(folder));
    let said = said.with_context(|| format!("{name} failed"))?;
    let figures: Vec<f64> = said.split_whitespace().flat_map(str::parse).collect();
    figures
        .try_into()
        .ok()
        .with_context(|| format!("{name} printed {said:?}, not its value and its seconds"))
}
