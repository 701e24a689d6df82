//! All that changes in a run under contention.

use airtime_radio::Mbps;

use super::agenda::Agenda;
use super::cells::Cells;
use super::medium::Medium;
use super::queue::Queue;
use crate::engine::Rng;
use crate::ledger::Ledger;

pub(crate) const LEAST_WINDOW: u32 = 15;

pub(super) struct Contention<'a> {
    pub(super) cells: &'a Cells<'a>,
    pub(super) agenda: Agenda<Event>,
    pub(super) medium: Medium<'a>,
    pub(super) outlets: Vec<OutletState>,
    pub(super) links: Vec<LinkState>,
    pub(super) ledger: Ledger<'a>,
    pub(super) rng: Rng,
    /// The packets that a unit of demand offers in a microsecond.
    pub(super) packet_rate: f64,
}

/// Each has the place of an outlet, or with a frame that of a link.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Event {
    pub(super) what: What,
    pub(super) frame: Frame,
    pub(super) place: u32,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum What {
    Arrival,
    Alarm,
    Start,
    End,
    /// The time is up for data to follow an RTS.
    Lapse,
    WireSent,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Frame {
    Rts,
    Cts,
    Data,
    Ack,
    /// Asks for a block ACK that did not come.
    Request,
    BlockAck,
}

#[derive(Clone)]
pub(super) struct OutletState {
    /// Packets that are not acknowledged.
    pub(super) queued: u32,
    /// When the next packet arises here.
    pub(super) next_arrival: f64,
    /// While its queue is full, arrivals are only counted. They are up to this time.
    pub(super) full_since: Option<u64>,
    /// The time for which it was full, and whose arrivals are still to be counted.
    pub(super) full_us: u64,
    /// When a wire has sent its oldest packet.
    pub(super) sent_at: f64,
    /// Whether a station contends, or is in an exchange.
    pub(super) is_active: bool,
    pub(super) window: u32,
    pub(super) retries: u32,
    /// The link on which it must ask for a block ACK before it sends more.
    pub(super) unanswered: Option<usize>,
    /// The link of the last frame for it that it locked on to.
    pub(super) receiving: usize,
    /// What its last RTS reserved.
    pub(super) reserved: u32,
    /// The part of its busy time that is in the ledger.
    pub(super) busy_us: f64,
}

/// A link has one exchange at a time.
#[derive(Default)]
pub(super) struct LinkState {
    pub(super) queue: Queue,
    /// The packets of the exchange.
    pub(super) batch: u64,
    /// Of the frame on the air: its sender, when its payload starts and ends, and its parts.
    pub(super) sender: usize,
    pub(super) payload: [u64; 2],
    pub(super) parts: u32,
    /// The parts that have drowned, and since when more are drowning.
    pub(super) drowned: u64,
    pub(super) drowning_since: Option<u64>,
    /// The station that last spoilt a frame of the exchange.
    pub(super) culprit: Option<usize>,
}

impl<'a> Contention<'a> {
    pub(super) fn new(cells: &'a Cells<'a>, load: Mbps, rng: Rng) -> Self {
        let idle = OutletState {
            queued: 0,
            next_arrival: 0.0,
            full_since: None,
            full_us: 0,
            sent_at: 0.0,
            is_active: false,
            window: LEAST_WINDOW,
            retries: 0,
            unanswered: None,
            receiving: 0,
            reserved: 0,
            busy_us: 0.0,
        };
        Self {
            cells,
            agenda: Agenda::new(),
            medium: Medium::new(&cells.stations, &cells.hearing),
            outlets: vec![idle; cells.outlets.len()],
            links: cells.outlet_of.iter().map(|_| LinkState::default()).collect(),
            ledger: Ledger::new(cells.scenario),
            rng,
            packet_rate: load.0 / cells.packet_bits,
        }
    }

    #[inline(always)]
    pub(super) fn plan(&mut self, delay: u64, what: What, place: usize) {
        self.plan_frame(delay, what, Frame::Data, place);
    }

    #[inline(always)]
    pub(super) fn plan_frame(&mut self, delay: u64, what: What, frame: Frame, place: usize) {
        self.agenda.add(delay, Event { what, frame, place: place as u32 });
    }
}

impl LinkState {
    /// Notes that the frame on the air has gone under at `now`, or come up.
    #[inline(always)]
    pub(super) fn turn(&mut self, now: u64) {
        let Some(since) = self.drowning_since.take() else {
            self.drowning_since = Some(now);
            return;
        };
        let [start, end] = self.payload;
        if now > start && since < now {
            let part =
                |time: u64| (time.max(start) - start) * u64::from(self.parts) / (end - start);
            let (first, last) = (part(since), part(now - 1));
            self.drowned |= (u64::MAX >> (63 - last)) & (u64::MAX << first);
        }
    }
}
