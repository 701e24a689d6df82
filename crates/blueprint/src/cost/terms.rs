//! The *strains* of a plan: for each cell, link or wire, the share of the time that it needs when each unit of
//! demand gets 1 Mbps. The value is one over the greatest. A search sees them all, through a norm.

use crate::undo::Undoable;

/// A sum that has fallen this far is mostly rounding.
const CANCELLED: f64 = 1e-7;
/// Keeps a sum of powers within range.
const MOST_POWER: f64 = 1e200;

pub(crate) struct Terms {
    values: Undoable<f64>,
    /// The norm is the 2^this.
    squarings: u32,
    /// One over the greatest strain when it was last looked for.
    scale: f64,
    now: Sums,
    kept: Sums,
}

#[derive(Clone, Copy, Default)]
struct Sums {
    powers: f64,
    /// The demand on links that have no rate.
    dead: f64,
    /// The most that `powers` has been since it was summed afresh.
    peak: f64,
}

impl Terms {
    pub(super) fn new(count: usize) -> Self {
        let (now, kept) = Default::default();
        Self { values: Undoable::new(0.0, count), squarings: 0, scale: 1.0, now, kept }
    }

    #[inline]
    pub(super) fn get(&self, term: usize) -> f64 {
        self.values[term]
    }

    #[inline]
    pub(super) fn set(&mut self, term: usize, strain: f64) {
        let before = self.values[term];
        if strain != before {
            self.now.powers += self.power(strain) - self.power(before);
            self.now.peak = self.now.peak.max(self.now.powers);
            self.values.set(term, strain);
        }
    }

    #[inline]
    pub(super) fn add_dead(&mut self, demand: f64) {
        self.now.dead += demand;
    }

    pub(super) fn dead(&self) -> f64 {
        self.now.dead
    }

    /// The logarithm of the norm.
    #[inline]
    pub(super) fn log_norm(&mut self) -> f64 {
        if self.now.powers < CANCELLED * self.now.peak {
            self.sum();
        }
        self.now.powers.max(f64::MIN_POSITIVE).ln() / f64::from(1 << self.squarings)
            - self.scale.ln()
    }

    pub(super) fn greatest(&self) -> f64 {
        self.values.iter().copied().fold(0.0, f64::max)
    }

    /// Nothing is waiting to be kept or undone.
    pub(super) fn sharpen(&mut self, squarings: u32) {
        (self.squarings, self.scale) = (squarings, self.greatest().max(1e-30).recip());
        self.sum();
        self.kept = self.now;
    }

    #[inline]
    pub(super) fn keep(&mut self) {
        self.values.keep();
        self.kept = self.now;
    }

    #[inline]
    pub(super) fn undo(&mut self) {
        self.values.undo();
        self.now = self.kept;
    }

    fn sum(&mut self) {
        let used = self.values.iter().filter(|&&strain| strain > 0.0);
        self.now.powers = used.map(|&strain| self.power(strain)).sum();
        self.now.peak = self.now.powers;
    }

    #[inline]
    fn power(&self, strain: f64) -> f64 {
        (0..self.squarings).fold(strain * self.scale, |power, _| power * power).min(MOST_POWER)
    }
}
