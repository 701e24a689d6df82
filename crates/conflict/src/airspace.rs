//! Interference among radios that have a choice of rate, power, channel and antenna.
//!
//! A [`Link`] is still an ordered pair of nodes, with one capacity. Each pair of radios that can serve
//! it is a [`Beam`]. Interference is between beams at full power, and a back-off scales it.
//!
//! An uplink is a wire between its node and a *portal*: a node of its own, numbered after the real ones, that
//! stands for the outside. Traffic that starts or ends at a gateway starts or ends at its portal.

use std::sync::{Arc, OnceLock};

use airtime_radio::{
    Antenna, Band, BandPlan, Build, Dbm, Decibels, Equipment, Mbps, Milliwatts, NodeId, Position,
    Radio, Signals, Tuning,
};

use crate::gains::Gain;
use crate::link::links_on_paths_by;
use crate::pairings::Pairings;
use crate::roll::Roll;
use crate::{Beam, ConflictError, End, Link, LinkId, Settings};

/// A network's radios, the signals among them, and the rules of interference. Clones share their data.
#[derive(Clone, Debug)]
pub struct Airspace(Arc<Parts>);

#[derive(Clone, Debug)]
struct Parts {
    radio: Radio,
    signals: Signals,
    positions: Vec<Position>,
    equipment: Equipment,
    settings: Settings,
    antennas_of: Vec<Vec<u32>>,
    plan: BandPlan,
    pairings: Pairings,
    /// Its uplinks are ascending.
    build: Build,
    roll: Roll,
    /// By antenna.
    gains: OnceLock<Vec<Gain>>,
}

impl Airspace {
    /// Only antennas with a pattern need `positions`. Radios of other bands have the signals that
    /// [`Signals::in_band`] gives.
    ///
    /// # Errors
    /// If the equipment is out of range, an antenna is on no node or lacks its position, or the signals are a
    /// graph and the equipment is not the default.
    pub fn new(
        radio: &Radio,
        signals: &Signals,
        positions: Option<&[Position]>,
        equipment: &Equipment,
        settings: Settings,
    ) -> Result<Self, ConflictError> {
        equipment.validate()?;
        if signals.is_graph() && *equipment != Equipment::default() {
            return Err(ConflictError::GraphHasNoRadios);
        }
        let nodes = signals.node_count();
        let positions = positions.filter(|positions| positions.len() == nodes);
        let mut antennas_of = vec![Vec::new(); nodes];
        for (Antenna { node, pattern, aim, .. }, antenna) in equipment.antennas.iter().zip(0..) {
            let own = antennas_of.get_mut(node.index());
            own.ok_or(ConflictError::StrayAntenna { antenna, node: *node })?.push(antenna);
            if aim.is_some_and(|aim| aim == *node || aim.index() >= nodes) {
                return Err(ConflictError::BadAim { antenna });
            }
            if positions.is_none() && !pattern.is_isotropic() {
                return Err(ConflictError::NoDirections { antenna });
            }
        }
        let mut equipment = equipment.clone();
        equipment.settle(radio, positions.unwrap_or_default());
        Ok(Self(Arc::new(Parts {
            radio: radio.clone(),
            signals: signals.clone(),
            positions: positions.unwrap_or_default().to_vec(),
            plan: BandPlan::new(radio, &equipment),
            pairings: Pairings::new(radio, &equipment.antennas)?,
            equipment,
            build: Build::default(),
            roll: Roll::default(),
            settings: settings.among(signals),
            antennas_of,
            gains: OnceLock::new(),
        })))
    }

    /// The plain radio, whose constants hold for every antenna that has no radio of its own.
    pub fn radio(&self) -> &Radio {
        &self.0.radio
    }

    /// The signals between the nodes.
    pub fn signals(&self) -> &Signals {
        &self.0.signals
    }

    /// What the radios can do, [settled](Equipment::settle).
    pub fn equipment(&self) -> &Equipment {
        &self.0.equipment
    }

    /// The rules in force.
    pub fn settings(&self) -> Settings {
        self.0.settings
    }

    /// The same radios under other rules.
    #[must_use]
    pub fn under(&self, settings: Settings) -> Self {
        Self(Arc::new(Parts { settings: settings.among(self.signals()), ..Parts::clone(&self.0) }))
    }

    /// What the network is held to.
    pub fn build(&self) -> &Build {
        &self.0.build
    }

    /// Whether all radios are plain, and hear each other by the signals between their nodes.
    pub fn is_plain(&self) -> bool {
        self.equipment().antennas.is_empty() && !self.roll().has_signals()
    }

