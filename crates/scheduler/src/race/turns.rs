//! Workers side by side, in turns that lengthen, until the gap closes or time runs out.

use std::time::Duration;

use super::lanes::take_turn;
use super::roster::{Roster, entrants};
use super::settling::Settling;
use crate::ScheduleError;
use crate::core::policy::{
    FLAT_GAIN, IN_PACKERS_REACH, LONG_TURN, MANY_LINKS, SLOW_GAIN, TURN_FOR_HELP,
};
use crate::workers::worker::{Course, Progress, Standing, Worker};

/// No turn is longer. A worker that has not joined by then never will.
const LONGEST_TURN: Duration = Duration::from_secs(24 * 3600);

struct Race<'a, S: Roster> {
    course: Course<'a, S>,
    workers: Vec<Box<dyn Worker + 'a>>,
    /// Whether more time would not help.
    has_stalled: bool,
}

pub(crate) fn race<S: Roster>(course: Course<'_, S>) -> Result<(), ScheduleError> {
    let Course { model, best, settings } = course;
    let deadline = &best.until_closed(&settings.deadline);
    let workers = entrants(course).into_iter().flatten().collect();
    let mut race = Race { course, workers, has_stalled: false };
    let mut settling = Settling::new(settings, best.demand.link_count);
    let opened = race.workers.iter_mut().map(|worker| match deadline.has_passed() {
        true => Ok(Progress::Going),
        false => worker.open(deadline),
    });
    let outcomes = opened.collect();
    race.note(outcomes)?;

    let mut turn = model.pace().first_turn;
    let mut before = best.value();
    while !deadline.has_passed() && !race.has_stalled {
        let may_surprise = race.workers.iter().any(|worker| worker.may_surprise());
        let standing = race.standing(turn, before);
        turn = race.workers.iter().map(|it| it.awaited_turn(&standing)).fold(turn, Duration::max);
        let standing = Standing { turn, ..standing };
        before = standing.value;
        let is_over = settling.has_settled(standing.gap) && !may_surprise;
        // The last turn takes all that is left, as a short one after it would not catch up.
        let next = turn.mul_f64(model.pace().turn_growth).min(LONGEST_TURN);
        let length = deadline.remaining().filter(|&left| left < turn + next).unwrap_or(turn);
        match (!is_over).then(|| take_turn(&mut race.workers, &standing, length, deadline)) {
            Some(Some(outcomes)) => race.note(outcomes)?,
            Some(None) if turn < LONGEST_TURN => {}
            _ => {
                best.settle();
                break;
            }
        }
        turn = next;
    }
    for worker in race.workers.iter().filter(|_| !best.is_closed()) {
        worker.finish();
    }
    Ok(())
}

impl<S: Roster> Race<'_, S> {
    /// `before` is the value before the last turn.
    fn standing(&self, turn: Duration, before: f64) -> Standing {
        let Course { model, best, settings } = self.course;
        let value = best.value();
        let gap = best.gap();
        let has_slowed = turn >= LONG_TURN && value < before * (1.0 + SLOW_GAIN);
        let is_large = best.demand.is_max_min() && best.demand.link_count > MANY_LINKS;
        let needs_help = match settings.tightens_bound {
            true if is_large && gap < IN_PACKERS_REACH => has_slowed,
            true => turn >= TURN_FOR_HELP && turn > model.pace().first_turn,
            false => true,
        };
        let is_flat = needs_help && value < before * (1.0 + FLAT_GAIN);
        Standing { value, gap, turn, has_slowed, is_flat, needs_help }
    }

    /// Drops the workers that are done or have failed.
    fn note(
        &mut self,
        outcomes: Vec<Result<Progress, ScheduleError>>,
    ) -> Result<(), ScheduleError> {
        for (worker, outcome) in std::mem::take(&mut self.workers).into_iter().zip(outcomes) {
            match outcome {
                Ok(Progress::Going) => self.workers.push(worker),
                Ok(Progress::Done) => {}
                Ok(Progress::Exhausted) => self.has_stalled = true,
                // In a small network the heuristics can add nothing to what the exact search had found.
                Err(failure) => {
                    failure.survived()?;
                    self.has_stalled |= self.course.model.is_small();
                }
            }
        }
        Ok(())
    }
}
