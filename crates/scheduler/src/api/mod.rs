//! A problem in, and a solution out.

pub(crate) mod best_slot;
pub(crate) mod bound_check;
pub(crate) mod color;
pub(crate) mod schedule;
pub(crate) mod sum;
