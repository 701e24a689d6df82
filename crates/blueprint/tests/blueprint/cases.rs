//! Small networks whose first node is the gateway.

use airtime_blueprint::conflict::Airspace;
use airtime_blueprint::radio::{Antenna, Decibels, NodeId, Pattern, Position, Radio, Signals};
use airtime_blueprint::{Access, Channels, Deadline, Settings};
use airtime_network::Direction;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

pub(crate) const EFFICIENCY: f64 = 0.7;

pub(crate) struct Case {
    pub(crate) positions: Vec<Position>,
    /// By node. None at all stands for one plain radio at each.
    pub(crate) radios: Vec<Vec<Kind>>,
    pub(crate) demands: Vec<f64>,
    pub(crate) channels: u32,
    pub(crate) is_both_ways: bool,
}

#[derive(Clone, Copy)]
pub(crate) enum Kind {
    Round,
    /// It has one peer, and is aimed at it.
    Dish,
    /// With its azimuth. It has up to two peers.
    Sector(f64),
}

impl Kind {
    /// The gain, the beamwidth and the most peers.
    pub(crate) fn figures(self) -> (f64, f64, u32) {
        match self {
            Self::Round => (0.0, f64::INFINITY, 9),
            Self::Dish => (9.0, 30.0, 1),
            Self::Sector(_) => (6.0, 120.0, 2),
        }
    }
}

impl Case {
    pub(crate) fn chain(nodes: u32, spacing: f64) -> Self {
        let positions = (0..nodes).map(|node| Position::new(spacing * f64::from(node), 0.0, 1.5));
        let (radios, demands) = (Vec::new(), vec![1.0; nodes as usize]);
        Self { positions: positions.collect(), radios, demands, channels: 2, is_both_ways: false }
    }

    pub(crate) fn random(seed: u64) -> Self {
        let rng = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let (nodes, side) = (rng.random_range(4..=5), rng.random_range(500.0..1500.0));
        let place =
            |_| Position::new(rng.random_range(0.0..side), rng.random_range(0.0..side), 1.5);
        let positions = (0..nodes).map(place).collect();
        let kind = |rng: &mut Xoshiro256PlusPlus| match rng.random_range(0..3) {
            0 => Kind::Round,
            1 => Kind::Dish,
            _ => Kind::Sector(rng.random_range(0.0..360.0)),
        };
        let radios = (0..nodes).map(|_| (0..rng.random_range(1..=2)).map(|_| kind(rng)).collect());
        Self {
            positions,
            radios: radios.collect(),
            demands: (0..nodes)
                .map(|node| [1.0, 2.0, 3.0, 0.0][rng.random_range(0..3 + node / 3)])
                .collect(),
            channels: rng.random_range(1..=3),
            is_both_ways: rng.random(),
        }
    }

    pub(crate) fn world(&self) -> Airspace {
        let radio = Radio::default();
        let signals = Signals::two_ray(&radio, &self.positions).unwrap();
        Airspace::new(
            &radio,
            &signals,
            Some(&self.positions),
            &Default::default(),
            Default::default(),
        )
        .unwrap()
    }

    pub(crate) fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        settings.access = Access::Polled { efficiency: EFFICIENCY };
        settings.channels = Channels::Count(self.channels);
        settings.deadline = Deadline::never();
        settings.traffic.demands.clone_from(&self.demands);
        settings.traffic.direction =
            if self.is_both_ways { Direction::Both } else { Direction::Down };
        for (kinds, node) in self.radios.iter().zip((0..).map(NodeId)) {
            for &kind in kinds {
                let ((gain, beamwidth, peers), mut antenna) = (kind.figures(), Antenna::new(node));
                antenna.pattern = Pattern::beam(Some(beamwidth), None, None);
                (antenna.gain, antenna.peers) = (Decibels(gain), Some(peers));
                antenna.is_aim_open = matches!(kind, Kind::Dish);
                antenna.azimuth = if let Kind::Sector(azimuth) = kind { azimuth } else { 0.0 };
                settings.equipment.antennas.push(antenna);
            }
        }
        settings
    }
}
