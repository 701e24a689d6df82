//! Annealing for a count of sweeps in place of a time.

use super::annealer::Annealer;
use super::race::temperature;
use crate::core::demand::Demand;
use crate::model::table::{MOST_BEAMS, Table};
use crate::{Objective, Problem, Schedule, ScheduleError, Settings, Solution, verify};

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
    let menu = super::menu_of(problem, airspace.ok_or(ScheduleError::NothingToAnneal)?)?;
    if menu.beams.len() > MOST_BEAMS {
        return Err(ScheduleError::TooManyLinks { links: menu.beams.len(), limit: MOST_BEAMS });
    }
    verify(problem, start).map_err(ScheduleError::BadStart)?;
    let demand = Demand::new(problem, settings.objective);
    let best = super::first_best(problem, &menu, &demand, settings, Some(start))?;
    let deadline = &settings.deadline;
    if let Some(table) = Table::new(&menu, deadline) {
        let mut annealer = Annealer::from_best(&menu, &table, &best, settings.seed);
        for sweep in (0..sweeps).take_while(|_| !deadline.has_passed()) {
            annealer.sweep_for(&best, temperature(sweep as f64 / sweeps as f64), deadline);
        }
    }
    Solution::of(problem, best.into_answer(), settings, |frame| menu.slots_of(frame))
}
