//! The pricing problem: the heaviest slot at given weights.

pub(crate) mod dolls;
pub(crate) mod top_rates;
pub(crate) mod working_set;
