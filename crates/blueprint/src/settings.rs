use std::time::Duration;

use airtime_deadline::Deadline;
use airtime_network::{Route, Traffic};
use airtime_radio::{Build, Equipment};

use crate::access::Access;
use crate::plan::Plan;

/// What there is to build with, what it must carry, and how long to search.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// Default: 802.11's contention.
    pub access: Access,
    /// The radios at hand. An antenna with no channel or frequency gets a channel, and one whose
    /// [aim is open](airtime_radio::Antenna::is_aim_open) a direction. Its rates, back-offs and count of
    /// channels are not used. Default: one plain radio at each node.
    pub equipment: Equipment,
    /// Default: those that the antennas name, or else one.
    pub channels: Channels,
    /// The links that may be built, the wires, the uplinks and the relays. Default: no limits.
    pub build: Build,
    /// Default: one flow down to each router.
    pub traffic: Traffic,
    /// Paths to keep. Default: none, and each flow gets one.
    pub routes: Option<Vec<Route>>,
    /// A plan to begin from, and to change little. Default: none.
    pub start: Option<Plan>,
    /// Seeds the search and the last simulation. Default 0.
    pub seed: u64,
    /// For the search and the last simulation. Default: 30 s after each call.
    pub deadline: Deadline,
    /// Whether to go on for longer once the search has stopped gaining. Default: no.
    pub is_patient: bool,
}

/// The channels that open radios may take, beside those that antennas name.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Channels {
    /// No others, unless none is named. There is then one.
    #[default]
    Named,
    /// Orthogonal ones, numbered from 0, until there are so many in all.
    Count(u32),
    /// Those of these numbers. Where radios are of several bands, a Wi-Fi number is for those of its own.
    List(Vec<u32>),
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            access: Access::Csma,
            equipment: Equipment::default(),
            channels: Channels::Named,
            build: Build::default(),
            traffic: Traffic::default(),
            routes: None,
            start: None,
            seed: 0,
            deadline: Deadline::per_call(Duration::from_secs(30)),
            is_patient: false,
        }
    }
}