    /// Whether there are several bands or widths, or channels that overlap. Each beam then has its
    /// [tuning](Beam::tuning), and channels' numbers keep nothing apart.
    pub fn is_tuned(&self) -> bool {
        !self.0.plan.is_simple()
    }

    /// What each two kinds of radio make of a link: the rates that both have, with the receiver's noise,
    /// guard and sensitivities. The first is that of plain radios.
    pub fn pairings(&self) -> &[Radio] {
        &self.0.pairings.list
    }

    /// The one of the [pairings](Self::pairings) that a beam has.
    pub fn radio_of(&self, beam: &Beam) -> &Radio {
        &self.pairings()[usize::from(beam.pairing.unwrap_or(0))]
    }

    /// The antennas of `node`, or else one end that stands for all its plain radios.
    pub fn ends(&self, node: NodeId) -> impl Iterator<Item = End> + Clone {
        let own = &self.0.antennas_of[node.index()];
        let antennas = own.iter().copied().map(Some).chain(own.is_empty().then_some(None));
        antennas.map(move |antenna| End { node, antenna })
    }

    /// The antenna of `end`, or `None` for a plain radio.
    pub fn antenna(&self, end: End) -> Option<&Antenna> {
        Some(&self.equipment().antennas[end.antenna? as usize])
    }

    /// The radio of `end`: its antenna's own, or else the plain one.
    pub fn radio_at(&self, end: End) -> &Radio {
        self.antenna(end).and_then(|antenna| antenna.radio.as_deref()).unwrap_or(self.radio())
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
        let shared = self.0.plan.shared(from.antenna, to.antenna).next();
        self.signal_in(shared.unwrap_or(self.0.plan.tunings(from.antenna)[0]).band, from, to)
    }

    /// What the build says that one radio was measured to hear of another, antennas included.
    #[inline]
    pub fn measured_signal(&self, from: End, to: End) -> Option<Dbm> {
        self.roll().measured(from, to)
    }

    /// The first beam between two radios, if they are of different nodes, may serve a link, and have a rate
    /// and a channel.
    pub fn beam(&self, from: End, to: End) -> Option<Beam> {
        self.beams_of(from, to).next()
    }

    /// The same on each tuning that they share.
    pub fn beams_of(&self, from: End, to: End) -> impl Iterator<Item = Beam> {
        let is_radio = |end: End| {
            end.node.index() < self.0.antennas_of.len() && self.ends(end.node).any(|own| own == end)
        };
        let are_radios = is_radio(from) && is_radio(to);
        are_radios.then(|| self.beams_between([from, to])).into_iter().flatten()
    }

    /// Every beam from one node to another. There are none where a wire joins them.
    pub fn beams(&self, from: NodeId, to: NodeId) -> impl Iterator<Item = Beam> {
        self.pairs(from, to).flat_map(|pair| self.beams_between(pair))
    }

    /// The wire between two nodes, or else their link with the rate and the tolerance of its best beam. The
    /// links of a [graph](Signals::graph) have no beams.
    pub fn link(&self, from: NodeId, to: NodeId) -> Option<Link> {
        let wire = self.wire(from, to);
        if wire.is_some() || from.max(to).index() >= self.signals().node_count() {
            return wire;
        }
        let link = match self.signals().is_graph() {
            true => Link::between(self.radio(), self.signals(), from, to),
            false => self
                .best_beam(from, to)
                .and_then(|best| Link::at_signal(self.radio_of(&best), from, to, best.signal)),
        };
        link.filter(|link| self.build().min_rate.is_none_or(|least| link.rate >= least))
    }

