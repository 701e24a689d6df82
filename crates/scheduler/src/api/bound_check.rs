//! The check that prices prove a bound. Whatever can refute it cheaply comes first.

use airtime_conflict::{Interference, LinkId};
use airtime_radio::Mbps;
use rand::SeedableRng;
use rand::seq::{IndexedRandom, SliceRandom};
use rand_chacha::ChaCha8Rng;

use crate::model::instance::Instance;
use crate::model::rated::Modes;
use crate::model::shares::Shares;
use crate::price::top_rates::Pricer;
use crate::price::working_set::WorkingSet;
use crate::{Deadline, Objective, Problem, Proof, ScheduleError, Slot};

/// Allows for the tolerances of the solver behind a bound.
const BOUND_TOLERANCE: f64 = 1.0 + 1e-7;
/// Local search needs a table of all pairs, so it takes at most this many priced links.
const MOST_FOR_LOCAL_SEARCH: usize = 4000;
const KICKS: usize = 200;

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
    /// The proof is malformed, or shows less than is claimed.
    BadProof,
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
    let Some((weights, limit)) = weights_and_limit(problem, objective, prices, bound) else {
        return Ok(BoundCheck::BadPrices);
    };
    match problem.airspace() {
        Some(airspace) => {
            crate::radios::check_limit(problem, airspace, &weights, limit, slots, deadline)
        }
        None => check_limit(problem.interference(), &weights, limit, slots, deadline),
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
    let Some((weights, limit)) = weights_and_limit(problem, objective, prices, bound) else {
        return BoundCheck::BadPrices;
    };
    let modes = match problem.airspace() {
        Some(airspace) => Modes::in_airspace(airspace, problem.interference().links()),
        None => Some(Modes::plain(problem.interference())),
    };
    modes.map_or(BoundCheck::BadProof, |modes| {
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

/// Whether no feasible set is heavier than `limit`.
pub(crate) fn check_limit(
    interference: &Interference,
    weights: &[f64],
    limit: f64,
    slots: &[Slot],
    deadline: &Deadline,
) -> Result<BoundCheck, ScheduleError> {
    let refutes = |set: &[LinkId]| {
        let weight: Option<f64> = set.iter().map(|link| weights.get(link.index())).sum();
        let is_set = || set.iter().collect::<std::collections::BTreeSet<_>>().len() == set.len();
        weight.is_some_and(|weight| weight > limit) && is_set() && interference.is_feasible(set)
    };
    if let Some(slot) = slots.iter().find(|slot| refutes(&slot.links)) {
        return Ok(BoundCheck::Refuted(slot.links.clone()));
    }
    let priced: Vec<LinkId> =
        (0..).map(LinkId).zip(weights).filter(|(_, w)| **w > 0.0).map(|(link, _)| link).collect();
    if let Some(&link) = priced.iter().find(|&&link| refutes(&[link])) {
        return Ok(BoundCheck::Refuted(vec![link]));
    }
    let Some(instance) = Instance::until(&interference.among(&priced), deadline)? else {
        return Ok(BoundCheck::Undecided);
    };
    let weights: Vec<f64> = priced.iter().map(|link| weights[link.index()]).collect();
    let named = |set: Vec<u32>| set.into_iter().map(|local| priced[local as usize]).collect();
    if let Some(set) = heavier_by_local_search(&instance, &weights, limit, deadline)? {
        return Ok(BoundCheck::Refuted(named(set)));
    }
    let found = Pricer::new(&instance).solve(&weights, limit, deadline)?;
    Ok(if found.weight > limit {
        BoundCheck::Refuted(named(found.links))
    } else if found.bound <= limit {
        BoundCheck::Proved
    } else {
        BoundCheck::Undecided
    })
}

fn heavier_by_local_search(
    instance: &Instance,
    weights: &[f64],
    limit: f64,
    deadline: &Deadline,
) -> Result<Option<Vec<u32>>, ScheduleError> {
    if weights.len() > MOST_FOR_LOCAL_SEARCH {
        return Ok(None);
    }
    let deadline = deadline.fraction(0.1);
    let Some(shares) = Shares::until(instance, &deadline)? else { return Ok(None) };
    let weight_of =
        |set: &WorkingSet| set.links().iter().map(|&at| weights[at as usize]).sum::<f64>();
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    let mut links: Vec<u32> = (0..weights.len() as u32).collect();
    let mut best = WorkingSet::default();
    for _ in (0..KICKS).take_while(|_| !deadline.has_passed()) {
        let mut set = best.clone();
        for &link in links.sample(&mut rng, 2) {
            set.swap_in(&shares, link, weights, f64::INFINITY, &mut Vec::new());
        }
        links.shuffle(&mut rng);
        set.climb(&shares, &links, weights);
        if weight_of(&set) > limit {
            return Ok(Some(set.links().to_vec()));
        }
        if weight_of(&set) >= weight_of(&best) {
            best = set;
        }
    }
    Ok(None)
}
