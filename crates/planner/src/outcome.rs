//! Routes, and what scheduling them gave.

use std::collections::BTreeMap;

use airtime_conflict::Link;
use airtime_deadline::Deadline;
use airtime_network::RouteSource;
use airtime_radio::{Mbps, NodeId};
use airtime_scheduler::{Objective, Problem, Solution, Status};

/// Paths, and the scheduling problem that they pose.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Routes {
    /// The nodes along each flow of the problem.
    pub paths: Vec<Vec<NodeId>>,
    /// The routers with no path, ascending.
    pub unreachable: Vec<NodeId>,
    /// Where the paths came from.
    pub source: RouteSource,
    /// The F of LP (7), if it was solved.
    pub max_flow: Option<Mbps>,
    /// The links of the paths, and the flows over them.
    pub problem: Problem,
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

/// Routes with their schedule.
pub(crate) struct Outcome {
    pub(crate) routes: Routes,
    pub(crate) solution: Solution,
    /// Links that carry nothing, but whose prices the bound needs.
    pub(crate) idle_links: Vec<(Link, f64)>,
}

impl Outcome {
    pub(crate) fn is_closed(&self) -> bool {
        matches!(self.solution.status, Status::Optimal | Status::WithinGap)
    }

    /// Sets the status from the value and the bound, for a search that `deadline` could have ended.
    pub(crate) fn judge(&mut self, wanted_gap: f64, deadline: &Deadline) {
        let solution = &mut self.solution;
        solution.bound.0 = solution.bound.0.max(solution.value.0);
        (solution.status, solution.stopped_by) =
            Status::judge(solution.gap(), wanted_gap, deadline);
    }
}
