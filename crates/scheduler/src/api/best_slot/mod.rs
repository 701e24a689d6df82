//! Max-weight scheduling of one slot, under summed interference:
//!
//! ```text
//! maximise the sum of weight[i] * rate[i] over the links that send,
//! where signal[i][i] / (noise + sum of signal[i][j] over the others j) meets rate[i]'s threshold
//! ```

mod annealing;
mod bound;
mod error;
mod links;
pub(super) mod of_problem;
mod search;

use airtime_radio::{Dbm, Mbps, Radio, Rates};

pub use self::error::SlotError;
use self::links::Links;
use crate::{Deadline, Status};

/// The links that are best sent together.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct BestSlot {
    /// Ascending.
    pub links: Vec<u32>,
    /// The rate of each of those.
    pub rates: Vec<Mbps>,
    /// The sum of weight times rate.
    pub weight: f64,
    /// No slot is heavier, by more than a relative 1e-9.
    pub bound: f64,
    /// Optimal, or why the search ended.
    pub status: Status,
}

/// The heaviest slot, or the best one found by the deadline, verified, with a true bound. It uses one thread.
///
/// `signals[i * n + j]` is what the receiver of link `i` hears from the transmitter of link `j`, among
/// `n` links. Minus infinity is silence, and off the diagonal plus infinity keeps two links apart, as when
/// they share a node. A link's top rate follows from its own signal and the radio's guard; under
/// [`Rates::Adaptive`] it may fall back to any lower one. Links of weight zero or less never send.
///
/// The search is branch and bound, and takes exponential time at worst.
///
/// ```
/// use airtime_scheduler::radio::{Dbm, Radio, Rates};
/// use airtime_scheduler::{Deadline, best_slot};
///
/// // Each link hears the other 20 dB below its own signal: enough for 36 Mbps, but not for 54.
/// let signals = [-50.0, -70.0, -70.0, -50.0].map(Dbm);
/// let best = |rates| best_slot(&Radio::default(), &signals, &[1.0, 2.0], rates, &Deadline::never());
/// assert_eq!(best(Rates::Fixed)?.weight, 2.0 * 54.0);
/// assert_eq!(best(Rates::Adaptive)?.weight, 36.0 + 2.0 * 36.0);
/// # Ok::<(), airtime_scheduler::SlotError>(())
/// ```
///
/// # Errors
/// If the signals are not square, or a signal, a weight or the radio is out of range.
pub fn best_slot(
    radio: &Radio,
    signals: &[Dbm],
    weights: &[f64],
    rates: Rates,
    deadline: &Deadline,
) -> Result<BestSlot, SlotError> {
    let deadline = &deadline.restarted();
    let links = Links::new(radio, signals, weights, rates)?;
    let (members, open_bound) = search::heaviest(&links, |weight| weight, deadline);
    let mut sends: Vec<(u32, Mbps)> = links.rated(&members);
    sends.sort_unstable_by_key(|&(link, _)| link);
    check(radio, signals, weights.len(), &sends)?;
    let weight = sends.iter().fold(0.0, |sum, &(link, rate)| sum + weights[link as usize] * rate.0);
    let bound = open_bound.map_or(weight, |bound| bound.max(weight));
    let status = match open_bound {
        None => Status::Optimal,
        Some(_) if deadline.is_interrupted() => Status::Interrupted,
        Some(_) => Status::TimeLimit,
    };
    let (links, rates) = sends.into_iter().unzip();
    Ok(BestSlot { links, rates, weight, bound, status })
}

/// Holds each SINR to its threshold, from the signals as they were given.
fn check(
    radio: &Radio,
    signals: &[Dbm],
    count: usize,
    sends: &[(u32, Mbps)],
) -> Result<(), SlotError> {
    let holds = |&(link, rate): &(u32, Mbps)| {
        let heard = |from: u32| signals[link as usize * count + from as usize];
        let others = sends.iter().filter(|&&(other, _)| other != link);
        let interference: f64 = others.map(|&(other, _)| heard(other).to_milliwatts().0).sum();
        let sinr = heard(link).to_milliwatts().0 / (radio.plain_noise().0 + interference);
        let threshold = radio.rates.find(rate).map(|rate| (rate.sensitivity - radio.noise).0);
        threshold.is_some_and(|threshold| 10.0 * sinr.log10() >= threshold - 1e-9)
    };
    sends
        .iter()
        .find(|send| !holds(send))
        .map_or(Ok(()), |&(link, _)| Err(SlotError::Unverified { link }))
}
