//! The greatest sum of rates needs only a few of the flows.
//!
//! A flow that crosses all the links of one with a single wireless hop can hand its rate to that one, and
//! its path is never the cheaper. Under gateways, that leaves one flow for each link out of them.

use airtime_conflict::LinkId;
use airtime_radio::Mbps;

use super::one_slot::solve_in_turns;
use crate::{Problem, ScheduleError, Settings, Solution};

/// Solves the part of `problem` that matters by `solve`, and returns its answer for the whole. `solve` also
/// gets the links of `problem` that the part has.
pub(crate) fn solve_part(
    problem: &Problem,
    settings: &Settings,
    mut solve: impl FnMut(&Problem, &[LinkId], &Settings) -> Result<Solution, ScheduleError>,
) -> Result<Solution, ScheduleError> {
    let all = problem.interference().links();
    let link_count = all.len();
    let is_wired = |link: &LinkId| all[link.index()].is_wired();
    let mut lone_flow: Vec<Option<usize>> = vec![None; link_count];
    for (flow, path) in problem.flows().iter().enumerate() {
        let mut wireless = path.iter().filter(|link| !is_wired(link));
        if let (Some(link), None) = (wireless.next(), wireless.next()) {
            let lone = lone_flow[link.index()].get_or_insert(flow);
            *lone = if path.len() < problem.flows()[*lone].len() { flow } else { *lone };
        }
    }
    let is_kept = |&flow: &usize| {
        let path = &problem.flows()[flow];
        let is_within = |lone: usize| problem.flows()[lone].iter().all(|link| path.contains(link));
        !path
            .iter()
            .filter_map(|link| lone_flow[link.index()])
            .any(|lone| lone != flow && is_within(lone))
    };
    let flows: Vec<usize> = (0..problem.flows().len()).filter(is_kept).collect();
    let mut links: Vec<LinkId> =
        flows.iter().flat_map(|&flow| &problem.flows()[flow]).copied().collect();
    links.sort_unstable();
    links.dedup();
    let local = |link: &LinkId| LinkId(links.partition_point(|kept| kept < link) as u32);
    let paths = flows.iter().map(|&flow| problem.flows()[flow].iter().map(local).collect());
    let part = &problem.among(&links, paths.collect())?;
    let mut solution = solve_in_turns(part, settings, |settings| solve(part, &links, settings))?;

    for link in solution.schedule.slots.iter_mut().flat_map(|slot| &mut slot.links) {
        *link = links[link.index()];
    }
    for link in solution.proof.iter_mut().flat_map(|proof| &mut proof.links) {
        *link = links[link.index()];
    }
    let rates = std::mem::replace(
        &mut solution.schedule.flow_rates,
        vec![Mbps(0.0); problem.flows().len()],
    );
    for (&flow, rate) in flows.iter().zip(rates) {
        solution.schedule.flow_rates[flow] = rate;
    }
    let prices = std::mem::replace(&mut solution.prices, vec![0.0; link_count]);
    for (link, price) in links.iter().zip(prices) {
        solution.prices[link.index()] = price;
    }
    Ok(solution)
}
