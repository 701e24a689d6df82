//! Which links can run together: at top rates, or with the radios' choices.

pub(crate) mod choices;
pub(crate) mod instance;
pub(crate) mod levels;
pub(crate) mod menu;
pub(crate) mod near_field;
pub(crate) mod of_problem;
pub(crate) mod part;
pub(crate) mod rated;
pub(crate) mod shares;
pub(crate) mod shortlist;
mod shortlisting;
pub(crate) mod slot_model;
pub(crate) mod table;
pub(crate) mod top_rates;
