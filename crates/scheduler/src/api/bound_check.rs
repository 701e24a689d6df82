//! The check that prices prove a bound. Whatever can refute it cheaply comes first.

use airtime_conflict::LinkId;
use airtime_radio::Mbps;

use super::one_slot::check_in_turns;
use crate::core::frame::{Member, weight_of};
use crate::model::of_problem::with_model;
use crate::model::slot_model::SlotModel;
use crate::price::pricing::Pricing;
use crate::verify::schedule::check_slots;
use crate::{BoundCheck, Deadline, Objective, Problem, Proof, ScheduleError, Slot};

/// Allows for the tolerances of the solver behind a bound.
const BOUND_TOLERANCE: f64 = 1.0 + 1e-7;
/// Local search needs a table of all pairs, so it takes at most this many priced beams.
const MOST_FOR_LOCAL_SEARCH: usize = 4000;
const CLIMBS: usize = 100;
/// The shares of the time for local search, and for a proof from simpler radios.
const CLIMBING_SHARE: f64 = 0.1;
const SIMPLER_SHARE: f64 = 0.5;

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
    verify_bound_beside(problem, objective, prices, bound, &[], deadline)
}

/// [`verify_bound`], which first weighs the given slots, such as those of the schedule. If one is
/// feasible and too heavy, the bound is refuted whatever the deadline.
///
/// # Errors
/// If HiGHS fails.
pub fn verify_bound_beside(
    problem: &Problem,
    objective: Objective,
    prices: &[f64],
    bound: Mbps,
    slots: &[Slot],
    deadline: &Deadline,
) -> Result<BoundCheck, ScheduleError> {
    let Some((mut weights, mut limit)) = weights_and_limit(problem, objective, prices, bound)
    else {
        return Ok(BoundCheck::BadPrices);
    };
    // Wires run beside any slot.
    limit -= problem.wires().map(|wire| std::mem::take(&mut weights[wire.index()])).sum::<f64>();
    if limit < 0.0 {
        return Ok(BoundCheck::Refuted(problem.wires().collect()));
    }
    let links = problem.interference().links();
    let is_too_heavy = |slot: &&Slot| {
        let weight = |(link, rate): (LinkId, Mbps)| {
            weights[link.index()] * rate.0 / links[link.index()].rate.0
        };
        slot.links.iter().all(|link| link.index() < links.len())
            && slot.rates(links).map(weight).sum::<f64>() > limit
            && check_slots(problem, std::slice::from_ref(slot)).is_ok()
    };
    if let Some(slot) = slots.iter().find(is_too_heavy) {
        return Ok(BoundCheck::Refuted(slot.links.clone()));
    }
    let priced: Vec<LinkId> =
        (0..links.len() as u32).map(LinkId).filter(|link| weights[link.index()] > 0.0).collect();
    if let Some(&link) = priced.iter().find(|link| weights[link.index()] > limit) {
        return Ok(BoundCheck::Refuted(vec![link]));
    }
    if priced.is_empty() {
        return Ok(BoundCheck::Proved);
    }
    let own: Vec<f64> = priced.iter().map(|link| weights[link.index()]).collect();
    let check = |deadline: &Deadline| {
        with_model!(problem, |model| check_limit(&model.among(&priced), &own, limit, deadline))
    };
    let verdict = match objective {
        Objective::Sum => {
            let price = |link: &LinkId| weights[link.index()] / links[link.index()].rate.0;
            let flows = vec![(0..priced.len() as u32).map(LinkId).collect()];
            let prices: Vec<f64> = priced.iter().map(price).collect();
            check_in_turns(&problem.among(&priced, flows)?, &prices, limit, deadline, check)
        }
        _ => check(deadline),
    };
    match verdict {
        Ok(BoundCheck::Refuted(slot)) => {
            Ok(BoundCheck::Refuted(slot.into_iter().map(|link| priced[link.index()]).collect()))
        }
        Err(ScheduleError::TooManyRates { .. }) => Ok(BoundCheck::Undecided),
        other => other,
    }
}

