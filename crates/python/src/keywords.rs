//! A call's keywords, as typed values.

use std::fmt::Display;
use std::path::PathBuf;
use std::str::FromStr;

use airtime::formats::Source;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict};

use crate::errors::{bad_input, failure};

/// Each is taken once. One that was None is not there.
pub(crate) struct Keywords<'py>(Bound<'py, PyDict>);

impl<'py> Keywords<'py> {
    pub(crate) fn new(keywords: &Bound<'py, PyDict>) -> PyResult<Self> {
        keywords.copy().map(Self)
    }

    pub(crate) fn py(&self) -> Python<'py> {
        self.0.py()
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.0.contains(name).unwrap_or(false)
    }

    /// A value that the Python half has put into shape.
    pub(crate) fn take<T: FromPyObjectOwned<'py>>(&self, name: &str) -> PyResult<Option<T>> {
        let Some(value) = self.0.get_item(name)? else { return Ok(None) };
        self.0.del_item(name)?;
        value.extract().map(Some).map_err(|_| invalid(&value, name, ""))
    }

    pub(crate) fn flag(&self, name: &str) -> PyResult<bool> {
        Ok(self.take(name)?.unwrap_or(false))
    }

    /// Its digits will do too, as they come from a file of settings or from `sys.argv`.
    pub(crate) fn number<T>(&self, name: &str) -> PyResult<Option<T>>
    where
        T: FromPyObjectOwned<'py> + FromStr,
    {
        let Some(value) = self.take::<Bound<'py, PyAny>>(name)? else { return Ok(None) };
        let number = match value.extract::<String>() {
            Ok(digits) => digits.parse().ok(),
            Err(_) => value.extract().ok().filter(|_| !value.is_instance_of::<PyBool>()),
        };
        number.map(Some).ok_or_else(|| invalid(&value, name, ": this is no number in its range"))
    }

    /// One of a library's named choices.
    pub(crate) fn choice<T: Clone>(
        &self,
        name: &str,
        all: &[T],
        name_of: fn(T) -> &'static str,
    ) -> PyResult<Option<T>> {
        let Some(value) = self.take::<Bound<'py, PyAny>>(name)? else { return Ok(None) };
        let given = value.to_string();
        let names: Vec<&str> = all.iter().cloned().map(name_of).collect();
        match names.iter().position(|known| *known == given) {
            Some(place) => Ok(Some(all[place].clone())),
            None => {
                Err(invalid(&value, name, format_args!(" [possible values: {}]", names.join(", "))))
            }
        }
    }

    /// Fails if one was never taken, so that none is passed over in silence.
    pub(crate) fn finish(self) -> PyResult<()> {
        match self.0.is_empty() {
            true => Ok(()),
            false => {
                Err(failure(format_args!("this is a bug in Airtime: {} unused", self.0.keys())))
            }
        }
    }
}

/// A path, or the name and the bytes of a table in memory.
#[derive(FromPyObject)]
pub(crate) enum Readable {
    Path(PathBuf),
    Bytes(String, Vec<u8>),
}

impl From<Readable> for Source {
    fn from(readable: Readable) -> Self {
        match readable {
            Readable::Path(path) => Self::file(path),
            Readable::Bytes(name, bytes) => Self::bytes(name, bytes),
        }
    }
}

fn invalid(value: &Bound<'_, PyAny>, name: &str, ending: impl Display) -> PyErr {
    bad_input(format_args!("invalid value '{value}' for '{name}'{ending}"))
}
