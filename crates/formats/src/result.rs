//! Files of results.

use std::path::Path;

use airtime_records::{BUILT_FORMAT, ScheduleRecord, SimulationRecord};
use serde::Deserialize;

use crate::{InputError, read_text};

/// Reads a result.
///
/// # Errors
/// If it is not JSON, lacks a field, or has a format that this version does not know.
pub fn read_result(path: &Path) -> Result<ScheduleRecord, InputError> {
    #[derive(Deserialize)]
    struct Versioned {
        format: u32,
        kind: Option<String>,
    }
    let text = read_text(path)?;
    let malformed = |error: serde_json::Error| {
        InputError::at(
            path,
            error.line() as u64,
            format_args!("this is not a result of `airtime schedule`: {error}"),
        )
    };
    let Versioned { format, kind } = serde_json::from_str(&text).map_err(malformed)?;
    if kind.as_deref() == Some(SimulationRecord::KIND) {
        let cause = "is a simulation; give the result of `airtime schedule` that it came from";
        return Err(InputError::new(path, cause));
    }
    match format {
        1..=BUILT_FORMAT => serde_json::from_str(&text).map_err(malformed),
        other => Err(InputError::new(
            path,
            format_args!(
                "has format {other}, and this version reads up to {BUILT_FORMAT}; upgrade Airtime"
            ),
        )),
    }
}
