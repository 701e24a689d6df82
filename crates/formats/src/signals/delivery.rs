//! The share of a row's packets that arrived, from whichever columns say so.

use super::SignalOptions;
use super::survey::Sample;
use crate::InputError;
use crate::table::{Column, Row, Table, is_among};

const SHARE: &[&str] = &[
    "pdr",
    "prr",
    "mean pdr",
    "pdr pct",
    "pdr percent",
    "delivery",
    "delivery pct",
    "delivery ratio",
    "delivery rate",
    "packet delivery ratio",
    "packet reception ratio",
    "success rate",
];
const LOST_SHARE: &[&str] =
    &["packet loss", "packet loss pct", "packet loss rate", "loss rate", "loss pct", "plr", "per"];
const RECEIVED: &[&str] = &["rx count", "received", "packets received", "rx packets", "delivered"];
const SENT: &[&str] = &["tx count", "sent", "packets sent", "tx packets"];

pub(super) struct Delivery {
    column: Column,
    meaning: Meaning,
    in_percent: bool,
}

#[derive(Clone, Copy)]
enum Meaning {
    Share,
    LostShare,
    CountOutOf(Column),
}

impl Delivery {
    pub(super) fn of(
        header: &Row<'_>,
        options: &SignalOptions,
    ) -> Result<Option<Self>, InputError> {
        if options.ignores_delivery {
            return Ok(None);
        }
        let named = |names: &[&str]| {
            names.iter().find_map(|name| header.cells().find(|cell| is_among(cell, &[name])))
        };
        let column = |name| header.chosen(name, "delivery");
        let share = options.delivery.as_deref().or_else(|| named(SHARE));
        let (name, meaning) = match (share, named(LOST_SHARE), named(RECEIVED), named(SENT)) {
            (Some(name), ..) if !is_among(name, LOST_SHARE) => (name, Meaning::Share),
            (Some(name), ..) | (_, Some(name), ..) => (name, Meaning::LostShare),
            (.., Some(name), Some(sent)) => (name, Meaning::CountOutOf(column(sent)?)),
            _ => return Ok(None),
        };
        let in_percent = ["%", "pct", "percent"].iter().any(|it| name.to_lowercase().contains(it));
        Ok(Some(Self { column: column(name)?, meaning, in_percent }))
    }

    /// As it is written, until [`Self::to_shares`] has seen the whole column.
    pub(super) fn read(
        &mut self,
        table: &Table<'_>,
        row: &Row<'_>,
    ) -> Result<Option<f32>, InputError> {
        let Some((number, unit)) = table.quantity(row.cell(self.column)?) else { return Ok(None) };
        self.in_percent |= unit == "%";
        let whole = match self.meaning {
            Meaning::CountOutOf(sent) => table.number(row.cell(sent)?).unwrap_or(0.0),
            _ => 1.0,
        };
        Ok((number >= 0.0 && whole > 0.0).then(|| (number / whole) as f32))
    }

    pub(super) fn to_shares(&self, samples: &mut [Sample]) {
        // Duplicated packets take a share a little over 1.
        let is_large = || samples.iter().any(|sample| sample.delivery > Some(2.0));
        let is_count = matches!(self.meaning, Meaning::CountOutOf(_));
        let whole = if !is_count && (self.in_percent || is_large()) { 100.0 } else { 1.0 };
        for value in samples.iter_mut().filter_map(|sample| sample.delivery.as_mut()) {
            let share = (*value / whole).min(1.0);
            *value = if matches!(self.meaning, Meaning::LostShare) { 1.0 - share } else { share };
        }
    }
}
