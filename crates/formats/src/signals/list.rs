//! One reading on each row. In a trace, such as K7, a pair may have many.

use std::collections::BTreeMap;

use super::Readings;
use crate::InputError;
use crate::table::{Column, Rows, Table, Vocabulary, is_silence};

const FROM: &[&str] = &["from", "src", "source", "tx", "transmitter", "sender"];
const TO: &[&str] = &["to", "dst", "dest", "destination", "target", "rx", "receiver"];
const SIGNAL: &[&str] =
    &["rss_dbm", "rss", "rssi", "rssi_dbm", "mean_rssi", "signal", "signal_dbm", "dbm"];
const LOSS: &[&str] = &["loss", "loss_db", "path_loss", "path_loss_db", "attenuation"];
/// Any of these columns makes the table a trace.
const OCCASION: &[&str] = &["datetime", "timestamp", "time", "channel"];
pub(super) const NAMES: Vocabulary<'static> = &[FROM, TO, SIGNAL, LOSS];

pub(super) fn read(table: &Table<'_>, readings: &mut Readings<'_>) -> Result<(), InputError> {
    let mut rows = table.rows()?;
    let header = rows.header()?;
    if !header.has(TO) && !header.has(SIGNAL) {
        return Err(header.error(
            "this is neither a list with from,to,rss_dbm, nor a square matrix with the same ids along the top and down the side",
        ));
    }
    let ends = [header.require(FROM)?, header.require(TO)?];
    if header.find(SIGNAL)?.is_none() && header.find(LOSS)?.is_some() {
        return Err(
            header.error("these are losses; give rss_dbm, the transmit power less the loss")
        );
    }
    let strength = header.require(SIGNAL)?;
    if header.has(OCCASION) {
        let columns = TraceColumns { ends, strength, delivery: header.find(&["pdr"])? };
        return read_trace(table, rows, &columns, readings);
    }
    while let Some(row) = rows.next()? {
        let [from, to] = ends.map(|column| readings.node(row, row.text(column)?));
        let pair = (from?, to?);
        let dbm =
            if is_silence(row.cell(strength)?) { f64::NEG_INFINITY } else { row.number(strength)? };
        readings.check(row, pair, dbm)?;
        readings.push(row.line, pair, dbm);
    }
    Ok(())
}

struct TraceColumns {
    ends: [Column; 2],
    strength: Column,
    delivery: Option<Column>,
}

fn read_trace(
    table: &Table<'_>,
    mut rows: Rows<'_>,
    &TraceColumns { ends, strength, delivery }: &TraceColumns,
    readings: &mut Readings<'_>,
) -> Result<(), InputError> {
    let mut sums = BTreeMap::new();
    let mut blank = 0;
    while let Some(row) = rows.next()? {
        if ends.iter().any(|&column| row.is_blank(column)) {
            blank += 1;
            continue;
        }
        let [from, to] = ends.map(|column| readings.node(row, row.cell(column)?));
        let pair = (from?, to?);
        if is_silence(row.cell(strength)?) && pair.0 != pair.1 {
            sums.entry(pair).or_insert((row.line, 0.0, 0.0));
            continue;
        }
        let delivered = delivery.map(|pdr| row.cell(pdr)).transpose()?;
        if row.is_blank(strength) || delivered.and_then(|share| table.number(share)) == Some(0.0) {
            blank += 1;
            continue;
        }
        let dbm = row.number(strength)?;
        readings.check(row, pair, dbm)?;
        let (_, sum, count) = sums.entry(pair).or_insert((row.line, 0.0, 0.0));
        *sum += dbm;
        *count += 1.0;
    }
    if blank > 0 {
        tracing::warn!("{blank} rows of the trace hold no reading, and are left out");
    }
    for (pair, (line, sum, count)) in sums {
        // A direction is silent only if it was never heard.
        readings.push(line, pair, if count > 0.0 { sum / count } else { f64::NEG_INFINITY });
    }
    Ok(())
}
