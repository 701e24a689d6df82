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
    let is_bad = |rate: &Mbps| !(rate.0.is_finite() && rate.0 >= 0.0);
    if let Some(flow) = schedule.flow_rates.iter().position(is_bad) {
        return Err(Fault::BadRate { flow, rate: schedule.flow_rates[flow] });
    }
    for (link, [load, capacity]) in (0..).map(LinkId).zip(loads_and_capacities(problem, schedule)) {
        if load > capacity * ROUNDING {
            return Err(Fault::Overloaded { link, load: Mbps(load), capacity: Mbps(capacity) });
        }
    }
    Ok(())
}

/// The greatest multiple of its rates that its slots carry, or 0 if it has no traffic.
pub(crate) fn part_carried(problem: &Problem, schedule: &Schedule) -> f64 {
    let loaded =
        loads_and_capacities(problem, schedule).into_iter().filter(|[load, _]| *load > 0.0);
    loaded.map(|[load, capacity]| capacity / load).reduce(f64::min).unwrap_or(0.0)
}

/// By link, in Mbps.
fn loads_and_capacities(problem: &Problem, schedule: &Schedule) -> Vec<[f64; 2]> {
    let links = problem.interference().links();
    let mut both = vec![[0.0; 2]; links.len()];
    problem.wires().for_each(|wire| both[wire.index()][1] = links[wire.index()].rate.0);
    for slot in &schedule.slots {
        slot.rates(links).for_each(|(link, rate)| both[link.index()][1] += slot.share * rate.0);
    }
    for (path, rate) in problem.flows().iter().zip(&schedule.flow_rates) {
        path.iter().for_each(|link| both[link.index()][0] += rate.0);
    }
    both
}