    /// The first of the fastest beams from one node to another that no other [outranks](Beam::outranks).
    pub fn best_beam(&self, from: NodeId, to: NodeId) -> Option<Beam> {
        self.beams(from, to).reduce(|best, beam| if beam.outranks(&best) { beam } else { best })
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
    /// a node would send and receive at once, or with ACKs if they share any node. Nothing if their
    /// tunings do not overlap.
    pub fn interference(&self, victim: &Beam, source: &Beam) -> Milliwatts {
        if !victim.overlaps(source) {
            return Milliwatts(0.0);
        }
        let heard = |talker: End| self.heard(victim.band, talker, victim.to).0;
        let touches = |end: End| end.node == victim.from.node || end.node == victim.to.node;
        Milliwatts(match self.settings().acks {
            false if source.from.node == victim.to.node => f64::INFINITY,
            false => heard(source.from),
            true if touches(source.from) || touches(source.to) => f64::INFINITY,
            true => heard(source.from).max(heard(source.to)),
        })
    }

    /// What `listener` hears of a radio of another node, at full power on the same channel of `band`.
    #[inline]
    pub fn heard(&self, band: Band, talker: End, listener: End) -> Milliwatts {
        if let Some(signal) = self.measured(talker, listener) {
            return signal.to_milliwatts();
        }
        let power = self.signals().in_band(band).power(talker.node, listener.node);
        let is_plain = talker.antenna.is_none() && listener.antenna.is_none();
        if is_plain { power } else { Milliwatts(power.0 * self.boost(talker, listener).to_ratio()) }
    }

    /// The real nodes and the portals.
    pub fn node_count_with_portals(&self) -> usize {
        self.signals().node_count() + self.build().uplinks.len()
    }

    /// The portal of a node that has an uplink.
    pub fn portal(&self, node: NodeId) -> Option<NodeId> {
        let place = self.build().uplinks.binary_search_by_key(&node, |&(own, _)| own).ok()?;
        Some(NodeId((self.signals().node_count() + place) as u32))
    }

    /// The node behind a portal, and the capacity between them. `None` for a real node.
    pub fn behind(&self, portal: NodeId) -> Option<(NodeId, Mbps)> {
        self.build().uplinks.get(portal.index().checked_sub(self.signals().node_count())?).copied()
    }

    /// Where the antennas are. It is empty if that is not known.
    pub fn positions(&self) -> &[Position] {
        &self.0.positions
    }

    pub(crate) fn roll(&self) -> &Roll {
        &self.0.roll
    }

    pub(crate) fn held_to(&self, build: Build, roll: Roll) -> Self {
        Self(Arc::new(Parts { build, roll, ..Parts::clone(&self.0) }))
    }

    /// The wire or the uplink between two nodes.
    pub fn wire(&self, from: NodeId, to: NodeId) -> Option<Link> {
        let uplink = self.behind(from.max(to)).filter(|&(node, _)| node == from.min(to));
        let capacity =
            uplink.map(|(_, capacity)| capacity).or_else(|| self.roll().wire(from, to))?;
        Some(Link::wire(from, to, capacity))
    }

    /// Each radio of one node with each of another.
    pub(crate) fn pairs(&self, from: NodeId, to: NodeId) -> impl Iterator<Item = [End; 2]> {
        self.ends(from).flat_map(move |sender| self.ends(to).map(move |at| [sender, at]))
    }

    /// Those on which two radios could have a link, each with their pairing.
    pub(crate) fn tunings(&self, from: End, to: End) -> impl Iterator<Item = (Tuning, u16)> {
        let pairing = self.0.pairings.between(from.antenna, to.antenna);
        self.0
            .plan
            .shared(from.antenna, to.antenna)
            .map_while(move |tuning| Some((tuning, pairing?)))
    }

    /// The most by which the signal between two radios clears what a rate of `least` or more needs. `None` if
    /// they are not tuned alike, or have no such rate.
    pub(crate) fn margin(&self, from: End, to: End, least: Mbps) -> Option<Decibels> {
        let margin = |(tuning, pairing): (Tuning, u16)| {
            let threshold = self.pairings()[usize::from(pairing)].threshold_for(least)?;
            Some((self.signal_in(tuning.band, from, to) - threshold).0)
        };
        self.tunings(from, to).filter_map(margin).reduce(f64::max).map(Decibels)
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

    /// What it sends in its loudest direction, over a plain radio.
    pub(crate) fn peak_sent(&self, end: End) -> f64 {
        Decibels(self.extra_power(end)).to_ratio() * self.gain_bound(end).peak
    }

    /// Its transmit power over a plain radio's, in decibels.
    pub(crate) fn extra_power(&self, end: End) -> f64 {
        let power = self.antenna(end).and_then(|antenna| antenna.power);
        power.map_or(0.0, |power| (power - self.radio().power).0)
    }

    fn beams_between(&self, [from, to]: [End; 2]) -> impl Iterator<Item = Beam> {
        let may_link = from.node != to.node && self.roll().allows(from, to);
        let beam = move |(tuning, pairing): (Tuning, u16)| {
            let signal = self.signal_in(tuning.band, from, to);
            Some(Beam {
                from,
                to,
                channel: tuning.channel,
                signal,
                top: self.pairings()[usize::from(pairing)].rate_for(signal)?,
                pairing: Some(pairing),
                tuning: self.is_tuned().then_some(tuning),
                band: tuning.band,
            })
        };
        self.tunings(from, to).take_while(move |_| may_link).filter_map(beam)
    }

    fn signal_in(&self, band: Band, from: End, to: End) -> Dbm {
        let modelled =
            || self.signals().in_band(band).signal(from.node, to.node) + self.boost(from, to);
        self.measured(from, to).unwrap_or_else(modelled)
    }

    fn measured(&self, from: End, to: End) -> Option<Dbm> {
        Some(self.measured_signal(from, to)? - self.radio().both_gains())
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
