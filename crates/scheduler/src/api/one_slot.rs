//! Where each flow is a single hop, the greatest sum is the heaviest slot at equal prices.
//!
//! The search of `best_slot` often proves that far sooner than the general one, but not always. So they take turns.

use std::iter::{once, successors};
use std::time::Duration;

use airtime_radio::Mbps;

use super::best_slot::of_problem::PricedLinks;
use crate::verify::schedule::verify;
use crate::{
    BoundCheck, Deadline, Method, Problem, Schedule, ScheduleError, Settings, Solution, Status,
};

/// Each search starts afresh in each turn, so the turns grow quickly.
const FIRST_TURN: Duration = Duration::from_millis(500);
const TURN_GROWTH: u32 = 4;
/// A narrower gap saves next to no work, so the optimum is sought instead.
const USEFUL_GAP: f64 = 0.002;

/// The best schedule and the best bound of both searches. That with the lower bound gets the last of the time.
/// No two flows may be the same. A problem that is not one slot is left to the `general` search.
pub(super) fn solve_in_turns(
    problem: &Problem,
    settings: &Settings,
    mut general: impl FnMut(&Settings) -> Result<Solution, ScheduleError>,
) -> Result<Solution, ScheduleError> {
    let is_one_slot =
        settings.method == Method::Auto && problem.flows().iter().all(|path| path.len() == 1);
    let prices = vec![1.0; problem.interference().links().len()];
    let Some(priced) = &is_one_slot.then(|| PricedLinks::new(problem, &prices)).flatten() else {
        return general(settings);
    };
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
    let gap = Some(settings.aim()?).filter(|&gap| gap >= USEFUL_GAP).unwrap_or(0.0);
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
