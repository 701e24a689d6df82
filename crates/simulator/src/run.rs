use std::collections::BTreeSet;

use airtime_conflict::LinkId;
use airtime_radio::{Mbps, NodeId};

/// The share of its packets that every flow must deliver for a load to be sustained.
pub const DELIVERY: f64 = 0.95;

/// What was counted at one load, after the warm-up.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Run {
    /// What each unit of demand offered.
    pub load: Mbps,
    /// The simulated time that was counted.
    pub seconds: f64,
    /// The size of a packet.
    pub packet_bytes: u32,
    /// One for each flow of the scenario.
    pub flows: Vec<FlowCount>,
    /// One for each of its links.
    pub links: Vec<LinkCount>,
    /// Under max-weight, the share of the slots whose set was proved the heaviest.
    pub proved: Option<f64>,
}

/// The packets of one flow.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct FlowCount {
    /// Those that arose.
    pub offered: u64,
    /// Those that arrived. A few may have arisen in the warm-up.
    pub delivered: u64,
    /// From arising to arriving, if any arrived.
    pub mean_delay_ms: Option<f64>,
    /// The link at which most of the others were lost, or still wait.
    pub weakest_link: Option<LinkId>,
}

/// The packets of one link.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct LinkCount {
    /// Those that were sent, with repeats. An RTS or a request for a block ACK that got no answer counts as one.
    pub attempts: u64,
    /// The attempts that were not acknowledged.
    pub failures: u64,
    /// Those that were lost here, after too many failures or at a full queue.
    pub dropped: u64,
    /// The part of `dropped` that found the queue full.
    pub overflowed: u64,
    /// The share of the time for which its sender found the air busy. For a wire, and in slots, the
    /// share for which it sent.
    pub busy: f64,
    /// Who caused the failures, the worst first.
    pub spoilers: Vec<Spoiler>,
}

/// A node whose frames spoilt those of a link. It is the link's own receiver if that was sending.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Spoiler {
    /// The node.
    pub node: NodeId,
    /// The failures in which it was the loudest.
    pub failures: u64,
    /// Whether the link's sender contends, and cannot sense it.
    pub is_hidden: bool,
}

impl Run {
    /// What all flows delivered together.
    pub fn delivered(&self) -> Mbps {
        let packets: u64 = self.flows.iter().map(|flow| flow.delivered).sum();
        let megabits = packets as f64 * f64::from(self.packet_bytes) * 8e-6;
        Mbps(if packets == 0 { 0.0 } else { megabits / self.seconds })
    }

    /// The weakest link of each flow that got less than [`DELIVERY`] of its packets through.
    pub fn starving_links(&self) -> BTreeSet<LinkId> {
        let starving = self.flows.iter().filter(|flow| flow.delivery() < DELIVERY);
        starving.filter_map(|flow| flow.weakest_link).collect()
    }
}

impl FlowCount {
    /// The share of its packets that arrived, up to 1.
    pub fn delivery(&self) -> f64 {
        if self.delivered >= self.offered {
            1.0
        } else {
            self.delivered as f64 / self.offered as f64
        }
    }
}
