//! What follows from a result together with its network's signals.

use std::cmp::Ordering;

use airtime_deadline::Deadline;
use airtime_formats::{FrameRecord, ScheduleRecord, SlotRecord};
use airtime_scheduler::{Problem, whole_slots};

use crate::record::slot_record;
use crate::stated::{stated_problem, stated_schedule};
use crate::{Error, Network};

/// A schedule rounded to equal slots.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct TdmaFrame {
    /// The slots, which index the result's links.
    pub slots: Vec<SlotRecord>,
    /// The objective's value under this frame, in Mbps. It is 0 if some link got no slot.
    pub value: f64,
}

impl TdmaFrame {
    /// The frame as a result records it.
    pub fn record(&self) -> FrameRecord {
        let mut slots: Vec<&SlotRecord> = self.slots.iter().collect();
        slots.sort_by(|a, b| {
            (&a.links, &a.sends).partial_cmp(&(&b.links, &b.sends)).unwrap_or(Ordering::Equal)
        });
        let merged = |same: &[&SlotRecord]| {
            let mut slot = same[0].clone();
            slot.share = same.len() as f64 / self.slots.len() as f64;
            slot
        };
        let mut record = FrameRecord::new(self.slots.len(), self.value);
        record.sets =
            slots.chunk_by(|a, b| a.links == b.links && a.sends == b.sends).map(merged).collect();
        record
    }
}

/// Rounds a result of `network` to `length` equal slots, each feasible. The frame is the best that a
/// heuristic finds by the deadline.
///
/// # Errors
/// If the result does not hold on this network.
pub fn tdma_frame(
    network: &Network,
    result: &ScheduleRecord,
    length: usize,
    deadline: &Deadline,
) -> Result<TdmaFrame, Error> {
    let frame =
        whole_slots(&problem_of(network, result)?, &stated_schedule(result), length, deadline)
            .map_err(|fault| Error::OtherNetwork { reason: fault.to_string() })?;
    let slots = frame.slots.iter().zip(&frame.sends);
    let slots =
        slots.map(|(links, sends)| slot_record(1.0 / length as f64, links, sends)).collect();
    Ok(TdmaFrame { slots, value: frame.fraction * result.value })
}

/// The links, interference and flows of a result of `network`, in the result's order.
///
/// # Errors
/// If the result is not of this network.
pub fn problem_of(network: &Network, result: &ScheduleRecord) -> Result<Problem, Error> {
    stated_problem(result, network)
        .map_err(|cause| Error::OtherNetwork { reason: cause.to_string() })
}
