//! Gateways from signals, against Algorithm 2's own stopping rule worked out by brute force.

use std::time::Duration;

use airtime_radio::{NodeId, Position, Radio, Signals};
use airtime_topology::{Deadline, choose_gateways, neighbor_graph, place_gateways};
use petgraph::algo::dijkstra;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn scattered(seed: u64, nodes: usize, side: f64) -> Signals {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let site = |_| Position::new(rng.random_range(0.0..side), rng.random_range(0.0..side), 1.5);
    Signals::two_ray(&Radio::default(), &(0..nodes).map(site).collect::<Vec<_>>()).unwrap()
}

#[test]
fn no_single_move_shortens_the_hops() {
    let threshold = Radio::default().link_threshold();
    for seed in 0..120 {
        let signals = scattered(seed, 50, [500.0, 1500.0, 3000.0, 6000.0][seed as usize % 4]);
        let graph = neighbor_graph(&signals, threshold);
        let count = 1 + seed as usize % 7;
        let placed = place_gateways(&signals, threshold, count, seed, &Deadline::never()).unwrap();
        assert!(placed.is_settled);
        assert_eq!(placed.gateways, choose_gateways(&graph, count, seed).unwrap());

        let hops: Vec<_> =
            graph.node_indices().map(|from| dijkstra(&graph, from, None, |_| 1u64)).collect();
        let total = |gateways: &[NodeId]| -> u64 {
            let nearest =
                |node| gateways.iter().filter_map(|g| hops[g.index()].get(&node)).min().copied();
            graph.node_indices().map(|node| nearest(node).unwrap_or(1 << 20)).sum()
        };
        for (place, site) in (0..count).flat_map(|place| (0..50).map(move |site| (place, site))) {
            let mut moved = placed.gateways.clone();
            moved[place] = NodeId(site);
            assert!(total(&moved) >= total(&placed.gateways), "seed {seed}");
        }
    }
}

#[test]
fn with_no_time_each_island_still_gets_a_gateway() {
    let site =
        |node: u32| Position::new(f64::from(node % 3) * 1e4 + f64::from(node) * 0.01, 0.0, 1.5);
    let radio = Radio::default();
    let signals = Signals::two_ray(&radio, &(0..15_000).map(site).collect::<Vec<_>>()).unwrap();
    let placed =
        place_gateways(&signals, radio.link_threshold(), 3, 0, &Deadline::after(Duration::ZERO));
    let mut islands: Vec<u32> = placed.unwrap().gateways.iter().map(|node| node.0 % 3).collect();
    islands.sort_unstable();
    assert_eq!(islands, [0, 1, 2]);
}
