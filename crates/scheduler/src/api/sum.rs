//! The greatest sum of rates needs only a few of the flows.
//!
//! A flow that crosses all the links of one with a single wireless hop can hand its rate to that one, and
//! its path is never the cheaper. Under gateways, that leaves one flow for each link out of them.
//!
//! If only single hops are left, the optimum is the heaviest slot at equal prices. The search of `best_slot` finds
//! that far sooner among scattered links, and the general one where many links share each node, so they take turns.

use std::iter::{once, successors};
use std::time::Duration;

use airtime_conflict::LinkId;
use airtime_radio::Mbps;

use super::best_slot::of_problem::PricedLinks;
use crate::verify::schedule::verify;
use crate::{
    BoundCheck, Deadline, Method, Problem, Schedule, ScheduleError, Settings, Solution, Status,
};

/// Each search starts afresh in each turn, so the turns grow quickly.
const FIRST_TURN: Duration = Duration::from_millis(500);
const TURN_GROWTH: u32 = 4;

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
    let is_one_slot =
        settings.method == Method::Auto && part.flows().iter().all(|path| path.len() == 1);
    let priced = is_one_slot.then(|| PricedLinks::new(part, &vec![1.0; links.len()])).flatten();
    let mut general = |settings: &Settings| solve(part, &links, settings);
    let mut solution = match priced {
        Some(priced) => solve_in_turns(part, &priced, settings, general)?,
        None => general(settings)?,
    };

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

/// The check of a bound on the sum, by both searches. No slot may outweigh `limit` at the `prices`.
pub(super) fn check_in_turns(
    problem: &Problem,
    prices: &[f64],
    limit: f64,
    deadline: &Deadline,
    general: impl Fn(&Deadline) -> Result<BoundCheck, ScheduleError>,
) -> Result<BoundCheck, ScheduleError> {
    let Some(priced) = PricedLinks::new(problem, prices) else { return general(deadline) };
    // Once a slot is too heavy, nothing is left to prove.
    let enough = |weight: f64| if weight > limit { f64::INFINITY } else { limit };
    let proves = |turn: Deadline| priced.heaviest(enough, &turn).1 <= limit;
    for length in turns(deadline) {
        if proves(deadline.within(length)) {
            return Ok(BoundCheck::Proved);
        }
        match general(&deadline.within(length))? {
            BoundCheck::Undecided => {}
            verdict => return Ok(verdict),
        }
    }
    if proves(deadline.fraction(0.5)) { Ok(BoundCheck::Proved) } else { general(deadline) }
}

/// The best schedule and the best bound of both searches. That with the lower bound gets the last of the time.
fn solve_in_turns(
    problem: &Problem,
    priced: &PricedLinks,
    settings: &Settings,
    mut general: impl FnMut(&Settings) -> Result<Solution, ScheduleError>,
) -> Result<Solution, ScheduleError> {
    let whole = &settings.deadline;
    let mut run = |is_general: bool, deadline: Deadline| {
        let settings = &Settings { deadline, ..settings.clone() };
        if is_general { general(settings) } else { one_slot(problem, priced, settings) }
    };
    let mut turns = turns(whole).flat_map(|length| [(false, length), (true, length)]);
    let first = turns.next().map_or(Duration::ZERO, |(_, length)| length);
    let mut best = run(false, whole.within(first))?;
    let mut general_leads = false;
    while best.stopped_by.is_some() && !whole.has_passed() {
        let turn = turns.next();
        let (is_general, length) = turn.unwrap_or((general_leads, Duration::MAX));
        let found = run(is_general, whole.within(length))?;
        if found.value > best.value {
            (best.schedule, best.value) = (found.schedule, found.value);
        }
        if found.bound < best.bound {
            (best.bound, best.prices, best.proof) = (found.bound, found.prices, found.proof);
            general_leads = is_general;
        }
        best.stopped_by = found.stopped_by;
        best.judge(settings.gap, whole);
        if turn.is_none() {
            break;
        }
    }
    Ok(best)
}

/// How long each search gets in each round, while that leaves most of the time for a last one.
fn turns(deadline: &Deadline) -> impl Iterator<Item = Duration> {
    let left = || deadline.remaining().unwrap_or(Duration::MAX);
    let first = FIRST_TURN.min(left() / 6);
    let later = successors(Some(first), |length| length.checked_mul(TURN_GROWTH)).skip(1);
    once(first)
        .chain(later.take_while(move |&length| length < left() / 6 && !deadline.has_passed()))
}

/// For a problem in which each link has one flow, which crosses no other.
fn one_slot(
    problem: &Problem,
    priced: &PricedLinks,
    settings: &Settings,
) -> Result<Solution, ScheduleError> {
    let gap = settings.aim()?;
    let (slot, bound) = priced.heaviest(|weight| weight * (1.0 + gap), &settings.deadline);
    let links = problem.interference().links();
    let mut carried = vec![Mbps(0.0); links.len()];
    slot.rates(links).for_each(|(link, rate)| carried[link.index()].0 += rate.0);
    let flow_rates: Vec<Mbps> =
        problem.flows().iter().map(|path| carried[path[0].index()]).collect();
    let value = settings.objective.value(&flow_rates, problem.demands());
    let (status, stopped_by) =
        Status::judge(bound / value.0 - 1.0, settings.gap, &settings.deadline);
    let schedule = Schedule::new(vec![slot], flow_rates);
    verify(problem, &schedule)?;
    let prices = vec![1.0 / links.len() as f64; links.len()];
    let bound = Mbps(bound.max(value.0));
    Ok(Solution { status, stopped_by, schedule, value, bound, prices, proof: None })
}
