//! Timing the steps of a job, any of which may fail.

use std::error::Error;
use std::time::Instant;

use airtime_scheduler::Solution;

use crate::ScheduleSummary;

/// A job's error is stored as its message.
pub(crate) type Fallible<T> = Result<T, Box<dyn Error>>;

pub(crate) fn summary((solution, seconds): &(Solution, f64)) -> ScheduleSummary {
    ScheduleSummary {
        value_mbps: solution.value.0,
        bound_mbps: solution.bound.0,
        seconds: *seconds,
    }
}

pub(crate) fn timed<T, E>(work: impl FnOnce() -> Result<T, E>) -> Result<(T, f64), E> {
    let started = Instant::now();
    Ok((work()?, started.elapsed().as_secs_f64()))
}
