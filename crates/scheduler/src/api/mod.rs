//! A problem in, and a solution out.

pub(crate) mod anneal;
pub(crate) mod best_slot;
pub(crate) mod bound_check;
pub(crate) mod capacity;
pub(crate) mod color;
mod one_slot;
pub(crate) mod schedule;
pub(crate) mod solve;
pub(crate) mod solver;
mod stack;
mod sum;
