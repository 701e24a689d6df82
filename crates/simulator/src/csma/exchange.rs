//! The frames of an exchange, and what follows when one is or is not decoded.
//!
//! | Frame | If it is decoded | If not |
//! |---|---|---|
//! | RTS | CTS, unless the air is reserved | The window doubles |
//! | CTS | Data | The same |
//! | One packet, or its ACK | ACK; success | The same, and in the end the packet is dropped |
//! | Several, or their block ACK | Block ACK, if any one is; success | The same, and then a request |
//! | Request | Block ACK | The same, and then another |

use std::hint::select_unpredictable;

use super::block::SLOT;
use super::state::{Contention, Frame, LEAST_WINDOW, What};
use crate::air::set_bits;
use crate::air::stations::Hop;
use crate::air::timing::{SIFS, Shape};

const MOST_WINDOW: u32 = 1023;
/// The attempts at one packet, without and with RTS.
const SHORT_RETRIES: u32 = 7;
const LONG_RETRIES: u32 = 4;
/// A sender gives up on an answer after SIFS, a slot and a preamble.
const TIMEOUT: u32 = SIFS + SLOT as u32 + 20;
/// What an RTS reserves lapses after two SIFS, a CTS, a preamble and two slots: IEEE 802.11-2020, 10.3.2.4.
const LAPSE: u32 = 2 * SIFS + 44 + 20 + 2 * SLOT as u32;

impl<'a> Contention<'a> {
    /// Begins an exchange for a station whose backoff is over. Returns its first frame and its link.
    #[inline(always)]
    pub(super) fn seize(&mut self, station: usize) -> (Frame, usize) {
        if let Some(link) = self.outlets[station].unanswered {
            return (Frame::Request, link);
        }
        let (mut link, mut oldest) = (0, u64::MAX);
        for &own in &self.cells.outlets[station].links {
            let queued = self.links[own].queue.oldest().unwrap_or(u64::MAX);
            (link, oldest) = select_unpredictable(queued < oldest, (own, queued), (link, oldest));
        }
        let most = self.hop(link).timing.most_packets();
        let state = &mut self.links[link];
        state.batch = state.queue.batch(most);
        state.culprit = None;
        (if self.cells.rts { Frame::Rts } else { Frame::Data }, link)
    }

    #[inline(always)]
    pub(super) fn start_frame(&mut self, frame: Frame, link: usize) {
        let ([sender, addressee], shape) = (self.ends(frame, link), self.shape(frame, link));
        let now = self.agenda.now();
        let has_locked = self.medium.start(sender, addressee, shape);
        self.note_turns();
        self.wake();
        let state = &mut self.links[link];
        state.sender = sender;
        state.payload = [now + u64::from(shape.preamble), now + u64::from(shape.us)];
        state.parts = if frame == Frame::Data { state.batch.count_ones() } else { 1 };
        state.drowned = 0;
        state.drowning_since = self.medium.is_drowned(addressee).then_some(now);
        if has_locked {
            self.outlets[addressee].receiving = link;
        }
        if !has_locked || state.drowning_since.is_some() {
            state.culprit = self.medium.culprit(addressee, sender);
        }
        self.plan_frame(shape.us.into(), What::End, frame, link);
    }

    #[inline(always)]
    pub(super) fn end_frame(&mut self, frame: Frame, link: usize) {
        let [sender, addressee] = self.ends(frame, link);
        let decoded = self.decoded_parts(link, sender, addressee);
        let reserved = self.reserved_after(frame, link);
        self.medium.end(sender, reserved);
        self.note_turns();
        self.wake();

        let packets = self.links[link].batch.count_ones();
        match frame {
            Frame::Rts => self.outlets[sender].reserved = reserved,
            Frame::Data => self.ledger.links[link].attempts += u64::from(packets),
            _ => {}
        }
        let next = match frame {
            _ if decoded == 0 => return self.fail(frame, link),
            Frame::Rts if self.medium.is_reserved(addressee) => return self.fail(frame, link),
            Frame::Ack | Frame::BlockAck => return self.succeed(frame, link),
            Frame::Rts => Frame::Cts,
            Frame::Cts => Frame::Data,
            Frame::Request => Frame::BlockAck,
            Frame::Data => {
                self.receive(link, decoded);
                if packets == 1 { Frame::Ack } else { Frame::BlockAck }
            }
        };
        self.plan_frame(SIFS.into(), What::Start, next, link);
    }

    pub(super) fn lapse(&mut self, station: usize) {
        self.medium.cancel_reservation(station, LAPSE, self.outlets[station].reserved);
        self.wake();
    }

    #[inline(always)]
    fn decoded_parts(&mut self, link: usize, sender: usize, addressee: usize) -> u64 {
        let state = &mut self.links[link];
        if !self.medium.is_locked_on(addressee, sender) {
            // A lock can be lost while the header is being read.
            state.culprit = state.culprit.or_else(|| self.medium.culprit(addressee, sender));
            return 0;
        }
        if state.drowning_since.is_some() {
            state.turn(self.agenda.now());
        }
        let decoded = !state.drowned & (u64::MAX >> (64 - state.parts));
        self.medium.release(addressee, decoded != 0);
        decoded
    }

    #[inline(always)]
    fn receive(&mut self, link: usize, decoded: u64) {
        let state = &mut self.links[link];
        if state.drowned == 0 {
            state.queue.receive(state.batch);
        } else {
            let parts = set_bits(state.batch).enumerate();
            parts.for_each(|(part, place)| state.queue.receive((decoded >> part & 1) << place));
        }
        self.pass_on(link);
    }

