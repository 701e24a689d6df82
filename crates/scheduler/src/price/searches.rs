//! The two ways to seek a heavy slot.

use crate::{Deadline, ScheduleError};

/// Local search.
pub(crate) trait Climb<M>: Send {
    /// Sets the links' weights for the searches that follow.
    fn weigh(&mut self, weights: &[f64]);

    /// A heavy slot near the feasible `start`. More `effort`, from 1 to 4, takes it further.
    fn climb(&mut self, start: &[M], effort: usize) -> Vec<M>;

    /// Adds the links that still fit, those of least `plenty` first, unless climbing has done so.
    fn filled(&mut self, slot: Vec<M>, plenty: &[f64]) -> Vec<M>;
}

/// Search with a proof: eq. (4).
pub(crate) trait Exact<M>: Send {
    /// It may stop once the bound is down to `enough`.
    fn heaviest(
        &mut self,
        weights: &[f64],
        enough: f64,
        deadline: &Deadline,
    ) -> Result<Priced<M>, ScheduleError>;

    /// No slot is heavier. It suits weights on so many links that the heaviest slot is out of reach.
    fn bound(&mut self, weights: &[f64], deadline: &Deadline) -> Result<f64, ScheduleError>;

    /// Up to `count` feasible slots near the last heaviest one.
    fn runners_up(&self, _weights: &[f64], _count: usize) -> Result<Vec<Vec<M>>, ScheduleError> {
        Ok(Vec::new())
    }
}

pub(crate) struct Priced<M> {
    /// A feasible slot.
    pub(crate) members: Vec<M>,
    /// No slot is heavier.
    pub(crate) bound: f64,
    /// Whether the search ran to its end, so that more time would find no heavier slot.
    pub(crate) is_finished: bool,
}
