//! Under polled access the cost is exact, so rounds of ever longer runs are all that it takes.

use std::time::Instant;

use airtime_deadline::Deadline;
use airtime_radio::Mbps;
use rayon::prelude::*;

use super::annealing::{Cooling, Search};
use crate::cost::{Cost, Polling, Standing};
use crate::layout::{Layout, Rng};

const FIRST_SWEEPS: f64 = 50.0;
const GROWTH: f64 = 3.0;
/// Runs begin at each of these heats in turn.
const FIRST_HEATS: [f64; 2] = [2.0, 0.7];
const LAST_HEAT: f64 = 0.015;
const SQUARINGS: [u32; 2] = [2, 5];
/// Where radios are scarce, a better plan can be many moves away, with routers unserved in between. So from rounds
/// of this length on, this part again goes on short runs that begin with nothing built.
const REBUILDING_FROM: f64 = 400.0;
const REBUILDING_SHARE: f64 = 0.4;
const REBUILDING: Cooling = Cooling { sweeps: 12.0, heats: [2.0, 0.1], squarings: [2, 3] };
/// So cold and sharp that a radio counts for more than the room in any cell that is not nearly full.
const TRIMMING: Cooling = Cooling { sweeps: 400.0, heats: [3e-4, 1e-4], squarings: [8, 8] };
const TRIMMING_SHARE: f64 = 0.05;
/// No search has settled before its last gain, or so many sweeps, are well behind it.
const LEAST_SWEEPS: f64 = 1000.0;
/// A gain of less than this part does not count as one, and a plan this near to the ceiling has reached it.
const TRIFLE: f64 = 1e-3;

impl<'a> Search<'a> {
    /// The best layout from `first` on, and whether the search ended by itself. `ceiling` is the most that any
    /// could give if all that can be reached were served.
    pub(crate) fn polled(&self, first: Layout<'a>, ceiling: Mbps) -> (Layout<'a>, bool) {
        let (best, has_settled) =
            self.rounds(first, ceiling, &self.deadline.fraction(1.0 - TRIMMING_SHARE));
        let (model, mut rng) = (Polling::new(self.site), self.rng(u64::MAX));
        (self.anneal(best, model, TRIMMING, &self.deadline, &mut rng).0, has_settled)
    }

    fn rounds(&self, first: Layout<'a>, ceiling: Mbps, deadline: &Deadline) -> (Layout<'a>, bool) {
        let least = self.site.demand.least;
        let standing = Cost::new(Polling::new(self.site), &first, self.earlier).standing(&first);
        let mut best = (first, standing);
        let (mut sweeps, mut work, mut work_to_last_gain) = (FIRST_SWEEPS, 0.0, LEAST_SWEEPS);
        let threads = rayon::current_num_threads() as u64;
        for round in 0.. {
            let value = best.1.value;
            tracing::info!(progress = "overall", "the best plan gives {value:.4} Mbps");
            let is_at_ceiling = !best.0.is_short() && value * (1.0 + TRIFLE) >= ceiling.0;
            if (is_at_ceiling && round > 0) || self.has_settled(work, work_to_last_gain) {
                return (best.0, true);
            }
            if deadline.has_passed() {
                break;
            }
            let started = Instant::now();
            let run = |thread: u64| {
                let heats = [FIRST_HEATS[(round + thread) as usize % FIRST_HEATS.len()], LAST_HEAT];
                let cooling = Cooling { sweeps, heats, squarings: SQUARINGS };
                self.round(best.clone(), cooling, deadline, &mut self.rng(round * threads + thread))
            };
            let found: Vec<_> = (0..threads).into_par_iter().map(run).collect();
            work += sweeps;
            for (layout, standing) in found {
                tracing::debug!(sweeps, standing.value, standing.unserved, "annealed");
                if standing.beats(&Standing { price: best.1.price - TRIFLE, ..best.1 }, least) {
                    work_to_last_gain = work.max(LEAST_SWEEPS);
                }
                if !best.1.beats(&standing, least) {
                    best = (layout, standing);
                }
            }
            // A run that would leave too little for a longer one takes all the time.
            let fits = deadline
                .remaining()
                .map_or(f64::MAX, |left| left.div_duration_f64(started.elapsed()));
            sweeps *= if fits < GROWTH * (1.0 + GROWTH) { 2.0 * fits.max(1.0) } else { GROWTH };
        }
        (best.0, false)
    }

    /// One thread's part in a round.
    fn round(
        &self,
        mut best: (Layout<'a>, Standing),
        cooling: Cooling,
        deadline: &Deadline,
        rng: &mut Rng,
    ) -> (Layout<'a>, Standing) {
        let mut run = |layout, cooling, deadline: &Deadline| {
            self.anneal(layout, Polling::new(self.site), cooling, deadline, rng)
        };
        if let Some(razed) = best.0.razed().filter(|_| cooling.sweeps >= REBUILDING_FROM) {
            let deadline = deadline.fraction(REBUILDING_SHARE / 2.0);
            let count = (REBUILDING_SHARE * cooling.sweeps / REBUILDING.sweeps) as usize;
            for _ in (0..count).take_while(|_| !deadline.has_passed()) {
                let found = run(razed.clone(), REBUILDING, &deadline);
                if found.1.beats(&best.1, self.site.demand.least) {
                    best = found;
                }
            }
        }
        run(best.0, cooling, deadline)
    }
}
