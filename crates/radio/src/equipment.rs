//! What the nodes' radios can do beyond one rate, one power and one channel.

use std::sync::Arc;

use crate::error::check_range;
use crate::spectrum::channel_at;
use crate::{Band, Dbm, Decibels, NodeId, Pattern, Position, Radio, RadioError};

const MOST_CHANNELS: f64 = 256.0;
const MOST_RADIOS: f64 = 64.0;
const MOST_STEPS: f64 = 32.0;

/// Which rates a transmission may take.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::IntoStaticStr, strum::VariantArray)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Rates {
    /// Only the top rate of its two radios.
    #[default]
    Fixed,
    /// Any rate up to that.
    Adaptive,
}

impl Rates {
    /// Every choice.
    pub const ALL: &[Self] = <Self as strum::VariantArray>::VARIANTS;

    /// The choice's name in files and on the command line.
    pub fn name(self) -> &'static str {
        self.into()
    }

    /// The choice of this name.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|rates| rates.name() == name)
    }
}

/// The radios of a network. By default each node has one, at full power and top rate on one channel.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Equipment {
    /// Default: fixed.
    pub rates: Rates,
    /// The steps below full power that a transmission may take. Full power itself is always allowed.
    pub backoffs: Vec<Decibels>,
    /// The number of orthogonal channels, unless an antenna names its own. Default 1.
    pub channels: u32,
    /// The number of plain radios at each node that has no antenna. Default 1.
    pub radios: u32,
    /// Each is one radio. A node that has any has no plain ones.
    pub antennas: Vec<Antenna>,
}

impl Default for Equipment {
    fn default() -> Self {
        Self {
            rates: Rates::Fixed,
            backoffs: Vec::new(),
            channels: 1,
            radios: 1,
            antennas: Vec::new(),
        }
    }
}

impl Equipment {
    /// Checks that every number is in range.
    ///
    /// # Errors
    /// Names the first one that is not.
    pub fn validate(&self) -> Result<(), RadioError> {
        check_range("the number of channels", self.channels.into(), 1.0, MOST_CHANNELS)?;
        check_range(
            "the number of channels",
            self.channel_numbers().len() as f64,
            1.0,
            MOST_CHANNELS,
        )?;
        check_range("the number of radios", self.radios.into(), 1.0, MOST_RADIOS)?;
        for step in &self.backoffs {
            check_range("a back-off in dB", step.0, 0.0, 40.0)?;
        }
        check_range("the number of steps of power", self.steps().len() as f64, 1.0, MOST_STEPS)?;
        self.antennas.iter().try_for_each(Antenna::validate)
    }

    /// The back-offs, ascending from 0.
    pub fn steps(&self) -> Vec<Decibels> {
        let mut steps = [&[Decibels(0.0)], &self.backoffs[..]].concat();
        for step in &mut steps {
            step.0 = step.0.abs();
        }
        steps.sort_by(|a, b| a.0.total_cmp(&b.0));
        steps.dedup();
        steps
    }

    /// The network's channels, ascending: those that antennas name, or else from 0.
    pub fn channel_numbers(&self) -> Vec<u32> {
        let mut named: Vec<u32> =
            self.antennas.iter().filter_map(Antenna::channel_number).collect();
        named.sort_unstable();
        named.dedup();
        if named.is_empty() { (0..self.channels).collect() } else { named }
    }

    /// Works out what follows from other fields: each antenna's direction from its aim, its channel from its
    /// frequency, and its power from its radio and the limit on EIRP. `radio` is the network's. An aim at a node
    /// that has no position changes nothing.
    pub fn settle(&mut self, radio: &Radio, positions: &[Position]) {
        for antenna in &mut self.antennas {
            let place = |node: NodeId| positions.get(node.index()).copied();
            if let Some((here, there)) = place(antenna.node).zip(antenna.aim.and_then(place)) {
                antenna.point(here, there);
            }
            antenna.channel = antenna.channel_number();
            let own = antenna.radio.as_deref().unwrap_or(radio);
            let wanted = antenna.power.or(own.uncapped_power).unwrap_or(own.power);
            let limited = if own.max_eirp.is_some() { own } else { radio };
            let power = limited.capped_power(wanted, antenna.gain);
            let is_plain = antenna.power.is_none() && power == radio.power && power == own.power;
            antenna.power = (!is_plain).then_some(power);
        }
    }

