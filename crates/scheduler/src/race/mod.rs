//! Who searches when.

pub(crate) mod search;
pub(crate) mod settling;
