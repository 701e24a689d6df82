//! Small random networks as they might be built.

use std::sync::Arc;

use airtime::conflict::Model;
use airtime::formats::{Direction, Nodes};
use airtime::radio::{
    Antenna, BuiltLink, Dbm, Decibels, Equipment, Mbps, Medium, NodeId, Position, Propagation,
    Radio,
};
use airtime::scheduler::Objective;
use airtime::{Network, Rates, Settings};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// A radio's preset, its channel, and the frequencies that the standard gives that channel at its width.
/// The network's own radio is 802.11g at 20 MHz.
pub(crate) const TUNINGS: [(&str, u32, [f64; 2]); 8] = [
    ("802.11g", 1, [2402.0, 2422.0]),
    ("802.11g", 3, [2412.0, 2432.0]),
    ("802.11g", 6, [2427.0, 2447.0]),
    ("802.11ac-40", 36, [5170.0, 5210.0]),
    ("802.11ac-40", 40, [5170.0, 5210.0]),
    ("802.11ac-40", 44, [5210.0, 5250.0]),
    ("802.11ac-80", 48, [5170.0, 5250.0]),
    ("802.11ax-40", 44, [5210.0, 5250.0]),
];

pub(crate) struct Case {
    pub(crate) network: Network,
    pub(crate) settings: Settings,
}

pub(crate) fn preset(name: &str) -> Radio {
    let mut radio = Radio::preset(name).unwrap();
    radio.width_mhz = radio.width_mhz.or(Some(20.0));
    radio
}

impl Case {
    /// Each new flag is on in about half of the seeds.
    pub(crate) fn new(seed: u64) -> Self {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let count = rng.random_range(4..=5);
        let side = *[300.0, 700.0].choose(rng).unwrap();
        let gateways = rng.random_range(1..=2);
        let mut nodes = Nodes::new();
        for node in 0..count {
            let [x, y] = [(); 2].map(|()| rng.random_range(0.0..side));
            nodes
                .push(&format!("n{node}"), Some(Position::new(x, y, 1.5)), node < gateways)
                .unwrap();
        }
        let network = Network::modelled(nodes, preset("802.11g"), Propagation::TwoRay, 0).unwrap();
        let mut settings = Settings::default();
        settings.equipment = rng.random_bool(0.7).then(|| equipment(count, rng));
        settings.interference.model = *Model::ALL.choose(rng).unwrap();
        settings.interference.acks = rng.random_bool(0.2);
        settings.traffic.direction = *Direction::ALL.choose(rng).unwrap();
        if rng.random_bool(0.3) {
            settings.traffic.demands =
                (0..count).map(|_| *[0.5, 1.0, 3.0].choose(rng).unwrap()).collect();
        }
        settings.scheduler.objective = *Objective::ALL.choose(rng).unwrap();
        settings.scheduler.gap = 1e-5;
        settings.scheduler.seed = seed;

        let ids = || (0..count).map(NodeId);
        let antennas = settings.equipment.as_ref().map_or(&[][..], |own| &own.antennas);
        let build = &mut settings.build;
        build.links = rng.random_bool(0.7).then(|| links(count, antennas, rng));
        if rng.random_bool(0.5) {
            let uplink =
                |node| rng.random_bool(0.7).then(|| (node, Mbps(rng.random_range(2.0..60.0))));
            build.uplinks = ids().filter_map(uplink).collect();
        }
        build.relays =
            rng.random_bool(0.4).then(|| ids().filter(|_| rng.random_bool(0.5)).collect());
        build.min_rate =
            rng.random_bool(0.3).then(|| Mbps(*[12.0, 24.0, 40.0].choose(rng).unwrap()));
        Self { network, settings }
    }
}

fn equipment(nodes: u32, rng: &mut ChaCha8Rng) -> Equipment {
    let mut equipment = Equipment::default();
    equipment.rates = *Rates::ALL.choose(rng).unwrap();
    equipment.backoffs.extend(rng.random_bool(0.15).then_some(Decibels(6.0)));
    if rng.random_bool(0.3) {
        equipment.channels = rng.random_range(1..=2);
        equipment.radios = rng.random_range(1..=2);
        return equipment;
    }
    let tunings: Vec<_> = TUNINGS.sample(rng, 3).copied().collect();
    for node in (0..nodes).map(NodeId) {
        for number in 0..*[0, 1, 2, 2].choose(rng).unwrap() {
            let &(radio, channel, _) = tunings.choose(rng).unwrap();
            let mut antenna = Antenna::new(node);
            antenna.name = Some(format!("r{number}"));
            antenna.gain = Decibels(rng.random_range(0.0..8.0));
            antenna.radio = (radio != "802.11g").then(|| Arc::new(preset(radio)));
            antenna.channel = Some(channel);
            equipment.antennas.push(antenna);
        }
    }
    equipment
}

/// Only such as can exist, though some are too weak.
fn links(nodes: u32, antennas: &[Antenna], rng: &mut ChaCha8Rng) -> Vec<BuiltLink> {
    let radios = |node: NodeId| -> Vec<Option<u32>> {
        let own: Vec<_> = (0..)
            .zip(antennas)
            .filter(|(_, at)| at.node == node)
            .map(|(place, _)| Some(place))
            .collect();
        if own.is_empty() { vec![None] } else { own }
    };
    let is_alike = |one: Option<u32>, other: Option<u32>| match [one, other]
        .map(|at| at.map(|at| &antennas[at as usize]))
    {
        [Some(one), Some(other)] => one.radio == other.radio && one.channel == other.channel,
        [Some(one), None] | [None, Some(one)] => one.radio.is_none(),
        [None, None] => true,
    };
    let mut links = Vec::new();
    for (from, to) in (0..nodes).flat_map(|to| (0..to).map(move |from| (NodeId(from), NodeId(to))))
    {
        let pairs = radios(from)
            .into_iter()
            .flat_map(|one| radios(to).into_iter().map(move |other| [one, other]));
        let pairs: Vec<_> = pairs.filter(|&[one, other]| is_alike(one, other)).collect();
        let medium = match (rng.random_range(0..10), pairs.choose(rng)) {
            (0, _) => Medium::Wired { capacity: None },
            (1 | 2, _) => Medium::Wired { capacity: Some(Mbps(rng.random_range(1.0..80.0))) },
            (3 | 4, Some(_)) => Medium::Wireless { radios: [None; 2], signal: None },
            (5 | 6, Some(&radios)) => Medium::Wireless { radios, signal: None },
            (7, Some(&radios)) => {
                Medium::Wireless { radios, signal: Some(Dbm(rng.random_range(-88.0..-50.0))) }
            }
            _ => continue,
        };
        links.push(BuiltLink::new(from, to, medium));
    }
    links
}
