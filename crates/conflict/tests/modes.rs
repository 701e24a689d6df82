//! The quick ways to interference among modes, against the airspace's rule for one pair.

use std::sync::Arc;

use airtime_conflict::{
    Airspace, ConflictIndex, Deadline, Interference, LinkId, Mode, Model, Settings,
};
use airtime_radio::{
    Antenna, Cuts, Dbm, Decibels, Equipment, NodeId, Pattern, Position, Radio, Signals,
};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Scattered stars of two links, with all kinds of antennas, powers and channels.
fn scattered(seed: u64, stars: u32) -> (Airspace, Vec<Mode>) {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let side = 2500.0 * f64::from(stars).sqrt();
    let mut sites = Vec::new();
    for _ in 0..stars {
        let [x, y] = [(); 2].map(|()| rng.random_range(0.0..side));
        for _ in 0..3 {
            let [east, north] = [(); 2].map(|()| rng.random_range(-100.0..100.0));
            sites.push(Position::new(x + east, y + north, rng.random_range(1.0..40.0)));
        }
    }
    let mut cut = || (0..72).map(|at| [5.0 * f64::from(at), rng.random_range(0.0..9.0)]).collect();
    let measured = Pattern::Measured(Arc::new(Cuts::new(cut(), cut()).unwrap()));
    let mut equipment = Equipment::default();
    equipment.radios = 2;
    for node in (0..3 * stars).filter(|node| node % 7 > 1).flat_map(|node| [NodeId(node); 2]) {
        let mut antenna = Antenna::new(node);
        antenna.azimuth = rng.random_range(-360.0..360.0);
        antenna.tilt = rng.random_range(0.0..8.0);
        antenna.gain = Decibels(rng.random_range(0.0..12.0));
        antenna.power = rng.random_bool(0.3).then_some(Dbm(22.0));
        antenna.pattern = match rng.random_range(0..3) {
            0 => measured.clone(),
            1 => Pattern::beam(Some(rng.random_range(5.0..120.0)), Some(30.0), None),
            _ => antenna.pattern,
        };
        equipment.antennas.push(antenna);
    }
    let radio = Radio::default();
    let signals = Signals::two_ray(&radio, &sites).unwrap();
    let rules = Settings::new(Model::Summed, seed % 2 == 1);
    let airspace = Airspace::new(&radio, &signals, Some(&sites), &equipment, rules).unwrap();
    let mut modes = Vec::new();
    for hub in (0..stars).map(|star| 3 * star) {
        for arm in [1, 2] {
            let beams = airspace.beams(NodeId(hub), NodeId(hub + arm));
            for beam in beams.take(2) {
                let mut mode = Mode::new(beam, rng.random_range(0..2));
                mode.backoff = Decibels(f64::from(rng.random_range(0..2)));
                mode.radios[0] = if beam.from.antenna.is_none() { arm - 1 } else { 0 };
                modes.push(mode);
            }
        }
    }
    (airspace, modes)
}

fn share(airspace: &Airspace, victim: &Mode, source: &Mode) -> f64 {
    let radios = |mode: &Mode| [(mode.beam.from, mode.radios[0]), (mode.beam.to, mode.radios[1])];
    if radios(victim).iter().any(|radio| radios(source).contains(radio)) {
        return f64::INFINITY;
    }
    let power = airspace.interference(&victim.beam, &source.beam).0 / source.backoff.to_ratio();
    if victim.channel == source.channel { power / victim.tolerance(airspace).0 } else { 0.0 }
}

#[test]
fn rows_and_conflicts_agree_with_single_pairs() {
    for seed in 0..4 {
        let (airspace, modes) = scattered(seed, 80);
        let interference = Interference::among_modes(&airspace, modes.clone()).unwrap();
        let exact = |victim: usize, source: usize| match victim == source {
            true => 0.0,
            false => share(&airspace, &modes[victim], &modes[source]),
        };
        let index = ConflictIndex::new(&interference);
        let never = Deadline::never();
        let near =
            interference.map_near_shares_until(&never, 1e-3, &vec![0.0; modes.len()], |near, _| {
                near.to_vec()
            });
        let rows = interference.map_shares(|_, row| row.to_vec());
        for (victim, (row, near)) in rows.iter().zip(near.unwrap()).enumerate() {
            for (source, &stated) in row.iter().enumerate() {
                let exact = exact(victim, source);
                assert!(stated >= exact * (1.0 - 1e-9), "{stated} is below {exact}");
                assert!(stated <= exact * (1.0 + 1e-9) || stated < 1.0 / 32.0);
                let is_near = near.iter().any(|(link, _)| link.index() == source);
                assert!(is_near || exact < 1e-3 || exact.is_infinite());
            }
            let is_rival = |&other: &usize| exact(victim, other).max(exact(other, victim)) > 1.0;
            let rivals: Vec<_> =
                (0..modes.len()).filter(is_rival).map(|at| LinkId(at as u32)).collect();
            assert_eq!(interference.conflict_graph().conflicts(LinkId(victim as u32)), rivals);
            assert_eq!(index.conflicts(LinkId(victim as u32)), rivals);
        }
    }
}

#[test]
fn boxes_clear_only_the_modes_that_decode() {
    for seed in 0..6 {
        let (airspace, mut modes) = scattered(seed, 300);
        if seed > 0 {
            modes.dedup_by_key(|mode| mode.beam.from.node);
        }
        let interference = Interference::among_modes(&airspace, modes.clone()).unwrap();
        let set: Vec<LinkId> = (0..modes.len() as u32).map(LinkId).collect();
        let load = |victim: &LinkId| -> f64 {
            let others = set.iter().filter(|&other| other != victim);
            others.map(|at| share(&airspace, &modes[victim.index()], &modes[at.index()])).sum()
        };
        let loads: Vec<f64> = set.iter().map(load).collect();
        for most in [0.01, 0.1, 1.0] {
            let found: Vec<_> = interference.overloads(&set, most).iter().map(|at| at.0).collect();
            let drowned: Vec<_> =
                set.iter().copied().filter(|at| loads[at.index()] > most).collect();
            assert!(found == drowned && !found.is_empty(), "seed {seed}, {most}");
        }
    }
}
