//! The master problem: the best lengths for the slots found so far.

pub(crate) mod descent;
pub(crate) mod simplex;
