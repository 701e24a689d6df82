//! Interference among radios that have a choice of rate, power, channel and antenna.
//!
//! A [`Link`] is still an ordered pair of nodes, with one capacity. Each pair of radios that can serve
//! it is a [`Beam`]. Interference is between beams at full power, and a back-off scales it.

use std::sync::{Arc, OnceLock};

use airtime_radio::{
    Antenna, Dbm, Decibels, Equipment, Milliwatts, NodeId, Position, Radio, Rate, Reading, Signals,
    Spread,
};

use crate::gains::Gain;
use crate::link::links_on_paths_by;
use crate::{ConflictError, Link, LinkId, Settings};

/// A sketch of the signals leaves out those this far below the noise.
const INAUDIBLE: Decibels = Decibels(10.0);
const SILENCE: Dbm = Dbm(f64::NEG_INFINITY);

/// A radio: one of a node's antennas, or any of its plain radios.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct End {
    /// Its node.
    pub node: NodeId,
    /// Its place in the equipment's antennas, or `None` for a plain radio.
    pub antenna: Option<u32>,
}

/// Two radios that have a rate and a channel in common.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Beam {
    /// The transmitter.
    pub from: End,
    /// The receiver.
    pub to: End,
    /// The channel that either must stay on.
    pub channel: Option<u32>,
    /// At full power, on the scale of signals between nodes.
    pub signal: Dbm,
    /// The fastest rate that the signal allows.
    pub top: Rate,
}

/// A network's radios, the signals among them, and the rules of interference. Clones share their data.
#[derive(Clone, Debug)]
pub struct Airspace(Arc<Parts>);

#[derive(Debug)]
struct Parts {
    radio: Radio,
    signals: Signals,
    positions: Vec<Position>,
    equipment: Equipment,
    settings: Settings,
    antennas_of: Vec<Vec<u32>>,
    /// By antenna.
    gains: OnceLock<Vec<Gain>>,
}

impl Airspace {
    /// Only antennas with a pattern need `positions`.
    ///
    /// # Errors
    /// If the equipment is out of range, or an antenna is on no node or lacks its position.
    pub fn new(
        radio: &Radio,
        signals: &Signals,
        positions: Option<&[Position]>,
        equipment: &Equipment,
        settings: Settings,
    ) -> Result<Self, ConflictError> {
        equipment.validate()?;
        let nodes = signals.node_count();
        let positions = positions.filter(|positions| positions.len() == nodes);
        let mut antennas_of = vec![Vec::new(); nodes];
        for (Antenna { node, pattern, .. }, antenna) in equipment.antennas.iter().zip(0..) {
            let own = antennas_of.get_mut(node.index());
            own.ok_or(ConflictError::StrayAntenna { antenna, node: *node })?.push(antenna);
            if positions.is_none() && !pattern.is_isotropic() {
                return Err(ConflictError::NoDirections { antenna });
            }
        }
        Ok(Self(Arc::new(Parts {
            radio: radio.clone(),
            signals: signals.clone(),
            positions: positions.unwrap_or_default().to_vec(),
            equipment: equipment.clone(),
            settings,
            antennas_of,
            gains: OnceLock::new(),
        })))
    }

    /// The constants that all radios share.
    pub fn radio(&self) -> &Radio {
        &self.0.radio
    }

    /// The signals between the nodes.
    pub fn signals(&self) -> &Signals {
        &self.0.signals
    }

    /// What the radios can do.
    pub fn equipment(&self) -> &Equipment {
        &self.0.equipment
    }

    /// The rules in force.
    pub fn settings(&self) -> Settings {
        self.0.settings
    }

    /// The same nodes with other equipment.
    ///
    /// # Errors
    /// As [`Airspace::new`].
    pub fn with_equipment(&self, equipment: &Equipment) -> Result<Self, ConflictError> {
        Self::new(self.radio(), self.signals(), Some(&self.0.positions), equipment, self.settings())
    }

    /// The antennas of `node`, or else one end that stands for all its plain radios.
    pub fn ends(&self, node: NodeId) -> impl Iterator<Item = End> + Clone {
        let own = &self.0.antennas_of[node.index()];
        let antennas = own.iter().copied().map(Some).chain(own.is_empty().then_some(None));
        antennas.map(move |antenna| End { node, antenna })
    }

    /// How many transmissions `end` can be in at once.
    pub fn capacity(&self, end: End) -> u32 {
        if end.antenna.is_some() { 1 } else { self.equipment().radios }
    }

    /// How many transmissions `node` can be in at once.
    pub fn radios_at(&self, node: NodeId) -> u32 {
        self.ends(node).map(|end| self.capacity(end)).sum()
    }

    /// What `to` hears when `from` transmits at full power, on the scale of signals between nodes.
    pub fn signal(&self, from: End, to: End) -> Dbm {
        self.signals().signal(from.node, to.node) + self.boost(from, to)
    }

    /// The beam between two radios, if they are of different nodes and have a rate and a channel.
    pub fn beam(&self, from: End, to: End) -> Option<Beam> {
        let is_radio = |end: End| {
            end.node.index() < self.0.antennas_of.len() && self.ends(end.node).any(|own| own == end)
        };
        if from.node == to.node || !is_radio(from) || !is_radio(to) {
            return None;
        }
        let channel = match [from, to].map(|end| self.antenna(end).and_then(|at| at.channel)) {
            [Some(one), Some(other)] if one != other => return None,
            [one, other] => one.or(other),
        };
        let signal = self.signal(from, to);
        Some(Beam { from, to, channel, signal, top: self.radio().rate_for(signal)? })
    }

