//! `simulate`, and the caller's function as its way of access.

use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use airtime::callers::SimulationOutputs;
use airtime::conflict::LinkId;
use airtime::formats::SimulationRecord;
use airtime::radio::Mbps;
use airtime::simulator::{Mac, Policy, Settings};
use pyo3::prelude::*;

use crate::call::Call;
use crate::commands::{RESULT, parsed};
use crate::errors::{failure, of_command, without_panic};
use crate::keywords::Keywords;
use crate::worker;

/// What the caller's function raised.
type Raised = Arc<Mutex<Option<PyErr>>>;

/// After an interrupt it writes no files.
#[pyfunction]
pub(crate) fn simulate(
    call: Call<'_>,
    result: &str,
    policy: Option<Py<PyAny>>,
) -> PyResult<String> {
    let result = parsed(result)?;
    let mut settings = settings(&call.keywords)?;
    let raised = Raised::default();
    if let Some(function) = policy {
        settings.mac =
            Mac::Custom(policy_of(function, result.as_result().links.len(), raised.clone()));
    }
    let take = |name| call.keywords.take(name);
    let outputs =
        SimulationOutputs { output: take("output")?, report: take("report")?, ns3: take("ns3")? };
    let outcome = call.run(move |request| {
        settings.deadline = settings.deadline.with_interrupt(&request.interrupt);
        let simulated = outputs.simulate(Path::new(RESULT), &result, request, &settings);
        if request.interrupt.is_raised() {
            return Err(failure("it was interrupted"));
        }
        let (simulation, written) = simulated.map_err(of_command)?.write();
        written.map_err(of_command)?;
        serde_json::to_string(&simulation).map_err(failure)
    });
    let raised = raised.lock().unwrap_or_else(PoisonError::into_inner).take();
    raised.map_or(outcome, Err)
}

#[pyfunction]
pub(crate) fn simulation_summary(result: &str, simulation: &str) -> PyResult<String> {
    let simulation: SimulationRecord = serde_json::from_str(simulation).map_err(failure)?;
    without_panic(|| {
        Ok(airtime_report::simulation_summary(&parsed(result)?.as_result(), &simulation))
    })
}

fn settings(keywords: &Keywords<'_>) -> PyResult<Settings> {
    let mut settings = Settings::default();
    settings.mac = keywords.choice("mac", Mac::ALL, |mac| mac.name())?.unwrap_or_default();
    settings.load = keywords.number("load")?.map(Mbps);
    settings.seconds = keywords.number("seconds")?;
    settings.packet_bytes = keywords.number("packet_bytes")?.unwrap_or(settings.packet_bytes);
    settings.rts = keywords.flag("rts")?;
    settings.seed = keywords.number("seed")?.unwrap_or(settings.seed);
    settings.deadline = worker::deadline(keywords.number("time_limit")?.unwrap_or(f64::INFINITY))?;
    Ok(settings)
}

/// The function sees only the result's links, and not the uplinks that come after them.
fn policy_of(function: Py<PyAny>, links: usize, raised: Raised) -> Policy {
    Policy::new(move |queues| {
        let chosen = Python::try_attach(|py| {
            function.call1(py, (queues[..links].to_vec(),))?.extract::<Vec<u32>>(py)
        });
        match chosen.ok_or("Python has ended")? {
            Ok(links) => Ok(links.into_iter().map(LinkId).collect()),
            Err(error) => {
                *raised.lock().unwrap_or_else(PoisonError::into_inner) = Some(error);
                Err("it raised an exception".to_owned())
            }
        }
    })
}
