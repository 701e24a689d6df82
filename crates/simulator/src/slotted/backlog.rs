//! The packets on their way. A flow's stay in order, so a queue is only a count.

use std::collections::VecDeque;

use super::slots::Slots;
use crate::engine::{Rng, arrivals, gap};
use crate::ledger::Ledger;
use crate::scenario::Scenario;

/// A flow may have on its way what the fastest wireless link sends in so many slots.
const SLOTS_OF_BACKLOG: u64 = 100;
/// And at least this many packets.
const LEAST_BACKLOG: u64 = 1000;

pub(super) struct Backlog<'a> {
    scenario: &'a Scenario,
    /// By link, the steps that cross it.
    steps_of: &'a [Vec<u32>],
    /// By step.
    pub(super) queued: Vec<u64>,
    flows: Vec<FlowState>,
    /// The packets that move in this slot, by step.
    moves: Vec<(u32, u64)>,
    pub(super) total: u64,
}

struct FlowState {
    packets_per_us: f64,
    next_arrival: f64,
    arose: VecDeque<f64>,
    /// With so many on their way, it is turned away at its source.
    most: usize,
}

impl<'a> Backlog<'a> {
    pub(super) fn new(slots: &'a Slots<'a>, packet_rate: f64, rng: &mut Rng) -> Self {
        let Slots { scenario, steps_of, .. } = slots;
        let least = (SLOTS_OF_BACKLOG * slots.most_packets()).max(LEAST_BACKLOG) as usize;
        let flows = scenario.flows.iter().map(|flow| {
            let packets_per_us = packet_rate * flow.demand;
            // Fast wires may each hold what they carry in a slot.
            let links = scenario.steps[flow.steps.clone()].iter().map(|step| step.link as usize);
            let in_a_slot = links.map(|link| slots.raw_packets(link)).fold(f64::INFINITY, f64::min);
            FlowState {
                packets_per_us,
                next_arrival: gap(rng, packets_per_us),
                arose: VecDeque::new(),
                most: least.max(in_a_slot as usize * (flow.steps.len() + 1)),
            }
        });
        let (flows, queued) = (flows.collect(), vec![0; scenario.steps.len()]);
        Self { scenario, steps_of, queued, flows, moves: Vec::new(), total: 0 }
    }

    /// Queues the packets that arise before `end`.
    pub(super) fn admit(&mut self, end: f64, rng: &mut Rng, ledger: &mut Ledger<'_>) {
        for (place, flow) in self.flows.iter_mut().enumerate() {
            while flow.next_arrival < end {
                if flow.arose.len() == flow.most {
                    let more = arrivals(rng, flow.packets_per_us * (end - flow.next_arrival));
                    ledger.turn_away(place, 1 + more);
                    flow.next_arrival = end;
                } else {
                    ledger.flows[place].offered += 1;
                    flow.arose.push_back(flow.next_arrival);
                    self.queued[self.scenario.flows[place].steps.start] += 1;
                    self.total += 1;
                }
                flow.next_arrival += gap(rng, flow.packets_per_us);
            }
        }
    }

    pub(super) fn waiting(&self, link: usize) -> u64 {
        self.steps_of[link].iter().map(|&step| self.queued[step as usize]).sum()
    }

    /// The greatest difference in queue length over `link`, times the packets that it would send.
    pub(super) fn weight(&self, link: usize, most: u64) -> i64 {
        let (mut greatest, mut packets) = (0, 0);
        for &step in &self.steps_of[link] {
            let pressure = self.pressure(step as usize);
            greatest = greatest.max(pressure);
            packets += if pressure > 0 { self.queued[step as usize] } else { 0 };
        }
        greatest * packets.min(most) as i64
    }

    /// Takes up to `most` packets from the queues of `link`, where the pressure is greatest first. They
    /// cross at the next [`land`](Self::land). Returns their number.
    pub(super) fn send(&mut self, link: usize, most: u64) -> u64 {
        let mut left = most;
        while left > 0 {
            let steps = self.steps_of[link].iter().map(|&step| step as usize);
            let filled = steps.filter(|&step| self.queued[step] > 0);
            let Some(step) = filled.max_by_key(|&step| self.pressure(step)) else { break };
            let packets = self.queued[step].min(left);
            self.queued[step] -= packets;
            self.moves.push((step as u32, packets));
            left -= packets;
        }
        most - left
    }

    pub(super) fn land(&mut self, now: f64, ledger: &mut Ledger<'_>) {
        for (step, packets) in self.moves.drain(..) {
            let at = self.scenario.steps[step as usize];
            if at.is_last {
                self.total -= packets;
                for arose in self.flows[at.flow as usize].arose.drain(..packets as usize) {
                    ledger.deliver(at.flow as usize, now - arose);
                }
            } else {
                self.queued[step as usize + 1] += packets;
            }
        }
    }

    fn pressure(&self, step: usize) -> i64 {
        let ahead = if self.scenario.steps[step].is_last { 0 } else { self.queued[step + 1] };
        self.queued[step] as i64 - ahead as i64
    }
}
