//! Gateways with their plan.

use airtime_radio::{Mbps, NodeId};
use airtime_topology::Sites;

use crate::error::PlanError;
use crate::outcome::Outcome;

/// What some gateways give.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Service {
    /// The objective's value under a verified schedule.
    pub value: Mbps,
    /// How many routers have flows.
    pub served: usize,
    /// How many have no path.
    pub unreachable: usize,
}

/// Gateways, ascending, and their plan.
pub(crate) struct Sited {
    pub(crate) gateways: Vec<NodeId>,
    pub(crate) outcome: Outcome,
}

impl Sited {
    /// Without the fixed gateways.
    pub(super) fn chosen(&self, sites: &Sites) -> Vec<NodeId> {
        self.gateways.iter().copied().filter(|&gateway| sites.is_open(gateway)).collect()
    }

    pub(super) fn value(&self) -> Mbps {
        self.outcome.solution.value
    }

    pub(super) fn serves_all_of(&self, other: &Self) -> bool {
        let left_out = &other.outcome.routes.unreachable;
        self.outcome.routes.unreachable.iter().all(|router| left_out.binary_search(router).is_ok())
    }

    pub(super) fn service(&self) -> Service {
        let routes = &self.outcome.routes;
        let ends = routes.paths.iter().flat_map(|path| path.first().into_iter().chain(path.last()));
        let mut routers: Vec<_> =
            ends.filter(|end| self.gateways.binary_search(end).is_err()).collect();
        routers.sort_unstable();
        routers.dedup();
        Service {
            value: self.value(),
            served: routers.len(),
            unreachable: routes.unreachable.len(),
        }
    }
}

/// `None` in place of the errors which say that some gateways have nobody to serve.
pub(super) fn unless_unserved<T>(planned: Result<T, PlanError>) -> Result<Option<T>, PlanError> {
    match planned {
        Err(PlanError::NoGateway | PlanError::NoDemand | PlanError::NothingReachable { .. }) => {
            Ok(None)
        }
        other => other.map(Some),
    }
}
