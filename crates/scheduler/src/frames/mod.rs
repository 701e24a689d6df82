//! A TDMA frame of equal slots.
//!
//! A link's need must be rounded up to whole slots, so the search does that first: it packs the rounded
//! needs of one value after another, between the best frame so far and a bound.

mod bound;
mod delay;
mod rounding;
mod search;

use airtime_conflict::LinkId;
use airtime_deadline::Deadline;
use airtime_radio::Mbps;

pub use self::bound::frame_bound;
pub use self::delay::{Delay, frame_delay};
use self::rounding::apportion;
pub(crate) use self::search::least_part;
use crate::{Fault, Problem, Schedule, Slot, Transmission, radios, verify};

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
    let apportioned = apportion(schedule, length);
    let mut frame = match problem.airspace() {
        None => search::best_frame(problem.interference(), apportioned, &needed, filling),
        Some(airspace) => {
            // More freedom never gives less, and plain radios have the better packer.
            let idle = vec![Slot::new(0.0, Vec::new()); length];
            let plain = (airspace.equipment().antennas.is_empty()).then(|| {
                search::best_frame(problem.interference(), idle, &needed, &filling.fraction(0.3))
            });
            let plain =
                plain.into_iter().flat_map(|frame| frame.slots).map(|links| Slot::new(0.0, links));
            radios::whole_slots(problem, airspace, [apportioned, plain.collect()], &needed, filling)
        }
    };
    if frame.fraction > 0.0 {
        let order = delay::quick_order(problem, &schedule.flow_rates, &frame.slots, deadline);
        frame.slots = order.iter().map(|&place| std::mem::take(&mut frame.slots[place])).collect();
        frame.sends = order.iter().map(|&place| std::mem::take(&mut frame.sends[place])).collect();
    }
    verify(problem, &frame.as_schedule(schedule))?;
    Ok(frame)
}

impl WholeSlots {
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

/// Each link's airtime at these flow rates, in slots at its top rate.
fn needed_slots(problem: &Problem, rates: &[Mbps], length: usize) -> Vec<f64> {
    let links = problem.interference().links();
    let mut needed = vec![0.0; links.len()];
    for (flow, rate) in problem.flows().iter().zip(rates) {
        flow.iter().for_each(|link| {
            needed[link.index()] += length as f64 * rate.0 / links[link.index()].rate.0
        });
    }
    needed
}
