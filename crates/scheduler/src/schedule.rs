use std::time::Duration;

use airtime_conflict::Interference;
use airtime_radio::{Mbps, NodeId};

use crate::best::{Answer, Best};
use crate::instance::{Demand, Instance, Span};
use crate::search::{first_answer, search, slots_of};
use crate::{Method, Problem, Round, Schedule, ScheduleError, Settings, Solution, Status, verify};

/// Without the conflict graph an answer is poor, so it gets this long even after the deadline.
const GRAPH_GRACE: Duration = Duration::from_millis(50);

/// The best schedule that can be found by the deadline, verified, with a true bound.
///
/// # Errors
/// If the gap is negative, or the problem is too large for the method.
pub fn schedule(problem: &Problem, settings: &Settings) -> Result<Solution, ScheduleError> {
    solve(problem, settings, None, &mut |_| {})
}

/// [`schedule`], whose answer is never worse than `start`. That may be a schedule for another objective.
///
/// # Errors
/// As [`schedule`], and if `start` does not hold for the problem.
pub fn schedule_from(
    problem: &Problem,
    settings: &Settings,
    start: &Schedule,
) -> Result<Solution, ScheduleError> {
    verify(problem, start).map_err(ScheduleError::BadStart)?;
    solve(problem, settings, Some(start), &mut |_| {})
}

/// [`schedule`], which under [`Method::Paper`] also calls `on_round` after each complete round.
pub fn schedule_with_rounds(
    problem: &Problem,
    settings: &Settings,
    mut on_round: impl FnMut(&Round),
) -> Result<Solution, ScheduleError> {
    solve(problem, settings, None, &mut on_round)
}

fn solve(
    problem: &Problem,
    settings: &Settings,
    start: Option<&Schedule>,
    on_round: &mut dyn FnMut(&Round),
) -> Result<Solution, ScheduleError> {
    let settings = &settings.restarted();
    let demand = Demand::new(problem, settings.objective);
    let best = first_answer(&demand, settings.gap)?;
    // The paper's method runs as written, and meets the start only at its end.
    let is_paper = settings.method == Method::Paper;
    start.filter(|_| !is_paper).inspect(|start| offer(&best, problem, start));
    let graph_deadline = settings.deadline.at_least(GRAPH_GRACE);
    if let Some(instance) = Instance::until(problem.interference(), &graph_deadline)? {
        search(&instance, &best, settings, on_round)?;
    }
    if !best.is_closed() {
        offer_busiest_node(&best, problem.interference());
    }
    start.filter(|_| is_paper).inspect(|start| offer(&best, problem, start));
    solution(problem, best.into_answer(), settings)
}

fn offer(best: &Best<'_>, problem: &Problem, schedule: &Schedule) {
    let spans = schedule.slots.iter().map(|slot| Span {
        length: slot.share,
        links: slot.links.iter().map(|link| link.0).collect(),
    });
    let per_demand = schedule.flow_rates.iter().zip(problem.demands()).map(|(rate, d)| rate.0 / d);
    let rates: Vec<f64> = if best.demand.is_max_min() { vec![1.0] } else { per_demand.collect() };
    if rates.iter().all(|&rate| rate > 0.0) && schedule.slots.iter().any(|slot| slot.share > 0.0) {
        best.offer(spans.collect(), &rates);
    }
}

/// The links at one node take turns, which is a bound that needs no conflict graph.
fn offer_busiest_node(best: &Best<'_>, interference: &Interference) {
    let needs = best.demand.needs(&vec![1.0; best.demand.usages.len()]);
    let nodes = (0..interference.signals().node_count() as u32).map(NodeId);
    let load = |node: NodeId| {
        interference.incident(node).iter().map(|link| needs[link.index()]).sum::<f64>()
    };
    if let Some((_, busiest)) =
        nodes.map(|node| (load(node), node)).max_by(|a, b| a.0.total_cmp(&b.0))
    {
        let mut weights = vec![0.0; needs.len()];
        interference.incident(busiest).iter().for_each(|link| weights[link.index()] = 1.0);
        best.offer_bound(&weights, 1.0);
    }
}

fn solution(
    problem: &Problem,
    Answer { frame, rates, weights, bound, .. }: Answer,
    settings: &Settings,
) -> Result<Solution, ScheduleError> {
    let per_demand = rates.iter().cycle().zip(problem.demands());
    let flow_rates = per_demand.map(|(rate, demand)| Mbps(rate * demand)).collect();
    let schedule = Schedule { slots: slots_of(frame), flow_rates };
    let value = settings.objective.value(&schedule.flow_rates, problem.demands());
    // Judged first, so that the time that verifying takes cannot pass a stall off as a time limit.
    let (status, stopped_by) =
        Status::judge(bound / value.0 - 1.0, settings.gap, &settings.deadline);
    verify(problem, &schedule)?;
    let links = problem.interference().links();
    let prices: Vec<f64> = weights.iter().zip(links).map(|(w, link)| w / link.rate.0).collect();
    let total: f64 = prices.iter().sum();
    let prices = prices.into_iter().map(|price| price / total).collect();
    Ok(Solution { status, stopped_by, schedule, value, bound: Mbps(bound.max(value.0)), prices })
}
