//! One run of simulated annealing.

use std::time::Instant;

use airtime_deadline::Deadline;
use rand::{RngExt, SeedableRng};

use crate::cost::{Cost, Model, Standing};
use crate::layout::{Earlier, Layout, Moves, Rng};
use crate::site::Site;

/// A run looks at the clock and for a better layout after this part of the pairs in moves, as that takes
/// a pass over them.
const PAIRS_PER_MOVE: usize = 16;
const FEWEST_IN_A_BATCH: usize = 8;
/// With fewer flows than this, a run is no hotter.
const FEWEST_FLOWS: usize = 16;
/// A search has settled when it has gone on for so many times as long as it took to make its last gain:
/// as a rule, and if it is patient.
const PATIENCE: [f64; 2] = [6.0, 50.0];

/// What all runs of a search share.
pub(crate) struct Search<'a> {
    pub(crate) site: &'a Site,
    pub(crate) earlier: Option<&'a Earlier>,
    pub(crate) moves: Moves<'a>,
    pub(crate) seed: u64,
    pub(crate) deadline: Deadline,
    pub(crate) is_patient: bool,
}

/// The course of one run.
#[derive(Clone, Copy)]
pub(super) struct Cooling {
    /// The times that each move is tried, unless the time is up first.
    pub(super) sweeps: f64,
    /// First and last: the loss of value that is often accepted, in shares of one flow. That is about what it
    /// costs to move a flow to the wrong place, whatever the size of the network.
    pub(super) heats: [f64; 2],
    /// First and last: the norm is the 2 to this power.
    pub(super) squarings: [u32; 2],
}

impl<'a> Search<'a> {
    /// Streams are independent.
    pub(super) fn rng(&self, stream: u64) -> Rng {
        Rng::seed_from_u64(Rng::seed_from_u64(self.seed).random::<u64>().wrapping_add(stream))
    }

    pub(super) fn has_settled(&self, work: f64, work_to_last_gain: f64) -> bool {
        work >= PATIENCE[usize::from(self.is_patient)] * work_to_last_gain
    }

    /// The best layout that it passes, which may be the first. It cools faster if it must to end by `deadline`.
    pub(super) fn anneal(
        &self,
        mut layout: Layout<'a>,
        model: impl Model,
        cooling: Cooling,
        deadline: &Deadline,
        rng: &mut Rng,
    ) -> (Layout<'a>, Standing) {
        let mut cost = Cost::new(model, &layout, self.earlier);
        let mut best = (layout.clone(), cost.standing(&layout));
        let batch = (self.site.pairs.list.len() / PAIRS_PER_MOVE).max(FEWEST_IN_A_BATCH);
        let batches = (cooling.sweeps * self.moves.len() as f64 / batch as f64).ceil();
        let (started, allowed) = (Instant::now(), deadline.remaining());
        let flows = self.site.demand.flows.len().max(FEWEST_FLOWS) as f64;
        for done in (0..batches as u64).take_while(|_| !deadline.has_passed()) {
            let by_time =
                allowed.map_or(0.0, |allowed| started.elapsed().div_duration_f64(allowed));
            let progress = by_time.max(done as f64 / batches);
            cost.sharpen(cooling.squarings_at(progress));
            let temperature = cooling.heat_at(progress) / flows;
            let mut total = cost.total(&layout);
            for _ in 0..batch {
                total = self.step(&mut layout, &mut cost, total, temperature, rng);
            }
            let standing = cost.standing(&layout);
            // Of two that are as good, the later has the more to spare elsewhere.
            let is_later_tie = || {
                progress > 0.9 && done % 16 == 0 && !best.1.beats(&standing, self.site.demand.least)
            };
            if standing.beats(&best.1, self.site.demand.least) || is_later_tie() {
                best = (layout.clone(), standing);
            }
        }
        best
    }

    /// Returns the total after it.
    #[inline]
    fn step<M: Model>(
        &self,
        layout: &mut Layout,
        cost: &mut Cost<M>,
        total: f64,
        temperature: f64,
        rng: &mut Rng,
    ) -> f64 {
        if self.moves.make(layout, rng) {
            cost.update(layout);
            let after = cost.total(layout);
            if after <= total || rng.random::<f64>() < ((total - after) / temperature).exp() {
                layout.keep();
                cost.keep();
                return after;
            }
            cost.undo();
        }
        layout.undo();
        total
    }
}

impl Cooling {
    fn heat_at(&self, progress: f64) -> f64 {
        self.heats[0] * (self.heats[1] / self.heats[0]).powf(progress)
    }

    fn squarings_at(&self, progress: f64) -> u32 {
        let [first, last] = self.squarings;
        (first + (progress * f64::from(last - first + 1)) as u32).min(last)
    }
}
