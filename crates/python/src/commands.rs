//! The commands on networks. Results cross as JSON.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use airtime::formats::{self, Source, Stored};
use airtime::{Verdict, callers};
use pyo3::prelude::*;

use crate::call::Call;
use crate::errors::{bad_input, failure, of_command, without_panic};
use crate::request::outputs;
use crate::worker;

/// What errors call a result that came from no file.
pub(crate) const RESULT: &str = "result";

/// After an interrupt it writes no files.
#[pyfunction]
pub(crate) fn schedule(call: Call<'_>) -> PyResult<String> {
    let outputs = outputs(&call.keywords)?;
    call.run(move |request| {
        let unwritten = outputs.solve(request).map_err(of_command)?;
        if request.interrupt.is_raised() {
            return Err(failure("it was interrupted"));
        }
        let (result, written) = unwritten.write();
        written.map_err(of_command)?;
        serde_json::to_string(&result).map_err(failure)
    })
}

/// Whether the bound is proved, and the claims that were not checked.
#[pyfunction]
pub(crate) fn audit(
    call: Call<'_>,
    result: &str,
    time_limit: f64,
) -> PyResult<(bool, Vec<String>)> {
    let result = parsed(result)?;
    let deadline = worker::deadline(time_limit)?;
    let audit = call.run(move |request| {
        let deadline = deadline.with_interrupt(&request.interrupt);
        callers::audit(Path::new(RESULT), &result, request, &deadline).map_err(of_command)
    })?;
    match audit.verdict {
        Verdict::Rejected(reason) => {
            Err(bad_input(format_args!("the result does not hold: {reason}")))
        }
        verdict => Ok((
            verdict == Verdict::Proved,
            audit.unchecked.iter().map(ToString::to_string).collect(),
        )),
    }
}

#[pyfunction]
pub(crate) fn page(call: Call<'_>, result: &str) -> PyResult<String> {
    let result = parsed(result)?;
    call.run(move |request| {
        callers::page_of(Path::new(RESULT), &result, request).map_err(of_command)
    })
}

#[pyfunction]
pub(crate) fn summary(result: &str) -> PyResult<String> {
    without_panic(|| {
        let stored = parsed(result)?;
        Ok(stored.plan().map_or_else(
            || airtime_report::summary(&stored.as_result()),
            airtime_report::plan_summary,
        ))
    })
}

#[pyfunction]
pub(crate) fn read_result(call: Call<'_>, path: PathBuf) -> PyResult<(String, bool)> {
    call.run(move |_| {
        let stored = formats::stored_from(&Source::file(path)).map_err(bad_input)?;
        Ok((serde_json::to_string(&stored).map_err(failure)?, stored.plan().is_some()))
    })
}

#[pyfunction]
pub(crate) fn write_text(py: Python<'_>, path: PathBuf, text: &str) -> PyResult<()> {
    py.detach(|| {
        formats::write_atomically(&path, |file| file.write_all(text.as_bytes())).map_err(of_command)
    })
}

#[pyfunction]
pub(crate) fn schedule_flags() -> Vec<String> {
    airtime::cli::flags_of("schedule")
}

#[pyfunction]
pub(crate) fn plan_flags() -> Vec<String> {
    airtime::cli::flags_of("plan")
}

/// The `airtime` command. It takes over the process's signals and threads.
#[pyfunction]
pub(crate) fn main(py: Python<'_>, words: Vec<OsString>, program: Option<PathBuf>) -> u8 {
    py.detach(|| airtime::cli::main(words, program.as_deref()))
}

pub(crate) fn parsed(result: &str) -> PyResult<Stored> {
    serde_json::from_str(result).map(Stored::Schedule).or_else(|cause| {
        match result.contains("\"plan\"") {
            true => formats::stored_from(&Source::bytes(RESULT, result)).map_err(bad_input),
            false => Err(bad_input(format_args!("this is not a result of schedule: {cause}"))),
        }
    })
}
