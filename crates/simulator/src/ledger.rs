//! The counts of a run while it goes on.

use std::cmp::Reverse;

use airtime_conflict::LinkId;
use airtime_radio::{Mbps, NodeId};

use crate::run::{FlowCount, LinkCount, Run, Spoiler};
use crate::scenario::Scenario;

pub(crate) struct Ledger<'a> {
    scenario: &'a Scenario,
    pub(crate) flows: Vec<FlowTally>,
    /// Their `busy` is in microseconds.
    pub(crate) links: Vec<LinkCount>,
    /// By step.
    lost: Vec<u64>,
    /// By step, the packets that wait there. Only slots have queues long enough to matter.
    pub(crate) waiting: Vec<u64>,
    /// The slots that were searched for their heaviest set, and those in which it was proved.
    pub(crate) searched: u64,
    pub(crate) proved: u64,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct FlowTally {
    pub(crate) offered: u64,
    pub(crate) delivered: u64,
    pub(crate) dropped: u64,
    delay_us: f64,
}

impl<'a> Ledger<'a> {
    pub(crate) fn new(scenario: &'a Scenario) -> Self {
        Self {
            scenario,
            flows: vec![FlowTally::default(); scenario.flows.len()],
            links: vec![LinkCount::default(); scenario.links.len()],
            lost: vec![0; scenario.steps.len()],
            waiting: vec![0; scenario.steps.len()],
            searched: 0,
            proved: 0,
        }
    }

    pub(crate) fn clear(&mut self) {
        *self = Self::new(self.scenario);
    }

    #[inline]
    pub(crate) fn deliver(&mut self, flow: usize, delay_us: f64) {
        self.flows[flow].delivered += 1;
        self.flows[flow].delay_us += delay_us;
    }

    pub(crate) fn drop(&mut self, step: usize, packets: u64) {
        let at = self.scenario.steps[step];
        self.lost[step] += packets;
        self.flows[at.flow as usize].dropped += packets;
        self.links[at.link as usize].dropped += packets;
    }

    pub(crate) fn overflow(&mut self, step: usize, packets: u64) {
        self.drop(step, packets);
        self.links[self.scenario.steps[step].link as usize].overflowed += packets;
    }

    /// Packets that a flow offered while it had no room for them.
    pub(crate) fn turn_away(&mut self, flow: usize, packets: u64) {
        self.flows[flow].offered += packets;
        self.overflow(self.scenario.flows[flow].steps.start, packets);
    }

    pub(crate) fn fail(
        &mut self,
        link: usize,
        failures: u64,
        culprit: Option<NodeId>,
        is_hidden: impl FnOnce() -> bool,
    ) {
        let link = &mut self.links[link];
        link.failures += failures;
        let Some(node) = culprit else { return };
        match link.spoilers.iter_mut().find(|known| known.node == node) {
            Some(known) => known.failures += failures,
            None => link.spoilers.push(Spoiler { node, failures, is_hidden: is_hidden() }),
        }
    }

    pub(crate) fn run(&self, load: Mbps, counted_us: u64, packet_bytes: u32) -> Run {
        let link = |count: &LinkCount| {
            let mut count = count.clone();
            count.busy = (count.busy / counted_us.max(1) as f64).clamp(0.0, 1.0);
            count.spoilers.sort_by_key(|spoiler| (Reverse(spoiler.failures), spoiler.node));
            count
        };
        Run {
            load,
            seconds: counted_us as f64 / 1e6,
            packet_bytes,
            flows: (0..self.flows.len()).map(|flow| self.flow(flow)).collect(),
            links: self.links.iter().map(link).collect(),
            proved: (self.searched > 0).then(|| self.proved as f64 / self.searched as f64),
        }
    }

    fn flow(&self, flow: usize) -> FlowCount {
        let FlowTally { offered, delivered, delay_us, .. } = self.flows[flow];
        // In slots a flow is turned away at its source, wherever it is stuck.
        let held = |&step: &usize| (self.waiting[step], self.lost[step]);
        let weakest = self.scenario.flows[flow].steps.clone().max_by_key(held);
        FlowCount {
            offered,
            delivered,
            mean_delay_ms: (delivered > 0).then(|| delay_us / 1e3 / delivered as f64),
            weakest_link: weakest
                .filter(|step| delivered < offered && held(step) != (0, 0))
                .map(|step| LinkId(self.scenario.steps[step].link)),
        }
    }
}
