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
    #[error("antenna {antenna} aims at its own node, or at one that does not exist")]
    BadAim { antenna: u32 },
    #[error("the antennas have more than {limit} kinds of radio")]
    TooManyKinds { limit: usize },
    #[error("a graph has no signals, so its radios can have no antennas or choices")]
    GraphHasNoRadios,
    /// Each fault has the place of its link in the build.
    #[error("{} of the links cannot exist{}", faults.len(), first_of(faults))]
    BadLinks { faults: Vec<(usize, LinkFault)> },
}

/// Why a listed link cannot exist.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum LinkFault {
    #[error("it joins a node to itself")]
    ToItself,
    #[error("it names a radio that is not at that end")]
    StrayRadio,
    #[error("its radios differ in band, width or channel, or have no rate in common")]
    NotTunedAlike,
    #[error("antenna {antenna} has all its {} peers already", peers.len())]
    TooManyPeers { antenna: u32, peers: Vec<NodeId> },
}

fn first_of(faults: &[(usize, LinkFault)]) -> String {
    faults.first().map_or(String::new(), |(link, fault)| format!("; link {link} because {fault}"))
}
