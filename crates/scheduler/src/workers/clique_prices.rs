//! Proportional fairness with only the rule that a clique's links share the time.
//!
//! Put a price on each clique, and let a link's weight be the sum of the prices on it. A feasible set
//! meets each clique once on a channel, so there it weighs no more than all the prices: that is a true bound.
//! Multiplying each price by its clique's load, again and again, lowers the bound to its least.

use std::collections::BTreeSet;
use std::time::Duration;

use airtime_mwis::{Graph, clique_cover_until};
use rayon::prelude::*;

use crate::Deadline;
use crate::core::best::Best;
use crate::core::frame::Member;
use crate::model::slot_model::Rivals;

const ROUNDS: usize = 12;
const STEPS_PER_ROUND: usize = 100;
const TIME_SHARE: f64 = 0.1;
/// A few steps bring the bound down by an order of magnitude, so they run even after the deadline.
const GRACE: Duration = Duration::from_millis(30);

/// Offers the bound, and returns the flow rates of the relaxation.
pub(super) fn relax<M: Member>(
    rivals: &Rivals<'_>,
    best: &Best<'_, M>,
    deadline: &Deadline,
) -> Vec<f64> {
    let graph = &*rivals.graph;
    let demand = best.demand;
    let deadline = deadline.fraction(TIME_SHARE).at_least(GRACE);
    let links = 0..demand.link_count as u32;
    let mut cliques = clique_cover_until(graph, &deadline);
    let mut is_covered = vec![false; demand.link_count];
    for &link in cliques.iter().flatten() {
        is_covered[link as usize] = true;
    }
    cliques.extend(links.clone().filter(|&link| !is_covered[link as usize]).map(|link| vec![link]));
    let mut known: BTreeSet<_> = cliques.iter().cloned().collect();
    let mut prices = vec![1.0; cliques.len()];
    let mut step = 0;
    loop {
        let mut weights = vec![0.0; demand.link_count];
        for (clique, price) in cliques.iter().zip(&prices) {
            for &link in clique {
                weights[link as usize] += price;
            }
        }
        let weights = rivals.spread(weights);
        let wishes = demand.wishes(&weights);
        step += 1;
        if step == ROUNDS * STEPS_PER_ROUND || deadline.has_passed() {
            best.offer_bound(&weights, rivals.channels * prices.iter().sum::<f64>());
            return wishes;
        }
        let needs = rivals.spread(demand.needs(&wishes));
        for (clique, price) in cliques.iter().zip(&mut prices) {
            // The floor lets a clique come back when it is overloaded again.
            *price = (*price * load(clique, &needs)).max(1e-6);
        }
        if step % STEPS_PER_ROUND == 0 && step < (ROUNDS - 3) * STEPS_PER_ROUND {
            let seeds = links.clone().into_par_iter().filter(|_| !deadline.has_passed());
            let overloaded: Vec<Vec<u32>> = seeds
                .filter_map(|link| overloaded_clique(graph, &needs, link, &deadline))
                .collect();
            cliques.extend(overloaded.into_iter().filter(|clique| known.insert(clique.clone())));
            prices.resize(cliques.len(), 0.1);
        }
    }
}

fn load(clique: &[u32], needs: &[f64]) -> f64 {
    clique.iter().map(|&link| needs[link as usize]).sum()
}

/// The most loaded of a few greedy cliques through `link`, if it needs more than all the time.
fn overloaded_clique(
    graph: &Graph,
    needs: &[f64],
    link: u32,
    deadline: &Deadline,
) -> Option<Vec<u32>> {
    let mut rivals = graph.neighbors(link).to_vec();
    rivals.sort_by(|&a, &b| needs[b as usize].total_cmp(&needs[a as usize]));
    let grown_from = |&second: &u32| {
        let mut clique = vec![second];
        for &rival in rivals.chunks(256).take_while(|_| !deadline.has_passed()).flatten() {
            if clique.iter().all(|&member| graph.neighbors(member).binary_search(&rival).is_ok()) {
                clique.push(rival);
            }
        }
        clique.push(link);
        clique.sort_unstable();
        clique
    };
    let heaviest = rivals
        .iter()
        .take(8)
        .map(grown_from)
        .max_by(|a, b| load(a, needs).total_cmp(&load(b, needs)));
    heaviest.filter(|clique| load(clique, needs) > 1.002)
}
