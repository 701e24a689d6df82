//! Bounds on the far field, against sums over every pair.

use airtime_conflict::{Deadline, Interference, Link, LinkId, Model, Settings};
use airtime_radio::{NodeId, Position, Propagation, Radio, Signals};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Links so far apart that about half can bear all the others.
fn scattered(seed: u64) -> Interference {
    let (mut rng, radio) = (ChaCha8Rng::seed_from_u64(seed), Radio::default());
    let count = rng.random_range(50..500u32);
    let side = rng.random_range(1000.0..3000.0) * f64::from(count).sqrt();
    let ends = |_| {
        let (x, y) = (rng.random_range(0.0..side), rng.random_range(0.0..side));
        [
            Position::new(x, y, rng.random_range(1.0..40.0)),
            Position::new(x, y + rng.random_range(100.0..400.0), 1.5),
        ]
    };
    let sites: Vec<Position> = (0..count).flat_map(ends).collect();
    let propagation = if seed % 5 == 4 { Propagation::Shadowing } else { Propagation::TwoRay };
    let signals = Signals::modelled(&radio, &sites, propagation, seed).unwrap();
    let links = (0..count)
        .filter_map(|link| Link::between(&radio, &signals, NodeId(2 * link), NodeId(2 * link + 1)));
    Interference::new(&signals, links.collect(), Settings::new(Model::Summed, seed % 2 == 1))
        .unwrap()
}

fn all(interference: &Interference) -> Vec<LinkId> {
    (0..interference.links().len() as u32).map(LinkId).collect()
}

#[test]
fn overloads_are_exactly_those_of_the_sums() {
    for (seed, interference) in (0..40).map(|seed| (seed, scattered(seed))) {
        let set = all(&interference);
        let loads: Vec<f64> = set.iter().map(|&link| interference.load(link, &set)).collect();
        // Only the exact sum can tell on which side of these a load is.
        for most in [1.0, loads[0] * (1.0 - 1e-9), loads[0] * (1.0 + 1e-9)] {
            let found = interference.overloads(&set, most);
            let expected = set.iter().copied().filter(|link| loads[link.index()] > most);
            assert!(found.iter().map(|&(link, _)| link).eq(expected), "seed {seed}");
            assert!(
                found.iter().all(|(link, load)| (load / loads[link.index()] - 1.0).abs() < 1e-9)
            );
        }
    }
}

#[test]
fn links_that_share_a_node_are_overloaded_however_far_the_rest_are() {
    let apart = scattered(0);
    let mut links = apart.links().to_vec();
    links.push(Link::between(&Radio::default(), apart.signals(), NodeId(1), NodeId(0)).unwrap());
    let interference = Interference::new(apart.signals(), links, apart.settings()).unwrap();
    assert_eq!(interference.overloads(&all(&interference), 1e30).len(), 2);
}

#[test]
fn near_shares_are_exact_and_the_far_sum_is_close() {
    for (seed, interference) in (0..10).map(|seed| (seed, scattered(seed))) {
        let set = all(&interference);
        let times: Vec<f64> = set.iter().map(|link| f64::from(1 + link.0 % 3)).collect();
        let rows =
            interference.map_near_shares_until(&Deadline::never(), 0.01, &times, |near, far| {
                (near.to_vec(), far)
            });
        for (&victim, (near, far)) in set.iter().zip(rows.unwrap()) {
            let share = |source: &LinkId| interference.share(victim, *source);
            let (loud, quiet): (Vec<LinkId>, Vec<LinkId>) =
                set.iter().partition(|source| share(source) >= 0.01);
            assert!(near.iter().map(|(source, _)| source).eq(&loud), "seed {seed}");
            assert!(near.iter().all(|(source, found)| (found / share(source) - 1.0).abs() < 1e-9));
            let exact: f64 = quiet.iter().map(|source| share(source) * times[source.index()]).sum();
            assert!((far / exact - 1.0).abs() < 0.15, "seed {seed}: {far} is not {exact}");
        }
    }
}
