//! The pricing problem: the heaviest slot at given weights.

mod clusters;
mod dolls;
pub(crate) mod eviction;
mod mode_climber;
mod mode_dolls;
pub(crate) mod moves;
pub(crate) mod pricing;
pub(crate) mod searches;
mod set_climber;
mod sweep;
pub(crate) mod top_rates;
pub(crate) mod working_set;
pub(crate) mod working_slot;
