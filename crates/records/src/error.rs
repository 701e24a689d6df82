use airtime_radio::RadioError;

/// A part of a result that makes no sense.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum RecordError {
    #[error("{name:?} is not one of the {kind}")]
    Unknown { name: String, kind: &'static str },
    #[error("format 2 needs rates, backoff_db, channels and radios, and format 1 has none of them")]
    WrongFormat,
    #[error(transparent)]
    Radio(#[from] RadioError),
}

impl RecordError {
    pub(crate) fn unknown(name: &str, kind: &'static str) -> Self {
        Self::Unknown { name: name.to_owned(), kind }
    }
}
