//! The claims of a frame of equal slots: its value, its delays and its bound.

use airtime_deadline::Deadline;
use airtime_formats::{FrameRecord, ScheduleRecord};
use airtime_radio::Mbps;
use airtime_scheduler::{
    BoundCheck, OPTIMAL_GAP, Objective, Problem, Schedule, Status, frame_delay, verify_bound_beside,
};

use super::claim::Claim;
use super::inconclusive::Inconclusive;
use crate::frame::Unrounded;
use crate::stated::{Checked, named, stated_slots};

const TOLERANCE: f64 = 1.0 + 1e-9;

pub(super) fn check(
    result: &ScheduleRecord,
    problem: &Problem,
    unchecked: &mut Vec<Claim>,
) -> Checked<()> {
    let Some(frame) = &result.frame else { return Ok(()) };
    if frame.slots == 0 || !(0.0..=result.bound * (1.0 + 1e-6)).contains(&frame.value) {
        let FrameRecord { slots, value, .. } = frame;
        return Err(
            format!("a frame of {slots} slots cannot give {value} Mbps under this bound").into()
        );
    }
    if frame.sets.is_empty() {
        unchecked.push(Claim::Frame);
        return Ok(());
    }
    let mut counts = frame.sets.iter().map(|set| set.share * frame.slots as f64);
    if !counts.all(|count| (count - count.round()).abs() <= 1e-9) {
        return Err(format!("the frame is not made of {} whole slots", frame.slots).into());
    }
    let fraction = if frame.value == 0.0 { 0.0 } else { frame.value / result.value };
    let rates = result.flows.iter().map(|flow| Mbps(flow.rate_mbps * fraction));
    airtime_scheduler::verify(problem, &Schedule::new(stated_slots(&frame.sets), rates.collect()))
        .map_err(|fault| format!("in the frame, {fault}"))?;
    unchecked.extend(frame.enough_slots.map(|_| Claim::EnoughSlots));
    check_order(result, frame, problem)
}

/// Takes the result's own bound as given. Its prices must have been checked.
pub(super) fn check_bound(
    result: &ScheduleRecord,
    problem: &Problem,
    deadline: &Deadline,
    unchecked: &mut Vec<Claim>,
) -> Checked<()> {
    let Some(frame) = &result.frame else { return Ok(()) };
    let bound = frame.bound.unwrap_or(result.bound);
    let widest = match frame
        .status
        .as_deref()
        .map(|name| named(Status::ALL, Status::name, name))
        .transpose()?
    {
        Some(Status::Optimal) => OPTIMAL_GAP,
        Some(Status::WithinGap) => result.wanted_gap.unwrap_or(0.0),
        _ => f64::INFINITY,
    };
    if bound.is_nan()
        || frame.value > bound * TOLERANCE
        || bound > frame.value * (1.0 + widest) * TOLERANCE
    {
        return Err(format!(
            "the frame's status does not fit its value of {} and its bound of {bound}",
            frame.value
        )
        .into());
    }
    let uplinks = problem.interference().links().len() - result.links.len();
    let prices = [&frame.prices[..], &vec![0.0; uplinks]].concat();
    let prices = Some(&prices[..]).filter(|_| !frame.prices.is_empty());
    let least = Unrounded::stated(result, problem).bound_on_frames(prices, frame.slots);
    if least > bound * TOLERANCE {
        return Err(format!("the prices bound frames by {least} Mbps, not by {bound}").into());
    }
    let Some(prices) = prices.filter(|_| least < result.bound) else { return Ok(()) };
    let unrounded = Mbps(problem.spend(Objective::MaxMin, prices).recip());
    let sets = stated_slots(&frame.sets);
    let check = verify_bound_beside(problem, Objective::MaxMin, prices, unrounded, &sets, deadline);
    match check.map_err(|cause| Inconclusive(cause.into()))? {
        BoundCheck::Proved => {}
        BoundCheck::Undecided => unchecked.push(Claim::FrameBound),
        _ => {
            return Err(
                "the frame's prices do not prove its bound: some slot weighs more than 1".into()
            );
        }
    }
    Ok(())
}

fn check_order(result: &ScheduleRecord, frame: &FrameRecord, problem: &Problem) -> Checked<()> {
    let stated = (frame.mean_delay_slots, frame.worst_delay_slots);
    if frame.order.is_empty() && stated == (None, None) {
        return Ok(());
    }
    let sets = stated_slots(&frame.sets);
    let mut left: Vec<f64> =
        sets.iter().map(|set| (set.share * frame.slots as f64).round()).collect();
    let take = |&set: &u32| {
        *left.get_mut(set as usize)? -= 1.0;
        Some(sets[set as usize].links.clone())
    };
    let slots: Option<Vec<_>> = frame.order.iter().map(take).collect();
    let slots =
        slots.filter(|slots| slots.len() == frame.slots && left.iter().all(|&count| count == 0.0));
    let slots = slots.ok_or("the frame's order does not give each set its share of the slots")?;
    let rates: Vec<Mbps> = result.flows.iter().map(|flow| Mbps(flow.rate_mbps)).collect();
    let delay = frame_delay(problem, &rates, &slots);
    let is_mean = |mean: f64| delay.is_some_and(|delay| (mean / delay.mean - 1.0).abs() < 1e-9);
    let is_worst = |worst: u64| delay.is_some_and(|delay| worst == delay.worst);
    if stated.0.is_none_or(is_mean) && stated.1.is_none_or(is_worst) {
        return Ok(());
    }
    Err("the frame's delays do not follow from the order of its slots".into())
}
