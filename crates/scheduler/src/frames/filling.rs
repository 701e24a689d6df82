//! The best frame of equal slots so far.

use airtime_radio::Mbps;

use crate::Problem;
use crate::core::frame::Member;

pub(super) struct Filling<'a, M> {
    /// Each link's airtime in the schedule, in slots at its top rate.
    pub(super) needed: &'a [f64],
    pub(super) slots: Vec<Vec<M>>,
    /// The least part of its need that any link gets.
    pub(super) fraction: f64,
    /// Those of the best bound, if there is one. No slot weighs more than 1.
    pub(super) weights: Option<Vec<f64>>,
    /// While some link has no slot, a number of slots that is enough for each to have one.
    pub(super) enough_slots: Option<usize>,
}

impl<'a, M: Member> Filling<'a, M> {
    pub(super) fn new(slots: Vec<Vec<M>>, needed: &'a [f64]) -> Self {
        Self { needed, fraction: served(&slots, needed), slots, weights: None, enough_slots: None }
    }

    /// Keeps `slots` if they are few enough, and carry more.
    pub(super) fn offer(&mut self, mut slots: Vec<Vec<M>>) {
        let fraction = served(&slots, self.needed);
        if slots.len() <= self.slots.len() && fraction > self.fraction {
            slots.resize(self.slots.len(), Vec::new());
            self.slots = slots;
            self.fraction = fraction;
            self.enough_slots = None;
        }
    }
}

/// Each link's airtime at these flow rates, in slots at its top rate.
pub(super) fn needed_slots(problem: &Problem, rates: &[Mbps], length: usize) -> Vec<f64> {
    let links = problem.interference().links();
    let mut needed = vec![0.0; links.len()];
    for (flow, rate) in problem.flows().iter().zip(rates) {
        for link in flow {
            needed[link.index()] += length as f64 * rate.0 / links[link.index()].rate.0;
        }
    }
    needed
}

/// The least part of its need that any link holds.
pub(super) fn least_part(held: impl Iterator<Item = f64>, needed: &[f64]) -> f64 {
    let parts = held.zip(needed).filter(|(_, need)| **need > 0.0).map(|(held, need)| held / need);
    parts.reduce(f64::min).unwrap_or(0.0)
}

fn served<M: Member>(slots: &[Vec<M>], needed: &[f64]) -> f64 {
    let mut held = vec![0.0; needed.len()];
    for member in slots.iter().flatten() {
        held[member.link()] += member.airtime();
    }
    least_part(held.into_iter(), needed)
}
