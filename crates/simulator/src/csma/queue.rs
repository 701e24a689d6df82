//! The packets of one link, from when they are queued until the receiver has passed them on.
//!
//! A set of packets is a word with a bit for each, counted from the oldest. That is a block ACK's window.

use std::collections::VecDeque;

use crate::air::set_bits;
use crate::air::timing::WINDOW;

#[derive(Clone, Copy)]
pub(super) struct Packet {
    pub(super) step: u32,
    pub(super) arose: u64,
    pub(super) queued: u64,
}

#[derive(Default)]
pub(super) struct Queue {
    packets: VecDeque<Packet>,
    received: u64,
    acknowledged: u64,
    /// So many of the oldest have been passed on.
    passed: usize,
}

impl Queue {
    #[inline(always)]
    pub(super) fn push(&mut self, packet: Packet) {
        self.packets.push_back(packet);
    }

    /// When its oldest packet was queued. That one is never acknowledged.
    #[inline(always)]
    pub(super) fn oldest(&self) -> Option<u64> {
        self.packets.front().map(|packet| packet.queued)
    }

    /// Up to `most` of the oldest that are not acknowledged.
    #[inline(always)]
    pub(super) fn batch(&self, most: usize) -> u64 {
        if most == 1 {
            return 1;
        }
        let open = !self.acknowledged & (u64::MAX >> (WINDOW - self.packets.len().min(WINDOW)));
        set_bits(open).take(most).fold(0, |batch, place| batch | 1 << place)
    }

    #[inline(always)]
    pub(super) fn receive(&mut self, packets: u64) {
        self.received |= packets;
    }

    /// The next that the receiver can pass on, which it does once each, and in order.
    #[inline(always)]
    pub(super) fn pass_on(&mut self) -> Option<Packet> {
        (self.passed < self.received.trailing_ones() as usize).then(|| {
            self.passed += 1;
            self.packets[self.passed - 1]
        })
    }

    /// Those of `packets` that the receiver lacks.
    #[inline(always)]
    pub(super) fn missing(&self, packets: u64) -> u64 {
        packets & !self.received
    }

    /// Tells the sender what was received. Returns the number of packets that this frees.
    #[inline(always)]
    pub(super) fn acknowledge(&mut self) -> u32 {
        let freed = (self.received & !self.acknowledged).count_ones();
        self.acknowledged = self.received;
        self.slide();
        freed
    }

    /// Gives up on the oldest packet, and returns it if it is lost. The receiver may then have more to
    /// pass on, before the window can [slide](Self::slide).
    pub(super) fn abandon(&mut self) -> Option<Packet> {
        let is_lost = self.received & 1 == 0;
        self.received |= 1;
        self.acknowledged |= 1;
        self.passed += usize::from(is_lost);
        is_lost.then(|| self.packets[0])
    }

    #[inline(always)]
    pub(super) fn slide(&mut self) {
        let done = self.acknowledged.trailing_ones();
        for _ in 0..done {
            self.packets.pop_front();
        }
        self.received = self.received.unbounded_shr(done);
        self.acknowledged = self.acknowledged.unbounded_shr(done);
        self.passed -= done as usize;
    }
}
