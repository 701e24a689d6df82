//! The commands on networks. Results cross as JSON.

use std::ffi::OsString;
use std::path::PathBuf;

use airtime::Verdict;
use airtime::cli::embedded::{self, Given, Pick};
use airtime::formats::{self, ScheduleRecord};
use airtime::radio::NodeId;
use pyo3::buffer::PyBuffer;
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::errors::{bad_input, of_command, without_panic};
use crate::worker::{self, run};

/// The Python half's `Call`: flags, the inputs that are in memory, and a list for warnings.
#[derive(FromPyObject)]
pub(crate) struct Call<'py> {
    flags: Vec<OsString>,
    threads: Option<i64>,
    said: Bound<'py, PyList>,
    positions: Option<Vec<Vec<f64>>>,
    signals: Option<PyBuffer<f64>>,
    gateways: Option<Picked>,
    candidates: Option<Picked>,
    demands: Option<Vec<f64>>,
}

#[derive(FromPyObject)]
enum Picked {
    Ids(Vec<String>),
    Mask(Vec<bool>),
}

impl From<Picked> for Pick {
    fn from(picked: Picked) -> Self {
        match picked {
            Picked::Ids(ids) => Self::Ids(ids),
            Picked::Mask(mask) => Self::Mask(mask),
        }
    }
}

impl Call<'_> {
    fn run<T: Send + 'static>(
        self,
        work: impl FnOnce(&[OsString], &Given, &airtime::Interrupt) -> anyhow::Result<T>
        + Send
        + 'static,
    ) -> PyResult<T> {
        let Self { flags, threads, said, positions, signals, gateways, candidates, demands } = self;
        let signals = signals.map(|signals| signals.to_vec(said.py())).transpose()?;
        let [gateways, candidates] = [gateways, candidates].map(|picked| picked.map(Pick::from));
        let given = Given { positions, signals, gateways, candidates, demands };
        run(said.py(), threads, Some(&said), move |interrupt| {
            work(&flags, &given, interrupt).map_err(of_command)
        })
    }
}

#[pyfunction]
pub(crate) fn schedule(call: Call<'_>) -> PyResult<String> {
    call.run(|flags, given, interrupt| {
        Ok(serde_json::to_string(&embedded::schedule(flags, given, interrupt)?)?)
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
    let audit = call.run(move |flags, given, interrupt| {
        embedded::audit(&result, flags, given, interrupt, &deadline.with_interrupt(interrupt))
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
    call.run(move |flags, given, interrupt| embedded::page(&result, flags, given, interrupt))
}

#[pyfunction]
pub(crate) fn summary(result: &str) -> PyResult<String> {
    without_panic(|| Ok(airtime_report::summary(&parsed(result)?)))
}

#[pyfunction]
pub(crate) fn read_result(call: Call<'_>, path: PathBuf) -> PyResult<String> {
    call.run(move |_, _, _| Ok(serde_json::to_string(&formats::read_result(&path)?)?))
}

#[pyfunction]
pub(crate) fn write_text(py: Python<'_>, path: PathBuf, text: &str) -> PyResult<()> {
    py.detach(|| {
        formats::write_atomically(&path, |file| file.write_all(text.as_bytes())).map_err(of_command)
    })
}

/// The positions, the gateways, and the bytes of the matrix of signals unless positions fix those.
type Generated = (Vec<[f64; 3]>, Vec<u32>, Vec<u8>);

#[pyfunction]
pub(crate) fn generate(call: Call<'_>) -> PyResult<Generated> {
    call.run(|flags, _, _| {
        let topology = embedded::generate(flags)?;
        let signals = &topology.signals;
        let count = if signals.geometry().is_some() { 0 } else { signals.node_count() as u32 };
        let signal = |from, to| {
            if from == to { f64::NEG_INFINITY } else { signals.signal(NodeId(from), NodeId(to)).0 }
        };
        let matrix = (0..count)
            .flat_map(|from| (0..count).flat_map(move |to| signal(from, to).to_ne_bytes()));
        Ok((
            topology.positions.iter().map(|at| [at.x, at.y, at.z]).collect(),
            topology.gateways.iter().map(|gateway| gateway.0).collect(),
            matrix.collect(),
        ))
    })
}

#[pyfunction]
pub(crate) fn schedule_flags() -> Vec<String> {
    embedded::schedule_flags()
}

/// The `airtime` command. It takes over the process's signals and threads.
#[pyfunction]
pub(crate) fn main(py: Python<'_>, words: Vec<OsString>, program: Option<PathBuf>) -> u8 {
    py.detach(|| airtime::cli::main(words, program.as_deref()))
}

fn parsed(result: &str) -> PyResult<ScheduleRecord> {
    serde_json::from_str(result)
        .map_err(|cause| bad_input(format_args!("this is not a result of schedule: {cause}")))
}
