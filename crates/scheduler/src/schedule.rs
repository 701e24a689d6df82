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
    let settings = &settings.restarted();
    let instance = Instance::new(problem.interference())?;
    let demand = Demand::new(problem, settings.objective);
    let answer = search(&instance, &demand, settings, &mut on_round)?;
    let Answer { frame, rates, weights, bound, .. } = answer;
    let flow_rates = rates
        .iter()
        .cycle()
        .zip(problem.demands())
        .map(|(rate, demand)| Mbps(rate * demand))
        .collect();
    let schedule = Schedule { slots: slots_of(frame), flow_rates };
    verify(problem, &schedule)?;
    let value = settings.objective.value(&schedule.flow_rates, problem.demands());
    let status = status(bound / value.0 - 1.0, settings)?;
    let links = problem.interference().links();
    let prices: Vec<f64> = weights.iter().zip(links).map(|(w, link)| w / link.rate.0).collect();
    let total: f64 = prices.iter().sum();
    let prices = prices.into_iter().map(|price| price / total).collect();
    Ok(Solution { status, schedule, value, bound: Mbps(bound.max(value.0)), prices })
}

pub(crate) fn search(
    instance: &Instance,
    demand: &Demand,
    settings: &Settings,
    on_round: &mut dyn FnMut(&Round),
) -> Result<Answer, ScheduleError> {
    if settings.gap.is_nan() || settings.gap < 0.0 {
        return Err(ScheduleError::BadGap { gap: settings.gap });
    }
    // Aiming a hair inside the gap leaves room for the rounding of the last steps.
    let aim = Settings { gap: settings.gap.max(OPTIMAL_GAP) * (1.0 - 1e-3), ..settings.clone() };
    match settings.method {
        Method::Auto => tuned::solve(instance, demand, &aim),
        Method::Paper => paper::solve(instance, demand, &aim, on_round),
    }
}

pub(crate) fn status(gap: f64, settings: &Settings) -> Result<Status, ScheduleError> {
    Ok(match gap {
        ..=OPTIMAL_GAP => Status::Optimal,
        _ if gap <= settings.gap => Status::WithinGap,
        _ if settings.deadline.is_interrupted() => Status::Interrupted,
        _ if settings.deadline.has_passed() => Status::TimeLimit,
        _ => return Err(ScheduleError::Stalled { gap }),
    })
}

/// Sorts the spans, merges equal ones, and scales them to fill the time.
pub(crate) fn slots_of(mut frame: Vec<Span>) -> Vec<Slot> {
    let total: f64 = frame.iter().map(|span| span.length).sum();
    frame.iter_mut().for_each(|span| span.links.sort_unstable());
    frame.sort_by(|a, b| a.links.cmp(&b.links));
    let slot = |same: &[Span]| Slot {
        share: same.iter().map(|span| span.length).sum::<f64>() / total,
        links: same[0].links.iter().copied().map(LinkId).collect(),
    };
    frame.chunk_by(|a, b| a.links == b.links).map(slot).collect()
}
