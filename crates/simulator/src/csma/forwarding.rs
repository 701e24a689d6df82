//! Packets arise, wait in queues, cross wires, and arrive.

use rand::RngExt;

use super::queue::Packet;
use super::state::{Contention, What};
use crate::engine::{arrivals, gap};

/// The packets that a station or a wire can hold.
const QUEUE: u32 = 100;

impl Contention<'_> {
    /// Starts the arrivals at an outlet, or starts them again.
    pub(super) fn open(&mut self, outlet: usize) {
        self.outlets[outlet].next_arrival = self.agenda.now() as f64;
        self.plan_arrival(outlet);
    }

    pub(super) fn arrive(&mut self, outlet: usize) {
        let (own, now) = (&self.cells.outlets[outlet], self.agenda.now());
        let flow = own.flows[own.draw.as_ref().map_or(0, |draw| self.rng.sample(draw))];
        if self.outlets[outlet].queued == QUEUE {
            // So the work does not grow with a load that cannot be carried.
            self.outlets[outlet].full_since = Some(now);
            return self.ledger.turn_away(flow, 1);
        }
        self.ledger.flows[flow].offered += 1;
        self.enqueue(self.cells.scenario.flows[flow].steps.start, now);
        self.plan_arrival(outlet);
    }

    /// Passes on what the receiver of `link` has in order.
    #[inline(always)]
    pub(super) fn pass_on(&mut self, link: usize) {
        while let Some(Packet { step, arose, .. }) = self.links[link].queue.pass_on() {
            let at = self.cells.scenario.steps[step as usize];
            if at.is_last {
                self.ledger.deliver(at.flow as usize, (self.agenda.now() - arose) as f64);
            } else {
                self.enqueue(step as usize + 1, arose);
            }
        }
    }

    /// Makes room for so many packets.
    #[inline(always)]
    pub(super) fn free(&mut self, outlet: usize, packets: u32) {
        let own = &mut self.outlets[outlet];
        own.queued -= packets;
        if let Some(since) = own.full_since.take_if(|_| packets > 0) {
            own.full_us += self.agenda.now() - since;
            self.open(outlet);
        }
    }

    pub(super) fn wire_sent(&mut self, outlet: usize) {
        let link = self.cells.outlets[outlet].links[0];
        self.ledger.links[link].attempts += 1;
        self.ledger.links[link].busy += self.wire_us(link);
        self.links[link].queue.receive(1);
        if self.outlets[outlet].queued > 1 {
            self.send_on_wire(outlet, self.outlets[outlet].sent_at);
        }
        self.free(outlet, 1);
        self.pass_on(link);
        self.links[link].queue.acknowledge();
    }

    /// Enters the packets that arose at full queues.
    pub(super) fn count_turned_away(&mut self) {
        let now = self.agenda.now();
        for (state, outlet) in self.outlets.iter_mut().zip(&self.cells.outlets) {
            let open =
                state.full_since.as_mut().map_or(0, |since| now - std::mem::replace(since, now));
            let full_us = (std::mem::take(&mut state.full_us) + open) as f64;
            for &flow in outlet.flows.iter().filter(|_| full_us > 0.0) {
                let mean = self.packet_rate * self.cells.scenario.flows[flow].demand * full_us;
                self.ledger.turn_away(flow, arrivals(&mut self.rng, mean));
            }
        }
    }

    /// Draws a station's backoff.
    #[inline(always)]
    pub(super) fn back_off(&mut self, station: usize, hold: u32) {
        // Each window is one less than a power of two.
        let slots = self.rng.random::<u32>() & self.outlets[station].window;
        self.medium.back_off(station, slots, hold);
    }

    #[inline(always)]
    pub(super) fn set_alarm(&mut self, station: usize) {
        if let Some(delay) = self.medium.set_alarm(station) {
            self.plan(delay, What::Alarm, station);
        }
    }

    fn plan_arrival(&mut self, outlet: usize) {
        let packets_per_us = self.packet_rate * self.cells.outlets[outlet].demand;
        let next = &mut self.outlets[outlet].next_arrival;
        *next += gap(&mut self.rng, packets_per_us);
        let delay = (*next as u64).saturating_sub(self.agenda.now());
        self.plan(delay, What::Arrival, outlet);
    }

    #[inline(always)]
    fn enqueue(&mut self, step: usize, arose: u64) {
        let link = self.cells.scenario.steps[step].link as usize;
        let (outlet, now) = (self.cells.outlet_of[link], self.agenda.now());
        let own = &mut self.outlets[outlet];
        if own.queued == QUEUE {
            return self.ledger.overflow(step, 1);
        }
        own.queued += 1;
        self.links[link].queue.push(Packet { step: step as u32, arose, queued: now });
        if outlet >= self.cells.stations.list.len() {
            if own.queued == 1 {
                self.send_on_wire(outlet, now as f64);
            }
        } else if !std::mem::replace(&mut own.is_active, true) {
            if self.medium.must_back_off(outlet) {
                self.back_off(outlet, 0);
            }
            self.set_alarm(outlet);
        }
    }

    fn send_on_wire(&mut self, outlet: usize, from: f64) {
        let sent_at = from + self.wire_us(self.cells.outlets[outlet].links[0]);
        self.outlets[outlet].sent_at = sent_at;
        self.plan((sent_at as u64).saturating_sub(self.agenda.now()), What::WireSent, outlet);
    }

    fn wire_us(&self, link: usize) -> f64 {
        self.cells.packet_bits / self.cells.scenario.links[link].rate.0
    }
}
