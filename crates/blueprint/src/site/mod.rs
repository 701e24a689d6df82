//! All that a search does not change: the radios at hand, who hears whom, the flows, and the links that could
//! be built.

mod demand;
mod dials;
mod earshot;
mod ladders;
mod pairs;
mod stock;
mod surroundings;

pub(crate) use self::demand::{Demand, Role};
pub(crate) use self::dials::{DialSet, bit, members};
pub(crate) use self::earshot::Path;
pub(crate) use self::ladders::Ladder;
pub(crate) use self::pairs::{Hop, Pair, Way};
pub(crate) use self::stock::{Direction, Kit, Steering, Stock};
pub(crate) use self::surroundings::Site;
