use std::time::Duration;

use airtime_deadline::Deadline;
use airtime_network::{Route, Traffic};
use airtime_radio::{Build, Equipment};

use crate::error::BlueprintError;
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

/// How radios get the air.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Access {
    /// 802.11's contention. The value is the sustained rate of a simulation.
    #[default]
    Csma,
    /// An access radio hands out turns to its peers. The value is that of a [formula](crate#polled-access).
    Polled {
        /// The share of the raw rate that the gear delivers: above 0, and at most 1.
        efficiency: f64,
    },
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

impl Access {
    /// The efficiency of polled gear for which none is given.
    pub const EFFICIENCY: f64 = 0.7;
    /// Every way, as it is by default.
    pub const ALL: &[Self] = &[Self::Csma, Self::Polled { efficiency: Self::EFFICIENCY }];

    /// Its name in files and on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Csma => "csma",
            Self::Polled { .. } => "polled",
        }
    }

    /// That of polled gear.
    pub fn efficiency(self) -> Option<f64> {
        match self {
            Self::Csma => None,
            Self::Polled { efficiency } => Some(efficiency),
        }
    }

    /// Checks that the efficiency is in range.
    ///
    /// # Errors
    /// If it is not.
    pub fn validate(self) -> Result<(), BlueprintError> {
        match self.efficiency().filter(|share| !(1e-6..=1.0).contains(share)) {
            Some(efficiency) => Err(BlueprintError::BadEfficiency { efficiency }),
            None => Ok(()),
        }
    }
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
