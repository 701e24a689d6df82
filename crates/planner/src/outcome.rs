//! Routes, and what scheduling them gave.

use std::collections::BTreeMap;

use airtime_conflict::Link;
use airtime_deadline::Deadline;
use airtime_network::{Flow, RouteSource};
use airtime_radio::{Mbps, NodeId};
use airtime_scheduler::{Objective, Problem, Solution, Solver, Status, Stop};

/// Paths, and the scheduling problem that they pose.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Routes {
    /// The nodes along each flow of the problem.
    pub paths: Vec<Vec<NodeId>>,
    /// The routers that have a demand and no path, ascending.
    pub unreachable: Vec<NodeId>,
    /// Where the paths came from.
    pub source: RouteSource,
    /// The F of LP (7), if it was solved.
    pub max_flow: Option<Mbps>,
    /// The links of the paths and then any [uplinks](airtime_conflict::Airspace::behind), and the flows over them.
    pub problem: Problem,
    /// Ascending.
    pub(crate) gateways: Vec<NodeId>,
}

impl Routes {
    pub(crate) fn links(&self) -> &[Link] {
        self.problem.interference().links()
    }
}

/// The objective of what each router gets in all, from the router and the rate of each flow.
pub fn router_value<R: Ord>(
    objective: Objective,
    routers: impl Iterator<Item = R>,
    rates: &[Mbps],
) -> Mbps {
    let mut totals = BTreeMap::new();
    for (router, rate) in routers.zip(rates) {
        totals.entry(router).or_insert(Mbps(0.0)).0 += rate.0;
    }
    objective.value(&totals.values().copied().collect::<Vec<_>>(), &vec![1.0; totals.len()])
}

/// The objective of what each of `flows` gets in all, from the rates on its paths. Other paths count
/// for nothing.
pub fn traffic_value(
    objective: Objective,
    flows: &[Flow],
    paths: &[Vec<NodeId>],
    rates: &[Mbps],
) -> Mbps {
    let mut totals = vec![Mbps(0.0); flows.len()];
    for (place, rate) in Flow::places_of(flows, paths).into_iter().zip(rates) {
        if let Some(place) = place {
            totals[place].0 += rate.0;
        }
    }
    objective.value(&totals, &flows.iter().map(|flow| flow.demand).collect::<Vec<_>>())
}

/// Routes with their schedule.
#[derive(Clone)]
pub(crate) struct Outcome {
    pub(crate) routes: Routes,
    pub(crate) solution: Solution,
    /// With the slots and prices of that solution, for other routes to start from.
    pub(crate) solver: Solver,
    /// Links that carry nothing, but whose prices the bound needs.
    pub(crate) idle_links: Vec<(Link, f64)>,
}

impl Outcome {
    pub(crate) fn is_closed(&self) -> bool {
        matches!(self.solution.status, Status::Optimal | Status::WithinGap)
    }

    pub(crate) fn or_better(self, other: Self) -> Self {
        if other.solution.value > self.solution.value { other } else { self }
    }

    /// Sets the status after the value or the bound was replaced. A search that ends before `deadline` need
    /// not have stalled, since its parts had deadlines of their own, so the caller gives the `reason`.
    pub(crate) fn conclude(&mut self, wanted_gap: f64, deadline: &Deadline, reason: Stop) {
        self.solution.stopped_by = None;
        self.solution.judge(wanted_gap, deadline);
        if self.solution.stopped_by == Some(Stop::Stall) {
            self.solution.stopped_by = Some(reason);
        }
    }
}
