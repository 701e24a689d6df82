//! The best slot so far, and what a search may leave out because of it.

use crate::lanes::Row;

/// The least tolerance, as a share of the worth. Rounding would turn ties into endless work.
const TIE: f64 = 1e-9;
/// The share by which a bound is raised, to allow for the rounding of its sums.
pub(crate) const ROUNDING: f64 = 1e-11;

pub(crate) struct Incumbent {
    pub(crate) powers: Row,
    pub(crate) worth: f64,
    /// No slot that was left out is worth more.
    pub(crate) left_out: f64,
    tolerance: f64,
}

impl Incumbent {
    /// Silence.
    pub(crate) fn new(links: usize, tolerance: f64) -> Self {
        Self { powers: Row::filled(links, 0.0), worth: 0.0, left_out: 0.0, tolerance }
    }

    /// Keeps the slot if it is the best yet, and says so.
    #[inline(always)]
    pub(crate) fn offer(&mut self, powers: &Row, worth: f64) -> bool {
        let is_best = worth > self.worth;
        if is_best {
            self.powers.copy_from_slice(powers);
            self.worth = worth;
        }
        is_best
    }

    /// Slots that are worth no more than this need not be found.
    #[inline(always)]
    pub(crate) fn cutoff(&self) -> f64 {
        (self.worth + self.tolerance.max(TIE * self.worth)) * (1.0 - 2.0 * ROUNDING)
    }

    /// Whether slots with this bound may be left out. If so, they are taken to be.
    #[inline(always)]
    pub(crate) fn dismisses(&mut self, bound: f64) -> bool {
        let is_low = bound <= self.cutoff();
        if is_low {
            self.leave_out(bound);
        }
        is_low
    }

    /// Notes that slots with this bound are not searched.
    #[inline(always)]
    pub(crate) fn leave_out(&mut self, bound: f64) {
        self.left_out = self.left_out.max(bound);
    }
}
