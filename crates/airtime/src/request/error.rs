use std::fmt;
use std::path::{Path, PathBuf};

use airtime_simulator::SimulationError;

use super::spelling::Spelling;
use crate::error::Error;

/// A request with no answer.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RequestError {
    /// What is wrong.
    pub cause: Error,
    /// The input that it is about, unless the cause names one itself.
    pub input: Option<PathBuf>,
    /// What would mend it, as the end of the message.
    pub(super) hint: String,
}

impl RequestError {
    /// Whether the request or its inputs are at fault, and not Airtime or an interrupt.
    pub fn is_bad_input(&self) -> bool {
        self.input.is_some() || self.cause.is_bad_input()
    }

    /// An error about what `input` holds, with the field or the column that mends it.
    pub(crate) fn about(input: &Path, cause: Error, spelling: Spelling) -> Self {
        let hint = match cause {
            Error::NoPositions => {
                "; add x,y or lat,lon columns, or give measured signals with `rss`"
            }
            Error::NoGateway => "; mark some with 1 in a gateway column, or pass `gateways` COUNT",
            Error::SignalsNeeded => "; pass the same file with `rss`",
            Error::BuildingsNeeded => "; pass them with `buildings`, or their signals with `rss`",
            Error::TerrainNeeded { .. } => "; pass it with `terrain`, or its signals with `rss`",
            Error::NoDegrees => {
                "; give them lat,lon columns, or leave out `terrain` for a smooth earth"
            }
            Error::Hopping { .. } => {
                "; run that with `mac` frame, or fix each radio's channel, as \"airtime plan\" and the channel column of `antennas` do"
            }
            Error::Simulation(SimulationError::BadPacket { .. }) => "; set `packet_bytes`",
            Error::Simulation(SimulationError::NotWifi) => "; choose another `mac`",
            _ => "",
        };
        Self { cause, input: Some(input.to_owned()), hint: spelling.of(hint) }
    }

    /// Fields that are out of range or do not go together. Their names stand in backticks.
    pub(crate) fn usage(reason: &str, spelling: Spelling) -> Self {
        Error::BadRequest { reason: spelling.of(reason) }.into()
    }
}

impl<E: Into<Error>> From<E> for RequestError {
    fn from(cause: E) -> Self {
        Self { cause: cause.into(), input: None, hint: String::new() }
    }
}

impl fmt::Display for RequestError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(input) = &self.input {
            write!(formatter, "{}: ", input.display())?;
        }
        write!(formatter, "{}{}", self.cause, self.hint)
    }
}

impl std::error::Error for RequestError {}
