//! What some links lose as they hear more.
//!
//! A link's worth is convex in what it hears, so a sender costs it less the more others send.
//! Take the senders in any order, and charge each what is lost by adding it to all the earlier ones:
//! any subset of them then costs at least the sum of its charges.

use crate::lanes::{Lanes, Row};
use crate::links::{Links, rate_lost};

/// Some links, side by side, each sending at full power.
#[derive(Default)]
pub(super) struct Victims {
    weights: Row,
    signals: Row,
    heard: Row,
}

impl Victims {
    /// They become the links `chosen`, which hear their entries in `heard`.
    #[inline(always)]
    pub(super) fn pick(&mut self, links: &Links, heard: &Row, chosen: &[usize]) {
        self.weights.pick(&links.weights, chosen, 0.0);
        self.signals.pick(&links.signals, chosen, 0.0);
        self.heard.pick(heard, chosen, 1.0);
    }

    /// What they would lose in all, if they also heard `more`.
    #[inline(always)]
    pub(super) fn harm(&self, more: &Row) -> f64 {
        let mut sum = Lanes::ZERO;
        for block in 0..more.len() {
            sum += self.loss(block, more.at(block));
        }
        sum.sum()
    }

    /// They hear `more` from now on, and it is replaced by what each loses. Returns the sum of that.
    #[inline(always)]
    pub(super) fn charge(&mut self, more: &mut Row) -> f64 {
        let mut sum = Lanes::ZERO;
        for block in 0..more.len() {
            let loss = self.loss(block, more.at(block));
            self.heard.set(block, self.heard.at(block) + more.at(block));
            more.set(block, loss);
            sum += loss;
        }
        sum.sum()
    }

    #[inline(always)]
    fn loss(&self, block: usize, more: Lanes) -> Lanes {
        self.weights.at(block) * rate_lost(self.signals.at(block), self.heard.at(block), more)
    }
}
