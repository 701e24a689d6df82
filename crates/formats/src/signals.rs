//! Signals as CSV: `from,to,rss_dbm`.

use std::path::Path;

use airtime_radio::{Dbm, NodeId, RadioError, Reading, Signals};

use crate::table::Table;
use crate::{InputError, Nodes, OutputError, write_atomically};

/// Reads measured signals among `nodes`. If `nodes` is empty, it is filled from the file.
///
/// A pair given in one direction holds for both, and a pair not given is silent.
///
/// # Errors
/// If a column is missing, a node is unknown, a pair repeats, or a value is not a signal.
pub fn read_signals(path: &Path, nodes: &mut Nodes) -> Result<Signals, InputError> {
    let table = Table::open(path)?;
    let mut rows = table.rows();
    let header = rows.header()?;
    let ends = [header.require(&["from"])?, header.require(&["to"])?];
    let strength = header.require(&["rss_dbm", "rss"])?;
    let takes_new_nodes = nodes.is_empty();
    let (mut readings, mut lines) = (Vec::new(), Vec::new());
    while let Some(row) = rows.next()? {
        let [from, to] = ends.map(|column| {
            let id = row.text(column)?;
            match nodes.find(id) {
                Some(node) => Ok(node),
                None if takes_new_nodes => {
                    nodes.push(id, None, false).map_err(|cause| row.error(cause))
                }
                None => Err(row.error(format_args!(
                    "{id:?} is not one of the nodes; add it to them or remove this row"
                ))),
            }
        });
        let (from, to, signal) = (from?, to?, Dbm(row.number(strength)?));
        if from == to {
            return Err(
                row.error(format_args!("{:?} is at both ends; remove this row", nodes.id(from)))
            );
        }
        if signal > Dbm(30.0) {
            return Err(row.error(format_args!(
                "{signal} is too strong to be received; is it a loss, or is a minus sign missing?"
            )));
        }
        readings.push(Reading::new(from, to, signal));
        lines.push(row.line);
    }
    if readings.is_empty() {
        return Err(InputError::new(path, "has a header but no signals"));
    }
    Signals::measured(nodes.len(), readings.iter().copied()).map_err(|error| {
        let RadioError::RepeatedReading { from, to } = error else {
            return InputError::new(path, error);
        };
        let same = readings
            .iter()
            .zip(lines)
            .filter(|(reading, _)| (reading.from, reading.to) == (from, to));
        let lines: Vec<u64> = same.map(|(_, line)| line).collect();
        let (from, to) = (nodes.id(from), nodes.id(to));
        InputError::at(
            path,
            lines[1],
            format_args!("{from:?} to {to:?} is on line {} too; keep one", lines[0]),
        )
    })
}

/// Writes each pair that is not silent, once if both directions are equal. Values keep every digit,
/// so that reading them back gives the same rates.
pub fn write_signals(path: &Path, nodes: &Nodes, signals: &Signals) -> Result<(), OutputError> {
    write_atomically(path, |file| {
        let mut csv = csv::Writer::from_writer(file);
        csv.write_record(["from", "to", "rss_dbm"])?;
        let count = nodes.len() as u32;
        for (a, b) in (0..count).flat_map(|a| (a + 1..count).map(move |b| (NodeId(a), NodeId(b)))) {
            let (there, back) = (signals.signal(a, b), signals.signal(b, a));
            if there.0.is_finite() {
                csv.serialize((nodes.id(a), nodes.id(b), there.0))?;
            }
            if back.0.is_finite() && back != there {
                csv.serialize((nodes.id(b), nodes.id(a), back.0))?;
            }
        }
        csv.flush()
    })
}
