//! The cheap members of a set whose going lets another link join.

use crate::model::shares::{FULL, Pair};

/// A member of a set, as a link that wants to join sees it.
#[derive(Clone, Copy)]
pub(crate) struct Neighbor {
    pub(crate) link: u32,
    pub(crate) load: u32,
    pub(crate) pair: Pair,
}

/// Leaves them in `evicted`, and returns their cost, unless that would reach `budget`. The link starts
/// under `own_load`, and `share` gives the load on a victim from a source.
#[inline(always)]
pub(crate) fn plan_eviction(
    members: impl Iterator<Item = Neighbor> + Clone,
    mut own_load: u32,
    share: impl Fn(u32, u32) -> u32,
    costs: &[f64],
    budget: f64,
    evicted: &mut Vec<u32>,
) -> Option<f64> {
    let (cost_of, mut total) = (|member: u32| costs[member as usize], 0.0);
    let mut evict = |member: u32, evicted: &mut Vec<u32>| {
        evicted.push(member);
        total += cost_of(member);
        (total < budget).then_some(())
    };
    evicted.clear();
    for Neighbor { link, pair, .. } in members.clone() {
        if pair.is_conflict() {
            evict(link, evicted)?;
        } else {
            own_load += pair.suffered();
        }
    }
    while own_load > FULL {
        let worth = |member: &Neighbor| {
            f64::from(member.pair.suffered().min(own_load - FULL)) / cost_of(member.link)
        };
        let staying = members
            .clone()
            .filter(|member| !evicted.contains(&member.link))
            .map(|member| (worth(&member), member));
        let (_, loudest) =
            staying.filter(|(worth, _)| *worth > 0.0).max_by(|a, b| a.0.total_cmp(&b.0))?;
        own_load -= loudest.pair.suffered();
        evict(loudest.link, evicted)?;
    }
    for Neighbor { link: victim, load, pair } in members.clone() {
        let load = load + pair.inflicted();
        if load <= FULL || evicted.contains(&victim) {
            continue;
        }
        let relief: u32 = evicted.iter().map(|&gone| share(victim, gone)).sum();
        let mut excess = (load - relief).saturating_sub(FULL);
        while excess > 0 {
            // The cheapest single cure, or if that may not move, the best step towards one.
            let (mut cure, mut step) = (victim, (0.0, victim));
            for other in members
                .clone()
                .map(|member| member.link)
                .filter(|&other| cost_of(other) <= cost_of(victim))
            {
                let relief = share(victim, other).min(excess);
                if relief == excess && cost_of(other) <= cost_of(cure) && !evicted.contains(&other)
                {
                    cure = other;
                } else if f64::from(relief) > step.0 * cost_of(other) && !evicted.contains(&other) {
                    step = (f64::from(relief) / cost_of(other), other);
                }
            }
            let gone = if cost_of(cure).is_finite() { cure } else { step.1 };
            evict(gone, evicted)?;
            excess = if gone == victim { 0 } else { excess.saturating_sub(share(victim, gone)) };
        }
    }
    Some(total)
}
