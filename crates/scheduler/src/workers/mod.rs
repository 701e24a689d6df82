//! The searches, each of which offers schedules or bounds to the best so far.

pub(crate) mod paper;
pub(crate) mod semidefinite;
