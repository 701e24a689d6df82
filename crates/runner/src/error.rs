use airtime_formats::{InputError, OutputError};

/// A sweep that cannot go on. A job that fails is no error: it is recorded.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum RunnerError {
    #[error(transparent)]
    Input(#[from] InputError),
    #[error(transparent)]
    Output(#[from] OutputError),
    #[error("Slurm did not take the sweep: {reason}")]
    Slurm { reason: String },
    #[error("cannot start threads: {reason}")]
    Threads { reason: String },
    #[error(
        "timing curves choose their own radios; leave out rates, backoff_db, channels, radios, mac, objective, routing, interference and radio"
    )]
    CurvesOfRadios,
    #[error("{job} could not be exported: {reason}")]
    Export { job: String, reason: String },
}
