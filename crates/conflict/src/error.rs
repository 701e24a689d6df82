use airtime_radio::{NodeId, RadioError};

use crate::LinkId;

/// Links or radios that do not belong to the network.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum ConflictError {
    #[error("path {path} hops from node {from} to node {to}, which have no link")]
    NoSuchLink { path: usize, from: NodeId, to: NodeId },
    #[error("link {link} ends at node {node}, but there are only {nodes} nodes")]
    UnknownNode { link: LinkId, node: NodeId, nodes: usize },
    #[error("antenna {antenna} is on node {node}, which does not exist")]
    StrayAntenna { antenna: u32, node: NodeId },
    #[error("antenna {antenna} has a direction, but the nodes have no positions")]
    NoDirections { antenna: u32 },
    #[error(transparent)]
    Radio(#[from] RadioError),
}
