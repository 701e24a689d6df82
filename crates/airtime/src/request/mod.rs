//! What is asked for, and how it becomes a network and settings. A new option is a field in `fields`,
//! a rule in `check` if it has one, and a line in `world` or `prepared`.

mod built;
mod check;
mod error;
mod fields;
mod graph;
mod input;
mod prepared;
mod purpose;
mod sites;
mod spelling;
mod start;
mod values;
mod world;

pub use self::error::RequestError;
pub use self::fields::Request;
pub use self::input::{Columns, Demands, Input, Pick, Site, Uplinks};
pub(crate) use self::prepared::Prepared;
#[cfg(feature = "cli")]
pub(crate) use self::prepared::search_deadline;
pub(crate) use self::purpose::Purpose;
pub use self::spelling::Spelling;
