//! A TDMA frame of equal slots.
//!
//! A link's need must be rounded up to whole slots, so the search does that first: it packs the rounded
//! needs of one value after another, between the best frame so far and a bound.

mod annealing;
mod bound;
mod delay;
mod filling;
mod integer;
mod methods;
mod packing;
mod rounding;
mod search;

use airtime_conflict::LinkId;
use airtime_radio::Mbps;

pub use self::bound::frame_bound;
pub use self::delay::{Delay, frame_delay};
use self::filling::{Filling, least_part, needed_slots};
use self::methods::Fill;
use self::rounding::apportion;
use crate::core::frame::Member;
use crate::model::of_problem::with_model;
use crate::verify::schedule::verify;
use crate::{Deadline, Fault, Problem, Schedule, ScheduleError, Slot, Transmission};

/// The share of the time for filling the slots. The rest is for putting them in order.
const FILLING_SHARE: f64 = 0.85;

/// A frame of equal slots.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct WholeSlots {
    /// The links of each slot, ascending. Each slot is feasible, and their order keeps the delay low.
    pub slots: Vec<Vec<LinkId>>,
    /// With an [`Airspace`](airtime_conflict::Airspace), how each link of each slot sends.
    /// Otherwise each list is empty.
    pub sends: Vec<Vec<Transmission>>,
    /// The part of every flow's rate in the schedule that the frame carries. It is 0 if some link
    /// got no slot, and may be above 1 if the schedule was not optimal.
    pub fraction: f64,
    /// Prices for [`frame_bound`] at which no slot weighs more than 1, if the search found any.
    pub prices: Option<Vec<f64>>,
    /// If some link got no slot, a number of slots that is enough for each to have one.
    pub enough_slots: Option<usize>,
}

/// A frame of `length` slots that carries as much of `schedule` as can be found by the deadline. The
/// search is finite, and every frame is verified.
///
/// # Errors
/// If the schedule does not hold for the problem.
pub fn whole_slots(
    problem: &Problem,
    schedule: &Schedule,
    length: usize,
    deadline: &Deadline,
) -> Result<WholeSlots, Fault> {
    verify(problem, schedule)?;
    let deadline = &deadline.restarted();
    let filling = &deadline.fraction(FILLING_SHARE);
    let needed = needed_slots(problem, &schedule.flow_rates, length);
    let rounded = apportion(schedule, length);
    let search =
        || with_model!(problem, |model| searched(model, problem, &rounded, &needed, filling));
    // A search that fails leaves a frame that still holds.
    let mut frame = search().unwrap_or_else(|cause| {
        tracing::warn!("{cause}; the frame is only rounded");
        WholeSlots::of(problem, rounded.clone(), &needed)
    });
    if frame.fraction > 0.0 {
        let order = delay::quick_order(problem, &schedule.flow_rates, &frame.slots, deadline);
        frame.slots = order.iter().map(|&place| std::mem::take(&mut frame.slots[place])).collect();
        frame.sends = order.iter().map(|&place| std::mem::take(&mut frame.sends[place])).collect();
    }
    verify(problem, &frame.as_schedule(schedule))?;
    Ok(frame)
}

fn searched<S: Fill>(
    model: &S,
    problem: &Problem,
    rounded: &[Slot],
    needed: &[f64],
    deadline: &Deadline,
) -> Result<WholeSlots, ScheduleError> {
    let mut wireless = needed.to_vec();
    problem.wires().for_each(|wire| wireless[wire.index()] = 0.0);
    let mut filling =
        Filling::new(rounded.iter().map(|slot| model.members(slot)).collect(), &wireless);
    if !rounded.is_empty() && wireless.iter().any(|&need| need > 0.0) {
        model.fill(problem, &mut filling, deadline).or_else(ScheduleError::survived)?;
    }
    let links = problem.interference().links();
    let slot = |members: &mut Vec<S::Member>| {
        members.retain(|member| !links[member.link()].is_wired());
        members.sort_unstable();
        model.slot(0.0, members)
    };
    let prices =
        |weights: Vec<f64>| weights.iter().zip(links).map(|(w, at)| w / at.rate.0).collect();
    let frame = WholeSlots::of(problem, filling.slots.iter_mut().map(slot).collect(), needed);
    Ok(WholeSlots {
        prices: filling.weights.map(prices),
        enough_slots: filling.enough_slots,
        ..frame
    })
}

impl WholeSlots {
    fn of(problem: &Problem, slots: Vec<Slot>, needed: &[f64]) -> Self {
        let links = problem.interference().links();
        let mut held = vec![0.0; links.len()];
        problem.wires().for_each(|wire| held[wire.index()] = slots.len() as f64);
        for (link, rate) in slots.iter().flat_map(|slot| slot.rates(links)) {
            held[link.index()] += rate.0 / links[link.index()].rate.0;
        }
        let (slots, sends) = slots.into_iter().map(|slot| (slot.links, slot.sends)).unzip();
        Self { slots, sends, fraction: least_part(held.into_iter(), needed), ..Self::default() }
    }

    fn as_schedule(&self, whole: &Schedule) -> Schedule {
        let share = 1.0 / self.slots.len() as f64;
        let slot = |(links, sends): (&Vec<_>, &Vec<_>)| Slot {
            share,
            links: links.clone(),
            sends: sends.clone(),
        };
        let rates = whole.flow_rates.iter().map(|rate| Mbps(rate.0 * self.fraction));
        Schedule::new(self.slots.iter().zip(&self.sends).map(slot).collect(), rates.collect())
    }
}
