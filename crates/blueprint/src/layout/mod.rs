//! A plan in the making, which keeps every rule of what can be built, and the moves that change it.

mod chance;
mod earlier;
mod export;
mod forest;
mod joining;
mod moves;
mod paths;
mod rule;
mod state;
mod tuning;
mod wiring;

pub(crate) use self::chance::Rng;
pub(crate) use self::earlier::Earlier;
pub(crate) use self::moves::Moves;
pub(crate) use self::paths::shortest;
pub(crate) use self::rule::by_rule;
pub(crate) use self::state::Layout;
pub(crate) use self::wiring::{Joint, Pose, Wiring};
