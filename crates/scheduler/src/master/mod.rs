//! The master problem: the best lengths for the slots found so far.

pub(crate) mod descent;
mod paths;
pub(crate) mod simplex;
