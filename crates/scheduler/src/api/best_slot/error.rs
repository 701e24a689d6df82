use airtime_radio::{Dbm, RadioError};

/// A slot that cannot be sought.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum SlotError {
    #[error(
        "there are {links} weights, so the signals must be {links} x {links}, but they number {signals}"
    )]
    Shape { links: usize, signals: usize },
    #[error("link {link} has the weight {weight}, which is not a number from -1e200 to 1e200")]
    BadWeight { link: usize, weight: f64 },
    #[error("link {link} hears link {source_link} at {signal}, which is no signal in dBm")]
    BadSignal { link: usize, source_link: usize, signal: Dbm },
    #[error("the radio has {rates} rates, and here the limit is {limit}")]
    TooManyRates { rates: usize, limit: usize },
    #[error("the slot failed its check at link {link}, which is a bug in Airtime")]
    Unverified { link: u32 },
    #[error(transparent)]
    Radio(#[from] RadioError),
}
