use std::path::PathBuf;

use airtime::cli::embedded::radio_named;
use airtime::radio::{Dbm, Rates};
use airtime::scheduler::{self, SlotError};
use pyo3::buffer::PyBuffer;
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::errors::{bad_input, failure};
use crate::worker::{self, run};

/// The links, their rates, the weight, the bound and the status.
type Slot = (Vec<u32>, Vec<f64>, f64, f64, &'static str);

#[pyfunction]
pub(crate) fn best_slot(
    signals: PyBuffer<f64>,
    weights: Vec<f64>,
    radio: PathBuf,
    rates: &str,
    time_limit: f64,
    said: Bound<'_, PyList>,
) -> PyResult<Slot> {
    let deadline = worker::deadline(time_limit)?;
    let signals: Vec<Dbm> = signals.to_vec(said.py())?.into_iter().map(Dbm).collect();
    let rates = Rates::from_name(rates).ok_or_else(|| {
        bad_input(format_args!("rates is {rates:?}, and not \"fixed\" or \"adaptive\""))
    })?;
    run(said.py(), Some(1), Some(&said), move |interrupt| {
        let radio = radio_named(&radio).map_err(bad_input)?;
        match scheduler::best_slot(
            &radio,
            &signals,
            &weights,
            rates,
            &deadline.with_interrupt(interrupt),
        ) {
            Ok(slot) => {
                let rates = slot.rates.iter().map(|rate| rate.0).collect();
                Ok((slot.links, rates, slot.weight, slot.bound, slot.status.name()))
            }
            Err(bug @ SlotError::Unverified { .. }) => Err(failure(bug)),
            Err(cause) => Err(bad_input(cause)),
        }
    })
}
