use airtime_conflict::ConflictError;
use airtime_lp::LpError;
use airtime_radio::NodeId;

/// A network that cannot be routed.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum RoutingError {
    #[error("the network has no gateway")]
    NoGateway,
    #[error("no router can be reached from a gateway")]
    NothingReachable,
    #[error("gateway {node} is not one of the {nodes} nodes")]
    UnknownGateway { node: NodeId, nodes: usize },
    #[error("flow {flow} needs two different ends among the nodes, and a demand from 1e-9 to 1e9")]
    BadFlow { flow: usize },
    #[error("time ran out, or was cut short, before each pair of nodes had a path")]
    OutOfTime,
    #[error(transparent)]
    Conflict(#[from] ConflictError),
    #[error("the routing LP failed: {0}")]
    Lp(#[from] LpError),
}

pub(crate) fn check_gateways(gateways: &[NodeId], nodes: usize) -> Result<(), RoutingError> {
    let &last = gateways.iter().max().ok_or(RoutingError::NoGateway)?;
    if last.index() < nodes {
        Ok(())
    } else {
        Err(RoutingError::UnknownGateway { node: last, nodes })
    }
}
