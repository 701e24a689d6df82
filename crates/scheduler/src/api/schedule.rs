use super::solve::{Start, solve};
use super::{stack, sum};
use crate::model::of_problem::with_model;
use crate::verify::schedule::verify;
use crate::{Method, Objective, Problem, Round, Schedule, ScheduleError, Settings, Solution};

/// The best schedule that can be found by the deadline, verified, with a true bound.
///
/// # Errors
/// If the gap is negative, or the problem is too large for the method.
pub fn schedule(problem: &Problem, settings: &Settings) -> Result<Solution, ScheduleError> {
    schedule_with_rounds(problem, settings, |_| {})
}

/// [`schedule`], whose answer is never worse than `start`. That may be a schedule for another objective,
/// or one of plain radios on the same links.
///
/// # Errors
/// As [`schedule`], and if `start` does not hold for the problem.
pub fn schedule_from(
    problem: &Problem,
    settings: &Settings,
    start: &Schedule,
) -> Result<Solution, ScheduleError> {
    let mut start = start.clone();
    problem.state_sends(&mut start.slots);
    verify(problem, &start).map_err(ScheduleError::BadStart)?;
    let start = Start { schedule: Some(&start), ..Start::default() };
    Ok(schedule_with(problem, settings, start, &mut |_| {})?.0)
}

/// [`schedule`], which under [`Method::Paper`] also calls `on_round` after each complete round.
pub fn schedule_with_rounds(
    problem: &Problem,
    settings: &Settings,
    mut on_round: impl FnMut(&Round),
) -> Result<Solution, ScheduleError> {
    Ok(schedule_with(problem, settings, Start::default(), &mut on_round)?.0)
}

/// Reduces the problem where it can. Also returns the weights that the heuristics ended with, if any.
pub(super) fn schedule_with(
    problem: &Problem,
    settings: &Settings,
    start: Start<'_>,
    on_round: &mut dyn FnMut(&Round),
) -> Result<(Solution, Vec<f64>), ScheduleError> {
    let settings = &settings.restarted();
    if problem.airspace().is_some() && settings.method == Method::Paper {
        return Err(ScheduleError::PaperHasNoChoices);
    }
    let mut solution = if let Some(single) = stack::one_channel(problem)? {
        stack::on_every_channel(problem, schedule(&single, settings)?)?
    } else if settings.objective == Objective::Sum {
        sum::solve_part(problem, settings, |part, links, settings| {
            let on_round = &mut |round: &Round| {
                let mut weights = vec![0.0; problem.interference().links().len()];
                for (link, &weight) in links.iter().zip(&round.weights) {
                    weights[link.index()] = weight;
                }
                on_round(&Round { weights, ..round.clone() });
            };
            Ok(with_model!(part, |model| solve(model, part, settings, Start::default(), on_round))?
                .0)
        })?
    } else {
        return with_model!(problem, |model| solve(model, problem, settings, start, on_round));
    };
    let value_of =
        |start: &Schedule| settings.objective.value(&start.flow_rates, problem.demands());
    if let Some(start) = start.schedule.filter(|start| value_of(start) > solution.value) {
        solution.schedule = start.clone();
        solution.value = value_of(start);
        solution.judge(settings.gap, &settings.deadline);
    }
    Ok((solution, Vec::new()))
}
