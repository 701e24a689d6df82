//! What a race asks of each of its searches.

use std::time::Duration;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use crate::core::best::Best;
use crate::core::policy::{BEHIND, NARROW_GAP};
use crate::model::shortlist::Shortlist;
use crate::model::slot_model::SlotModel;
use crate::{Deadline, ScheduleError, Settings};

/// A search that only ever offers schedules, bounds and hints to the best so far. It builds what it needs
/// in its first turn, as most races are over before then.
pub(crate) trait Worker: Send {
    /// Works before the turns begin, with every thread.
    fn open(&mut self, _deadline: &Deadline) -> Result<Progress, ScheduleError> {
        Ok(Progress::Going)
    }

    /// Its claim on a thread in the next turn, where 1 is usual and 0 sits the turn out.
    fn share(&self, standing: &Standing) -> f64;

    fn work(&mut self, turn: &Turn<'_>) -> Result<Progress, ScheduleError>;

    /// The turn that it needs, if the others would gain little in the shorter ones before that.
    fn awaited_turn(&self, _standing: &Standing) -> Duration {
        Duration::ZERO
    }

    /// Whether it may yet gain much at a stroke, so that the race has not settled.
    fn may_surprise(&self) -> bool {
        false
    }

    /// Offers what it has held back, when the race ends with a gap.
    fn finish(&self) {}
}

/// `None` if it has nothing to give in this race.
pub(crate) type Entrant<'a> = Option<Box<dyn Worker + 'a>>;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Progress {
    Going,
    /// It has nothing more to try.
    Done,
    /// Nor has any other: no slot improves the master, so only rounding can have left a gap.
    Exhausted,
}

/// The race before a turn.
pub(crate) struct Standing {
    pub(crate) value: f64,
    pub(crate) gap: f64,
    /// The turn's length, were there no deadline.
    pub(crate) turn: Duration,
    /// Whether a long turn has gained little.
    pub(crate) has_slowed: bool,
    /// Whether the last turn gained next to nothing.
    pub(crate) is_flat: bool,
    /// Whether the quick workers have had their chance.
    pub(crate) needs_help: bool,
}

impl Standing {
    pub(crate) fn is_narrow(&self) -> bool {
        self.gap < NARROW_GAP
    }

    /// For a heuristic that has `reached` this value by itself.
    pub(crate) fn is_behind(&self, reached: f64) -> bool {
        reached < BEHIND * self.value
    }
}

pub(crate) struct Turn<'a> {
    pub(crate) end: Deadline,
    /// A step that is of no use in part may outlast the turn, but not this.
    pub(crate) overall: &'a Deadline,
    /// Threads that no worker has claimed.
    pub(crate) idle_threads: usize,
}

impl<'a> Turn<'a> {
    /// One turn that takes all the time, outside any race.
    pub(crate) fn until(deadline: &'a Deadline) -> Self {
        Self { end: deadline.clone(), overall: deadline, idle_threads: 0 }
    }
}

/// What all workers of a race work on.
pub(crate) struct Course<'a, S: SlotModel> {
    pub(crate) model: &'a S,
    pub(crate) best: &'a Best<'a, S::Member>,
    pub(crate) settings: &'a Settings,
}

impl<S: SlotModel> Copy for Course<'_, S> {}

impl<S: SlotModel> Clone for Course<'_, S> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<'a, S: SlotModel> Course<'a, S> {
    pub(crate) fn shortlist(&self, deadline: &Deadline) -> Option<&'a Shortlist<S::Member>> {
        self.model.shortlist(&self.best.needs(), deadline)
    }

    pub(crate) fn rng(&self, stream: u64) -> ChaCha8Rng {
        let mut rng = ChaCha8Rng::seed_from_u64(self.settings.seed);
        rng.set_stream(stream);
        rng
    }
}
