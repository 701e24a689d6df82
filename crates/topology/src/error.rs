use airtime_radio::{Mbps, NodeId, RadioError};
use airtime_urban::UrbanError;

/// A network that cannot be made.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum TopologyError {
    #[error("the number of {what} is {count}, but must be between {least} and {most}")]
    BadCount { what: &'static str, count: usize, least: usize, most: usize },
    #[error("the radio has no rate of {rate}; choose one of {known:?}")]
    UnknownRate { rate: Mbps, known: Vec<f64> },
    #[error(
        "growth reached only {reached} of {wanted} nodes; ask for fewer, or allow more neighbours"
    )]
    Stuck { reached: usize, wanted: usize },
    #[error(transparent)]
    Radio(#[from] RadioError),
    #[error(transparent)]
    Urban(#[from] UrbanError),
    #[error("{wanted} gateways are wanted, but the sites where one may go number {open}")]
    TooFewSites { wanted: usize, open: usize },
    #[error("node {site} is named as a site, but there are only {nodes} nodes")]
    UnknownSite { site: NodeId, nodes: usize },
    #[error(
        "networks are not grown over terrain; grow one under two-ray, and schedule that over terrain"
    )]
    OverTerrain,
}

pub(crate) fn check_count(
    what: &'static str,
    count: usize,
    least: usize,
    most: usize,
) -> Result<(), TopologyError> {
    if (least..=most).contains(&count) {
        Ok(())
    } else {
        Err(TopologyError::BadCount { what, count, least, most })
    }
}
