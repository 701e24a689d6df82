//! The Python package beside its peers. A script measures, and prints each row as JSON.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

use super::Bench;

type Goal = (String, bool);

pub(super) fn run(bench: &mut Bench) -> Result<()> {
    let python = crate::python::for_benchmarks(&bench.workspace)?;
    rows_of(bench, python, "bench_python.py", "graphs/distgcn")
}

/// Runs a script of `xtask/tools`, which is given `data` from the reference folder if there is one.
pub(super) fn rows_of(
    bench: &mut Bench,
    mut python: Command,
    script: &str,
    data: &str,
) -> Result<()> {
    python.arg(bench.workspace.root.join("xtask/tools").join(script));
    python.args(bench.reference.as_ref().map(|folder| folder.join(data)));
    let mut script = python.env("OMP_NUM_THREADS", "1").stdout(Stdio::piped()).spawn()?;
    bench.heading();
    for line in BufReader::new(script.stdout.take().context("no output")?).lines() {
        // Some peers print too.
        if let Ok((work, measured, required, target)) =
            serde_json::from_str::<(String, String, Goal, Goal)>(&line?)
        {
            bench.row(&work, &measured, (&required.0, required.1), (&target.0, target.1));
        }
    }
    ensure!(script.wait()?.success(), "the benchmark's script failed");
    Ok(())
}
