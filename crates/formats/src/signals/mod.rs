//! Files of signals: `from,to,rss_dbm`, a trace, or a matrix.
//!
//! `list` and `matrix` turn a table into the samples of a `survey`. That matches their ids to nodes,
//! and `directions` makes one signal of each direction's samples.

mod columns;
mod delivery;
mod directions;
mod gauge;
mod level;
mod list;
mod matrix;
mod odd;
mod options;
mod sample;
mod scale;
mod spelling;
mod survey;

use std::path::Path;

use airtime_radio::{NodeId, Signals};
use serde::de::IgnoredAny;

pub use self::options::SignalOptions;
use crate::table::{Table, is_among};
use crate::{InputError, Nodes, OutputError, Source, write_atomically};

/// Reads measured signals among `nodes`. If `nodes` is empty, it is filled from the file.
///
/// A pair given in one direction holds for both, unless the other is marked silent or was tried and
/// never heard. A pair not given is silent. A direction with several readings gets their mean in
/// dBm, and is no link if it delivers under half of its packets. Rows that cannot be used are
/// counted in warnings.
///
/// # Errors
/// If a column is missing, or most readings have an unknown node or a value that is not a signal.
pub fn read_signals(path: &Path, nodes: &mut Nodes) -> Result<Signals, InputError> {
    read_signals_with(path, nodes, &SignalOptions::default())
}

/// As [`read_signals`], with the columns that `options` chooses.
///
/// # Errors
/// As [`read_signals`], and if a chosen column is missing.
pub fn read_signals_with(
    path: &Path,
    nodes: &mut Nodes,
    options: &SignalOptions,
) -> Result<Signals, InputError> {
    signals_from(&path.into(), nodes, options)
}

/// As [`read_signals_with`], from a file or from memory.
///
/// # Errors
/// As [`read_signals_with`].
pub fn signals_from(
    source: &Source,
    nodes: &mut Nodes,
    options: &SignalOptions,
) -> Result<Signals, InputError> {
    let path = source.name();
    let chosen = [&options.from, &options.to, &options.signal, &options.snr].into_iter().flatten();
    let chosen: Vec<&str> = chosen.map(String::as_str).collect();
    let names: Vec<&str> = chosen.iter().copied().filter(|it| it.parse::<u32>().is_err()).collect();
    let is_known =
        |cell: &str| columns::NAMES.iter().chain([&&names[..]]).any(|it| is_among(cell, it));
    let table = Table::open(source, &is_known)?;
    if is_json(table.text()) {
        return Err(InputError::new(
            path,
            "is JSON; save the signals as CSV, with from,to,rss_dbm",
        ));
    }
    let may_be_matrix = table.known_columns <= 2 && chosen.is_empty();
    let matrix = if may_be_matrix { matrix::read(&table, nodes.whole(), options)? } else { None };
    let survey = matrix.map_or_else(|| list::read(&table, nodes, options), Ok)?;
    let readings = survey.into_readings(path, nodes)?;
    Signals::measured(nodes.len(), readings).map_err(|cause| InputError::new(path, cause))
}

/// Writes each pair that is not silent, once if both directions are equal. The silent direction of a
/// one-way pair is `-inf`. Values keep every digit, so that reading them back gives the same rates.
pub fn write_signals(path: &Path, nodes: &Nodes, signals: &Signals) -> Result<(), OutputError> {
    write_atomically(path, |file| {
        let mut csv = csv::Writer::from_writer(file);
        csv.write_record(["from", "to", "rss_dbm"])?;
        let count = nodes.len() as u32;
        for (a, b) in (0..count).flat_map(|a| (a + 1..count).map(move |b| (NodeId(a), NodeId(b)))) {
            let (there, back) = (signals.signal(a, b), signals.signal(b, a));
            if there.0.is_finite() || back.0.is_finite() {
                csv.serialize((nodes.id(a), nodes.id(b), there.0))?;
            }
            if back != there {
                csv.serialize((nodes.id(b), nodes.id(a), back.0))?;
            }
        }
        csv.flush()
    })
}

/// One document, or one on each line.
fn is_json(text: &str) -> bool {
    let mut values = serde_json::Deserializer::from_str(text).into_iter::<IgnoredAny>();
    text.trim_start().starts_with(['{', '[']) && values.all(|value| value.is_ok())
}
