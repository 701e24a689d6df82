use crate::error::Error;

/// A failure of the check itself, which says nothing about the result.
#[derive(Debug, thiserror::Error)]
#[error(transparent)]
pub(super) struct Inconclusive(pub(super) Error);
