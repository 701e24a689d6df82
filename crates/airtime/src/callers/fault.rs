use airtime_formats::{GuardError, InputError, OutputError};
use airtime_radio::RadioError;
use airtime_runner::RunnerError;
use airtime_topology::TopologyError;

use crate::error::Error;
use crate::request::RequestError;

/// Who can mend an error.
#[derive(Debug)]
pub enum Fault<'a> {
    /// The options or the input are bad.
    Input,
    /// A file cannot be written.
    Output(&'a OutputError),
    /// Anything else.
    Other,
}

/// What kind of error a command gave.
pub fn fault(error: &anyhow::Error) -> Fault<'_> {
    let is_bad_input = error.is::<InputError>()
        || error.is::<RadioError>()
        || error.is::<TopologyError>()
        || error.downcast_ref().is_some_and(Error::is_bad_input)
        || error.downcast_ref().is_some_and(RequestError::is_bad_input)
        || matches!(error.downcast_ref(), Some(GuardError::Taken(_)))
        || matches!(
            error.downcast_ref(),
            Some(RunnerError::Input(_) | RunnerError::CurvesOfRadios)
        );
    match (error.downcast_ref(), error.downcast_ref()) {
        (Some(output), _) | (_, Some(GuardError::Unwritable(output))) => Fault::Output(output),
        _ if is_bad_input => Fault::Input,
        _ => Fault::Other,
    }
}
