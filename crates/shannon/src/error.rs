/// A slot that cannot be sought.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum ShannonError {
    #[error("{links} weights need {links} x {links} signals, but there are {signals}")]
    Shape { links: usize, signals: usize },
    #[error("link {link} has the weight {weight:?}, but weights must be from 0 to 1e200")]
    BadWeight { link: usize, weight: f64 },
    #[error("link {link} hears link {source_link} at {dbm:?} dBm, which no signal can be")]
    BadSignal { link: usize, source_link: usize, dbm: f64 },
    #[error("the noise is {dbm:?} dBm, but must be from -300 to 200")]
    BadNoise { dbm: f64 },
    #[error("the gap to capacity is {db:?} dB, but must be from 0 to 100")]
    BadGap { db: f64 },
    #[error("the tolerance is {tolerance:?}, but must be zero or more")]
    BadTolerance { tolerance: f64 },
}
