//! The useful slots of many annealed frames, with lengths by coordinate descent on an augmented Lagrangian.
//!
//! It seeks the shortest frame that meets the needs, as the master LP does. It is never exact, but it
//! comes close in a small part of the time that the simplex method takes on so dense a matrix.

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::SliceRandom;

use crate::Deadline;
use crate::core::frame::{Member, Span};
use crate::model::menu::Mode;

/// What one unit of length costs, against half the square of one unit lacking.
const COST: f32 = 5.0;
/// The share of what a link lacks by which its multiplier moves in each pass.
const STEP: f32 = 0.1;
/// Where much has slack, the descent spreads over any number of slots. Only the longest are kept.
const MOST_SLOTS: usize = 700;

struct Column {
    modes: Vec<Mode>,
    /// Links and their airtime, packed for the inner loop.
    entries: Vec<(u32, f32)>,
    length: f32,
}

pub(crate) struct Pool {
    columns: Vec<Column>,
    multipliers: Vec<f32>,
    rng: Xoshiro256PlusPlus,
}

impl Pool {
    pub(crate) fn new(links: usize, seed: u64) -> Self {
        Self {
            columns: Vec::new(),
            multipliers: vec![0.0; links],
            rng: Xoshiro256PlusPlus::seed_from_u64(seed),
        }
    }

    pub(crate) fn add(&mut self, spans: impl IntoIterator<Item = Span<Mode>>) {
        self.columns.extend(spans.into_iter().map(|span| {
            Column {
                entries: span
                    .members
                    .iter()
                    .map(|mode| (mode.link() as u32, mode.airtime() as f32))
                    .collect(),
                modes: span.members,
                length: span.length as f32,
            }
        }));
    }

    /// Passes over the slots `passes` times, and drops those that end with little or no length.
    pub(crate) fn fit(&mut self, needs: &[f64], passes: usize, deadline: &Deadline) {
        self.descend(needs, passes / 2, deadline);
        self.columns.sort_by(|a, b| b.length.total_cmp(&a.length));
        self.columns.truncate(MOST_SLOTS);
        self.descend(needs, passes / 2, deadline);
        self.columns.retain(|column| column.length > 0.0);
    }

    fn descend(&mut self, needs: &[f64], passes: usize, deadline: &Deadline) {
        // What each link lacks, with its multiplier.
        let mut weights: Vec<f32> =
            needs.iter().zip(&self.multipliers).map(|(&need, extra)| need as f32 + extra).collect();
        for Column { entries, length, .. } in &self.columns {
            entries.iter().for_each(|&(link, airtime)| weights[link as usize] -= length * airtime);
        }
        for _ in (0..passes).take_while(|_| !deadline.has_passed()) {
            self.columns.shuffle(&mut self.rng);
            self.columns.iter_mut().for_each(|column| column.descend(&mut weights));
            for (want, multiplier) in weights.iter_mut().zip(&mut self.multipliers) {
                let change = STEP * (want.max(0.0) - *multiplier);
                *multiplier += change;
                *want += change;
            }
        }
    }

    pub(crate) fn frame(&self) -> Vec<Span<Mode>> {
        self.columns
            .iter()
            .map(|column| Span { length: column.length.into(), members: column.modes.clone() })
            .collect()
    }
}

impl Column {
    /// One damped Newton step on its length.
    fn descend(&mut self, weights: &mut [f32]) {
        let mut slope = -COST;
        let mut curvature = 1.0;
        for &(link, airtime) in &self.entries {
            let want = weights[link as usize];
            let counted = if want > 0.0 { airtime } else { 0.0 };
            slope += counted * want;
            curvature += counted * airtime;
        }
        let change = (slope / curvature).max(-self.length);
        if change != 0.0 {
            self.length += change;
            self.entries
                .iter()
                .for_each(|&(link, airtime)| weights[link as usize] -= change * airtime);
        }
    }
}
