//! The ways of access that run in slots of one length.
//!
//! In its slot a link sends as many whole exchanges as fit, with the preambles, gaps and ACKs of `csma` and no
//! backoff. Its data is judged against all other data of the slot, summed. ACKs take time, and are not judged.
//! Each flow has its own queue at each hop, which is what back-pressure weighs.

mod backlog;
mod heaviest;
mod pace;
mod reception;
mod room;
mod slots;
mod stepping;
mod timetable;

pub(crate) use self::slots::Slots;
