//! From the libraries' errors to what the command says, and to its exit status.

use std::path::Path;

use airtime::Error;
use airtime::formats::{GuardError, InputError};
use airtime::radio::RadioError;
use airtime::scheduler::ScheduleError;
use airtime::terrain::TerrainError;
use airtime::topology::TopologyError;
use airtime::urban::UrbanError;
use airtime_runner::RunnerError;

/// Flags that do not go together.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(super) struct BadUsage(pub(super) &'static str);

/// An error about what `path` holds, with the flag or the column that mends it.
pub(super) fn about(path: &Path, error: &Error) -> anyhow::Error {
    let hint = match error {
        Error::NoPositions => "; add x,y or lat,lon columns, or give measured signals with --rss",
        Error::NoGateway => "; mark some with 1 in a gateway column, or pass --gateways COUNT",
        Error::SignalsNeeded => "; pass the same file with --rss",
        Error::BuildingsNeeded => "; pass them with --buildings, or their signals with --rss",
        Error::TerrainNeeded { .. } => "; pass it with --terrain, or its signals with --rss",
        Error::NoDegrees => {
            "; give them lat,lon columns, or leave out --terrain for a smooth earth"
        }
        _ => "",
    };
    InputError::new(path, format_args!("{error}{hint}")).into()
}

pub(super) fn exit_status(error: &anyhow::Error) -> u8 {
    let about_the_network = |error: &Error| match error {
        Error::Schedule(error) => {
            matches!(error, ScheduleError::TooManyLinks { .. } | ScheduleError::TooManyRates { .. })
        }
        other => !matches!(
            other,
            Error::Routing(_)
                | Error::Urban(UrbanError::Interrupted)
                | Error::Terrain(TerrainError::Interrupted)
        ),
    };
    let is_bad_input = error.is::<InputError>()
        || error.is::<RadioError>()
        || error.is::<TopologyError>()
        || error.is::<TerrainError>()
        || error.is::<BadUsage>()
        || matches!(error.downcast_ref(), Some(GuardError::Taken(_)))
        || matches!(
            error.downcast_ref(),
            Some(RunnerError::Input(_) | RunnerError::CurvesOfRadios)
        )
        || error.downcast_ref().is_some_and(about_the_network);
    if is_bad_input { 2 } else { 1 }
}
