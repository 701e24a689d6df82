//! The searches for a better layout. Both anneal on every thread; under contention the simulator has the last word.

mod annealing;
mod contention;
mod polled;

pub(crate) use self::annealing::Search;
pub(crate) use self::contention::estimate;
