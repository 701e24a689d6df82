//! What the numbers of a file of signals measure, by the heading above them.

use airtime_radio::Radio;

use super::SignalOptions;
use super::level::Level;
use crate::heading::Heading;
use crate::table::{Column, Row, Table, Unit};
use crate::vocabulary::{NOT_COORDINATE_WORDS, SNR_WORDS};

/// No receiver reports a greater ratio, in dB.
const GREATEST_SNR: f64 = 120.0;

#[derive(Clone, Copy, Default)]
pub(super) enum Scale {
    #[default]
    Dbm,
    /// Power in another unit, such as dBW.
    Power(Column),
    /// Decibels over the noise, which is that of a column where it is filled in.
    OverNoise { usual: f64, column: Option<Column> },
}

impl Scale {
    /// That of the column at `place`. Warns if it is a ratio.
    pub(super) fn under(header: &Row<'_>, place: usize, options: &SignalOptions) -> Self {
        let heading = Heading::new(header.raw(place));
        if !is_ratio(&heading) && options.snr.is_none() {
            let is_other = Unit::Power
                .named_in(&heading)
                .is_some_and(|unit| !Unit::Power.is_own(unit) && unit != "w");
            let column = Column::new(place, "the signal").under(&heading, Unit::Power);
            return if is_other { Self::Power(column) } else { Self::Dbm };
        }
        let usual = options.noise.unwrap_or(Radio::default().noise).0;
        let is_noise = |cell: &str| {
            Heading::new(cell).is_measure(&["noise"], Unit::Power, &[&["floor", "level", "rx"]])
        };
        let column = header.cells().position(is_noise);
        let noise = match column {
            Some(place) => format!("the noise under {:?}", header.raw(place)),
            None => format!("the radio's noise of {usual} dBm"),
        };
        let guess = format_args!(
            "{:?} is a ratio, so each signal is taken as that much above {noise}",
            heading.name
        );
        tracing::warn!("{}", header.error(guess));
        Self::OverNoise { usual, column: column.map(|place| Column::new(place, "the noise")) }
    }

    /// Fails with what is wrong.
    pub(super) fn level(
        self,
        table: &Table<'_>,
        row: &Row<'_>,
        cell: &str,
    ) -> Result<Level, String> {
        let Some((number, unit)) = table.quantity(cell).filter(|_| !matches!(self, Self::Dbm))
        else {
            return Level::of(table, cell);
        };
        match self {
            Self::Power(column) if number != 0.0 && unit.is_empty() => {
                let dbm = column.measure(table, cell, Unit::Power);
                Level::heard(
                    dbm.ok_or_else(|| format!("the signal is {cell:?}, which is no power"))?,
                )
            }
            Self::OverNoise { usual, column } => {
                let ratio = Column::new(0, "").measure(table, cell, Unit::Ratio);
                let ratio = ratio.filter(|ratio| ratio.abs() <= GREATEST_SNR);
                let ratio = ratio
                    .ok_or_else(|| format!("the ratio is {cell:?}, which is not one in dB"))?;
                let noise = row.any_measure(column, Unit::Power).ok().flatten();
                Level::heard(ratio + noise.filter(|&dbm| dbm < 0.0).unwrap_or(usual))
            }
            _ => Level::of(table, cell),
        }
    }
}

/// Whether a heading names a signal-to-noise ratio, and not its spread.
pub(super) fn is_ratio(heading: &Heading) -> bool {
    (heading.has(SNR_WORDS)
        || heading.is(&["sn", "sndb", "cn", "cndb", "snratio", "signalnoiseratio"]))
        && !heading.has(NOT_COORDINATE_WORDS)
        && !heading.has(&["std", "stddev", "var", "count", "required", "threshold"])
}
