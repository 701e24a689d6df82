//! One problem from start to finish, whatever its model of a slot.

use std::sync::Arc;

use airtime_conflict::{Link, LinkId};
use airtime_radio::{Mbps, NodeId};
use ordered_float::OrderedFloat;

use crate::core::best::{Answer, Best, Scope};
use crate::core::demand::Demand;
use crate::core::frame::{Member, stretched, take_out};
use crate::model::slot_model::SlotModel;
use crate::race::roster::Roster;
use crate::race::search::search;
use crate::verify::schedule::verify;
use crate::workers::worker::Course;
use crate::{Method, Problem, Round, Schedule, ScheduleError, Settings, Slot, Solution, Status};

/// What is known before a search. All its slots are feasible.
#[derive(Default)]
pub(super) struct Start<'a> {
    /// The answer is never worse than this.
    pub(super) schedule: Option<&'a Schedule>,
    /// Slots to go on from in place of that schedule's, with the max-min value that they had.
    pub(super) earlier: Option<(&'a [Slot], Mbps)>,
    /// The weights that an earlier search ended with, if any.
    pub(super) weights: Vec<f64>,
}

/// Also returns the weights that the heuristics ended with, if any.
pub(super) fn solve<S: Roster>(
    model: &S,
    problem: &Problem,
    settings: &Settings,
    start: Start<'_>,
    on_round: &mut dyn FnMut(&Round),
) -> Result<(Solution, Vec<f64>), ScheduleError> {
    let demand = Demand::new(problem, settings.objective);
    let best = model.best(&demand, settings.aim()?, Scope::Whole);
    let course = Course { model, best: &best, settings };
    if settings.method == Method::Paper {
        // It runs as written, and meets what else is known only at its end.
        search(course, on_round)?;
        begin(course, problem, start);
    } else {
        begin(course, problem, start);
        search(course, on_round)?;
    }
    let weights = std::mem::take(&mut best.hints().weights);
    Ok((finish(model, problem, best.into_answer(), settings)?, weights))
}

/// Offers the start, and the bound that needs no search.
pub(super) fn begin<S: SlotModel>(
    Course { model, best, .. }: Course<'_, S>,
    problem: &Problem,
    start: Start<'_>,
) {
    let mut earlier = start.earlier.map(|(slots, value)| (model.frame_of(slots), value.0));
    if let Some(schedule) = start.schedule {
        let frame = model.frame_of(&schedule.slots);
        let value = best.offer_start(frame.clone(), &schedule.flow_rates, problem.demands());
        earlier = earlier.or(Some((frame, value)));
    }
    if let Some((mut frame, value)) = earlier.filter(|(_, value)| *value > 0.0) {
        best.wire_up(&mut frame);
        let mut hints = best.hints();
        hints.earlier = stretched(frame, value.recip());
        hints.earlier_weights = start.weights;
    }
    offer_busiest_node(problem, best);
    let needs = best.demand.unit_needs();
    let need = |wire: &LinkId| OrderedFloat(needs[wire.index()]);
    if let Some(fullest) = problem.wires().max_by_key(need) {
        best.offer_rivals([fullest.index()], 1.0);
    }
}

/// The links at one node share its radios.
fn offer_busiest_node<M: Member>(problem: &Problem, best: &Best<'_, M>) {
    let interference = problem.interference();
    let needs = best.demand.unit_needs();
    let links_at = |node: NodeId| interference.incident(node).iter().map(|link| link.index());
    let load = |node| links_at(node).map(|link| needs[link]).sum::<f64>() / problem.radios_at(node);
    let nodes = (0..interference.signals().node_count() as u32).map(NodeId);
    if let Some((_, node)) = nodes.map(|node| (load(node), node)).max_by(|a, b| a.0.total_cmp(&b.0))
    {
        best.offer_rivals(links_at(node), problem.radios_at(node));
    }
}

/// Verifies the answer of a search that has just ended.
pub(crate) fn finish<S: SlotModel>(
    model: &S,
    problem: &Problem,
    Answer { mut frame, rates, weights, bound, proof, has_settled, .. }: Answer<S::Member>,
    settings: &Settings,
) -> Result<Solution, ScheduleError> {
    let links = problem.interference().links();
    take_out(&mut frame, |link| links[link].is_wired());
    let per_demand = rates.iter().cycle().zip(problem.demands());
    let flow_rates: Vec<Mbps> = per_demand.map(|(rate, demand)| Mbps(rate * demand)).collect();
    let value = settings.objective.value(&flow_rates, problem.demands());
    // Judged first, so that the time that verifying takes cannot pass a stall off as a time limit.
    let (status, stop) = Status::judge(bound / value.0 - 1.0, settings.gap, &settings.deadline);
    let stopped_by = stop.map(|stop| stop.or_settled(has_settled));
    let schedule = Schedule { slots: model.slots_of(frame), flow_rates };
    verify(problem, &schedule)?;
    Ok(Solution {
        status,
        stopped_by,
        schedule,
        value,
        bound: Mbps(bound.max(value.0)),
        prices: prices_of(&weights, links),
        proof: proof.map(Arc::unwrap_or_clone),
    })
}

/// For each Mbps, and adding up to 1.
pub(crate) fn prices_of(weights: &[f64], links: &[Link]) -> Vec<f64> {
    let prices = || weights.iter().zip(links).map(|(weight, link)| weight / link.rate.0);
    let total: f64 = prices().sum();
    prices().map(|price| price / total).collect()
}
