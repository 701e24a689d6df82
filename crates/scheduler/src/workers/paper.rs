//! Algorithm 1: solve the master problem, find the heaviest set at its prices, add it, and repeat.
//!
//! We stop on the proven bound in place of the paper's two tests. The first sets are a greedy cover
//! of the links, and each priced set is filled up with links of price zero, which leaves it heaviest.
//! Those with the least airtime to spare go first, as they would be the next to get a price. That
//! saves up to two rounds in three.

use std::time::Instant;

use airtime_radio::Mbps;

use super::worker::Course;
use crate::core::frame::Span;
use crate::core::policy::GRACE;
use crate::master::simplex::Master;
use crate::model::shares::Shares;
use crate::model::slot_model::SlotModel;
use crate::price::top_rates::IlpPricer;
use crate::price::working_set::WorkingSet;
use crate::{Deadline, Round, ScheduleError};

/// Only for radios with no choices.
pub(crate) fn solve<S: SlotModel>(
    course: Course<'_, S>,
    on_round: &mut dyn FnMut(&Round),
) -> Result<(), ScheduleError> {
    let best = course.best;
    let deadline = &course.settings.deadline;
    let Some(list) = course.shortlist(&deadline.at_least(GRACE)) else { return Ok(()) };
    let Some(shares) = list.shares(deadline)? else { return Ok(()) };
    let Some(cover) = greedy_cover(shares, deadline) else { return Ok(()) };
    let span = |links: Vec<u32>| Span { length: 1.0, members: list.members(&links) };
    let mut master =
        Master::new(best.demand, &cover.into_iter().map(span).collect::<Vec<_>>(), 1.0)?;
    let mut pricer = IlpPricer::new(&list.instance, deadline)?;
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

        let plenty = optimum.plenty(best.demand);
        let mut order: Vec<u32> = (0..plenty.len() as u32).collect();
        order.sort_by(|&a, &b| plenty[a as usize].total_cmp(&plenty[b as usize]));
        let improves = optimum.is_improved_by(&list.members(&priced.links));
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
            let filled = WorkingSet::of(shares, &priced.links).filled(shares, &order);
            master.add_sets([list.members(&filled)])?;
        } else if optimum.is_rough {
            accuracy /= 10.0;
        } else {
            break;
        }
    }
    Ok(())
}

/// Maximal sets that between them hold every link.
fn greedy_cover(shares: &Shares, deadline: &Deadline) -> Option<Vec<Vec<u32>>> {
    let mut covered = vec![false; shares.len()];
    let mut order: Vec<u32> = (0..shares.len() as u32).collect();
    let mut cover = Vec::new();
    while covered.contains(&false) {
        if deadline.has_passed() {
            return None;
        }
        order.sort_by_key(|&link| covered[link as usize]);
        let links = WorkingSet::default().filled(shares, &order);
        for &link in &links {
            covered[link as usize] = true;
        }
        cover.push(links);
    }
    Some(cover)
}
