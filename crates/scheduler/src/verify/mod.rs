//! The checks of a schedule and of a proof. They share no table with the search.

pub(crate) mod decoding;
pub(crate) mod proof;
pub(crate) mod schedule;
mod transmissions;
