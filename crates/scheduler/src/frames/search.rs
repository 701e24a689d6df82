//! The search over a frame's value, for plain radios.
//!
//! A value asks for a whole number of slots for each link. Either those are packed, or prices show that
//! they cannot be, or neither in the steps allowed. Bisection over the values is repeated with more steps.

use airtime_conflict::{Interference, Link, LinkId};

use super::WholeSlots;
use super::bound::{greatest_multiple, rounded_up};
use super::rounding::evened;
use crate::model::instance::Instance;
use crate::tuned::{Packed, WholePacker};
use crate::{Deadline, ScheduleError, Slot};

/// The packer's steps for each link, in each bisection.
const EFFORTS: [usize; 3] = [4, 30, 200];
/// Rounding costs a longer frame little, and packing it is slow.
const LONGEST: usize = 4096;
const ROUNDING_SHARE: f64 = 0.2;
/// Values that are closer than this are the same.
const HAIR: f64 = 1e-7;

struct Search<'a> {
    packer: WholePacker<'a>,
    needed: &'a [f64],
    best: &'a mut WholeSlots,
    /// No frame carries a greater multiple of the needs.
    ceiling: f64,
    /// The weights that show it, at which no slot weighs more than 1.
    weights: Option<Vec<f64>>,
}

/// `needed` is each link's airtime in slots, and the frame is as long as `start`.
pub(super) fn best_frame(
    interference: &Interference,
    start: Vec<Slot>,
    needed: &[f64],
    deadline: &Deadline,
) -> WholeSlots {
    let length = start.len();
    let slots = evened(interference, start, needed, &deadline.fraction(ROUNDING_SHARE));
    let mut frame = WholeSlots {
        fraction: served(&slots, needed),
        slots,
        sends: vec![Vec::new(); length],
        ..WholeSlots::default()
    };
    if (1..=LONGEST).contains(&length) || frame.fraction == 0.0 {
        // A search that fails leaves a frame that still holds.
        if let Err(cause) = improve(interference, &mut frame, needed, deadline) {
            tracing::warn!("{cause}; the best frame so far is kept");
        }
    }
    frame.slots.iter_mut().for_each(|slot| slot.sort_unstable());
    frame
}

fn improve(
    interference: &Interference,
    best: &mut WholeSlots,
    needed: &[f64],
    deadline: &Deadline,
) -> Result<(), ScheduleError> {
    let Some(instance) = Instance::until(interference, deadline)? else { return Ok(()) };
    let Some(packer) = WholePacker::new(&instance, needed, best.slots.len(), deadline)? else {
        return Ok(());
    };
    let mut search = Search { packer, needed, best, ceiling: f64::INFINITY, weights: None };
    for effort in EFFORTS {
        search.bisect(effort, deadline)?;
        search.try_to_prove(deadline)?;
    }
    let price = |(weight, link): (f64, &Link)| weight / link.rate.0;
    search.best.prices = search
        .weights
        .map(|weights| weights.into_iter().zip(interference.links()).map(price).collect());
    Ok(())
}

impl Search<'_> {
    fn bisect(&mut self, effort: usize, deadline: &Deadline) -> Result<(), ScheduleError> {
        if self.best.fraction == 0.0 {
            self.serve_all_once(effort, deadline)?;
        }
        // The least value that has failed, and the first to try. Beating the schedule is rare.
        let (mut failed, mut aim) = (f64::INFINITY, 1.0f64);
        while self.best.fraction > 0.0 && !deadline.has_passed() {
            let next = self.best.fraction * (1.0 + HAIR);
            let counts = self.counts(aim.min(self.ceiling).max(next));
            let value = self.value_of(&counts);
            if next > self.ceiling || self.value_of(&self.counts(next)) >= failed {
                break;
            }
            if value >= failed {
                aim = self.best.fraction.midpoint(aim);
                continue;
            }
            let ceiling = self.ceiling;
            self.attempt(&counts, effort, deadline)?;
            failed = if self.best.fraction >= value { failed } else { value };
            aim = match failed {
                _ if self.ceiling < ceiling => self.ceiling,
                f64::INFINITY => self.best.fraction * 1.02,
                failed => self.best.fraction.midpoint(failed),
            };
        }
        Ok(())
    }

    /// If that takes too many slots, the fullest of them are the frame.
    fn serve_all_once(&mut self, effort: usize, deadline: &Deadline) -> Result<(), ScheduleError> {
        let once: Vec<u32> = self.needed.iter().map(|&need| (need > 0.0).into()).collect();
        let Packed { mut slots, clique } = self.packer.pack(&once, effort, true, deadline)?;
        self.offer_bound(clique);
        let is_fewer = self.best.enough_slots.is_none_or(|enough| slots.len() < enough);
        if slots.len() <= self.best.slots.len() {
            self.keep(slots);
        } else if is_fewer {
            self.best.enough_slots = Some(slots.len());
            slots.sort_by_key(|slot| std::cmp::Reverse(slot.len()));
            slots.truncate(self.best.slots.len());
            self.best.slots = slots;
        }
        Ok(())
    }

    fn attempt(
        &mut self,
        counts: &[u32],
        effort: usize,
        deadline: &Deadline,
    ) -> Result<(), ScheduleError> {
        let Packed { slots, clique } = self.packer.pack(counts, effort, false, deadline)?;
        self.offer_bound(clique);
        if slots.len() <= self.best.slots.len() && served(&slots, self.needed) > self.best.fraction
        {
            self.keep(slots);
        }
        Ok(())
    }

    /// Looks for prices, better than a clique's, which rule out the next value.
    fn try_to_prove(&mut self, deadline: &Deadline) -> Result<(), ScheduleError> {
        let next = (self.best.fraction * (1.0 + HAIR)).max(f64::MIN_POSITIVE.sqrt());
        if next <= self.ceiling
            && let Some(weights) =
                self.packer.prices(&self.counts(next), &deadline.fraction(0.15))?
        {
            self.offer_bound(weights);
        }
        Ok(())
    }

    fn keep(&mut self, mut slots: Vec<Vec<LinkId>>) {
        slots.resize(self.best.slots.len(), Vec::new());
        (self.best.fraction, self.best.enough_slots) = (served(&slots, self.needed), None);
        self.best.slots = slots;
    }

    fn offer_bound(&mut self, weights: Vec<f64>) {
        let ceiling = greatest_multiple(self.needed, &weights, self.best.slots.len() as f64);
        if ceiling < self.ceiling {
            (self.ceiling, self.weights) = (ceiling, Some(weights));
        }
    }

    fn counts(&self, multiple: f64) -> Vec<u32> {
        rounded_up(self.needed, multiple).collect()
    }

    fn value_of(&self, counts: &[u32]) -> f64 {
        least_part(counts.iter().copied().map(f64::from), self.needed)
    }
}

/// The least part of its need that any link gets.
fn served(slots: &[Vec<LinkId>], needed: &[f64]) -> f64 {
    let mut held = vec![0.0; needed.len()];
    slots.iter().flatten().for_each(|link| held[link.index()] += 1.0);
    least_part(held.into_iter(), needed)
}

pub(crate) fn least_part(held: impl Iterator<Item = f64>, needed: &[f64]) -> f64 {
    let parts = held.zip(needed).filter(|(_, need)| **need > 0.0).map(|(held, need)| held / need);
    parts.reduce(f64::min).unwrap_or(0.0)
}
