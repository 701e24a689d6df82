//! Files of results and of plans.

use std::path::Path;

use airtime_records::{
    BUILT_FORMAT, PLAN_FORMAT, PlanRecord, ScheduleRecord, SimulationRecord, Stored,
};
use serde::Deserialize;

use crate::text::text_of;
use crate::{InputError, Source};

/// Reads a result of `schedule`.
///
/// # Errors
/// If it is not JSON, lacks a field, or has a format that this version does not know.
pub fn read_result(path: &Path) -> Result<ScheduleRecord, InputError> {
    result_from(&path.into())
}

/// The same from a file or from memory.
///
/// # Errors
/// As [`read_result`].
pub fn result_from(source: &Source) -> Result<ScheduleRecord, InputError> {
    match stored_from(source)? {
        Stored::Schedule(result) => Ok(*result),
        _ => {
            Err(InputError::new(source.name(), "is a plan, and not a result of `airtime schedule`"))
        }
    }
}

/// Reads a plan, from a file or from memory.
///
/// # Errors
/// As [`read_result`].
pub fn plan_from(source: &Source) -> Result<PlanRecord, InputError> {
    match read(source, "a plan.json of `airtime plan`")? {
        Stored::Plan(plan) => Ok(*plan),
        _ => {
            Err(InputError::new(source.name(), "is a result of `airtime schedule`, and not a plan"))
        }
    }
}

/// Reads either, from a file or from memory.
///
/// # Errors
/// As [`read_result`].
pub fn stored_from(source: &Source) -> Result<Stored, InputError> {
    read(source, "a result of `airtime schedule`")
}

/// An error says that it is not what was `wanted`.
fn read(source: &Source, wanted: &'static str) -> Result<Stored, InputError> {
    #[derive(Deserialize)]
    struct Versioned {
        format: u32,
        kind: Option<String>,
    }
    let (path, text) = (source.name(), text_of(source)?);
    let malformed = |what: &'static str| {
        move |error: serde_json::Error| {
            InputError::at(path, error.line() as u64, format_args!("this is not {what}: {error}"))
        }
    };
    let Versioned { format, kind } = serde_json::from_str(&text).map_err(malformed(wanted))?;
    let newest = if kind.as_deref() == Some(PlanRecord::KIND) { PLAN_FORMAT } else { BUILT_FORMAT };
    match kind.as_deref() {
        Some(SimulationRecord::KIND) => Err(InputError::new(
            path,
            "is a simulation; give the result of `airtime schedule` that it came from",
        )),
        _ if !(1..=newest).contains(&format) => Err(InputError::new(
            path,
            format_args!(
                "has format {format}, and this version reads up to {newest}; upgrade Airtime"
            ),
        )),
        Some(PlanRecord::KIND) => {
            serde_json::from_str(&text).map(Stored::Plan).map_err(malformed("a plan"))
        }
        _ => serde_json::from_str(&text).map(Stored::Schedule).map_err(malformed(wanted)),
    }
}
