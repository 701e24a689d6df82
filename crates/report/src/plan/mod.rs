//! A plan for people: its summary, and its page.

mod changes;
mod findings;
mod page;
mod tables;

pub use self::findings::plan_summary;
pub use self::page::plan_page;
