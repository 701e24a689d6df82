use airtime::callers::read_radio;
use airtime::radio::{Dbm, Rates};
use airtime::scheduler::{self, SlotError};
use pyo3::buffer::PyBuffer;
use pyo3::prelude::*;

use crate::call::Call;
use crate::errors::{bad_input, failure};
use crate::worker;

/// The links, their rates, the weight, the bound and the status.
type Slot = (Vec<u32>, Vec<f64>, f64, f64, &'static str);

#[pyfunction]
pub(crate) fn best_slot(
    call: Call<'_>,
    signals: PyBuffer<f64>,
    weights: Vec<f64>,
    rates: &str,
    time_limit: f64,
) -> PyResult<Slot> {
    let deadline = worker::deadline(time_limit)?;
    let signals: Vec<Dbm> = signals.to_vec(call.keywords.py())?.into_iter().map(Dbm).collect();
    let rates = Rates::from_name(rates).ok_or_else(|| {
        bad_input(format_args!("rates is {rates:?}, and not \"fixed\" or \"adaptive\""))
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
