//! Checks of an answer against the model itself, in double precision.

use airtime_conflict::{LinkId, Model};
use airtime_radio::Mbps;
use fixedbitset::FixedBitSet;
use rayon::prelude::*;

use crate::instance::{Demand, Instance};
use crate::pricing::Pricer;
use crate::{Deadline, Objective, Problem, Schedule, ScheduleError, Slot};

/// Allows for rounding in sums.
const ROUNDING: f64 = 1.0 + 1e-9;
/// Allows for the tolerances of the solver behind a bound.
const BOUND_TOLERANCE: f64 = 1.0 + 1e-7;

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
}

/// Checks that every slot can be decoded and that every link has the airtime for its flows.
/// Every interferer is counted. It uses all threads and, under summed interference, time quadratic
/// in the links.
///
/// # Errors
/// The first fault found.
pub fn verify(problem: &Problem, schedule: &Schedule) -> Result<(), Fault> {
    let slots_of = slots_of_links(&schedule.slots, problem.interference().links().len())?;
    check_capacity(problem, schedule, &slots_of)?;
    let interference = problem.interference();
    let failing_slots: Vec<Option<usize>> = if interference.settings().model == Model::Pairwise {
        let graph = interference.conflict_graph();
        let clash = |(link, mine): (usize, &FixedBitSet)| {
            let mut theirs =
                graph.conflicts(LinkId(link as u32)).iter().map(|other| &slots_of[other.index()]);
            theirs.find(|theirs| !mine.is_disjoint(theirs))?.intersection(mine).next()
        };
        slots_of.par_iter().enumerate().map(clash).collect()
    } else {
        interference.map_shares(|link, shares| {
            slots_of[link.index()].ones().find(|&slot| {
                sum_of(shares, &schedule.slots[slot].links, |link| link.index()) > ROUNDING
            })
        })
    };
    let fault = (0..)
        .map(LinkId)
        .zip(failing_slots)
        .find_map(|(link, slot)| Some(Fault::Undecodable { slot: slot?, link }));
    fault.map_or(Ok(()), Err)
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

pub(crate) fn slots_of_links(slots: &[Slot], links: usize) -> Result<Vec<FixedBitSet>, Fault> {
    let mut slots_of = vec![FixedBitSet::with_capacity(slots.len()); links];
    for (slot, Slot { share, links }) in slots.iter().enumerate() {
        if !(share.is_finite() && *share >= 0.0) {
            return Err(Fault::BadShare { slot, share: *share });
        }
        for &link in links {
            if slots_of.get_mut(link.index()).ok_or(Fault::UnknownLink { slot, link })?.put(slot) {
                return Err(Fault::RepeatedLink { slot, link });
            }
        }
    }
    let total: f64 = slots.iter().map(|slot| slot.share).sum();
    if total > ROUNDING { Err(Fault::SharesExceedOne { total }) } else { Ok(slots_of) }
}

fn check_capacity(
    problem: &Problem,
    schedule: &Schedule,
    slots_of: &[FixedBitSet],
) -> Result<(), Fault> {
    let (rates, flows) = (schedule.flow_rates.len(), problem.flows().len());
    if rates != flows {
        return Err(Fault::RateCount { rates, flows });
    }
    let mut loads = vec![0.0; slots_of.len()];
    for (flow, (path, &rate)) in problem.flows().iter().zip(&schedule.flow_rates).enumerate() {
        if !(rate.0.is_finite() && rate.0 >= 0.0) {
            return Err(Fault::BadRate { flow, rate });
        }
        path.iter().for_each(|link| loads[link.index()] += rate.0);
    }
    for (link, load) in (0..).map(LinkId).zip(loads) {
        let airtime: f64 =
            slots_of[link.index()].ones().map(|slot| schedule.slots[slot].share).sum();
        let capacity = Mbps(airtime * problem.interference().links()[link.index()].rate.0);
        if load > capacity.0 * ROUNDING {
            return Err(Fault::Overloaded { link, load: Mbps(load), capacity });
        }
    }
    Ok(())
}

/// Whether prices prove a bound.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum BoundCheck {
    /// No feasible set outweighs what the bound allows.
    Proved,
    /// This feasible set does.
    Refuted(Vec<LinkId>),
    /// There is not one price of zero or more per link, or they leave traffic free.
    BadPrices,
    /// The deadline came first.
    Undecided,
}

/// Checks that `prices` prove `bound`, by solving their pricing problem afresh.
///
/// # Errors
/// If HiGHS fails.
pub fn verify_bound(
    problem: &Problem,
    objective: Objective,
    prices: &[f64],
    bound: Mbps,
    deadline: &Deadline,
) -> Result<BoundCheck, ScheduleError> {
    let links = problem.interference().links();
    let highest = prices.iter().copied().fold(0.0, f64::max);
    if prices.len() != links.len() || prices.iter().any(|p| !(p.is_finite() && *p >= 0.0)) {
        return Ok(BoundCheck::BadPrices);
    }
    let weights: Vec<f64> = prices.iter().zip(links).map(|(p, l)| p / highest * l.rate.0).collect();
    let spend = Demand::new(problem, objective).spend(&weights);
    if spend.is_nan() || spend <= 0.0 {
        return Ok(BoundCheck::BadPrices);
    }
    let limit = bound.0 * spend * BOUND_TOLERANCE;
    let instance = Instance::new(problem.interference())?;
    let priced = Pricer::new(&instance).solve(&weights, limit, deadline)?;
    Ok(if priced.bound <= limit {
        BoundCheck::Proved
    } else if priced.weight > limit {
        BoundCheck::Refuted(priced.links.into_iter().map(LinkId).collect())
    } else {
        BoundCheck::Undecided
    })
}
