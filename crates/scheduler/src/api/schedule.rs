use std::time::Duration;

use airtime_conflict::Interference;
use airtime_radio::NodeId;

use super::sum;
use crate::core::best::Best;
use crate::core::demand::Demand;
use crate::core::frame::Span;
use crate::model::instance::Instance;
use crate::race::search::{aim, search, slots_of};
use crate::{
    Method, Objective, Problem, Round, Schedule, ScheduleError, Settings, Solution, radios, verify,
};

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
    if settings.objective != Objective::Sum {
        return solve_whole(problem, settings, start, on_round);
    }
    let mut solution =
        sum::solve_part(problem, |part| solve_whole(part, settings, None, on_round))?;
    let total = |schedule: &Schedule| Objective::Sum.value(&schedule.flow_rates, &[]);
    if let Some(start) = start.filter(|start| total(start) > solution.value) {
        solution.schedule = start.clone();
        solution.value = total(start);
        solution.judge(settings.gap, &settings.deadline);
    }
    Ok(solution)
}

fn solve_whole(
    problem: &Problem,
    settings: &Settings,
    start: Option<&Schedule>,
    on_round: &mut dyn FnMut(&Round),
) -> Result<Solution, ScheduleError> {
    if let Some(airspace) = problem.airspace() {
        return radios::solve(problem, airspace, settings, start);
    }
    let demand = Demand::new(problem, settings.objective);
    let best = Best::new(&demand, aim(settings)?);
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
    Solution::of(problem, best.into_answer(), settings, slots_of)
}

fn offer(best: &Best<'_>, problem: &Problem, schedule: &Schedule) {
    let spans = schedule.slots.iter().map(|slot| Span {
        length: slot.share,
        members: slot.links.iter().map(|link| link.0).collect(),
    });
    best.offer_start(spans.collect(), &schedule.flow_rates, problem.demands());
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
