use crate::{Mbps, NodeId};

/// A radio, a layout or a measurement that the models cannot take.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum RadioError {
    #[error("{setting} is {value}, but must be between {least} and {most}")]
    OutOfRange { setting: &'static str, value: f64, least: f64, most: f64 },
    #[error("the rate table is empty")]
    NoRates,
    #[error("the rate table lists {speed} twice")]
    RepeatedRate { speed: Mbps },
    #[error("node {node} has a coordinate that is not a number within a million kilometres")]
    BadPosition { node: NodeId },
    #[error("urban signals come from ray tracing, in the crate airtime-urban")]
    NeedsRayTracing,
    #[error("{entries} entries are not one for each pair of {nodes} nodes")]
    TableSize { entries: usize, nodes: usize },
    #[error("a reading names node {node}, but there are only {nodes} nodes")]
    UnknownNode { node: NodeId, nodes: usize },
    #[error("a reading goes from node {node} to itself")]
    ReadingToSelf { node: NodeId },
    #[error("two readings go from node {from} to node {to}")]
    RepeatedReading { from: NodeId, to: NodeId },
    #[error("signals over terrain are for given sites, and come from the crate airtime-terrain")]
    NeedsTerrain,
    #[error("a link, an uplink or a relay is at node {node}, but there are only {nodes} nodes")]
    StrayNode { node: NodeId, nodes: usize },
    #[error("a link goes from node {node} to itself")]
    LinkToSelf { node: NodeId },
    #[error("the link from node {from} to node {to} has two rates")]
    TwoRates { from: NodeId, to: NodeId },
    #[error("a conflict names nodes {from} and {to}, which have no wireless link")]
    UnknownLink { from: NodeId, to: NodeId },
    #[error("{hops} hops bring over 100 million pairs of nodes into conflict; use fewer")]
    TooManyHops { hops: u32 },
}

pub(crate) fn check_range(
    setting: &'static str,
    value: f64,
    least: f64,
    most: f64,
) -> Result<(), RadioError> {
    if (least..=most).contains(&value) {
        Ok(())
    } else {
        Err(RadioError::OutOfRange { setting, value, least, most })
    }
}
