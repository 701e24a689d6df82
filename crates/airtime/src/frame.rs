//! A schedule rounded to equal slots, and the bound on all such frames.

use std::cmp::Ordering;

use airtime_deadline::Deadline;
use airtime_formats::{FrameRecord, RouteSource, ScheduleRecord, SlotRecord};
use airtime_planner::{Plan, Settings};
use airtime_scheduler::{
    Delay, Fault, Objective, Problem, Schedule, ScheduleError, Status, frame_bound, frame_delay,
    whole_slots,
};

use crate::error::Error;
use crate::network::Network;
use crate::record::slot_record;
use crate::stated::{problem_of, stated_prices, stated_schedule};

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
            for &place in same {
                record.order[place] = number;
            }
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
    let problem = problem_of(network, result)?;
    let frame =
        Unrounded::stated(result, &problem).round(&stated_schedule(result), length, deadline);
    frame.map_err(|fault| Error::OtherNetwork { reason: fault.to_string() })
}

/// As [`tdma_frame`], for a plan that has just been made.
pub(crate) fn frame_of_plan(
    Plan { routes, solution, .. }: &Plan,
    settings: &Settings,
    length: usize,
    deadline: &Deadline,
) -> Result<TdmaFrame, Error> {
    let unrounded = Unrounded {
        problem: &routes.problem,
        value: solution.value.0,
        bound: solution.bound.0,
        prices: solution.prices.clone(),
        wanted_gap: settings.scheduler.gap,
        has_fixed_proportions: settings.scheduler.objective == Objective::MaxMin
            && routes.source != RouteSource::Joint,
    };
    Ok(unrounded.round(&solution.schedule, length, deadline).map_err(ScheduleError::Unverified)?)
}

/// What is known of a problem's schedules, whose slots may have any length.
pub(crate) struct Unrounded<'a> {
    problem: &'a Problem,
    value: f64,
    bound: f64,
    prices: Vec<f64>,
    wanted_gap: f64,
    /// If not, a frame might do better with the flows' rates in other proportions.
    has_fixed_proportions: bool,
}

impl<'a> Unrounded<'a> {
    pub(crate) fn stated(result: &ScheduleRecord, problem: &'a Problem) -> Self {
        Self {
            problem,
            value: result.value,
            bound: result.bound,
            prices: stated_prices(result, problem),
            wanted_gap: result.wanted_gap.unwrap_or(0.0),
            has_fixed_proportions: result.objective == Objective::MaxMin.name()
                && result.routing.source() != Some(RouteSource::Joint),
        }
    }

    /// What follows from the bound and its prices, or from a frame's own `prices`.
    pub(crate) fn bound_on_frames(&self, prices: Option<&[f64]>, length: usize) -> f64 {
        if !self.has_fixed_proportions {
            return self.bound;
        }
        let bound = match prices {
            Some(prices) => frame_bound(self.problem, prices, 1.0, length),
            None => {
                // Only their ratios count, and sums of large prices would overflow.
                let highest = self.prices.iter().copied().fold(0.0, f64::max);
                let own: Vec<f64> = self.prices.iter().map(|price| price / highest).collect();
                let heaviest = self.bound * self.problem.spend(Objective::MaxMin, &own);
                frame_bound(self.problem, &own, heaviest, length)
            }
        };
        bound.0.min(self.bound)
    }

    fn round(
        &self,
        schedule: &Schedule,
        length: usize,
        deadline: &Deadline,
    ) -> Result<TdmaFrame, Fault> {
        let frame = whole_slots(self.problem, schedule, length, deadline)?;
        let by_own_prices = self.bound_on_frames(None, length);
        let tighter = frame
            .prices
            .map(|prices| (self.bound_on_frames(Some(&prices), length), prices))
            .filter(|(bound, _)| *bound < by_own_prices);
        let (tighter_bound, mut prices) = tighter.unzip();
        // Wires have none of a frame's prices, so those of the uplinks need not be kept.
        let nodes = self.problem.interference().signals().node_count();
        let links = self.problem.interference().links();
        let listed = links.partition_point(|link| link.from.max(link.to).index() < nodes);
        prices.iter_mut().for_each(|prices| prices.truncate(listed));
        let value = frame.fraction * self.value;
        let bound = tighter_bound.unwrap_or(by_own_prices).max(value);
        let gap = if bound == value { 0.0 } else { bound / value - 1.0 };
        let share = 1.0 / length as f64;
        let slots = frame.slots.iter().zip(&frame.sends);
        Ok(TdmaFrame {
            slots: slots.map(|(links, sends)| slot_record(share, links, sends)).collect(),
            value,
            bound,
            status: Status::judge(gap, self.wanted_gap, deadline).0,
            prices,
            delay: frame_delay(self.problem, &schedule.flow_rates, &frame.slots),
            enough_slots: frame.enough_slots,
        })
    }
}
