//! The flow rates that an annealed frame aims at. They rise while its prices are low, and fall while they are
//! high.

use crate::core::demand::Demand;
use crate::core::policy::NARROW_GAP;

/// The aims rise or fall by up to this much in a sweep, and follow this much of what the priced rows get.
const PULL: f64 = 0.03;
const FOLLOWING: f64 = 0.7;
/// Under proportional fairness, how fast a flow's aim moves towards what its importance buys. It starts
/// at the first and falls to the second.
const FAIRNESS_STEPS: [f64; 2] = [0.1, 0.01];
/// The aims stay above this share of the best value, since a need that is too small earns no slot.
const LOWEST_AIM: f64 = 0.9;

/// A frame after some sweeps. The lists are by the rows of its demand.
pub(super) struct Pressure<'a> {
    pub(super) prices: &'a [f64],
    pub(super) needs: &'a [f64],
    pub(super) got: &'a [f64],
    /// The typical price, over the one that is wanted.
    pub(super) level: f64,
    pub(super) sweeps: usize,
}

/// Moves the aims towards what the prices allow. Their mean passes `bound` by at most the gap.
pub(super) fn steer(
    aims: &mut [f64],
    demand: &Demand,
    &Pressure { prices, needs, got, level, sweeps }: &Pressure<'_>,
    [value, bound]: [f64; 2],
) {
    let priced = |amounts: &[f64]| {
        amounts.iter().zip(prices).map(|(amount, price)| amount * price).sum::<f64>()
    };
    let served = if priced(needs) > 0.0 { priced(got) / priced(needs) } else { 1.0 };
    let growth = served.clamp(0.9, 1.1).powf(FOLLOWING) * (1.0 + PULL * (1.0 - level).max(-1.0));
    if demand.is_proportional() {
        let step = (FAIRNESS_STEPS[0] / (1.0 + sweeps as f64 / 20.0)).max(FAIRNESS_STEPS[1]);
        demand.approach_fair(aims, prices, step);
    }
    let mean = demand.mean(aims.iter().copied());
    // Aims held at a close bound would press too little on a frame that is still far from it. But only
    // at the bound itself do its links need whole slots, without which the last of a gap stays open.
    let highest = if bound > value * (1.0 + NARROW_GAP) { bound * (bound / value) } else { bound };
    let scale = growth.max(LOWEST_AIM * value / mean).min(highest / mean);
    aims.iter_mut().for_each(|aim| *aim *= scale);
}
