//! The pricing problem: the heaviest slot at given weights.

pub(crate) mod clusters;
pub(crate) mod dolls;
mod mode_dolls;
pub(crate) mod moves;
mod sweep;
pub(crate) mod top_rates;
pub(crate) mod working_set;
pub(crate) mod working_slot;
