use airtime_conflict::{ConflictError, LinkId};
use airtime_radio::{Mbps, NodeId};

/// A network or settings that cannot be simulated.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum SimulationError {
    #[error("there is no flow to simulate")]
    NoFlows,
    #[error("flow {flow} is empty, or names a link that does not exist")]
    BadFlow { flow: usize },
    #[error("there must be one demand for each flow, from 1e-9 to 1e9")]
    BadDemands,
    #[error("link {} has no pair of radios with a rate and a channel", link.0)]
    NoRadios { link: LinkId },
    #[error("slot {slot} has a negative share, or a transmission that is not of its link")]
    BadSlot { slot: usize },
    #[error("there is no slot to run in turn, or the order names one that does not exist")]
    BadFrame,
    #[error("the load is {} Mbps, but must be from 0.000001 to 1,000,000", load.0)]
    BadLoad { load: Mbps },
    #[error("a run of {seconds} seconds is out of range: it must last from 0.001 to 1e9")]
    BadSeconds { seconds: f64 },
    #[error(
        "a packet of {bytes} bytes does not fit a frame of {standard}, which takes 1 to {most}"
    )]
    BadPacket { bytes: u32, most: u32, standard: &'static str },
    #[error("at {rate}, a frame would last over 10 seconds")]
    TooSlow { rate: Mbps },
    #[error("802.15.4 does not contend as 802.11 does, so it can only be simulated in slots")]
    NotWifi,
    #[error("RTS and CTS belong to csma, as slots have no contention")]
    RtsInSlots,
    #[error("the link from node {from} to node {to} hops among channels or radios")]
    LinkHops { from: NodeId, to: NodeId },
    #[error("a radio of node {node} hops among channels")]
    RadioHops { node: NodeId },
    #[error("the policy chose link {}, which does not exist", link.0)]
    StrayChoice { link: LinkId },
    #[error("the policy failed: {reason}")]
    Policy { reason: String },
    #[error("ns-3 cannot run this: {reason}")]
    BeyondNs3 { reason: String },
    #[error(transparent)]
    Conflict(#[from] ConflictError),
}
