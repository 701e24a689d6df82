//! The result of `airtime plan`.

mod parts;
mod stored;
mod view;
mod whole;

pub use self::parts::{
    ChangeRecord, HardwareRecord, PlanLinkRecord, PlanRadioRecord, RivalRecord, StockRecord,
    TuningRecord, UnservedRecord,
};
pub use self::stored::Stored;
pub use self::whole::{PLAN_FORMAT, PlanRecord};
