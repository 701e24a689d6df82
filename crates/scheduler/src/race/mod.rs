//! Who searches when.

mod first_fit;
mod lanes;
mod peel;
pub(crate) mod roster;
pub(crate) mod search;
mod settling;
mod turns;
