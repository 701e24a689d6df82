//! The result of `airtime simulate`.

use serde::{Deserialize, Serialize};

/// The version of a [`SimulationRecord`].
pub const SIMULATION_FORMAT: u32 = 1;

/// What a result's network delivers, packet by packet. All of it is an estimate.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SimulationRecord {
    /// [`SIMULATION_FORMAT`].
    pub format: u32,
    /// [`SimulationRecord::KIND`].
    pub kind: String,
    /// `csma`, `frame`, `max-weight`, `greedy` or `custom`.
    pub mac: String,
    /// What each unit of demand offered in the run that `flows` and `links` are of.
    pub load_mbps: f64,
    /// The greatest load at which every flow delivers 95% of its packets. Null if a load was given, or the
    /// search stopped before any held.
    pub sustained_mbps: Option<f64>,
    /// The simulated time that was counted.
    pub seconds: f64,
    /// What all flows delivered together.
    pub delivered_mbps: f64,
    /// The size of a packet.
    pub packet_bytes: u32,
    /// Whether RTS and CTS went before data.
    pub rts: bool,
    /// The seed of arrivals and backoffs.
    pub seed: u64,
    /// `time-limit` or `signal`, if that cut it short.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub stopped_by: Option<String>,
    /// In a search, the greatest load that held or 0, and the least that did not or cannot be carried.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub bracket_mbps: Option<[f64; 2]>,
    /// In a search, what each seed that ended found, ascending. `sustained_mbps` is their median.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub seeds_mbps: Vec<f64>,
    /// The result's value, if that is max-min.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub ceiling_mbps: Option<f64>,
    /// In a search, what a unit of demand gets in the mean when all offer that.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub mean_at_ceiling_mbps: Option<f64>,
    /// The length of a slot, if there are slots.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub slot_us: Option<u64>,
    /// Under `max-weight`, the share of the slots whose set was proved the heaviest.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub proved_share: Option<f64>,
    /// Places in the result's `links` whose senders hear their receivers too weakly to decode an ACK.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub unanswerable: Vec<u32>,
    /// Where flows fall below 95%, the worst first: at the given load, or at the top of the bracket.
    #[serde(default)]
    pub starving: Vec<StarvingRecord>,
    /// One for each of the result's flows.
    pub flows: Vec<FlowCountRecord>,
    /// One for each of the result's links.
    pub links: Vec<LinkCountRecord>,
}

impl SimulationRecord {
    /// What tells it from other results.
    pub const KIND: &str = "simulation";
}

/// The packets of one flow.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FlowCountRecord {
    /// Those that arose.
    pub offered: u64,
    /// Those that arrived.
    pub delivered: u64,
    /// From arising to arriving. Null if none arrived.
    pub mean_delay_ms: Option<f64>,
}

/// The packets of one link.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LinkCountRecord {
    /// Those that were sent, with repeats.
    pub attempts: u64,
    /// The attempts that were not acknowledged.
    pub failures: u64,
    /// Those that were lost here, after too many failures or at a full queue.
    pub dropped: u64,
    /// The share of the time for which its sender found the air busy. For a wire, and in slots, the share
    /// for which it sent.
    pub busy: f64,
    /// Who caused the failures, the worst first.
    pub spoilers: Vec<SpoilerRecord>,
}

/// A node whose frames spoilt those of a link.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SpoilerRecord {
    /// Its id.
    pub node: String,
    /// The failures in which it was the loudest.
    pub failures: u64,
    /// Whether the link's sender cannot sense it.
    #[serde(default)]
    pub hidden: bool,
}

/// Flows that lose most of their lost packets at one link.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StarvingRecord {
    /// Places in the result's `flows`, the worst first.
    pub flows: Vec<u32>,
    /// The share of its packets that the worst delivers.
    pub delivery: f64,
    /// A place in the result's `links`. Null for a gateway's uplink.
    pub link: Option<u32>,
    /// Whether they are lost or held up in its queue, and not given up after too many failures.
    pub in_queue: bool,
    /// Who spoils that link, or if its queue is the cause any link of its sender, the worst first.
    pub spoilers: Vec<SpoilerRecord>,
}
