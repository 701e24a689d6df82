//! The scenario's slots in turn: in their order, or else each as often as its share says.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rayon::prelude::*;

use super::reception::Reception;
use crate::error::SimulationError;
use crate::scenario::{Scenario, Slot};

pub(super) struct Timetable {
    /// By slot.
    pub(super) receptions: Vec<Reception>,
    /// By slot, summing to 1.
    pub(super) shares: Vec<f64>,
    /// The slots by which a link may be behind its share.
    pub(super) lag: f64,
}

/// Where a run is in the timetable.
pub(super) struct Turns {
    taken: usize,
    /// The bits of the turn at which each slot is next due, which order as the numbers do.
    due: BinaryHeap<Reverse<(u64, u32)>>,
}

impl Timetable {
    pub(super) fn new(scenario: &Scenario) -> Result<Self, SimulationError> {
        let mut shares: Vec<f64> = scenario.slots.iter().map(|slot| slot.share).collect();
        if !scenario.order.is_empty() {
            shares.fill(0.0);
            scenario.order.iter().for_each(|&slot| shares[slot as usize] += 1.0);
        }
        let total: f64 = shares.iter().sum();
        if total == 0.0 && scenario.links.iter().any(|link| !link.is_wired()) {
            return Err(SimulationError::BadFrame);
        }
        shares.iter_mut().for_each(|share| *share /= total.max(f64::MIN_POSITIVE));
        let reception = |slot: &Slot| {
            let modes = slot.ways.iter().map(|&way| scenario.ways[way as usize].mode);
            Reception::new(&scenario.airspace, modes)
        };
        let receptions = scenario.slots.par_iter().map(reception).collect::<Result<_, _>>()?;
        let lag = match scenario.order.len() {
            0 => longest_lag(scenario, &shares),
            slots => slots as f64,
        };
        Ok(Self { receptions, shares, lag })
    }

    /// The first turns are spread by the golden ratio, or all slots of one small share would come together.
    pub(super) fn turns(&self) -> Turns {
        let first = |(share, slot): (&f64, u32)| {
            let phase = (f64::from(slot + 1) * 0.618_033_988_749_895).fract();
            Reverse(((phase / share).to_bits(), slot))
        };
        let used = self.shares.iter().zip(0..).filter(|(share, _)| **share > 0.0);
        Turns { taken: 0, due: used.map(first).collect() }
    }

    pub(super) fn next(&self, order: &[u32], turns: &mut Turns) -> Option<usize> {
        turns.taken += 1;
        if !order.is_empty() {
            return Some(order[(turns.taken - 1) % order.len()] as usize);
        }
        let mut soonest = turns.due.peek_mut()?;
        let Reverse((due, slot)) = &mut *soonest;
        *due = (f64::from_bits(*due) + self.shares[*slot as usize].recip()).to_bits();
        Some(*slot as usize)
    }
}

/// Each of a link's slots is up to a turn ahead or behind, and those partly cancel.
fn longest_lag(scenario: &Scenario, shares: &[f64]) -> f64 {
    let mut turns = vec![(0.0f64, 0.0); scenario.links.len()];
    for (slot, share) in scenario.slots.iter().zip(shares) {
        for &way in &slot.ways {
            let (count, sum) = &mut turns[scenario.ways[way as usize].link as usize];
            (*count, *sum) = (*count + 1.0, *sum + share);
        }
    }
    let served = turns.into_iter().filter(|&(_, share)| share > 0.0);
    served.map(|(count, share)| count.sqrt() / share).fold(0.0, f64::max)
}