    /// The same radios with the most that any plan could give them: each open aim has its full gain in all
    /// directions, and peers have no limit.
    #[must_use]
    pub fn at_best(&self) -> Self {
        let mut best = self.clone();
        for antenna in &mut best.antennas {
            antenna.peers = None;
            if antenna.is_aim_open {
                antenna.pattern = Pattern::beam(None, None, None);
            }
        }
        best
    }
}

/// One radio with an antenna of its own.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Antenna {
    /// Where it is.
    pub node: NodeId,
    /// Degrees clockwise from north, which is +y.
    pub azimuth: f64,
    /// Degrees down from the horizon.
    pub tilt: f64,
    /// On its axis, in dBi.
    pub gain: Decibels,
    /// What it loses off its axis.
    pub pattern: Pattern,
    /// The channel that it stays on, or `None` for any.
    pub channel: Option<u32>,
    /// Its transmit power, or `None` for the radio's.
    pub power: Option<Dbm>,
    /// What outputs and links call it. Radios that are alike may share one.
    pub name: Option<String>,
    /// The node that it points at, which sets its azimuth and tilt.
    pub aim: Option<NodeId>,
    /// Whether a plan is to choose its azimuth and tilt. A schedule takes them as they are.
    pub is_aim_open: bool,
    /// The most radios that it can be linked with, or `None` for any number.
    pub peers: Option<u32>,
    /// Its own rates, noise, band and width, or `None` for the network's.
    pub radio: Option<Arc<Radio>>,
    /// The centre that it stays on, in MHz.
    pub frequency_mhz: Option<f64>,
    /// The width of its channel in MHz, or `None` for its radio's.
    pub width_mhz: Option<f64>,
}

impl Antenna {
    /// An isotropic antenna of 0 dBi.
    pub fn new(node: NodeId) -> Self {
        let pattern = Pattern::beam(None, None, None);
        Self {
            node,
            azimuth: 0.0,
            tilt: 0.0,
            gain: Decibels(0.0),
            pattern,
            channel: None,
            power: None,
            name: None,
            aim: None,
            is_aim_open: false,
            peers: None,
            radio: None,
            frequency_mhz: None,
            width_mhz: None,
        }
    }

    /// Checks that every number is in range.
    ///
    /// # Errors
    /// Names the first one that is not.
    pub fn validate(&self) -> Result<(), RadioError> {
        check_range("an azimuth in degrees", self.azimuth, -720.0, 720.0)?;
        check_range("a tilt in degrees", self.tilt, -90.0, 90.0)?;
        check_range("a gain in dBi", self.gain.0, -60.0, 60.0)?;
        check_range("the power in dBm", self.power.map_or(0.0, |power| power.0), -100.0, 100.0)?;
        check_range("the number of peers", self.peers.unwrap_or(1).into(), 1.0, 1e6)?;
        check_range("a frequency in MHz", self.frequency_mhz.unwrap_or(1.0), 1.0, 1e6)?;
        check_range("a width in MHz", self.width_mhz.unwrap_or(1.0), 1e-3, 1e5)?;
        self.radio.as_deref().map_or(Ok(()), Radio::validate)?;
        self.pattern.validate()
    }

    /// Turns it to look from `here` straight at `there`.
    pub fn point(&mut self, here: Position, there: Position) {
        let (bearing, elevation) = here.direction_to(there);
        self.azimuth = bearing.rem_euclid(360.0);
        self.tilt = 0.0 - elevation;
    }

    /// Its gain along the straight line from `here` to `there`.
    pub fn gain_toward(&self, here: Position, there: Position) -> Decibels {
        let (bearing, elevation) = here.direction_to(there);
        let across = (bearing - self.azimuth + 180.0).rem_euclid(360.0) - 180.0;
        Decibels(self.gain.0 - self.pattern.loss(across, elevation + self.tilt).0)
    }

    /// The band of its radio and the width of its channel in MHz, in a network whose radio is `plain`.
    pub fn band_and_width(&self, plain: &Radio) -> (Band, Option<f64>) {
        let own = self.radio.as_deref().unwrap_or(plain);
        (own.band(), self.width_mhz.or(own.width_mhz))
    }

    pub(crate) fn channel_number(&self) -> Option<u32> {
        self.channel.or(self.frequency_mhz.map(channel_at))
    }
}
