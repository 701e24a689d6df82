//! From a request to a plan that can be built.

mod changes;
mod gateways;
mod record;
mod request;
mod run;
mod stated;
mod wording;

pub use self::request::PlanRequest;
pub use self::run::{PlanAnswer, plan};
#[cfg(feature = "cli")]
pub(crate) use self::run::{answer, prepare};
pub(crate) use self::stated::{stated_plan, stated_settings};
pub(crate) use self::wording::in_words;
