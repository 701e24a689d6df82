//! The parts of a plan.

use std::ops::Not;

use serde::{Deserialize, Serialize};

use crate::built::BuildRecord;
use crate::equipment::AntennaRecord;

/// A radio to put up.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PlanRadioRecord {
    /// Its `name` is that of its kind in the table of antennas.
    #[serde(flatten)]
    pub antenna: AntennaRecord,
    /// What the installer's tables call it, such as `sector 2`. No other radio at its node has it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub label: Option<String>,
}

/// One direction of a link.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PlanLinkRecord {
    /// The transmitter's id.
    pub from: String,
    /// The receiver's id.
    pub to: String,
    /// The transmitter's place in the plan's `radios`, unless it is a wire.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub from_radio: Option<u32>,
    /// The same for the receiver.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub to_radio: Option<u32>,
    /// The rate that it runs at. That of a wire is its capacity, or 1e6 if it has no limit.
    pub rate_mbps: f64,
    /// Whether it is a wire.
    #[serde(default, skip_serializing_if = "Not::not")]
    pub wired: bool,
    /// What the receiver hears, antennas included.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub signal_dbm: Option<f64>,
    /// Under `polled`, that over the noise and the other cells.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sinr_db: Option<f64>,
    /// If the table of links gave its signal, that and the one of the way back.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub measured_dbm: Option<[f64; 2]>,
    /// At the plan's value, the share of the time for which its cell or wire is taken, or under `csma` for which
    /// its sender finds the air busy.
    #[serde(default)]
    pub busy: f64,
    /// Whether its cell or wire is full, or under `csma` whether a flow starves there at a higher load.
    #[serde(default, skip_serializing_if = "Not::not")]
    pub limits: bool,
}

/// What another plan gives.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RivalRecord {
    /// In Mbps for each unit of demand.
    pub value: f64,
    /// The units that it serves.
    pub demand: f64,
    /// The flows that those belong to.
    pub flows: usize,
}

/// A router that gets nothing.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct UnservedRecord {
    /// Its id.
    pub id: String,
    /// `signal`, `room`, `clarity`, `link` or `route`.
    pub lacks: String,
    /// The id of the node that would be its way in.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub via: Option<String>,
    /// How much more signal it needs with that node.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub signal_db: Option<f64>,
    /// All of it in words.
    pub reason: String,
}

/// One thing to do to a live network.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ChangeRecord {
    /// Of a radio `add`, `remove` or `adjust`; of a link `link`, `unlink` or `relink`.
    pub action: String,
    /// The id of the radio's node.
    pub node: String,
    /// The radio's label.
    pub radio: String,
    /// Of a link, the id of the other node and the label of its radio.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub peer: Option<[String; 2]>,
    /// How a radio was set.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub before: Option<TuningRecord>,
    /// How it is to be set.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub after: Option<TuningRecord>,
}

/// What an installer sets on a radio.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TuningRecord {
    /// Its channel's number.
    pub channel: u32,
    /// Its azimuth and its tilt, if it has a direction.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub direction_deg: Option<[f64; 2]>,
    /// The id of the node that it points at.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub aim: Option<String>,
}

/// What a plan was made from.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct HardwareRecord {
    /// The plain radios at each node that has no antenna.
    pub radios: u32,
    /// The number of orthogonal channels, if that was given.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub channels: Option<u32>,
    /// The numbers of the channels, if those were given.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub channel_list: Vec<u32>,
    /// The table of antennas. One that has no channel was open.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub antennas: Vec<StockRecord>,
    /// The links that were allowed, the uplinks, the relays and the least rate. Its places of antennas are those
    /// here, with each counted as often as it stands at its node.
    #[serde(default)]
    pub build: BuildRecord,
}

/// Radios at hand that are alike.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StockRecord {
    /// What each is.
    #[serde(flatten)]
    pub antenna: AntennaRecord,
    /// How many there are.
    pub count: u16,
    /// Whether their aims were the plan's to choose.
    #[serde(default, skip_serializing_if = "Not::not")]
    pub open_aim: bool,
}
