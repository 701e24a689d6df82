//! The check of a schedule against the model itself, in double precision.

use airtime_conflict::{Interference, LinkId, Model};
use airtime_radio::Mbps;
use rayon::prelude::*;

use crate::{Problem, Schedule, Slot};

/// Allows for rounding in sums.
pub(crate) const ROUNDING: f64 = 1.0 + 1e-9;
/// Asking for one pair costs about this many entries of a whole row.
const PAIR_COST: usize = 16;
/// With more links than this, bounds on the far field are quicker than whole rows.
const MOST_BY_ROWS: usize = 8000;
/// Slots are held to the conflict graph this many words at a time, which keeps memory linear.
const WORDS: usize = 8;

/// A way in which a schedule breaks the model.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum Fault {
    #[error("slot {slot} has the share {share}")]
    BadShare { slot: usize, share: f64 },
    #[error("the shares of the slots add up to {total}, which is more than 1")]
    SharesExceedOne { total: f64 },
    #[error("slot {slot} names link {link}, which does not exist")]
    UnknownLink { slot: usize, link: LinkId },
    #[error("slot {slot} has link {link} twice")]
    RepeatedLink { slot: usize, link: LinkId },
    #[error("link {link} cannot be decoded in slot {slot}")]
    Undecodable { slot: usize, link: LinkId },
    #[error("there are {rates} rates for {flows} flows")]
    RateCount { rates: usize, flows: usize },
    #[error("flow {flow} has the rate {rate}")]
    BadRate { flow: usize, rate: Mbps },
    #[error("link {link} carries {load}, but its slots give it only {capacity}")]
    Overloaded { link: LinkId, load: Mbps, capacity: Mbps },
    #[error(
        "slot {slot} must say how each of its links sends if the radios have choices, and only then"
    )]
    SendCount { slot: usize },
    #[error("in slot {slot}, link {link} uses a {what} that its radios do not have")]
    NotOffered { slot: usize, link: LinkId, what: &'static str },
    #[error("in slot {slot}, link {link} uses a radio that is busy already")]
    BusyRadio { slot: usize, link: LinkId },
}

/// Checks that every slot can be decoded and that every link has the airtime for its flows.
/// Every interferer is counted, distant ones by an upper bound where that is enough. It uses all threads.
/// Summed interference takes time quadratic in the links, unless the signals are two-ray.
///
/// # Errors
/// The first fault found.
pub fn verify(problem: &Problem, schedule: &Schedule) -> Result<(), Fault> {
    if let Some(airspace) = problem.airspace() {
        return crate::radios::verify(problem, airspace, schedule);
    }
    let interference = problem.interference();
    let links = interference.links().len();
    let slots = &schedule.slots;
    if let Some(slot) = slots.iter().position(|slot| !slot.sends.is_empty()) {
        return Err(Fault::SendCount { slot });
    }
    check_capacity(problem, schedule, &airtimes(slots, links)?)?;
    let pairs: usize = slots.iter().map(|slot| slot.links.len() * slot.links.len()).sum();
    match interference.settings().model {
        Model::Pairwise if pairs > PAIR_COST * links => {
            let graph = interference.conflict_graph();
            first_clash(slots, links, |link| graph.conflicts(LinkId(link)).iter().map(|at| at.0))
        }
        Model::Summed if is_quicker_by_rows(interference, pairs) => {
            check_by_rows(interference, slots)
        }
        _ => check_by_pairs(interference, slots),
    }
}

/// For slots that have so many `pairs` in all.
fn is_quicker_by_rows(interference: &Interference, pairs: usize) -> bool {
    let links = interference.links().len();
    PAIR_COST * pairs > links * links
        && (links <= MOST_BY_ROWS || !interference.has_far_field_bound())
}

fn check_by_pairs(interference: &Interference, slots: &[Slot]) -> Result<(), Fault> {
    let most = if interference.settings().model == Model::Summed { ROUNDING } else { 1.0 };
    let fault = slots.par_iter().enumerate().find_map_first(|(slot, Slot { links, .. })| {
        let &(link, _) = interference.overloads(links, most).first()?;
        Some(Fault::Undecodable { slot, link })
    });
    fault.map_or(Ok(()), Err)
}

fn check_by_rows(interference: &Interference, slots: &[Slot]) -> Result<(), Fault> {
    let mut slots_of = vec![Vec::new(); interference.links().len()];
    for (slot, place) in slots.iter().zip(0u32..) {
        slot.links.iter().for_each(|link| slots_of[link.index()].push(place));
    }
    let faults = interference.map_shares(|link, shares| {
        let mut own = slots_of[link.index()].iter().map(|&slot| slot as usize);
        let slot =
            own.find(|&slot| sum_of(shares, &slots[slot].links, |at| at.index()) > ROUNDING)?;
        Some(Fault::Undecodable { slot, link })
    });
    faults.into_iter().flatten().next().map_or(Ok(()), Err)
}

