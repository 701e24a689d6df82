//! The search over a frame's value, by the packer.
//!
//! A value asks for a whole number of slots for each link. Either those are packed, or prices show that
//! they cannot be, or neither in the steps allowed. Bisection over the values is repeated with more steps.

use super::bound::{greatest_multiple, rounded_up};
use super::filling::{Filling, least_part};
use super::packing::{Packed, WholePacker};
use crate::price::pricing::Pricing;
use crate::{Deadline, ScheduleError};

/// The packer's steps for each link, in each bisection.
const EFFORTS: [usize; 3] = [4, 30, 200];
/// Rounding costs a longer frame little, and packing it is slow.
const LONGEST: usize = 4096;
const PROVING_SHARE: f64 = 0.15;
/// Values that are closer than this are the same.
const HAIR: f64 = 1e-7;

struct Search<'a, 'n, S: Pricing> {
    packer: WholePacker<'a, S>,
    best: &'a mut Filling<'n, S::Member>,
    /// No frame of the shortlist's planned modes carries a greater multiple of the needs.
    ceiling: f64,
}

pub(super) fn pack<S: Pricing>(
    model: &S,
    best: &mut Filling<'_, S::Member>,
    deadline: &Deadline,
) -> Result<(), ScheduleError> {
    let length = best.slots.len();
    let is_worth_it = length <= LONGEST || best.fraction == 0.0;
    let Some(list) = is_worth_it.then(|| model.shortlist(best.needed, deadline)).flatten() else {
        return Ok(());
    };
    let mut search =
        Search { packer: WholePacker::new(model, list, length), best, ceiling: f64::INFINITY };
    for effort in EFFORTS {
        search.bisect(effort, deadline)?;
        search.try_to_prove(deadline)?;
    }
    Ok(())
}

impl<S: Pricing> Search<'_, '_, S> {
    fn bisect(&mut self, effort: usize, deadline: &Deadline) -> Result<(), ScheduleError> {
        if self.best.fraction == 0.0 {
            self.serve_all_once(effort, deadline)?;
        }
        // The least value that has failed, and the first to try. Beating the schedule is rare.
        let mut failed = f64::INFINITY;
        let mut aim = 1.0f64;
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
            let Packed { slots, clique } = self.packer.pack(&counts, effort, false, deadline)?;
            self.offer_bound(clique);
            self.best.offer(slots);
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
        let once: Vec<f64> = self.best.needed.iter().map(|&need| (need > 0.0).into()).collect();
        let Packed { mut slots, clique } = self.packer.pack(&once, effort, true, deadline)?;
        self.offer_bound(clique);
        let is_fewer = self.best.enough_slots.is_none_or(|enough| slots.len() < enough);
        if slots.len() <= self.best.slots.len() {
            self.best.offer(slots);
        } else if is_fewer {
            self.best.enough_slots = Some(slots.len());
            slots.sort_by_key(|slot| std::cmp::Reverse(slot.len()));
            slots.truncate(self.best.slots.len());
            self.best.slots = slots;
        }
        Ok(())
    }

    /// Looks for prices, better than a clique's, which rule out the next value.
    fn try_to_prove(&mut self, deadline: &Deadline) -> Result<(), ScheduleError> {
        let next = (self.best.fraction * (1.0 + HAIR)).max(f64::MIN_POSITIVE.sqrt());
        if next <= self.ceiling && self.packer.list.is_complete {
            let weights =
                self.packer.prices(&self.counts(next), &deadline.fraction(PROVING_SHARE))?;
            self.offer_bound(weights);
        }
        Ok(())
    }

    fn offer_bound(&mut self, weights: Vec<f64>) {
        let ceiling = greatest_multiple(self.best.needed, &weights, self.best.slots.len() as f64);
        if ceiling < self.ceiling {
            self.ceiling = ceiling;
            self.best.weights = self.packer.list.is_complete.then_some(weights);
        }
    }

    fn counts(&self, multiple: f64) -> Vec<f64> {
        rounded_up(self.best.needed, multiple).map(f64::from).collect()
    }

    fn value_of(&self, counts: &[f64]) -> f64 {
        least_part(counts.iter().copied(), self.best.needed)
    }
}
