//! What would help a network most. `findings` has the types, `adviser` fills them in by the arithmetic
//! of `prices`, and `section` words them.

mod adviser;
mod findings;
mod prices;
mod section;

pub use self::adviser::advice;
pub(crate) use self::adviser::advise;
pub use self::findings::{
    Advice, BusiestRadio, Catchment, Change, FasterLink, FullWire, Gain, NearMiss, Remedy,
};
pub(crate) use self::section::section;
