//! Annealing for a count of sweeps in place of a time.

use super::solve::{Start, begin, finish};
use crate::core::best::Scope;
use crate::core::demand::Demand;
use crate::core::policy::MOST_TO_ANNEAL;
use crate::model::choices::Choices;
use crate::model::slot_model::SlotModel;
use crate::verify::schedule::verify;
use crate::workers::annealer::frame::AnnealedFrame;
use crate::workers::worker::Course;
use crate::{Objective, Problem, Schedule, ScheduleError, Settings, Solution};

/// Improves `start` by annealing alone, for radios that have choices. Each of the `sweeps` reworks
/// every slot once.
///
/// [`schedule`](crate::schedule) divides its time by the clock, so a slower search shows there only as a
/// somewhat worse answer. On one thread this does the same work every time, which lets it be
/// timed. Its bound is only that of the busiest node.
///
/// # Errors
/// If the problem has no [airspace](Problem::airspace) or is too large, or `start` does not hold for it.
pub fn anneal(
    problem: &Problem,
    settings: &Settings,
    start: &Schedule,
    sweeps: usize,
) -> Result<Solution, ScheduleError> {
    let settings = &settings.restarted();
    let airspace = problem.airspace().filter(|_| settings.objective != Objective::Sum);
    let model =
        &Choices::new(airspace.ok_or(ScheduleError::NothingToAnneal)?, problem.interference())?;
    if !model.can_anneal() {
        return Err(ScheduleError::TooManyLinks {
            links: model.beam_count(),
            limit: MOST_TO_ANNEAL,
        });
    }
    verify(problem, start).map_err(ScheduleError::BadStart)?;
    let demand = Demand::new(problem, settings.objective);
    let best = model.best(&demand, settings.aim()?, Scope::Whole);
    let start = Start { schedule: Some(start), ..Start::default() };
    begin(Course { model, best: &best, settings }, problem, start);
    let deadline = &settings.deadline;
    if let Some(table) = model.table(deadline) {
        let mut frame = AnnealedFrame::from_best(&model.menu, table, &best, settings.seed);
        for sweep in (0..sweeps).take_while(|_| !deadline.has_passed()) {
            frame.sweep_for(&best, sweep as f64 / sweeps as f64, deadline);
        }
    }
    finish(model, problem, best.into_answer(), settings)
}
