//! Seeded small networks with random radios.

use airtime::conflict::Model;
use airtime::formats::{Nodes, Route};
use airtime::radio::{
    Antenna, Dbm, Decibels, Equipment, NodeId, Pattern, Position, Propagation, Radio, Rates,
};
use airtime::scheduler::Objective;
use airtime::{Deadline, Network, Routing, Settings};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::enumeration::Enumeration;

pub(crate) struct Case {
    pub(crate) network: Network,
    pub(crate) settings: Settings,
    pub(crate) rng: ChaCha8Rng,
}

impl Case {
    /// The five lowest bits of the seed choose which of the radios' five freedoms are on. Node 0 is a gateway.
    pub(crate) fn new(seed: u64, count: usize) -> Self {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let side = rng.random_range(300.0..1300.0);
        let mut nodes = Nodes::new();
        for node in 0..count {
            let at = Position::new(rng.random_range(0.0..side), rng.random_range(0.0..side), 1.5);
            nodes.push(&format!("n{node}"), Some(at), node == 0).unwrap();
        }
        let mut radio = Radio::default();
        radio.antenna_gain = Decibels(*[0.0, 0.0, 2.0].choose(&mut rng).unwrap());
        // With this much noise the slowest rates decode below the interference.
        radio.noise = Dbm(if rng.random_bool(0.15) { -86.0 } else { -95.0 });
        let network = Network::modelled(nodes, radio, Propagation::Shadowing, seed).unwrap();
        let mut settings = Settings::default();
        settings.equipment = Some(equipment(seed, count, &mut rng));
        settings.interference = airtime::conflict::Settings::new(
            *Model::ALL.choose(&mut rng).unwrap(),
            rng.random_bool(0.3),
        );
        settings.scheduler.objective = *Objective::ALL.choose(&mut rng).unwrap();
        settings.scheduler.gap = 0.0;
        settings.scheduler.seed = seed;
        settings.scheduler.deadline = Deadline::never();
        Self { network, settings, rng }
    }

    /// With three random routes of one or two hops. `None` if it has no link.
    pub(crate) fn on_routes(seed: u64) -> Option<Self> {
        let mut case = Self::new(seed, 7);
        let links = case.enumeration().all_links();
        let mut routes = Vec::new();
        for _ in 0..3 {
            let &[from, to] = links.choose(&mut case.rng)?;
            let onward: Vec<usize> = links
                .iter()
                .filter(|link| link[0] == to && link[1] != from)
                .map(|link| link[1])
                .collect();
            let last = onward.choose(&mut case.rng).copied().filter(|_| case.rng.random_bool(0.5));
            let path = [from, to].into_iter().chain(last).map(|node| NodeId(node as u32)).collect();
            routes.push(Route::new(path, *[1.0, 1.0, 2.5].choose(&mut case.rng)?));
        }
        case.settings.routing = Routing::Given(routes);
        Some(case)
    }

    pub(crate) fn enumeration(&self) -> Enumeration<'_> {
        Enumeration { network: &self.network, settings: &self.settings }
    }
}

fn equipment(seed: u64, nodes: usize, rng: &mut ChaCha8Rng) -> Equipment {
    let has = |bit: u32| seed >> bit & 1 == 1;
    let mut equipment = Equipment::default();
    equipment.rates = if has(0) { Rates::Adaptive } else { Rates::Fixed };
    equipment.backoffs.extend(has(1).then(|| Decibels(rng.random_range(2.0..12.0))));
    equipment.channels = if has(2) { 2 } else { 1 };
    equipment.radios = if has(3) { 2 } else { 1 };
    for _ in 0..if has(4) { 3 } else { 0 } {
        let mut antenna = Antenna::new(NodeId(rng.random_range(0..nodes as u32)));
        antenna.azimuth = rng.random_range(0.0..360.0);
        antenna.gain = Decibels(rng.random_range(0.0..12.0));
        antenna.pattern =
            Pattern::beam(Some(rng.random_range(60.0..200.0)), None, Some(Decibels(15.0)));
        antenna.channel = *[None, None, Some(36), Some(149)].choose(rng).unwrap();
        antenna.power = rng.random_bool(0.3).then_some(Dbm(12.0));
        equipment.antennas.push(antenna);
    }
    equipment
}
