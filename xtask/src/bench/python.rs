//! The Python package beside its peers. A script measures, and prints each row as JSON.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use anyhow::{Context, Result, ensure};

use super::Bench;

type Goal = (String, bool);

pub(super) fn run(bench: &mut Bench) -> Result<()> {
    let mut python = crate::python::for_benchmarks(&bench.workspace)?;
    python.arg(bench.workspace.root.join("xtask/tools/bench_python.py"));
    python.args(bench.reference.as_ref().map(|folder| folder.join("graphs/distgcn")));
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
