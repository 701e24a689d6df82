//! A bound on frames. Their slots together weigh no more than so many of the heaviest, and must hold
//! each link's need, rounded up.

use airtime_radio::{Mbps, Rates};

use super::filling::needed_slots;
use crate::Problem;

/// A need this far above a whole number of slots still fits them, as the check of a schedule lets it.
const ROUNDING: f64 = 1e-9;
/// Allows for the tolerance to which prices are checked.
const TOLERANCE: f64 = 1.0 + 2e-7;

/// No frame of `length` equal slots has a greater max-min value, if no feasible slot's sum of rate times
/// price is above `heaviest`. It is infinite unless there is a price of zero or more for each link, and
/// one on some flow's path.
pub fn frame_bound(problem: &Problem, prices: &[f64], heaviest: f64, length: usize) -> Mbps {
    let links = problem.interference().links();
    if prices.len() != links.len()
        || !prices.iter().all(|price| (0.0..f64::INFINITY).contains(price))
    {
        return Mbps(f64::INFINITY);
    }
    let demands: Vec<Mbps> = problem.demands().iter().copied().map(Mbps).collect();
    let needed = needed_slots(problem, &demands, length);
    let weights: Vec<f64> =
        prices.iter().zip(links).map(|(price, link)| price * link.rate.0).collect();
    let budget = length as f64 * heaviest;
    // Only then does each transmission give its link exactly one slot of airtime.
    let is_whole = problem
        .airspace()
        .map(|airspace| airspace.equipment())
        .is_none_or(|equipment| equipment.rates == Rates::Fixed && equipment.antennas.is_empty());
    Mbps(if is_whole {
        greatest_multiple(&needed, &weights, budget)
    } else {
        unrounded(&needed, &weights, budget)
    })
}

/// The greatest multiple of the needs that, rounded up, weighs no more than `budget`.
pub(super) fn greatest_multiple(needed: &[f64], weights: &[f64], budget: f64) -> f64 {
    let fits = |multiple: f64| {
        let weight = |(count, weight): (u32, &f64)| f64::from(count) * weight;
        rounded_up(needed, multiple).zip(weights).map(weight).sum::<f64>() <= budget * TOLERANCE
    };
    let (mut low, mut high) = (0.0, unrounded(needed, weights, budget * TOLERANCE * TOLERANCE));
    if !high.is_finite() {
        return f64::INFINITY;
    }
    for _ in 0..60 {
        let middle = (low + high) / 2.0;
        *(if fits(middle) { &mut low } else { &mut high }) = middle;
    }
    // A frame's value is that of its worst link, which has a whole number of slots.
    let below = |&need: &f64| (low * need * (1.0 + ROUNDING)).floor() / need;
    needed.iter().filter(|&&need| need > 0.0).map(below).fold(0.0, f64::max)
}

/// The slots that each link takes at a multiple of its need.
pub(super) fn rounded_up(needed: &[f64], multiple: f64) -> impl Iterator<Item = u32> {
    needed.iter().map(move |need| (multiple * need * (1.0 - ROUNDING)).ceil() as u32)
}

fn unrounded(needed: &[f64], weights: &[f64], budget: f64) -> f64 {
    let spend: f64 = needed.iter().zip(weights).map(|(need, weight)| need * weight).sum();
    if spend.is_normal() { budget / spend } else { f64::INFINITY }
}