/// Checks that `prices` prove `bound` by `proof`, with no search. It takes all threads, and time
/// proportional to the proof's links times its size.
pub fn verify_proof(
    problem: &Problem,
    objective: Objective,
    prices: &[f64],
    bound: Mbps,
    proof: &Proof,
    deadline: &Deadline,
) -> BoundCheck {
    let Some((mut weights, limit)) = weights_and_limit(problem, objective, prices, bound) else {
        return BoundCheck::BadPrices;
    };
    let rated = || Ok::<_, ScheduleError>(with_model!(problem, |model| model.rated()));
    let modes = rated().ok().flatten();
    modes.map_or(BoundCheck::BadProof, |modes| {
        // The proof is of one channel, which has its part of the wires.
        problem.wires().for_each(|wire| weights[wire.index()] /= modes.channels);
        proof.check(&modes, &weights, limit / modes.channels, deadline)
    })
}

/// Each link's weight, and the most that the bound lets a feasible set weigh.
fn weights_and_limit(
    problem: &Problem,
    objective: Objective,
    prices: &[f64],
    bound: Mbps,
) -> Option<(Vec<f64>, f64)> {
    let links = problem.interference().links();
    if prices.len() != links.len() || prices.iter().any(|p| !(p.is_finite() && *p >= 0.0)) {
        return None;
    }
    let highest = prices.iter().copied().fold(0.0, f64::max);
    let prices: Vec<f64> = prices.iter().map(|price| price / highest).collect();
    let weights = prices.iter().zip(links).map(|(price, link)| price * link.rate.0).collect();
    let spend = problem.spend(objective, &prices);
    (spend.is_finite() && spend > 0.0).then_some((weights, bound.0 * spend * BOUND_TOLERANCE))
}

/// Whether no slot is heavier than `limit`.
fn check_limit<S: Pricing>(
    model: &S,
    weights: &[f64],
    limit: f64,
    deadline: &Deadline,
) -> Result<BoundCheck, ScheduleError> {
    let refuted = |slot: &[S::Member]| {
        let links = || slot.iter().map(|member| LinkId(member.link() as u32)).collect();
        (weight_of(slot, weights) > limit).then(|| BoundCheck::Refuted(links()))
    };
    if let Some(refuted) = refuted(&climbed(model, weights, limit, deadline)?) {
        return Ok(refuted);
    }
    if model.bound_by_simpler(weights, limit, &deadline.fraction(SIMPLER_SHARE))? <= limit {
        return Ok(BoundCheck::Proved);
    }
    let Some(mut exact) = model.exact(deadline) else { return Ok(BoundCheck::Undecided) };
    let found = exact.heaviest(weights, limit, deadline)?;
    let verdict = if found.bound <= limit { BoundCheck::Proved } else { BoundCheck::Undecided };
    Ok(refuted(&found.members).unwrap_or(verdict))
}

/// A heavy slot by local search, which stops at the first above `limit`.
fn climbed<S: Pricing>(
    model: &S,
    weights: &[f64],
    limit: f64,
    deadline: &Deadline,
) -> Result<Vec<S::Member>, ScheduleError> {
    let deadline = &deadline.fraction(CLIMBING_SHARE);
    let mut best = Vec::new();
    if model.beam_count() <= MOST_FOR_LOCAL_SEARCH
        && let Some(mut climber) = model.climber(weights, 0, deadline)?
    {
        climber.weigh(weights);
        for effort in (1..=4).cycle().take(CLIMBS).take_while(|_| !deadline.has_passed()) {
            let slot = climber.climb(&best, effort);
            if weight_of(&slot, weights) >= weight_of(&best, weights) {
                best = slot;
            }
            if weight_of(&best, weights) > limit {
                break;
            }
        }
    }
    Ok(best)
}
