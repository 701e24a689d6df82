//! The radios at hand. Those of a node that are alike in everything are one *kit*.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use airtime_conflict::{Airspace, End, Link};
use airtime_radio::{Antenna, Build, Equipment, Medium, NodeId, Pattern};

use super::dials::{DialSet, Dials, add_once};
use crate::error::BlueprintError;
use crate::settings::Channels;

pub(crate) struct Stock {
    /// Each kit as one radio, [at its best](Equipment::at_best), and the links that are allowed.
    pub(crate) best: Airspace,
    pub(crate) dials: Dials,
    /// By node.
    pub(crate) kits: Vec<Kit>,
    /// By radio, its kit.
    pub(crate) kit_of: Vec<u32>,
    /// By node, its first kit. There is one more at the end.
    first_kits: Vec<u32>,
}

pub(crate) struct Kit {
    /// Its power is settled, and its direction too unless that is open.
    pub(crate) antenna: Antenna,
    /// In the airspace of the stock.
    pub(crate) end: End,
    pub(crate) radios: Range<u32>,
    pub(crate) dials: DialSet,
    /// The most for each radio.
    pub(crate) peers: usize,
    pub(crate) steering: Steering,
    /// In degrees.
    pub(crate) beamwidth: f64,
    /// What it adds on its axis to a plain radio's signal, in dB: as it hears, and beyond that as it sends.
    pub(crate) gain: f32,
    pub(crate) power: f32,
    /// The weakest frame that it locks on to, in dBm between nodes.
    pub(crate) senses: f32,
    lobe: Lobe,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Steering {
    /// Its direction is given, or it has none.
    Fixed,
    /// It has one peer, and points at it.
    AtPeer,
    Free,
}

/// Degrees clockwise from north, from -180 to 180, and up from the horizon.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Direction {
    pub(crate) bearing: f32,
    pub(crate) elevation: f32,
}

/// A [`Pattern`], in the form that is quickest to look up.
enum Lobe {
    Round,
    /// The loss for a square degree across and up, and the most.
    Beam([f32; 3]),
    Measured,
}

impl Stock {
    /// `world` has the signals and the positions.
    pub(crate) fn new(
        world: &Airspace,
        equipment: &Equipment,
        build: &Build,
        channels: &Channels,
    ) -> Result<Self, BlueprintError> {
        let given = world.with_equipment(equipment)?;
        let (groups, places) = grouped(&given);
        let mut one_each = Equipment::default();
        one_each.antennas = groups.iter().flatten().map(|(antenna, _)| antenna.clone()).collect();
        let best =
            world.with_equipment(&one_each.at_best())?.with_build(&by_kits(build, &places))?;

        let mut counted = Vec::new();
        for (own, node) in groups.into_iter().zip((0..).map(NodeId)) {
            let mut plain = Antenna::new(node);
            plain.gain = world.radio().antenna_gain;
            let own = if own.is_empty() { vec![(plain, equipment.radios)] } else { own };
            counted.extend(own.into_iter().zip(best.ends(node)));
        }
        let antennas: Vec<&Antenna> = counted.iter().map(|((antenna, _), _)| antenna).collect();
        let dials = Dials::new(world.radio(), &antennas, channels)?;
        let mut stock =
            Self { best, dials, kits: Vec::new(), kit_of: Vec::new(), first_kits: Vec::new() };
        counted.into_iter().for_each(|((antenna, count), end)| stock.add(antenna, count, end));
        stock.first_kits.push(stock.kits.len() as u32);
        Ok(stock)
    }

    /// In each direction, without the uplinks' ways out.
    pub(crate) fn wires(&self) -> impl Iterator<Item = Link> {
        self.best.wires().filter(|wire| wire.to.index() < self.node_count())
    }

    pub(crate) fn node_count(&self) -> usize {
        self.first_kits.len() - 1
    }

    pub(crate) fn radio_count(&self) -> usize {
        self.kit_of.len()
    }

    #[inline]
    pub(crate) fn kit(&self, radio: u32) -> &Kit {
        &self.kits[self.kit_of[radio as usize] as usize]
    }

    #[inline]
    pub(crate) fn node_of(&self, radio: u32) -> NodeId {
        self.kit(radio).end.node
    }

    #[inline]
    pub(crate) fn kits_at(&self, node: NodeId) -> &[Kit] {
        &self.kits
            [self.first_kits[node.index()] as usize..self.first_kits[node.index() + 1] as usize]
    }

    #[inline]
    pub(crate) fn radios_at(&self, node: NodeId) -> Range<u32> {
        let kits = self.kits_at(node);
        kits[0].radios.start..kits[kits.len() - 1].radios.end
    }

    /// The place of the kit that `end` stands for.
    pub(crate) fn place_of(&self, end: End) -> u32 {
        let own = self.kits_at(end.node).iter().position(|kit| kit.end == end);
        self.first_kits[end.node.index()] + own.expect("each end is a kit") as u32
    }

    /// The most peers that the radios of a node can have together.
    pub(crate) fn peers_at(&self, node: NodeId) -> usize {
        let kits = self.kits_at(node).iter();
        kits.fold(0, |sum, kit| kit.peers.saturating_mul(kit.radios.len()).saturating_add(sum))
    }

