//! The share of a row's packets that arrived, from whichever column says so best.

use super::SignalOptions;
use super::directions::LEAST_DELIVERY;
use super::gauge::{Gauge, Verdict, counts_sent};
use super::sample::Sample;
use crate::InputError;
use crate::table::{Column, Row, Table};

/// The columns that may say it, best first.
#[derive(Default)]
pub(super) struct Delivery(Vec<Candidate>);

struct Candidate {
    name: String,
    place: usize,
    gauge: Gauge,
    is_guess: bool,
    in_percent: bool,
    /// As they are written, one for each sample.
    values: Vec<Option<f32>>,
}

impl Delivery {
    /// The columns in `taken` have other roles.
    pub(super) fn of(
        header: &Row<'_>,
        taken: &[usize],
        options: &SignalOptions,
    ) -> Result<Self, InputError> {
        if options.ignores_delivery {
            return Ok(Self::default());
        }
        let open = || header.cells().enumerate().filter(|(place, _)| !taken.contains(place));
        let sent = open().find(|(_, name)| counts_sent(name)).map(|(place, _)| place);
        if let Some(name) = &options.delivery {
            let place = header.chosen(name, "delivery")?.place();
            let gauge = match Gauge::named(name, sent) {
                Some(Gauge::Loss) => Gauge::LostShare,
                None | Some(Gauge::Reliability | Gauge::Quality) => Gauge::Share,
                Some(gauge) => gauge,
            };
            return Ok(Self(vec![Candidate::new(header.raw(place), place, gauge, false)]));
        }
        let candidate = |(place, name)| {
            let gauge = Gauge::named(name, sent)?;
            Some(Candidate::new(name, place, gauge, gauge > Gauge::LostShare))
        };
        let mut candidates: Vec<_> = open().filter_map(candidate).collect();
        candidates.sort_by_key(|it| (it.gauge, Gauge::rank(&it.name)));
        candidates.dedup_by_key(|it| it.gauge);
        if let Some(plain) = candidates.first().filter(|it| !it.is_guess) {
            header.chosen(&plain.name, "delivery")?;
            candidates.truncate(1);
        }
        Ok(Self(candidates))
    }

    /// Once for each sample.
    pub(super) fn read(&mut self, table: &Table<'_>, row: &Row<'_>) -> Result<(), InputError> {
        for candidate in &mut self.0 {
            let cell = match candidate.is_guess {
                true => row.raw(candidate.place),
                false => row.cell(Column::new(candidate.place, "delivery"))?,
            };
            let value = candidate.value(table, row, cell);
            candidate.values.push(value);
        }
        Ok(())
    }

    /// Warns of a guess, or of a doubt, that bears on a link.
    pub(super) fn give_to(self, samples: &mut [Sample], header: &Row<'_>, hint: &str) {
        for Candidate { name, gauge, is_guess, in_percent, values, .. } in self.0 {
            let warn = |what| tracing::warn!("{}", header.error(format!("{name:?} {what}{hint}")));
            let known: Vec<f32> = values.iter().flatten().copied().collect();
            match gauge.judge(&known, in_percent) {
                Verdict::Shares(share) if !known.is_empty() => {
                    for (sample, value) in samples.iter_mut().zip(values) {
                        sample.delivery = value.map(|value| share(value).clamp(0.0, 1.0));
                    }
                    let mut shares = samples.iter().filter_map(|sample| sample.delivery);
                    if is_guess && shares.any(|share| f64::from(share) < LEAST_DELIVERY) {
                        return warn("is taken to say which links deliver their packets");
                    }
                    return;
                }
                Verdict::Doubtful => warn(
                    "may say that some links lose their packets, but its scale is unknown, so it is not used",
                ),
                _ => {}
            }
        }
    }
}

impl Candidate {
    fn new(name: &str, place: usize, gauge: Gauge, is_guess: bool) -> Self {
        let in_percent = ["%", "pct", "percent"].iter().any(|it| name.to_lowercase().contains(it));
        Self { name: name.to_owned(), place, gauge, is_guess, in_percent, values: Vec::new() }
    }

    fn value(&mut self, table: &Table<'_>, row: &Row<'_>, cell: &str) -> Option<f32> {
        let Some((number, unit)) = table.quantity(cell) else { return self.gauge.of_word(cell) };
        self.in_percent |= unit == "%";
        let whole = match self.gauge {
            Gauge::ReceivedOf(sent) | Gauge::LostOf(sent) => table.number(row.raw(sent))?,
            // Whether 0 is up or down depends on the tool.
            Gauge::Status => return None,
            _ => 1.0,
        };
        let is_in_decibels = unit.to_lowercase().starts_with("db");
        (number >= 0.0 && whole > 0.0 && !is_in_decibels).then(|| (number / whole) as f32)
    }
}
