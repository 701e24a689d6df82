//! What every layer shares: the problem, its answers, and the best so far.

pub(crate) mod best;
pub(crate) mod carriage;
pub(crate) mod demand;
pub(crate) mod error;
pub(crate) mod frame;
pub(crate) mod hints;
pub(crate) mod lazy;
pub(crate) mod policy;
pub(crate) mod problem;
pub(crate) mod proof;
pub(crate) mod roads;
pub(crate) mod schedule;
pub(crate) mod settings;
pub(crate) mod solution;
pub(crate) mod status;
pub(crate) mod sums;
