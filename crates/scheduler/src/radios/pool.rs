//! The useful slots of many annealed frames, with lengths by coordinate descent on an augmented Lagrangian.
//!
//! It seeks the shortest frame that meets the needs, as the master LP does. It is never exact, but it
//! comes close in a small part of the time that the simplex method takes on so dense a matrix.

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::SliceRandom;

use super::menu::Use;
use crate::Deadline;
use crate::core::demand::{Member, Span};

/// What one unit of length costs, against half the square of one unit lacking.
const COST: f32 = 5.0;
/// The share of what a link lacks by which its multiplier moves in each pass.
const STEP: f32 = 0.1;
/// Where much has slack, the descent spreads over any number of slots. Only the longest are kept.
const MOST_SLOTS: usize = 700;

struct Column {
    uses: Vec<Use>,
    /// Links and their airtime, packed for the inner loop.
    entries: Vec<(u32, f32)>,
    length: f32,
}

pub(super) struct Pool {
    columns: Vec<Column>,
    multipliers: Vec<f32>,
    rng: Xoshiro256PlusPlus,
}

impl Pool {
    pub(super) fn new(links: usize, seed: u64) -> Self {
        Self {
            columns: Vec::new(),
            multipliers: vec![0.0; links],
            rng: Xoshiro256PlusPlus::seed_from_u64(seed),
        }
    }

    pub(super) fn add(&mut self, spans: impl IntoIterator<Item = Span<Use>>) {
        self.columns.extend(spans.into_iter().map(|span| Column {
            entries:
                span.links.iter().map(|used| (used.link() as u32, used.airtime() as f32)).collect(),
            uses: span.links,
            length: span.length as f32,
        }));
    }

    /// Passes over the slots `passes` times, and drops those that end with little or no length.
    pub(super) fn fit(&mut self, needs: &[f64], passes: usize, deadline: &Deadline) {
        self.descend(needs, passes / 2, deadline);
        self.columns.sort_by(|a, b| b.length.total_cmp(&a.length));
        self.columns.truncate(MOST_SLOTS);
        self.descend(needs, passes / 2, deadline);
        self.columns.retain(|column| column.length > 0.0);
    }

    fn descend(&mut self, needs: &[f64], passes: usize, deadline: &Deadline) {
        // What each link lacks, with its multiplier.
        let mut wants: Vec<f32> =
            needs.iter().zip(&self.multipliers).map(|(&need, extra)| need as f32 + extra).collect();
        for Column { entries, length, .. } in &self.columns {
            entries.iter().for_each(|&(link, airtime)| wants[link as usize] -= length * airtime);
        }
        for _ in (0..passes).take_while(|_| !deadline.has_passed()) {
            self.columns.shuffle(&mut self.rng);
            self.columns.iter_mut().for_each(|column| column.descend(&mut wants));
            for (want, multiplier) in wants.iter_mut().zip(&mut self.multipliers) {
                let change = STEP * (want.max(0.0) - *multiplier);
                *multiplier += change;
                *want += change;
            }
        }
    }

    pub(super) fn frame(&self) -> Vec<Span<Use>> {
        self.columns
            .iter()
            .map(|column| Span { length: column.length.into(), links: column.uses.clone() })
            .collect()
    }
}

impl Column {
    /// One damped Newton step on its length.
    fn descend(&mut self, wants: &mut [f32]) {
        let mut slope = -COST;
        let mut curvature = 1.0;
        for &(link, airtime) in &self.entries {
            let want = wants[link as usize];
            let counted = if want > 0.0 { airtime } else { 0.0 };
            slope += counted * want;
            curvature += counted * airtime;
        }
        let change = (slope / curvature).max(-self.length);
        if change != 0.0 {
            self.length += change;
            self.entries
                .iter()
                .for_each(|&(link, airtime)| wants[link as usize] -= change * airtime);
        }
    }
}
