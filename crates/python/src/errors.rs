//! From Rust's errors and panics to Python's exceptions.

use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};

use airtime::callers::{Fault, fault};
use airtime::mwis::MwisError;
use pyo3::exceptions::{PyOSError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;

pub(crate) fn bad_input(cause: impl Display) -> PyErr {
    PyValueError::new_err(cause.to_string())
}

pub(crate) fn failure(cause: impl Display) -> PyErr {
    PyRuntimeError::new_err(cause.to_string())
}

pub(crate) fn of_command(error: impl Into<anyhow::Error>) -> PyErr {
    let error = error.into();
    let message = format!("{error:#}");
    match fault(&error) {
        Fault::Input => bad_input(message),
        // With its number, it becomes a PermissionError or the like.
        Fault::Output(output) => match output.cause.raw_os_error() {
            Some(number) => PyOSError::new_err((number, message)),
            None => PyOSError::new_err(message),
        },
        Fault::Other => failure(message),
    }
}

pub(crate) fn of_mwis(error: MwisError) -> PyErr {
    if matches!(error, MwisError::Lp(_)) { failure(error) } else { bad_input(error) }
}

/// A panic becomes an exception that `except Exception` catches.
pub(crate) fn without_panic<T>(work: impl FnOnce() -> PyResult<T>) -> PyResult<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let cause =
            panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref().copied());
        Err(failure(format_args!("this is a bug in Airtime: {}", cause.unwrap_or("a panic"))))
    })
}
