//! Plans that can be built.

mod assessment;
mod carriage;
mod ceiling;
mod cost;
mod error;
mod inventory;
mod lack;
mod layout;
mod plan;
mod polled;
mod search;
mod settings;
mod site;
mod undo;

pub use airtime_conflict as conflict;
pub use airtime_deadline::{Deadline, Interrupt};
pub use airtime_network::{Route, Traffic};
pub use airtime_radio as radio;

pub use self::assessment::{Assessment, LinkUse};
pub use self::error::{BlueprintError, Flaw};
pub use self::lack::{Bystander, Lack, Unserved};
pub use self::plan::{Mounted, Plan};
pub use self::settings::{Access, Channels, Settings};
