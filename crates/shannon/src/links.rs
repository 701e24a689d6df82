//! The links that can add weight, in the units of the searches.
//!
//! Powers are over the noise, so what a link *hears*, noise included, is 1 or more. Its *signal* is also over the
//! gap. Its *worth* is `weight * ln(1 + power * signal / heard)`, and the greatest weight is 1.

use std::f64::consts::{LN_2, LN_10};

use airtime_radio::Dbm;

use crate::error::ShannonError;
use crate::lanes::{Lanes, Row};
use crate::settings::Settings;

/// Stands for infinite interference. Of two links that hear each other so, one has an SINR below 1e-50.
const DEAFENING: f64 = 1e100;
/// A link that hears more than this hears one that it must be kept apart from.
pub(crate) const BARRED: f64 = 1e70;
/// A link's own signal counts as silence below this, so that the ratios of the searches stay finite.
const FAINTEST: f64 = 1e-100;

/// Those that are worth most alone come first.
pub(crate) struct Links {
    /// The caller's number of each.
    pub(crate) numbers: Vec<usize>,
    pub(crate) weights: Row,
    pub(crate) signals: Row,
    /// By sender, what each link hears from it at full power. A link does not hear itself.
    pub(crate) from: Vec<Row>,
    /// A worth of 1, in the caller's weight times bits.
    pub(crate) unit: f64,
}

impl Links {
    pub(crate) fn new(
        signals: &[Dbm],
        weights: &[f64],
        settings: &Settings,
    ) -> Result<Self, ShannonError> {
        check(signals, weights)?;
        let over_noise = |to: usize, from: usize| {
            ((signals[to * weights.len() + from].0 - settings.noise.0) * (LN_10 / 10.0)).exp()
        };
        let signal = |link: usize| over_noise(link, link) / settings.gap.to_ratio();
        let alone: Vec<f64> =
            (0..weights.len()).map(|link| weights[link] * signal(link).ln_1p()).collect();
        let can_add = |&link: &usize| weights[link] > 0.0 && signal(link) > FAINTEST;
        let mut numbers: Vec<usize> = (0..alone.len()).filter(can_add).collect();
        numbers.sort_by(|&one, &other| alone[other].total_cmp(&alone[one]));
        let heaviest = numbers.iter().map(|&link| weights[link]).fold(f64::MIN_POSITIVE, f64::max);
        let is_barred =
            |to: usize, from: usize| signals[to * weights.len() + from].0 == f64::INFINITY;
        let heard = |to: usize, from: usize| match is_barred(to, from) || is_barred(from, to) {
            true => DEAFENING,
            false if to == from => 0.0,
            false => over_noise(to, from),
        };
        let row = |&from: &usize| Row::of(numbers.iter().map(|&to| heard(to, from)));
        Ok(Self {
            weights: Row::of(numbers.iter().map(|&link| weights[link] / heaviest)),
            signals: Row::of(numbers.iter().map(|&link| signal(link))),
            from: numbers.iter().map(row).collect(),
            unit: heaviest / LN_2,
            numbers,
        })
    }

    pub(crate) fn len(&self) -> usize {
        self.numbers.len()
    }

    /// Fills `heard` with what each link hears at these powers.
    #[inline(always)]
    pub(crate) fn hear(&self, powers: &Row, heard: &mut Row) {
        heard.reset(self.len(), 1.0);
        heard.add_product(&self.from, powers);
    }

    /// The sum of the links' worths.
    #[inline(always)]
    pub(crate) fn worth(&self, powers: &Row, heard: &Row) -> f64 {
        let mut sum = Lanes::ZERO;
        for block in 0..powers.len() {
            let sinr = powers.at(block) * self.signals.at(block) / heard.at(block);
            sum += self.weights.at(block) * sinr.ln_1p();
        }
        sum.sum()
    }

    /// Of each two that must be kept apart, silences the one with the lower power, which is worth nothing.
    pub(crate) fn keep_apart(&self, powers: &mut Row) {
        for (sender, row) in self.from.iter().enumerate() {
            for other in (0..sender).filter(|&other| row[other] == DEAFENING) {
                let weaker = if powers[other] < powers[sender] { other } else { sender };
                powers[weaker] = 0.0;
            }
        }
    }
}

/// `ln(1 + signal / heard) - ln(1 + signal / (heard + more))`, in a form that does not cancel.
#[inline(always)]
pub(crate) fn rate_lost(signal: Lanes, heard: Lanes, more: Lanes) -> Lanes {
    (signal * more / (heard * (heard + more + signal))).ln_1p()
}

fn check(signals: &[Dbm], weights: &[f64]) -> Result<(), ShannonError> {
    let links = weights.len();
    if links.checked_mul(links) != Some(signals.len()) {
        return Err(ShannonError::Shape { links, signals: signals.len() });
    }
    if let Some(link) = weights.iter().position(|weight| !(0.0..=1e200).contains(weight)) {
        return Err(ShannonError::BadWeight { link, weight: weights[link] });
    }
    match Dbm::first_unsound(signals, links) {
        Some((link, source_link, Dbm(dbm))) => {
            Err(ShannonError::BadSignal { link, source_link, dbm })
        }
        None => Ok(()),
    }
}
