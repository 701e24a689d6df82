//! Checking the result of a run of `schedule`, and putting it in words.

use std::path::PathBuf;
use std::process::Command;

use anyhow::Result;

use super::Bench;
use crate::checker::{Checker, verdict};
use crate::measure::{Run, gap, number};

pub(super) const OPTIMAL: f64 = 1e-6;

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
    let run = Run::of(&mut command)?;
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
