//! Routes chosen with the schedule. Prices are potentials on the nodes, so a slot may take any link that runs
//! uphill. Annealed frames fill a pool, and at top rates the improver's changes then take over.
//!
//! For one path each, the nodes' lighter ways in are closed bit by bit while the frame is annealed.

mod closing;
mod frame;
mod harvest;
mod lane;
mod search;
mod stage;
mod ways;

use self::search::Search;
use super::worker::{Course, Entrant, Progress, Standing, Turn, Worker};
use crate::core::demand::Open;
use crate::core::policy::{MOST_STREAMS, shortest_routing};
use crate::model::slot_model::SlotModel;
use crate::{Deadline, ScheduleError};

/// The search for one path each gains little after so many of the shortest turns.
const LONGEST_CLOSING: u32 = 100;

pub(crate) struct Router<'a, S: SlotModel> {
    course: Course<'a, S>,
    open: &'a Open,
    search: Option<Search<'a, S>>,
}

impl<'a, S: SlotModel> Router<'a, S> {
    pub(crate) fn enter(course: Course<'a, S>) -> Entrant<'a> {
        let demand = course.best.demand;
        let open = demand.open.as_deref()?;
        (!demand.is_sum() && open.roads.streams.len() <= MOST_STREAMS)
            .then(|| Box::new(Self { course, open, search: None }) as _)
    }
}

impl<S: SlotModel> Worker for Router<'_, S> {
    /// One path each is a single search, which takes all the time.
    fn open(&mut self, deadline: &Deadline) -> Result<Progress, ScheduleError> {
        if self.open.roads.freedom.may_split {
            return Ok(Progress::Going);
        }
        let longest = LONGEST_CLOSING * shortest_routing(self.open.roads.flows.len());
        let search = Search::start(self.course, self.open, deadline)?;
        search.and_then(|mut search| search.close(&deadline.within(longest), deadline));
        Ok(Progress::Done)
    }

    fn share(&self, standing: &Standing) -> f64 {
        let is_behind =
            self.search.as_ref().is_some_and(|search| standing.is_behind(search.reached));
        match standing.turn < shortest_routing(self.open.roads.flows.len()) {
            true => 0.0,
            false if is_behind && standing.is_narrow() => 0.2,
            false => 2.0,
        }
    }

    fn work(&mut self, turn: &Turn<'_>) -> Result<Progress, ScheduleError> {
        if self.search.is_none() {
            self.search = Search::start(self.course, self.open, turn.overall)?;
        }
        let run = self.search.as_mut().and_then(|search| search.split(turn));
        Ok(run.map_or(Progress::Done, |()| Progress::Going))
    }

    fn may_surprise(&self) -> bool {
        self.search.as_ref().is_none_or(|search| search.reached == 0.0)
    }
}