    /// Every beam from one node to another.
    pub fn beams(&self, from: NodeId, to: NodeId) -> impl Iterator<Item = Beam> {
        let pairs =
            self.ends(from).flat_map(move |sender| self.ends(to).map(move |at| (sender, at)));
        pairs.filter_map(|(sender, receiver)| self.beam(sender, receiver))
    }

    /// The link between two nodes, with the rate and the tolerance of its best beam.
    pub fn link(&self, from: NodeId, to: NodeId) -> Option<Link> {
        if from.max(to).index() >= self.signals().node_count() {
            return None;
        }
        let best = self.beams(from, to).max_by(|a, b| a.signal.0.total_cmp(&b.signal.0))?;
        Link::at_signal(self.radio(), from, to, best.signal)
    }

    /// As [`links_on_paths`](crate::links_on_paths), for these radios.
    ///
    /// # Errors
    /// [`ConflictError::NoSuchLink`] for the first hop that has no beam.
    pub fn links_on_paths(
        &self,
        paths: &[Vec<NodeId>],
    ) -> Result<(Vec<Link>, Vec<Vec<LinkId>>), ConflictError> {
        links_on_paths_by(paths, |from, to| self.link(from, to))
    }

    /// What `source` puts on the receiver of `victim`, at full power on the same channel. Infinite if
    /// a node would send and receive at once, or with ACKs if they share any node.
    pub fn interference(&self, victim: &Beam, source: &Beam) -> Milliwatts {
        let heard = |talker: End| {
            let power = self.signals().power(talker.node, victim.to.node).0;
            let is_plain = talker.antenna.is_none() && victim.to.antenna.is_none();
            if is_plain { power } else { power * self.boost(talker, victim.to).to_ratio() }
        };
        let touches = |end: End| end.node == victim.from.node || end.node == victim.to.node;
        Milliwatts(match self.settings().acks {
            false if source.from.node == victim.to.node => f64::INFINITY,
            false => heard(source.from),
            true if touches(source.from) || touches(source.to) => f64::INFINITY,
            true => heard(source.from).max(heard(source.to)),
        })
    }

    /// Signals between nodes as their best radios hear them, for methods that know only nodes. The
    /// links and their rates are exact, and the interference is an estimate.
    ///
    /// # Errors
    /// If some signal would be absurdly strong.
    pub fn sketch(&self) -> Result<Signals, ConflictError> {
        let antennas = &self.equipment().antennas;
        if antennas.is_empty() {
            return Ok(self.signals().clone());
        }
        let radio = self.radio();
        let most = |boost: &dyn Fn(&Antenna) -> f64| antennas.iter().map(boost).fold(0.0, f64::max);
        let gain = most(&|antenna| antenna.gain.0 - radio.antenna_gain.0);
        let power = most(&|antenna| antenna.power.map_or(0.0, |power| power.0 - radio.power.0));
        let floor = Dbm((radio.plain_noise().to_dbm() - INAUDIBLE).0.min(radio.link_threshold().0));
        let mut spread = Spread::new(self.signals(), floor - Decibels(2.0 * gain + power));
        let mut readings = Vec::new();
        for node in (0..self.signals().node_count() as u32).map(NodeId) {
            spread.step(node, |other| {
                if other > node {
                    let pair = [(node, other), (other, node)];
                    let both = pair.map(|(from, to)| {
                        Reading::new(from, to, self.loudest(from, to).unwrap_or(SILENCE))
                    });
                    if both.iter().any(|reading| reading.signal > floor) {
                        readings.extend(both);
                    }
                }
                other > node
            });
        }
        Ok(Signals::measured(self.signals().node_count(), readings)?)
    }

    /// The strongest [signal](Self::signal) from one node to another, among the radios that have a
    /// channel in common. `None` if no two have.
    pub fn loudest(&self, from: NodeId, to: NodeId) -> Option<Dbm> {
        let channel = |end: End| self.antenna(end).and_then(|antenna| antenna.channel);
        let pairs = self.ends(from).flat_map(|sender| self.ends(to).map(move |at| (sender, at)));
        let tuned = pairs.filter(|&(a, b)| channel(a).zip(channel(b)).is_none_or(|(a, b)| a == b));
        tuned.map(|(sender, at)| self.signal(sender, at).0).reduce(f64::max).map(Dbm)
    }

    pub(crate) fn gain_bound(&self, end: End) -> &Gain {
        static PLAIN: Gain = Gain::PLAIN;
        let all = || Gain::of_all(&self.equipment().antennas, self.radio().antenna_gain);
        end.antenna.map_or(&PLAIN, |antenna| &self.0.gains.get_or_init(all)[antenna as usize])
    }

    /// East and north. Without positions no antenna has a direction, and any place will do.
    pub(crate) fn place(&self, node: NodeId) -> [f64; 2] {
        self.0.positions.get(node.index()).map_or([0.0; 2], |at| [at.x, at.y])
    }

    /// Its transmit power over a plain radio's, in decibels.
    pub(crate) fn extra_power(&self, end: End) -> f64 {
        let power = self.antenna(end).and_then(|antenna| antenna.power);
        power.map_or(0.0, |power| (power - self.radio().power).0)
    }

    fn antenna(&self, end: End) -> Option<&Antenna> {
        Some(&self.equipment().antennas[end.antenna? as usize])
    }

    /// What two radios add to the signal of two plain ones.
    fn boost(&self, from: End, to: End) -> Decibels {
        let gain = |end: End, toward: End| {
            self.antenna(end).map_or(0.0, |antenna| {
                let at = |end: End| self.0.positions[end.node.index()];
                let gain = match antenna.pattern.is_isotropic() {
                    true => antenna.gain,
                    false => antenna.gain_toward(at(end), at(toward)),
                };
                gain.0 - self.radio().antenna_gain.0
            })
        };
        Decibels(self.extra_power(from) + gain(from, to) + gain(to, from))
    }
}
