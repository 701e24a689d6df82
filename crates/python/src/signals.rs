//! Generated networks, signals and conflicts, for Python to make arrays of.

use std::path::Path;

use airtime::radio::{self, Mbps, NodeId};
use airtime::{callers, topology};
use pyo3::prelude::*;

use crate::call::Call;
use crate::commands::{RESULT, parsed};
use crate::errors::of_command;

/// A matrix of dBm that is worked out row by row, so that only numpy ever holds the whole of it.
#[pyclass(frozen, module = "airtime._native")]
pub(crate) struct Signals(pub(crate) radio::Signals);

#[pymethods]
impl Signals {
    fn __len__(&self) -> usize {
        self.0.node_count()
    }

    /// The bytes of what each node hears from `sender`.
    fn row(&self, py: Python<'_>, sender: u32) -> Vec<u8> {
        let signal = |to| match to == sender {
            true => f64::NEG_INFINITY,
            false => self.0.signal(NodeId(sender), NodeId(to)).0,
        };
        py.detach(|| {
            (0..self.0.node_count() as u32).flat_map(|to| signal(to).to_ne_bytes()).collect()
        })
    }
}

/// The positions, the gateways, and the signals unless positions fix those.
type Generated = (Vec<[f64; 3]>, Vec<u32>, Option<Signals>);

#[pyfunction]
pub(crate) fn generate(call: Call<'_>) -> PyResult<Generated> {
    let keywords = &call.keywords;
    let mut settings = topology::Settings::new(keywords.number("nodes")?.unwrap_or_default());
    settings.max_neighbors = keywords.number("max_neighbors")?.unwrap_or(settings.max_neighbors);
    settings.target_rate = keywords.number("rate")?.map_or(settings.target_rate, Mbps);
    call.run(|request| {
        let topology = callers::grow(request, settings).map_err(of_command)?;
        Ok((
            topology.positions.iter().map(|at| [at.x, at.y, at.z]).collect(),
            topology.gateways.iter().map(|gateway| gateway.0).collect(),
            topology.signals.geometry().is_none().then_some(Signals(topology.signals)),
        ))
    })
}

#[pyfunction]
pub(crate) fn rss(call: Call<'_>) -> PyResult<Signals> {
    call.run(|request| {
        Ok(Signals(callers::modelled(request).map_err(of_command)?.signals().clone()))
    })
}

#[pyfunction]
pub(crate) fn signals_in(call: Call<'_>, result: &str) -> PyResult<Signals> {
    let result = parsed(result)?;
    call.run(move |request| {
        callers::signals_in(Path::new(RESULT), &result, request).map(Signals).map_err(of_command)
    })
}

#[pyfunction]
pub(crate) fn conflicts_in(call: Call<'_>, result: &str) -> PyResult<Vec<Vec<u32>>> {
    let result = parsed(result)?;
    call.run(move |request| {
        let lists =
            callers::conflicts_in(Path::new(RESULT), &result, request).map_err(of_command)?;
        Ok(lists.iter().map(|list| list.iter().map(|link| link.0).collect()).collect())
    })
}
