//! Who searches when.

mod first_fit;
mod islands;
mod lanes;
mod peel;
pub(crate) mod roster;
pub(crate) mod search;
mod settling;
pub(crate) mod turns;
