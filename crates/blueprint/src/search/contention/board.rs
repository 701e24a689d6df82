//! What the threads of a search share.

use crate::cost::Standing;
use crate::layout::Layout;
use crate::search::Search;

/// The champions that are kept for the finals.
const FINALISTS: usize = 4;
/// No search has settled before its last gain, or so many trials, are well behind it.
const LEAST_TRIALS: f64 = 200.0;

pub(super) struct Board<'a> {
    /// The last few. Each beat the one before it.
    pub(super) champions: Vec<Champion<'a>>,
    /// Until there is one, the best by the estimate alone.
    pub(super) untried: Option<Champion<'a>>,
    /// The least demand of a flow.
    least: f64,
    trials: f64,
    trials_to_last_gain: f64,
}

/// A layout, and the load that it has held.
pub(crate) struct Champion<'a> {
    pub(crate) layout: Layout<'a>,
    /// Its value is that load, or if no trial has ended the estimate's.
    pub(crate) standing: Standing,
}

/// The load that a layout must hold to be the best.
#[derive(Clone, Copy, Debug)]
pub(super) enum Bar {
    Any,
    Above(f64),
    /// It serves too little.
    OutOfReach,
}

impl<'a> Board<'a> {
    pub(super) fn new(least: f64) -> Self {
        let (champions, untried) = Default::default();
        Self { champions, untried, least, trials: 0.0, trials_to_last_gain: LEAST_TRIALS }
    }

    pub(super) fn has_settled(&self, search: &Search) -> bool {
        search.has_settled(self.trials, self.trials_to_last_gain)
    }

    /// Takes a layout that is about to be tried.
    pub(super) fn enter(&mut self, layout: &Layout<'a>, standing: Standing) -> Bar {
        let Some(Champion { standing: best, .. }) = self.champions.last() else {
            if self.untried.as_ref().is_none_or(|it| standing.beats(&it.standing, self.least)) {
                self.untried = Some(Champion::new(layout, standing, standing.value));
            }
            return Bar::Any;
        };
        match standing.serves_as_much_as(best, self.least) {
            true => Bar::Above((best.merit() + standing.price).exp()),
            false if standing.unserved < best.unserved => Bar::Any,
            false => Bar::OutOfReach,
        }
    }

    /// Counts a trial, with its layout if that held.
    pub(super) fn note(&mut self, champion: Option<Champion<'a>>) {
        self.trials += 1.0;
        let is_best = |new: &Champion| {
            self.champions.last().is_none_or(|it| new.standing.beats(&it.standing, self.least))
        };
        if let Some(champion) = champion.filter(is_best) {
            let load = champion.standing.value;
            tracing::info!(progress = "overall", "the best plan has held {load:.4} Mbps");
            self.champions.push(champion);
            self.champions.drain(..self.champions.len().saturating_sub(FINALISTS));
            self.trials_to_last_gain = self.trials.max(LEAST_TRIALS);
        }
    }
}

impl<'a> Champion<'a> {
    pub(super) fn new(layout: &Layout<'a>, standing: Standing, value: f64) -> Self {
        Self { layout: layout.clone(), standing: Standing { value, ..standing } }
    }
}
