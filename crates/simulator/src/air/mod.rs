//! The radios and what passes between them, whatever the way of access.

mod blocks;
pub(crate) mod hearing;
pub(crate) mod stations;
pub(crate) mod timing;

pub(crate) use self::blocks::{LANES, Lanes, lane_of, set_bits};
