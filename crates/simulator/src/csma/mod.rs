//! 802.11's DCF, and from 802.11n on EDCA's best effort with aggregation, event by event.
//!
//! The only events are arrivals, the starts and ends of frames, and alarms for backoffs. A start or an end
//! passes over the blocks of stations that its sender reaches, and over no others.

mod agenda;
mod block;
mod cells;
mod events;
mod exchange;
mod forwarding;
mod medium;
mod queue;
mod state;

pub(crate) use self::block::SLOT;
pub(crate) use self::cells::Cells;
pub(crate) use self::state::LEAST_WINDOW;
