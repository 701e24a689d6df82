use airtime_conflict::LinkId;
use airtime_radio::Mbps;

use crate::best::Answer;
use crate::instance::{Demand, Instance, Span};
use crate::{
    Method, OPTIMAL_GAP, Problem, Round, Schedule, ScheduleError, Settings, Slot, Solution, Status,
    paper, tuned, verify,
};

/// The best schedule that can be found by the deadline, verified, with a true bound.
///
/// # Errors
/// If the gap is negative, the problem is too large, or HiGHS fails.
pub fn schedule(problem: &Problem, settings: &Settings) -> Result<Solution, ScheduleError> {
    schedule_with_rounds(problem, settings, |_| {})
}

/// [`schedule`], which under [`Method::Paper`] also calls `on_round` after each complete round.
pub fn schedule_with_rounds(
    problem: &Problem,
    settings: &Settings,
    mut on_round: impl FnMut(&Round),
) -> Result<Solution, ScheduleError> {
    if settings.gap.is_nan() || settings.gap < 0.0 {
        return Err(ScheduleError::BadGap { gap: settings.gap });
    }
    // Aiming a hair inside the gap leaves room for the rounding of the last steps.
    let gap = settings.gap.max(OPTIMAL_GAP);
    let aim = Settings { gap: gap * (1.0 - 1e-3), ..settings.clone() };
    let instance = Instance::new(problem.interference())?;
    let demand = Demand::new(problem, settings.objective);
    let answer = match settings.method {
        Method::Auto => tuned::solve(&instance, &demand, &aim)?,
        Method::Paper => paper::solve(&instance, &demand, &aim, &mut on_round)?,
    };

    let Answer { frame, rates, weights, bound, .. } = answer;
    let flow_rates = rates.into_iter().map(Mbps).cycle().take(problem.flows().len()).collect();
    let schedule = Schedule { slots: slots_of(frame), flow_rates };
    verify(problem, &schedule)?;
    let value = settings.objective.value(&schedule.flow_rates);
    let status = match bound / value.0 - 1.0 {
        left if left <= OPTIMAL_GAP => Status::Optimal,
        left if left <= gap => Status::WithinGap,
        _ if settings.deadline.is_interrupted() => Status::Interrupted,
        _ if settings.deadline.has_passed() => Status::TimeLimit,
        left => return Err(ScheduleError::Stalled { gap: left }),
    };
    let links = problem.interference().links();
    let prices: Vec<f64> = weights.iter().zip(links).map(|(w, link)| w / link.rate.0).collect();
    let total: f64 = prices.iter().sum();
    let prices = prices.into_iter().map(|price| price / total).collect();
    Ok(Solution { status, schedule, value, bound: Mbps(bound.max(value.0)), prices })
}

/// Sorts the spans, merges equal ones, and scales them to fill the time.
fn slots_of(mut frame: Vec<Span>) -> Vec<Slot> {
    let total: f64 = frame.iter().map(|span| span.length).sum();
    frame.iter_mut().for_each(|span| span.links.sort_unstable());
    frame.sort_by(|a, b| a.links.cmp(&b.links));
    let slot = |same: &[Span]| Slot {
        share: same.iter().map(|span| span.length).sum::<f64>() / total,
        links: same[0].links.iter().copied().map(LinkId).collect(),
    };
    frame.chunk_by(|a, b| a.links == b.links).map(slot).collect()
}