/// Checks that no slot holds two neighbours. The slots must name only links that exist.
pub(crate) fn first_clash<N: Iterator<Item = u32>>(
    slots: &[Slot],
    links: usize,
    neighbors: impl Fn(u32) -> N,
) -> Result<(), Fault> {
    let mut masks = vec![[0u64; WORDS]; links];
    let mut present = Vec::new();
    for (block, first) in slots.chunks(64 * WORDS).zip((0..).step_by(64 * WORDS)) {
        for (place, slot) in block.iter().enumerate() {
            for link in &slot.links {
                let mask = &mut masks[link.index()];
                present.extend((*mask == [0; WORDS]).then_some(*link));
                mask[place / 64] |= 1 << (place % 64);
            }
        }
        for &link in &present {
            let mut rivals = [0; WORDS];
            for other in neighbors(link.0) {
                rivals.iter_mut().zip(masks[other as usize]).for_each(|(all, its)| *all |= its);
            }
            let shared = rivals.iter().zip(masks[link.index()]).map(|(theirs, own)| theirs & own);
            if let Some((word, bits)) = shared.enumerate().find(|&(_, bits)| bits != 0) {
                let slot = first + 64 * word + bits.trailing_zeros() as usize;
                return Err(Fault::Undecodable { slot, link });
            }
        }
        present.drain(..).for_each(|link| masks[link.index()] = [0; WORDS]);
    }
    Ok(())
}

/// Four running sums keep the processor from waiting on each addition.
#[inline]
pub(crate) fn sum_of<L>(shares: &[f64], links: &[L], index: impl Fn(&L) -> usize) -> f64 {
    let (fours, rest) = links.as_chunks::<4>();
    let mut sums = [0.0; 4];
    for four in fours {
        sums.iter_mut().zip(four).for_each(|(sum, link)| *sum += shares[index(link)]);
    }
    sums.iter().sum::<f64>() + rest.iter().map(|link| shares[index(link)]).sum::<f64>()
}

/// Each link's share of the time, if the slots are well formed.
pub(crate) fn airtimes(slots: &[Slot], links: usize) -> Result<Vec<f64>, Fault> {
    let mut airtimes = vec![0.0; links];
    let mut last_slot = vec![usize::MAX; links];
    check_shares(slots)?;
    for (slot, Slot { share, links, .. }) in slots.iter().enumerate() {
        for &link in links {
            let last = last_slot.get_mut(link.index()).ok_or(Fault::UnknownLink { slot, link })?;
            if std::mem::replace(last, slot) == slot {
                return Err(Fault::RepeatedLink { slot, link });
            }
            airtimes[link.index()] += share;
        }
    }
    Ok(airtimes)
}

pub(crate) fn check_shares(slots: &[Slot]) -> Result<(), Fault> {
    if let Some(slot) = slots.iter().position(|slot| !(slot.share.is_finite() && slot.share >= 0.0))
    {
        return Err(Fault::BadShare { slot, share: slots[slot].share });
    }
    let total: f64 = slots.iter().map(|slot| slot.share).sum();
    if total > ROUNDING { Err(Fault::SharesExceedOne { total }) } else { Ok(()) }
}

pub(crate) fn check_capacity(
    problem: &Problem,
    schedule: &Schedule,
    airtimes: &[f64],
) -> Result<(), Fault> {
    let (rates, flows) = (schedule.flow_rates.len(), problem.flows().len());
    if rates != flows {
        return Err(Fault::RateCount { rates, flows });
    }
    let mut loads = vec![0.0; airtimes.len()];
    for (flow, (path, &rate)) in problem.flows().iter().zip(&schedule.flow_rates).enumerate() {
        if !(rate.0.is_finite() && rate.0 >= 0.0) {
            return Err(Fault::BadRate { flow, rate });
        }
        path.iter().for_each(|link| loads[link.index()] += rate.0);
    }
    for (link, load) in (0..).map(LinkId).zip(loads) {
        let capacity =
            Mbps(airtimes[link.index()] * problem.interference().links()[link.index()].rate.0);
        if load > capacity.0 * ROUNDING {
            return Err(Fault::Overloaded { link, load: Mbps(load), capacity });
        }
    }
    Ok(())
}
