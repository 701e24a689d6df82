//! Files of signals: `from,to,rss_dbm`, a trace, or a matrix.

mod list;
mod matrix;

use std::collections::HashSet;
use std::path::Path;

use airtime_radio::{Dbm, NodeId, RadioError, Reading, Signals};

use crate::table::{Row, Table};
use crate::{InputError, Nodes, OutputError, write_atomically};

/// Reads measured signals among `nodes`. If `nodes` is empty, it is filled from the file.
///
/// A pair given in one direction holds for both, unless the other is marked `-inf`, and a pair not
/// given is silent. In a trace, such as K7, each direction gets the mean in dBm of its readings
/// over all times and channels.
///
/// # Errors
/// If a column is missing, a node is unknown, a pair repeats, or a value is not a signal.
pub fn read_signals(path: &Path, nodes: &mut Nodes) -> Result<Signals, InputError> {
    let table = Table::open(path, list::NAMES)?;
    let takes_new_nodes = nodes.is_empty();
    let mut found = Readings { nodes, takes_new_nodes, readings: Vec::new(), lines: Vec::new() };
    if table.known_columns > 2 || !matrix::read(&table, &mut found)? {
        list::read(&table, &mut found)?;
    }
    found.drop_silent_pairs();
    let Readings { readings, lines, .. } = found;
    if !readings.is_empty()
        && readings.iter().filter(is_heard).all(|reading| reading.signal > Dbm(0.0))
    {
        let cause = "all values are above 0 dBm; are they losses, or is a minus sign missing?";
        return Err(InputError::at(path, lines[0], cause));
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

/// The readings so far, each with its line.
struct Readings<'a> {
    nodes: &'a mut Nodes,
    takes_new_nodes: bool,
    readings: Vec<Reading>,
    lines: Vec<u64>,
}

impl Readings<'_> {
    fn node(&mut self, row: &Row<'_>, id: &str) -> Result<NodeId, InputError> {
        match self.nodes.find(id) {
            Some(node) => Ok(node),
            None if self.takes_new_nodes => {
                self.nodes.push(id, None, false).map_err(|cause| row.error(cause))
            }
            None => Err(row.error(format_args!(
                "{id:?} is not one of the nodes; add it to them or remove this row"
            ))),
        }
    }

    fn check(
        &self,
        row: &Row<'_>,
        (from, to): (NodeId, NodeId),
        dbm: f64,
    ) -> Result<(), InputError> {
        if from == to {
            let id = self.nodes.id(from);
            return Err(row.error(format_args!("{id:?} is at both ends; remove this row")));
        }
        if dbm > 30.0 {
            return Err(row.error(format_args!(
                "{dbm} dBm is too strong to be received; is it a loss, or is a minus sign missing?"
            )));
        }
        Ok(())
    }

    /// A pair that is silent both ways needs no reading, and a matrix may have millions of them.
    fn drop_silent_pairs(&mut self) {
        if self.readings.iter().all(|reading| is_heard(&reading)) {
            return;
        }
        let pair = |reading: &Reading| (reading.from.min(reading.to), reading.from.max(reading.to));
        let heard: HashSet<_> = self.readings.iter().filter(is_heard).map(pair).collect();
        let all = self.readings.iter().zip(&self.lines);
        (self.readings, self.lines) =
            all.filter(|(reading, _)| heard.contains(&pair(reading))).unzip();
    }

    fn push(&mut self, line: u64, (from, to): (NodeId, NodeId), dbm: f64) {
        self.readings.push(Reading::new(from, to, Dbm(dbm)));
        self.lines.push(line);
    }
}

fn is_heard(reading: &&Reading) -> bool {
    reading.signal.0.is_finite()
}
