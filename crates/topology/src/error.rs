use airtime_radio::{Mbps, RadioError};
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
