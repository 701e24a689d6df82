//! The rates that are worth taking.

use airtime_radio::{Mbps, Radio, Rate, Rates};

/// The rates that a link with the `top` rate may take, slowest first. A rate that needs as much signal
/// as a faster one is left out.
pub fn ladder(radio: &Radio, top: Mbps, rates: Rates) -> Vec<Rate> {
    let is_allowed =
        |rate: &&Rate| rate.speed == top || (rates == Rates::Adaptive && rate.speed < top);
    let mut ladder: Vec<Rate> = Vec::new();
    for &rate in radio.rates.rates().iter().rev().filter(is_allowed) {
        if ladder.last().is_none_or(|faster| rate.sensitivity < faster.sensitivity) {
            ladder.push(rate);
        }
    }
    ladder.reverse();
    ladder
}
