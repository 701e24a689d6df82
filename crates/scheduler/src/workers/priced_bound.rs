//! The bound at a heuristic's weights. Proportional fairness needs a price on every path, so no region
//! can give it one, and nor can one under open routes, where a link with no price is a free shortcut.

use super::worker::{Course, Entrant, Progress, Standing, Turn, Worker};
use crate::ScheduleError;
use crate::core::policy::SLIM;
use crate::core::roads::Roads;
use crate::price::pricing::{ExactSearch, Pricing};

/// Under open routes, potentials are also cut off where so many of the flows have less.
const CUTS: [f64; 4] = [0.1, 0.25, 0.5, 1.0];

pub(crate) struct PricedBound<'a, S: Pricing> {
    course: Course<'a, S>,
    exact: Option<ExactSearch<'a, S>>,
}

impl<'a, S: Pricing> PricedBound<'a, S> {
    pub(crate) fn enter(course: Course<'a, S>) -> Entrant<'a> {
        let demand = course.best.demand;
        (demand.is_proportional() || demand.open.is_some())
            .then(|| Box::new(Self { course, exact: None }) as _)
    }
}

impl<S: Pricing> Worker for PricedBound<'_, S> {
    fn share(&self, _: &Standing) -> f64 {
        let best = self.course.best;
        match best.has_proof() {
            _ if best.hints().weights.is_empty() => 0.0,
            true => SLIM,
            false => 0.5,
        }
    }

    fn work(&mut self, turn: &Turn<'_>) -> Result<Progress, ScheduleError> {
        let Course { model, best, .. } = self.course;
        self.exact = self.exact.take().or_else(|| model.exact(turn.overall));
        let Some(exact) = &mut self.exact else { return Ok(Progress::Done) };
        let mut last = Vec::new();
        while !turn.end.has_passed() {
            let weights = best.hints().weights.clone();
            if weights == last {
                break;
            }
            let choices = best
                .demand
                .roads()
                .map_or_else(|| vec![weights.clone()], |roads| near_roots(roads, &weights));
            for (weights, left) in choices.iter().zip((1..=choices.len()).rev()) {
                best.offer_bound(
                    weights,
                    exact.bound(weights, &turn.end.fraction(1.0 / left as f64))?,
                );
            }
            last = weights;
        }
        Ok(Progress::Going)
    }
}

/// Weights that leave all but the surroundings of the roots level, so that few links have any.
fn near_roots(roads: &Roads, weights: &[f64]) -> Vec<Vec<f64>> {
    let potentials = roads.potentials(weights);
    let mut paid: Vec<f64> =
        roads.flows.iter().map(|flow| potentials[roads.row(flow.stream, flow.leaf)]).collect();
    paid.sort_by(f64::total_cmp);
    let cut = |share: f64| {
        let most = paid[(share * (paid.len() - 1) as f64) as usize];
        roads.weights(&potentials.iter().map(|potential| potential.min(most)).collect::<Vec<_>>())
    };
    CUTS.map(cut).into()
}
