//! What follows from a result together with its network's signals.

use std::cmp::Ordering;

use airtime_conflict::LinkId;
use airtime_deadline::Deadline;
use airtime_formats::{FrameRecord, RouteSource, ScheduleRecord, SlotRecord};
use airtime_scheduler::{Delay, Objective, Problem, Status, frame_bound, frame_delay, whole_slots};

use crate::record::slot_record;
use crate::stated::{stated_problem, stated_schedule};
use crate::{Error, Network};

/// A frame of equal slots.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct TdmaFrame {
    /// The slots in their order, which index the result's links.
    pub slots: Vec<SlotRecord>,
    /// The objective's value under this frame, in Mbps. It is 0 if some link got no slot.
    pub value: f64,
    /// No frame of this length has a greater value.
    pub bound: f64,
    /// How the value compares with that bound.
    pub status: Status,
    /// The prices behind the bound, if they are not the result's own.
    pub prices: Option<Vec<f64>>,
    /// If every link has a slot.
    pub delay: Option<Delay>,
    /// If not, a number of slots that is enough for that.
    pub enough_slots: Option<usize>,
}

impl TdmaFrame {
    /// The frame as a result records it.
    pub fn record(&self) -> FrameRecord {
        let set = |place: usize| (&self.slots[place].links, &self.slots[place].sends);
        let mut places: Vec<usize> = (0..self.slots.len()).collect();
        places.sort_by(|&a, &b| set(a).partial_cmp(&set(b)).unwrap_or(Ordering::Equal));
        let mut record = FrameRecord::new(self.slots.len(), self.value);
        record.order = vec![0; self.slots.len()];
        for (same, number) in places.chunk_by(|&a, &b| set(a) == set(b)).zip(0..) {
            same.iter().for_each(|&place| record.order[place] = number);
            let merged = record.sets.push_mut(self.slots[same[0]].clone());
            merged.share = same.len() as f64 / self.slots.len() as f64;
        }
        record.bound = Some(self.bound);
        record.status = Some(self.status.name().to_owned());
        record.prices = self.prices.clone().unwrap_or_default();
        record.mean_delay_slots = self.delay.map(|delay| delay.mean);
        record.worst_delay_slots = self.delay.map(|delay| delay.worst);
        record.enough_slots = self.enough_slots;
        record
    }
}

/// The best frame of `length` equal slots that can be found by the deadline, for the routes of a result
/// of `network`, and for rates in the proportions of its flows'.
///
/// # Errors
/// If the result does not hold on this network.
pub fn tdma_frame(
    network: &Network,
    result: &ScheduleRecord,
    length: usize,
    deadline: &Deadline,
) -> Result<TdmaFrame, Error> {
    let (problem, schedule) = (problem_of(network, result)?, stated_schedule(result));
    let frame = whole_slots(&problem, &schedule, length, deadline)
        .map_err(|fault| Error::OtherNetwork { reason: fault.to_string() })?;
    let bound_by = |prices: Option<&[f64]>| bound_on_frames(result, &problem, prices, length);
    let prices = frame.prices.filter(|prices| bound_by(Some(prices)) < bound_by(None));
    let value = frame.fraction * result.value;
    let bound = bound_by(prices.as_deref()).max(value);
    let gap = if bound == value { 0.0 } else { bound / value - 1.0 };
    let slots = frame.slots.iter().zip(&frame.sends);
    Ok(TdmaFrame {
        slots: slots.map(|(links, sends)| slot_record(1.0 / length as f64, links, sends)).collect(),
        value,
        bound,
        status: Status::judge(gap, result.wanted_gap.unwrap_or(0.0), deadline).0,
        prices,
        delay: frame_delay(&problem, &schedule.flow_rates, &frame.slots),
        enough_slots: frame.enough_slots,
    })
}

/// What follows from the result's bound and prices, or from a frame's own `prices`.
pub(crate) fn bound_on_frames(
    result: &ScheduleRecord,
    problem: &Problem,
    prices: Option<&[f64]>,
    length: usize,
) -> f64 {
    // Otherwise a frame might do better with rates in other proportions.
    if result.objective != Objective::MaxMin.name()
        || result.routing.source() == Some(RouteSource::Joint)
    {
        return result.bound;
    }
    // Only their ratios count, and sums of large prices would overflow.
    let highest = result.links.iter().map(|link| link.price).fold(0.0, f64::max);
    let own: Vec<f64> = result.links.iter().map(|link| link.price / highest).collect();
    let bound = match prices {
        Some(prices) => frame_bound(problem, prices, 1.0, length),
        None => frame_bound(problem, &own, result.bound * spend(problem, &own), length),
    };
    bound.0.min(result.bound)
}

/// What one unit of max-min value costs, for one price on each link.
pub(crate) fn spend(problem: &Problem, prices: &[f64]) -> f64 {
    let cost = |(path, demand): (&Vec<LinkId>, &f64)| {
        demand * path.iter().map(|link| prices[link.index()]).sum::<f64>()
    };
    problem.flows().iter().zip(problem.demands()).map(cost).sum()
}

/// The links, interference and flows of a result of `network`, in the result's order.
///
/// # Errors
/// If the result is not of this network.
pub fn problem_of(network: &Network, result: &ScheduleRecord) -> Result<Problem, Error> {
    stated_problem(result, network)
        .map_err(|cause| Error::OtherNetwork { reason: cause.to_string() })
}
