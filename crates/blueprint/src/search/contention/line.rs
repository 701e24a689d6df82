//! One thread's line of layouts, and what it has learnt from their trials.

use airtime_deadline::Deadline;
use rand::RngExt;

use super::entrant::{Entrant, RUNG};
use crate::cost::{Contention, Standing, Temper};
use crate::error::BlueprintError;
use crate::layout::{Layout, Rng};
use crate::search::Search;
use crate::search::annealing::Cooling;

/// The lengths of the runs that begin again, in turn. Longer ones better the estimate, but not what holds.
const SWEEPS: [f64; 4] = [60.0, 120.0, 60.0, 240.0];
const HOT: Cooling = Cooling { sweeps: 0.0, heats: [2.0, 0.04], squarings: [2, 3] };
const MENDING: Cooling = Cooling { sweeps: 10.0, heats: [0.15, 0.04], squarings: [3, 3] };
/// A line's fear of hidden senders differs from the usual by up to e to this power.
const VARIETY: f32 = 0.3;
/// A hop at which a flow starved weighs so many times as much.
const LESSON: f32 = 1.1;
/// The packets that each flow offers in a trial.
const PACKETS: f64 = 250.0;
/// A climb gives up below this part of its first load.
const LOWEST: f64 = 1e-3;

pub(super) struct Line<'s, 'a> {
    pub(super) layout: Layout<'a>,
    search: &'s Search<'a>,
    temper: Temper,
    /// By hop.
    weights: Vec<f32>,
    beginnings: usize,
    rng: Rng,
}

impl<'s, 'a> Line<'s, 'a> {
    pub(super) fn new(search: &'s Search<'a>, first: &Layout<'a>, rng: Rng) -> Self {
        let weights = vec![1.0; 2 * search.site.pairs.list.len()];
        Self { layout: first.clone(), search, temper: Temper::USUAL, weights, beginnings: 0, rng }
    }

    /// Forgets what it has learnt, and melts `layout`. If that leaves routers out, every other time it begins with
    /// nothing built, as a plan that serves them can be many moves away.
    pub(super) fn begin_again(&mut self, layout: Layout<'a>, deadline: &Deadline) -> Standing {
        let is_razed = layout.is_short() && self.beginnings % 2 == 1;
        self.layout = layout.razed().filter(|_| is_razed).unwrap_or(layout);
        self.weights.fill(1.0);
        self.temper.fear = Temper::USUAL.fear * self.rng.random_range(-VARIETY..=VARIETY).exp();
        let sweeps = SWEEPS[self.beginnings % SWEEPS.len()];
        self.beginnings += 1;
        self.anneal(Cooling { sweeps, ..HOT }, deadline)
    }

    pub(super) fn mend(&mut self, deadline: &Deadline) -> Standing {
        self.anneal(MENDING, deadline)
    }

    /// The greatest load that the layout holds. It begins at `first`, and goes below that only if it `may_fall`.
    /// It learns from the least load that failed.
    pub(super) fn climb(
        &mut self,
        first: f64,
        may_fall: bool,
        deadline: &Deadline,
    ) -> Result<Option<f64>, BlueprintError> {
        let Some(entrant) = Entrant::new(&self.layout, self.rng.random(), deadline)? else {
            return Ok(None);
        };
        let mut trial = entrant.trials(PACKETS)?;
        let (mut held, mut failed) = (None, None);
        let (mut load, mut step) = (first, if may_fall { RUNG.powi(4) } else { RUNG });
        while let Some((holds, run)) = trial(load)? {
            match holds {
                true => held = Some(load),
                false => failed = Some((load, run)),
            }
            load = match (held, failed.as_ref().map(|(load, _)| *load)) {
                (Some(held), Some(failed)) if failed / held > 1.01 * RUNG => (held * failed).sqrt(),
                (Some(held), None) => held * step,
                (None, Some(failed)) if may_fall && failed > LOWEST * first => failed / step,
                _ => break,
            };
            step *= step;
        }
        let weakest = failed.iter().flat_map(|(_, run)| entrant.weakest_links(run));
        for hop in weakest.filter_map(|link| self.search.site.pairs.hop(link.from, link.to)) {
            self.weights[hop.index()] *= LESSON;
        }
        Ok(held)
    }

    fn anneal(&mut self, cooling: Cooling, deadline: &Deadline) -> Standing {
        let model = Contention::new(self.search.site, self.temper, &self.weights);
        let (layout, standing) =
            self.search.anneal(self.layout.clone(), model, cooling, deadline, &mut self.rng);
        self.layout = layout;
        standing
    }
}
