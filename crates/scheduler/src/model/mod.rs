//! Which links can run together.

pub(crate) mod instance;
pub(crate) mod menu;
pub(crate) mod rated;
pub(crate) mod shares;
pub(crate) mod table;
