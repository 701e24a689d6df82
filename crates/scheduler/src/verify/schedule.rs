//! The check of a schedule against the model itself, in double precision.

use airtime_conflict::{Link, LinkId};
use airtime_radio::Mbps;

use super::decoding::{ROUNDING, check_decoding};
use super::transmissions::check_transmissions;
use crate::{Fault, Problem, Schedule, Slot};

/// Asking for one pair of plain links costs about this many entries of a whole row.
const PAIR_COST: usize = 16;

/// Checks that every slot can be decoded and that every link has the airtime for its flows.
/// Every interferer is counted, distant ones by an upper bound where that is enough. It uses all threads.
/// Summed interference takes time quadratic in the links, unless the signals are two-ray.
///
/// # Errors
/// The first fault found.
pub fn verify(problem: &Problem, schedule: &Schedule) -> Result<(), Fault> {
    check_shares(&schedule.slots)?;
    check_slots(problem, &schedule.slots)?;
    check_flows(problem, schedule)
}

/// Checks that each slot by itself can run.
pub(crate) fn check_slots(problem: &Problem, slots: &[Slot]) -> Result<(), Fault> {
    let interference = problem.interference();
    let is_wired =
        |link: &&LinkId| interference.links().get(link.index()).is_some_and(Link::is_wired);
    if problem.wires().next().is_some() {
        for (slot, Slot { links, .. }) in slots.iter().enumerate() {
            links
                .iter()
                .find(is_wired)
                .map_or(Ok(()), |&link| Err(Fault::WireInSlot { slot, link }))?;
        }
    }
    if let Some(airspace) = problem.airspace() {
        return check_transmissions(airspace, interference.links(), slots);
    }
    if let Some(slot) = slots.iter().position(|slot| !slot.sends.is_empty()) {
        return Err(Fault::SendCount { slot });
    }
    let sets: Vec<&[LinkId]> = slots.iter().map(|slot| &slot.links[..]).collect();
    check_sets(&sets, interference.links().len())?;
    check_decoding(interference, &sets, PAIR_COST)
}

/// Checks that each set names only links that exist, and each of them once.
pub(crate) fn check_sets(sets: &[&[LinkId]], links: usize) -> Result<(), Fault> {
    let mut last_slot = vec![usize::MAX; links];
    for (slot, set) in sets.iter().enumerate() {
        for &link in *set {
            let last = last_slot.get_mut(link.index()).ok_or(Fault::UnknownLink { slot, link })?;
            if std::mem::replace(last, slot) == slot {
                return Err(Fault::RepeatedLink { slot, link });
            }
        }
    }
    Ok(())
}

fn check_shares(slots: &[Slot]) -> Result<(), Fault> {
    if let Some(slot) = slots.iter().position(|slot| !(slot.share.is_finite() && slot.share >= 0.0))
    {
        return Err(Fault::BadShare { slot, share: slots[slot].share });
    }
    let total: f64 = slots.iter().map(|slot| slot.share).sum();
    if total > ROUNDING { Err(Fault::SharesExceedOne { total }) } else { Ok(()) }
}

/// Checks that every link has the airtime for its flows. The slots must name only links that exist.
pub(crate) fn check_flows(problem: &Problem, schedule: &Schedule) -> Result<(), Fault> {
    let rates = schedule.flow_rates.len();
    if rates != problem.flows().len() {
        return Err(Fault::RateCount { rates, flows: problem.flows().len() });
    }
    let links = problem.interference().links();
    let mut capacities = vec![0.0; links.len()];
    problem.wires().for_each(|wire| capacities[wire.index()] = links[wire.index()].rate.0);
    for slot in &schedule.slots {
        for (link, rate) in slot.rates(links) {
            capacities[link.index()] += slot.share * rate.0;
        }
    }
    let mut loads = vec![0.0; capacities.len()];
    for (flow, (path, &rate)) in problem.flows().iter().zip(&schedule.flow_rates).enumerate() {
        if !(rate.0.is_finite() && rate.0 >= 0.0) {
            return Err(Fault::BadRate { flow, rate });
        }
        for link in path {
            loads[link.index()] += rate.0;
        }
    }
    for (link, load) in (0..).map(LinkId).zip(loads) {
        let capacity = Mbps(capacities[link.index()]);
        if load > capacity.0 * ROUNDING {
            return Err(Fault::Overloaded { link, load: Mbps(load), capacity });
        }
    }
    Ok(())
}
