//! Which searches fill a frame, for which model of a slot.

use super::annealing::anneal;
use super::filling::Filling;
use super::integer::Candidates;
use super::rounding::evened;
use super::search::pack;
use crate::model::choices::Choices;
use crate::model::top_rates::TopRates;
use crate::price::pricing::Pricing;
use crate::{Deadline, Problem, ScheduleError};

/// Each step's share of the time that is left, where another follows.
const EVENING_SHARE: f64 = 0.2;
const PACKING_SHARE: f64 = 0.4;
const ANNEALING_SHARE: f64 = 0.7;

pub(super) trait Fill: Pricing {
    fn fill(
        &self,
        problem: &Problem,
        best: &mut Filling<'_, Self::Member>,
        deadline: &Deadline,
    ) -> Result<(), ScheduleError>;
}

impl Fill for TopRates {
    fn fill(
        &self,
        problem: &Problem,
        best: &mut Filling<'_, Self::Member>,
        deadline: &Deadline,
    ) -> Result<(), ScheduleError> {
        let evening = deadline.fraction(EVENING_SHARE);
        let slots = evened(problem.interference(), best.slots.clone(), best.needed, &evening);
        *best = Filling::new(slots, best.needed);
        pack(self, best, deadline)
    }
}

impl Fill for Choices {
    fn fill(
        &self,
        _: &Problem,
        best: &mut Filling<'_, Self::Member>,
        deadline: &Deadline,
    ) -> Result<(), ScheduleError> {
        pack(self, best, &deadline.fraction(if self.can_anneal() { PACKING_SHARE } else { 1.0 }))?;
        let Some(table) = self.table(deadline) else { return Ok(()) };
        let Some(mut candidates) = Candidates::if_few(&self.menu, best.needed) else {
            anneal(&self.menu, table, best, |_| {}, deadline);
            return Ok(());
        };
        let annealing = deadline.fraction(ANNEALING_SHARE);
        anneal(&self.menu, table, best, |frame| candidates.extend(frame.slots()), &annealing);
        candidates.choose(best, deadline)
    }
}
