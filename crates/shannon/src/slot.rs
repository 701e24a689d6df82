//! Signals and weights in, and a slot out.

use std::f64::consts::LN_2;

use airtime_radio::Dbm;

use crate::continuous::Continuous;
use crate::error::ShannonError;
use crate::incumbent::{Incumbent, ROUNDING};
use crate::links::Links;
use crate::on_off::OnOff;
use crate::search::search;
use crate::settings::{Power, Settings};

/// A bound within this share of the weight proves it optimal.
const OPTIMAL_GAP: f64 = 1e-8;

/// A power for each link.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Slot {
    /// By link, as fractions of full power.
    pub powers: Vec<f64>,
    /// By link, `log2(1 + SINR / gap)`: bits per second per hertz.
    pub rates: Vec<f64>,
    /// The sum of weight times rate.
    pub weight: f64,
    /// No slot is heavier.
    pub bound: f64,
    /// Why the search ended.
    pub status: Status,
    /// How many nodes the search has split.
    pub nodes: u64,
}

/// Why a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The bound is the weight, to a relative 1e-8.
    Optimal,
    /// The bound is within the tolerance of the weight.
    WithinGap,
    /// Time ran out.
    TimeLimit,
    /// The deadline's interrupt was raised.
    Interrupted,
}

impl Status {
    /// Its name in results.
    pub fn name(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::WithinGap => "within-gap",
            Self::TimeLimit => "time-limit",
            Self::Interrupted => "interrupted",
        }
    }
}

/// A slot within the tolerance of the heaviest, or the best one found by the deadline, with a true bound.
///
/// `signals[i * n + j]` is what the receiver of link `i` hears from the transmitter of link `j` at full power,
/// among `n` links. Minus infinity is silence, and off the diagonal plus infinity keeps two links apart, as
/// when they share a node. Links of weight zero never send.
///
/// It uses one thread, and takes exponential time at worst. The [front page](crate) has an example.
///
/// # Errors
/// If the signals are not square, or a signal, a weight or a setting is out of range.
pub fn best_slot(
    signals: &[Dbm],
    weights: &[f64],
    settings: &Settings,
) -> Result<Slot, ShannonError> {
    let deadline = &settings.deadline.restarted();
    settings.check()?;
    let links = &Links::new(signals, weights, settings)?;
    let mut best = Incumbent::new(links.len(), settings.tolerance / links.unit);
    let (bound, nodes) = match settings.power {
        Power::OnOff => search(OnOff::new(links, deadline), &mut best, deadline),
        Power::Continuous => search(Continuous::new(links, deadline), &mut best, deadline),
    };
    links.keep_apart(&mut best.powers);
    let mut powers = vec![0.0; weights.len()];
    for (link, &number) in links.numbers.iter().enumerate() {
        powers[number] = best.powers[link];
    }
    let rates = rates_at(&powers, signals, settings);
    let weight = rates.iter().zip(weights).fold(0.0, |sum, (rate, weight)| sum + rate * weight);
    let bound = weight.max(bound * links.unit * (1.0 + ROUNDING));
    let status = match bound - weight {
        gap if gap <= OPTIMAL_GAP * weight => Status::Optimal,
        gap if gap <= settings.tolerance => Status::WithinGap,
        _ if deadline.is_interrupted() => Status::Interrupted,
        _ => Status::TimeLimit,
    };
    Ok(Slot { powers, rates, weight, bound, status, nodes })
}

/// From the signals as they were given, and not from the tables of the search.
fn rates_at(powers: &[f64], signals: &[Dbm], settings: &Settings) -> Vec<f64> {
    let senders: Vec<usize> = (0..powers.len()).filter(|&link| powers[link] > 0.0).collect();
    let mut rates = vec![0.0; powers.len()];
    for &link in &senders {
        let heard =
            |from: usize| powers[from] * signals[link * powers.len() + from].to_milliwatts().0;
        let others: f64 =
            senders.iter().filter(|&&from| from != link).map(|&from| heard(from)).sum();
        let sinr = heard(link) / (settings.noise.to_milliwatts().0 + others);
        rates[link] = (sinr / settings.gap.to_ratio()).ln_1p() / LN_2;
    }
    rates
}
