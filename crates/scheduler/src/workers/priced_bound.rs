//! The bound at a heuristic's weights. Proportional fairness needs a price on every path, so no region
//! can give it one.

use super::worker::{Course, Entrant, Progress, Standing, Turn, Worker};
use crate::ScheduleError;
use crate::core::policy::SLIM;
use crate::price::pricing::{ExactSearch, Pricing};

pub(crate) struct PricedBound<'a, S: Pricing> {
    course: Course<'a, S>,
    exact: Option<ExactSearch<'a, S>>,
}

impl<'a, S: Pricing> PricedBound<'a, S> {
    pub(crate) fn enter(course: Course<'a, S>) -> Entrant<'a> {
        course.best.demand.is_proportional().then(|| Box::new(Self { course, exact: None }) as _)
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
            best.offer_bound(&weights, exact.bound(&weights, &turn.end)?);
            last = weights;
        }
        Ok(Progress::Going)
    }
}
