//! The claim that a frame of equal slots has its value.

use airtime_formats::ScheduleRecord;
use airtime_radio::Mbps;
use airtime_scheduler::{Problem, Schedule};

use super::claim::Claim;
use crate::stated::{Checked, stated_slots};

pub(super) fn check(
    result: &ScheduleRecord,
    problem: &Problem,
    unchecked: &mut Vec<Claim>,
) -> Checked<()> {
    let Some(frame) = &result.frame else { return Ok(()) };
    if frame.slots == 0 || !(0.0..=result.bound * (1.0 + 1e-6)).contains(&frame.value) {
        let (slots, value) = (frame.slots, frame.value);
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
        .map_err(|fault| format!("in the frame, {fault}").into())
}
