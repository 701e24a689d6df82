//! `best_slot` under Shannon rates. It has no command, so a script measures it through Python.

use anyhow::Result;

use super::{Bench, python};

pub(super) fn run(bench: &mut Bench) -> Result<()> {
    if bench.reference.is_none() {
        println!("\nThe published optima need --reference DIR.");
    }
    let python = crate::python::with_package(&bench.workspace, &[crate::python::NUMPY])?;
    python::rows_of(bench, python, "bench_shannon.py", "real/sum-rate.tsv")
}
