use std::fmt;
use std::sync::Arc;

use airtime_conflict::LinkId;
use airtime_deadline::Deadline;
use airtime_radio::Mbps;

use crate::error::SimulationError;

/// What to simulate.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// Default: 802.11's DCF.
    pub mac: Mac,
    /// What each unit of demand offers. Default: none, and the sustained rate is found.
    pub load: Option<Mbps>,
    /// The time that is counted, after the warm-up. Default 10 under a load, and in a search for the
    /// sustained rate the time in which a flow offers about 1,000 packets.
    pub seconds: Option<f64>,
    /// Default 1,500.
    pub packet_bytes: u32,
    /// Whether RTS and CTS go before all data. Default: no.
    pub rts: bool,
    /// Default 0.
    pub seed: u64,
    /// A load that no way of access can exceed in the long run. The search for the sustained rate stays
    /// below it, where the loss that it allows could carry it past. Default: none.
    pub bound: Option<Mbps>,
    /// A load to run beside that search, such as the best schedule's value. Default: none.
    pub ceiling: Option<Mbps>,
    /// When to stop with what has been counted. Default: never.
    pub deadline: Deadline,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            mac: Mac::Csma,
            load: None,
            seconds: None,
            packet_bytes: 1500,
            rts: false,
            seed: 0,
            bound: None,
            ceiling: None,
            deadline: Deadline::never(),
        }
    }
}

impl Settings {
    /// Checks all that does not depend on the network.
    ///
    /// # Errors
    /// Names the first setting that is out of range.
    pub fn validate(&self) -> Result<(), SimulationError> {
        if let Some(load) = self.load.filter(|load| !(1e-6..=1e6).contains(&load.0)) {
            return Err(SimulationError::BadLoad { load });
        }
        if let Some(seconds) = self.seconds.filter(|seconds| !(1e-3..=1e9).contains(seconds)) {
            return Err(SimulationError::BadSeconds { seconds });
        }
        match self.rts && self.mac.has_slots() {
            true => Err(SimulationError::RtsInSlots),
            false => Ok(()),
        }
    }

    pub(crate) fn packet_bits(&self) -> f64 {
        8.0 * f64::from(self.packet_bytes)
    }
}

/// How links get the air. All but the first run in slots of one length.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub enum Mac {
    /// 802.11's DCF, with aggregation from 802.11n on.
    #[default]
    Csma,
    /// The scenario's slots in turn.
    Frame,
    /// The heaviest feasible set, weighed by differences in queue length along the routes.
    MaxWeight,
    /// The same weights, heaviest link first.
    Greedy,
    /// The caller's own choice.
    Custom(Policy),
}

impl Mac {
    /// Those that have a name to be chosen by.
    pub const ALL: &[Self] = &[Self::Csma, Self::Frame, Self::MaxWeight, Self::Greedy];

    /// Its name in files and on the command line.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Csma => "csma",
            Self::Frame => "frame",
            Self::MaxWeight => "max-weight",
            Self::Greedy => "greedy",
            Self::Custom(_) => "custom",
        }
    }

    /// The one of this name.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().find(|mac| mac.name() == name).cloned()
    }

    pub(crate) fn has_slots(&self) -> bool {
        !matches!(self, Self::Csma)
    }
}

type Choose = dyn Fn(&[u64]) -> Result<Vec<LinkId>, String> + Send + Sync;

/// A function from the packets that wait at each link to the links that send in the next slot.
///
/// It is called for one run at a time, and only while some packet waits. Links that cannot run together
/// fail. Wires always send.
#[derive(Clone)]
pub struct Policy(pub(crate) Arc<Choose>);

impl Policy {
    /// An error of `choose` ends the simulation.
    pub fn new(
        choose: impl Fn(&[u64]) -> Result<Vec<LinkId>, String> + Send + Sync + 'static,
    ) -> Self {
        Self(Arc::new(choose))
    }
}

impl fmt::Debug for Policy {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("Policy")
    }
}
