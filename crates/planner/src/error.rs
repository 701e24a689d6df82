use airtime_conflict::ConflictError;
use airtime_radio::{Dbm, NodeId};
use airtime_routing::RoutingError;
use airtime_scheduler::ScheduleError;
use airtime_topology::TopologyError;

/// A network that cannot be planned.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum PlanError {
    #[error("the network has no gateway")]
    NoGateway,
    #[error("every node is a gateway, so there is nothing to schedule")]
    NoRouter,
    #[error("no router can be reached from a gateway: a link needs a signal above {threshold}")]
    NothingReachable { threshold: Dbm },
    #[error("every demand is 0, so there is nothing to schedule")]
    NoDemand,
    #[error("there is no path from node {from} to node {to}")]
    NoPath { from: NodeId, to: NodeId },
    #[error(transparent)]
    Topology(#[from] TopologyError),
    #[error(transparent)]
    Conflict(#[from] ConflictError),
    #[error(transparent)]
    Routing(#[from] RoutingError),
    #[error(transparent)]
    Schedule(#[from] ScheduleError),
    #[error(
        "gateways change nothing where the routes or the pairs are given, so none can be placed for throughput or added"
    )]
    GatewaysChangeNothing,
    #[error(
        "only wires with no limit lie between node {from} and node {to}, so the value has none either"
    )]
    Unlimited { from: NodeId, to: NodeId },
    #[error("route {route} passes through node {node}, which is no relay")]
    NoRelay { route: usize, node: NodeId },
}

/// `None` if the routing LP failed, as it can over rates that are very far apart. Other routes still stand.
pub(crate) fn unless_lp_failed<T>(outcome: Result<T, PlanError>) -> Result<Option<T>, PlanError> {
    match outcome {
        Err(PlanError::Routing(cause @ RoutingError::Lp(_))) => {
            tracing::warn!("{cause}; the search goes on without it");
            Ok(None)
        }
        other => other.map(Some),
    }
}
