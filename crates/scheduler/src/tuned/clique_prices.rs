//! Proportional fairness with only the rule that a clique's links share the time.
//!
//! Put a toll on each clique, and let a link's weight be the sum of the tolls on it. A feasible set
//! meets each clique once at most, so it weighs no more than all the tolls: that is a true bound.
//! Multiplying each toll by its clique's load, again and again, lowers the bound to its least.

use airtime_mwis::clique_cover;

use crate::Deadline;
use crate::best::Best;
use crate::instance::Instance;

const ITERATIONS: usize = 1000;
const TIME_SHARE: f64 = 0.1;

/// Offers the bound, and returns the flow rates of the relaxation.
pub(crate) fn relax(instance: &Instance, best: &Best<'_>, deadline: &Deadline) -> Vec<f64> {
    let deadline = deadline.fraction(TIME_SHARE);
    let links = 0..instance.link_count() as u32;
    let lone =
        links.filter(|&link| instance.graph.neighbors(link).is_empty()).map(|link| vec![link]);
    let cliques: Vec<Vec<u32>> = clique_cover(&instance.graph).into_iter().chain(lone).collect();
    let mut tolls = vec![1.0; cliques.len()];
    let mut iteration = 0;
    loop {
        let mut weights = vec![0.0; instance.link_count()];
        for (clique, toll) in cliques.iter().zip(&tolls) {
            clique.iter().for_each(|&link| weights[link as usize] += toll);
        }
        let rates: Vec<f64> = best.demand.costs(&weights).into_iter().map(f64::recip).collect();
        iteration += 1;
        if iteration == ITERATIONS || deadline.has_passed() {
            best.offer_bound(&weights, tolls.iter().sum());
            return rates;
        }
        let needs = best.demand.needs(&rates);
        for (clique, toll) in cliques.iter().zip(&mut tolls) {
            // The floor keeps clear of subnormal numbers, which are slow.
            *toll =
                (*toll * clique.iter().map(|&link| needs[link as usize]).sum::<f64>()).max(1e-30);
        }
    }
}