    /// For each radio of a node, a name that no other there has: its kind's, numbered if there are several.
    pub(crate) fn labels_at(&self, node: NodeId) -> Vec<String> {
        let names = || self.radios_at(node).map(|radio| self.kit(radio).antenna.name.as_deref());
        let mut counts = HashMap::new();
        names().for_each(|name| *counts.entry(name).or_insert(0) += 1);
        let is_lone = |name: &&str| counts[&Some(*name)] == 1;
        let mut taken: HashSet<String> =
            names().flatten().filter(is_lone).map(str::to_owned).collect();
        let label = |name: Option<&str>| {
            let mut numbered = (1..).map(|number| format!("{} {number}", name.unwrap_or("radio")));
            let lone = name.filter(is_lone).map(str::to_owned);
            lone.or_else(|| numbered.find(|label| taken.insert(label.clone()))).unwrap_or_default()
        };
        names().map(label).collect()
    }

    fn add(&mut self, antenna: Antenna, count: u32, end: End) {
        let plain = self.best.radio();
        let dials = self.dials.of(plain, &antenna);
        let first = self.kit_of.len() as u32;
        let radios = first..first + count.min(self.dials.room_in(dials));
        if self.first_kits.len() == end.node.index() {
            self.first_kits.push(self.kits.len() as u32);
        }
        self.kit_of.extend(radios.clone().map(|_| self.kits.len() as u32));
        let steering = match antenna.peers {
            _ if !antenna.is_aim_open || antenna.pattern.is_isotropic() => Steering::Fixed,
            Some(1) => Steering::AtPeer,
            _ => Steering::Free,
        };
        self.kits.push(Kit {
            end,
            radios,
            dials,
            peers: antenna.peers.map_or(usize::MAX, |most| most as usize),
            steering,
            beamwidth: antenna.pattern.beamwidth(),
            gain: (antenna.gain.0 - plain.antenna_gain.0) as f32,
            power: antenna.power.map_or(0.0, |power| (power - plain.power).0) as f32,
            senses: (self.best.radio_at(end).rates.rates()[0].sensitivity - plain.both_gains()).0
                as f32,
            lobe: Lobe::of(&antenna.pattern),
            antenna,
        });
    }
}

impl Kit {
    /// In dB, as it points along `axis`.
    #[inline(always)]
    pub(crate) fn loss(&self, axis: Direction, toward: Direction) -> f32 {
        let off = || toward.off(axis);
        match self.lobe {
            Lobe::Round => 0.0,
            Lobe::Beam([per_across, per_above, most]) => {
                let [across, above] = off();
                (per_across * across * across + per_above * above * above).min(most)
            }
            Lobe::Measured => {
                let [across, above] = off();
                self.antenna.pattern.loss(across.into(), above.into()).0 as f32
            }
        }
    }

    /// The direction that it is given.
    pub(crate) fn own_axis(&self) -> Direction {
        Direction::of(&self.antenna)
    }

    /// Whether none is given, and one would change something.
    pub(crate) fn is_tilt_open(&self) -> bool {
        let level = Direction::default();
        self.antenna.tilt == 0.0
            && self.loss(level, Direction { elevation: 10.0, ..level }) != self.loss(level, level)
    }
}

impl Direction {
    pub(crate) fn new(bearing: f64, elevation: f64) -> Self {
        Self {
            bearing: ((bearing + 180.0).rem_euclid(360.0) - 180.0) as f32,
            elevation: elevation as f32,
        }
    }

    pub(crate) fn of(antenna: &Antenna) -> Self {
        Self::new(antenna.azimuth, -antenna.tilt)
    }

    #[inline(always)]
    pub(crate) fn reversed(self) -> Self {
        Self { bearing: self.bearing - 180f32.copysign(self.bearing), elevation: -self.elevation }
    }

    /// The degrees by which it lies clockwise from `axis`, from -180 to 180, and above it.
    #[inline(always)]
    pub(crate) fn off(self, axis: Self) -> [f32; 2] {
        let across = self.bearing - axis.bearing;
        let turns = if across.abs() > 180.0 { 360f32.copysign(across) } else { 0.0 };
        [across - turns, self.elevation - axis.elevation]
    }
}

impl Lobe {
    fn of(pattern: &Pattern) -> Self {
        match pattern {
            _ if pattern.is_isotropic() => Self::Round,
            Pattern::Beam { beamwidth, vertical_beamwidth, front_to_back } => {
                let per_degree = |width: &f64| (12.0 / (width * width)) as f32;
                let most = front_to_back.0 as f32;
                Self::Beam([per_degree(beamwidth), per_degree(vertical_beamwidth), most])
            }
            _ => Self::Measured,
        }
    }
}

/// By node, each kind of antenna with its count. Beside that, each antenna's place among all those kinds.
fn grouped(airspace: &Airspace) -> (Vec<Vec<(Antenna, u32)>>, Vec<u32>) {
    let mut places = vec![0; airspace.equipment().antennas.len()];
    let mut groups = Vec::new();
    let mut earlier = 0;
    for node in (0..airspace.signals().node_count() as u32).map(NodeId) {
        let (mut kinds, mut counts) = (Vec::new(), Vec::new());
        for place in airspace.ends(node).filter_map(|end| end.antenna) {
            let kind = add_once(&mut kinds, &airspace.equipment().antennas[place as usize]);
            counts.resize(kinds.len(), 0);
            counts[kind] += 1;
            places[place as usize] = (earlier + kind) as u32;
        }
        earlier += kinds.len();
        groups.push(kinds.into_iter().cloned().zip(counts).collect());
    }
    (groups, places)
}

/// The same build, where `places` has the new place of each antenna.
fn by_kits(build: &Build, places: &[u32]) -> Build {
    let mut build = build.clone();
    for link in build.links.iter_mut().flatten() {
        if let Medium::Wireless { radios, .. } = &mut link.medium {
            for radio in radios.iter_mut().flatten() {
                *radio = places.get(*radio as usize).copied().unwrap_or(u32::MAX);
            }
        }
    }
    build
}
