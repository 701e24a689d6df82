//! The searches, each of which offers schedules or bounds to the best so far.

pub(crate) mod annealer;
mod clique_prices;
pub(crate) mod cliques;
pub(crate) mod columns;
pub(crate) mod improver;
pub(crate) mod packer;
pub(crate) mod paper;
pub(crate) mod priced_bound;
pub(crate) mod regions;
pub(crate) mod router;
pub(crate) mod semidefinite;
mod steering;
pub(crate) mod worker;
