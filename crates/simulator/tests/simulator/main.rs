//! The simulator against closed forms, a published model, and enumeration. `airtime`'s tests hold it to ns-3.

mod contention;
mod networks;
mod search;
mod slots;
