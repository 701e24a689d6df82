use airtime::callers::read_radio;
use airtime::radio::{Dbm, Decibels, Rates};
use airtime::scheduler::shannon::{self, Power};
use airtime::scheduler::{self, SlotError};
use pyo3::buffer::PyBuffer;
use pyo3::prelude::*;

use crate::call::Call;
use crate::errors::{bad_input, failure};
use crate::worker;

/// The links, their rates, the weight, the bound and the status.
type Slot = (Vec<u32>, Vec<f64>, f64, f64, &'static str);
/// Each link's power and rate, the weight, the bound and the status.
type ShannonSlot = (Vec<f64>, Vec<f64>, f64, f64, &'static str);

#[pyfunction]
pub(crate) fn best_slot(
    call: Call<'_>,
    signals: PyBuffer<f64>,
    weights: Vec<f64>,
    rates: &str,
    time_limit: f64,
) -> PyResult<Slot> {
    let deadline = worker::deadline(time_limit)?;
    let signals = in_dbm(&call, &signals)?;
    let rates = Rates::from_name(rates).ok_or_else(|| {
        bad_input(format_args!(
            "rates is {rates:?}, and not \"fixed\", \"adaptive\" or \"shannon\""
        ))
    })?;
    call.run(move |request| {
        let radio = read_radio(request).map_err(bad_input)?;
        match scheduler::best_slot(
            &radio,
            &signals,
            &weights,
            rates,
            &deadline.with_interrupt(&request.interrupt),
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

#[pyfunction]
pub(crate) fn best_shannon_slot(
    call: Call<'_>,
    signals: PyBuffer<f64>,
    weights: Vec<f64>,
    time_limit: f64,
) -> PyResult<ShannonSlot> {
    let keywords = &call.keywords;
    let mut settings = shannon::Settings::default();
    settings.deadline = worker::deadline(time_limit)?;
    settings.noise = keywords.number("noise_dbm")?.map_or(settings.noise, Dbm);
    settings.gap = keywords.number("gap_db")?.map_or(settings.gap, Decibels);
    settings.power = keywords.choice("power", Power::ALL, Power::name)?.unwrap_or(settings.power);
    settings.tolerance = keywords.number("tolerance")?.unwrap_or(settings.tolerance);
    let signals = in_dbm(&call, &signals)?;
    call.run(move |request| {
        settings.deadline = settings.deadline.with_interrupt(&request.interrupt);
        let slot = shannon::best_slot(&signals, &weights, &settings).map_err(bad_input)?;
        Ok((slot.powers, slot.rates, slot.weight, slot.bound, slot.status.name()))
    })
}

fn in_dbm(call: &Call<'_>, signals: &PyBuffer<f64>) -> PyResult<Vec<Dbm>> {
    Ok(signals.to_vec(call.keywords.py())?.into_iter().map(Dbm).collect())
}
