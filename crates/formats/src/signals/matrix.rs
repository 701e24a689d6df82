//! A square of signals: each row is a transmitter, and each column a receiver.

use airtime_radio::NodeId;

use super::Readings;
use crate::InputError;
use crate::table::{Row, Table, is_blank, is_silence};

/// Reads nothing and returns false if the table is no matrix.
pub(super) fn read(table: &Table<'_>, readings: &mut Readings<'_>) -> Result<bool, InputError> {
    let (mut reader, mut rows) = (table.rows()?, Vec::new());
    while let Some(row) = reader.next()? {
        let is_title = rows.is_empty() && row.cells().count() == 1;
        if !is_title {
            rows.push(row.clone());
        }
        if rows.len() > rows[..].first().map_or(0, |first: &Row<'_>| first.width()) + 1 {
            return Ok(false);
        }
    }
    let Some((header, body)) = rows.split_first() else { return Ok(false) };
    let labels: Vec<&str> = header.cells().collect();
    // The corner cell may be left out.
    let labels = &labels[labels.len().saturating_sub(body.len()).min(1)..];
    let mut sorted = [labels.to_vec(), body.iter().map(|row| row.first()).collect()];
    sorted.iter_mut().for_each(|labels| labels.sort_unstable());
    if sorted[0] == sorted[1] && !body.is_empty() {
        let columns = labels.iter().map(|label| readings.node(header, label));
        let columns = columns.collect::<Result<Vec<_>, _>>()?;
        for row in body {
            let from = readings.node(row, row.first())?;
            read_row(table, row, 1, from, &columns, readings)?;
        }
        return Ok(true);
    }

    let is_plain = |row: &Row<'_>| {
        row.cells().all(|c| is_blank(c) || is_silence(c) || table.number(c).is_some())
    };
    if rows.iter().any(|row| row.width() != rows.len() || !is_plain(row)) {
        return Ok(false);
    }
    let columns: Vec<NodeId> = match readings.nodes.len() {
        0 => (1..=rows.len())
            .map(|number| readings.node(header, &number.to_string()))
            .collect::<Result<_, _>>()?,
        count if count == rows.len() => (0..count as u32).map(NodeId).collect(),
        count => {
            let size = rows.len();
            return Err(header.error(format_args!(
                "this matrix has no ids and {size} rows, but there are {count} nodes"
            )));
        }
    };
    for (row, &from) in rows.iter().zip(&columns) {
        read_row(table, row, 0, from, &columns, readings)?;
    }
    Ok(true)
}

fn read_row(
    table: &Table<'_>,
    row: &Row<'_>,
    labels: usize,
    from: NodeId,
    columns: &[NodeId],
    readings: &mut Readings<'_>,
) -> Result<(), InputError> {
    if row.cells().count() > labels + columns.len() || row.width() < labels + columns.len() {
        let (found, wanted) = (row.width() - labels, columns.len());
        return Err(row.error(format_args!("there are {found} signals for {wanted} nodes")));
    }
    for (cell, &to) in row.cells().skip(labels).zip(columns) {
        if to == from || (is_blank(cell) && !is_silence(cell)) {
            continue;
        }
        let dbm = match table.number(cell) {
            _ if is_silence(cell) => Ok(f64::NEG_INFINITY),
            Some(0.0) => Err(row.error("0 could mean 0 dBm or no signal; write -inf for silence")),
            number => number.ok_or_else(|| row.error(format_args!("{cell:?} is not a number"))),
        }?;
        readings.check(row, (from, to), dbm)?;
        readings.push(row.line, (from, to), dbm);
    }
    Ok(())
}