    #[inline(always)]
    fn succeed(&mut self, answer: Frame, link: usize) {
        let station = self.hop(link).from;
        let state = &mut self.links[link];
        let missing = state.queue.missing(std::mem::take(&mut state.batch)).count_ones();
        let freed = state.queue.acknowledge();
        let own = &mut self.outlets[station];
        own.window = LEAST_WINDOW;
        // As in ns-3, the station has one count of failures, which a block ACK does not clear.
        own.retries *= u32::from(answer == Frame::BlockAck);
        // After a request, the whole batch has been counted as failed.
        if own.unanswered.take().is_none() && missing > 0 {
            self.count_failures(link, missing);
        }
        self.free(station, freed);
        self.contend_again(station, 0);
    }

    /// `frame` has just ended, and was not decoded or gets no answer.
    fn fail(&mut self, frame: Frame, link: usize) {
        let hop = self.hop(link);
        let station = hop.from;
        let is_answer = matches!(frame, Frame::Cts | Frame::Ack | Frame::BlockAck);
        let waited = if is_answer { SIFS + self.shape(frame, link).us } else { 0 };
        let packets = self.links[link].batch.count_ones();
        let own = &mut self.outlets[station];
        own.window = (2 * own.window + 1).min(MOST_WINDOW);
        if matches!(frame, Frame::Rts | Frame::Cts) {
            self.ledger.links[link].attempts += 1;
            self.count_failures(link, 1);
            self.plan((LAPSE - waited).into(), What::Lapse, station);
        } else if own.unanswered.is_some() {
            own.retries = own.retries.saturating_add(1);
            if packets == 0 {
                own.unanswered = None;
                self.start_afresh(station);
            }
            self.ledger.links[link].attempts += 1;
            self.count_failures(link, 1);
        } else {
            own.retries = own.retries.saturating_add(1);
            let most = if self.cells.rts { LONG_RETRIES } else { SHORT_RETRIES };
            let gives_up = packets == 1 && own.retries >= most;
            // After a drop, the request tells the receiver not to wait for that packet.
            own.unanswered =
                (packets > 1 || (gives_up && hop.timing.has_block_acks)).then_some(link);
            self.count_failures(link, packets);
            if gives_up {
                self.give_up(station, link);
            }
        }
        self.contend_again(station, TIMEOUT.saturating_sub(waited));
    }

    fn give_up(&mut self, station: usize, link: usize) {
        self.links[link].batch = 0;
        if let Some(lost) = self.links[link].queue.abandon() {
            self.ledger.drop(lost.step as usize, 1);
        }
        self.pass_on(link);
        self.links[link].queue.slide();
        self.free(station, 1);
        self.start_afresh(station);
    }

    fn count_failures(&mut self, link: usize, packets: u32) {
        let (cells, sender, culprit) = (self.cells, self.hop(link).from, self.links[link].culprit);
        let node = culprit.map(|station| cells.stations.node(station));
        let is_hidden = || culprit.is_some_and(|station| !cells.senses(sender, station));
        self.ledger.fail(link, packets.into(), node, is_hidden);
    }

    fn start_afresh(&mut self, station: usize) {
        let own = &mut self.outlets[station];
        (own.window, own.retries) = (LEAST_WINDOW, 0);
    }

    #[inline(always)]
    fn contend_again(&mut self, station: usize, hold: u32) {
        self.back_off(station, hold);
        let own = &mut self.outlets[station];
        own.is_active = own.queued > 0 || own.unanswered.is_some();
        if own.is_active {
            self.set_alarm(station);
        }
    }

    #[inline(always)]
    fn wake(&mut self) {
        while let Some(station) = self.medium.woken.pop() {
            self.set_alarm(station);
        }
    }

    #[inline(always)]
    fn note_turns(&mut self) {
        while let Some(station) = self.medium.turned.pop() {
            let state = &mut self.links[self.outlets[station].receiving];
            state.turn(self.agenda.now());
            if state.drowning_since.is_some() {
                state.culprit = self.medium.culprit(station, state.sender);
            }
        }
    }

    #[inline(always)]
    fn hop(&self, link: usize) -> &'a Hop {
        self.cells.stations.hops[link].as_ref().expect("only wireless links have frames")
    }

    /// The sender and the addressee.
    #[inline(always)]
    fn ends(&self, frame: Frame, link: usize) -> [usize; 2] {
        let &Hop { from, to, .. } = self.hop(link);
        if matches!(frame, Frame::Cts | Frame::Ack | Frame::BlockAck) {
            [to, from]
        } else {
            [from, to]
        }
    }

    #[inline(always)]
    fn shape(&self, frame: Frame, link: usize) -> Shape {
        let timing = &self.hop(link).timing;
        match frame {
            Frame::Rts => timing.rts,
            Frame::Cts => timing.cts,
            Frame::Data => timing.data(self.links[link].batch.count_ones() as usize),
            Frame::Ack => timing.ack,
            Frame::Request => timing.request,
            Frame::BlockAck => timing.block_ack,
        }
    }

    /// The rest of the exchange.
    #[inline(always)]
    fn reserved_after(&self, frame: Frame, link: usize) -> u32 {
        let (timing, packets) =
            (&self.hop(link).timing, self.links[link].batch.count_ones() as usize);
        match frame {
            Frame::Rts => SIFS + timing.cts.us + timing.exchange_us(packets),
            Frame::Cts => timing.exchange_us(packets),
            Frame::Data => SIFS + timing.answer(packets).us,
            Frame::Request => SIFS + timing.block_ack.us,
            Frame::Ack | Frame::BlockAck => 0,
        }
    }
}
