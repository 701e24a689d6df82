//! Algorithm 1: solve the master problem, find the heaviest set at its prices, add it, and repeat.
//!
//! We stop on the proven bound in place of the paper's two tests. The first sets are a greedy cover
//! of the links, and each priced set is filled up with links of price zero, which leaves it heaviest.
//! Those with the least airtime to spare go first, as they would be the next to get a price. That
//! saves up to two rounds in three.

use std::time::Instant;

use airtime_radio::Mbps;

use crate::core::best::Best;
use crate::core::demand::Demand;
use crate::core::frame::Span;
use crate::master::simplex::{Master, Optimum};
use crate::model::instance::Instance;
use crate::model::shares::Shares;
use crate::price::top_rates::IlpPricer;
use crate::price::working_set::WorkingSet;
use crate::{Deadline, Round, ScheduleError};

pub(crate) fn solve(
    instance: &Instance,
    best: &Best<'_>,
    deadline: &Deadline,
    on_round: &mut dyn FnMut(&Round),
) -> Result<(), ScheduleError> {
    let Some(shares) = Shares::until(instance, deadline)? else { return Ok(()) };
    let Some(cover) = greedy_cover(&shares, deadline) else { return Ok(()) };
    let mut master = Master::new(best.demand, &cover)?;
    let mut pricer = IlpPricer::new(instance, deadline)?;
    let mut accuracy: f64 = 1e-2;

    while !best.is_closed() && !deadline.has_passed() {
        let started = Instant::now();
        accuracy = accuracy.min(best.gap() / 10.0);
        let Some(optimum) = master.solve(accuracy, deadline)? else { break };
        let master_time = started.elapsed();
        best.offer(optimum.frame.clone(), &optimum.rates);

        let started = Instant::now();
        let priced = pricer.solve(&optimum.weights, 0.0, deadline)?;
        let pricing_time = started.elapsed();
        best.offer_bound(&optimum.weights, priced.bound);
        if deadline.has_passed() {
            break;
        }

        let order = scarcest_first(best.demand, &optimum);
        let improves = optimum.is_improved_by(&priced.links);
        on_round(&Round {
            value: Mbps(best.value()),
            bound: Mbps(best.bound()),
            weights: optimum.weights,
            heaviest: priced.weight,
            master_time,
            pricing_time,
            simplex_iterations: optimum.iterations,
            search_nodes: priced.search_nodes,
            cuts: priced.cuts,
        });
        if improves {
            master.add_sets([WorkingSet::of(&shares, &priced.links).filled(&shares, &order)])?;
        } else if optimum.is_rough {
            accuracy /= 10.0;
        } else {
            break;
        }
    }
    Ok(())
}

/// The links, by the airtime that they get over what they need.
fn scarcest_first(demand: &Demand, optimum: &Optimum) -> Vec<u32> {
    let needs = demand.needs(&optimum.rates);
    let airtimes = demand.airtime_in(&optimum.frame);
    let plenty = |link: u32| match needs[link as usize] {
        0.0 => f64::INFINITY,
        need => airtimes[link as usize] / need,
    };
    let mut links: Vec<u32> = (0..needs.len() as u32).collect();
    links.sort_by(|&a, &b| plenty(a).total_cmp(&plenty(b)));
    links
}

/// Maximal sets that between them hold every link.
fn greedy_cover(shares: &Shares, deadline: &Deadline) -> Option<Vec<Span>> {
    let mut covered = vec![false; shares.link_count()];
    let mut order: Vec<u32> = (0..shares.link_count() as u32).collect();
    let mut cover = Vec::new();
    while covered.contains(&false) {
        if deadline.has_passed() {
            return None;
        }
        order.sort_by_key(|&link| covered[link as usize]);
        let links = WorkingSet::default().filled(shares, &order);
        links.iter().for_each(|&link| covered[link as usize] = true);
        cover.push(Span { length: 1.0, members: links });
    }
    Some(cover)
}
