use airtime_conflict::ConflictError;
use airtime_radio::NodeId;
use airtime_simulator::SimulationError;

use crate::unserved::Unserved;

/// A network for which there is no plan.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum BlueprintError {
    #[error(
        "the efficiency is {efficiency}, and must be a share of the raw rate: above 0, and at most 1"
    )]
    BadEfficiency { efficiency: f64 },
    #[error("the radios have more than {limit} different channels to choose from")]
    TooManyChannels { limit: usize },
    #[error("none of the listed channels is in the band of a radio at node {node}")]
    NoChannel { node: NodeId },
    #[error("node {node} does not exist")]
    StrayNode { node: NodeId },
    #[error("the network has no gateway")]
    NoGateway,
    #[error("no node has a demand, so there is nothing to plan")]
    NoDemand,
    #[error("flow {flow} has no hop, or a demand that is not from 1e-9 to 1e9")]
    BadFlow { flow: usize },
    #[error("there is no link from node {from} to node {to}")]
    NoLink { from: NodeId, to: NodeId },
    #[error("a route passes through node {node}, which is no relay")]
    NoRelay { node: NodeId },
    #[error("the routes give node {node} {} peers, and its radios take {most}", peers.len())]
    TooManyPeers { node: NodeId, peers: Vec<NodeId>, most: usize },
    #[error(
        "no radios and channels were found for the link from node {from} to node {to}, beside the other links of the routes"
    )]
    Unbuildable { from: NodeId, to: NodeId },
    /// With what one router lacks.
    #[error("no flow can be served, such as that of node {}", .0.node)]
    NothingServed(Unserved),
    #[error("only wires with no limit carry the traffic, so the value has no limit either")]
    Unlimited,
    /// A plan that breaks a rule. If a search gave it, that is a bug.
    #[error(transparent)]
    Unsound(#[from] Flaw),
    #[error(transparent)]
    Conflict(#[from] ConflictError),
    #[error(transparent)]
    Simulation(#[from] SimulationError),
}

/// The rule that a plan breaks. Radios and links are named by their places in it.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum Flaw {
    #[error("radio {radio} has no channel, or no name of its own at its node")]
    Unsettled { radio: usize },
    #[error("radio {radio} has no link")]
    Idle { radio: usize },
    #[error("radios {one} and {other} are at one node, and their channels overlap")]
    Overlap { one: usize, other: usize },
    #[error("radio {radio} has one peer, and does not point at it")]
    Misaimed { radio: usize },
    #[error(
        "radios {one} and {other} are linked, and both have other peers, so their cell is no star"
    )]
    NoStar { one: usize, other: usize },
    #[error("radio {radio} is none of those at hand, or is set as that one may not be")]
    NotAtHand { radio: usize },
    #[error("link {link} is none of those that may be built")]
    NotAllowed { link: usize },
    #[error("link {link} does not name a radio at each end, or joins two nodes that another joins")]
    BadLink { link: usize },
    #[error(
        "route {route} has a hop that is no link, visits a node twice, or passes one that is no relay"
    )]
    BadRoute { route: usize },
}
