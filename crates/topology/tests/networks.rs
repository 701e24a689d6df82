//! Generated networks against the paper's rules, checked by brute force.

use airtime_radio::*;
use airtime_topology::*;
use petgraph::algo::{connected_components, dijkstra};
use petgraph::graph::UnGraph;
use rayon::prelude::*;

fn network(nodes: usize, change: impl FnOnce(&mut Settings)) -> Result<Topology, TopologyError> {
    let mut settings = Settings::new(nodes);
    change(&mut settings);
    generate(&Radio::default(), &settings)
}

#[test]
fn the_corners_of_the_papers_range_can_be_generated() {
    let mut cases = Vec::new();
    for propagation in [Propagation::TwoRay, Propagation::Shadowing] {
        for rate in RateTable::ieee_802_11g().rates() {
            for (nodes, cap) in [(32, 3), (32, 24), (128, 6), (256, 12), (2048, 3)] {
                cases.push((propagation, *rate, nodes, cap));
            }
        }
    }
    cases.into_par_iter().for_each(|(propagation, rate, nodes, cap)| {
        let topology = network(nodes, |settings| {
            settings.propagation = propagation;
            settings.target_rate = rate.speed;
            settings.max_neighbors = cap;
        })
        .unwrap();
        assert_eq!((topology.positions.len(), topology.gateways.len()), (nodes, nodes / 16));
        assert_eq!(connected_components(&topology.neighbors), 1);
        let threshold = Dbm(rate.sensitivity.0.max(-87.0));
        for a in (0..nodes as u32).step_by(nodes / 32).map(NodeId) {
            let others = (0..nodes as u32).map(NodeId).filter(|&b| b != a);
            let degree = others.filter(|&b| topology.signals.signal(a, b) > threshold).count();
            assert!((1..=cap).contains(&degree), "{nodes} nodes, {}: {degree}", rate.speed);
        }
    });
}

#[test]
fn a_seed_fixes_the_network_on_any_thread_count() {
    let on_threads = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let topology = pool.install(|| network(200, |settings| settings.seed = 5)).unwrap();
        (topology.positions, topology.gateways)
    };
    assert_eq!(on_threads(1), on_threads(4));
}

/// Users keep seeds, not networks. A dependency that changes its random values must fail here.
#[test]
fn generated_networks_do_not_drift() {
    let fingerprint = |propagation| {
        let topology = network(64, |settings| settings.propagation = propagation).unwrap();
        let last = topology.positions[63];
        (last.x, last.y, topology.gateways.iter().map(|node| node.0).collect::<Vec<_>>())
    };
    assert_eq!(fingerprint(Propagation::TwoRay), (893.3, 2295.7, vec![9, 15, 42, 45]));
    assert_eq!(fingerprint(Propagation::Shadowing), (214.0, 1582.4, vec![1, 19, 43, 56]));
}

#[test]
fn no_single_move_improves_the_gateways() {
    for seed in 0..5 {
        let topology = network(90, |settings| settings.seed = seed).unwrap();
        let graph = &topology.neighbors;
        let hops: Vec<_> = graph.node_indices().map(|n| dijkstra(graph, n, None, |_| 1)).collect();
        let total = |gateways: &[NodeId]| -> u32 {
            let nearest = |node| gateways.iter().map(|g| hops[g.index()][&node]).min().unwrap();
            graph.node_indices().map(nearest).sum()
        };
        for place in 0..topology.gateways.len() {
            for node in 0..90 {
                let mut moved = topology.gateways.clone();
                moved[place] = NodeId(node);
                assert!(total(&moved) >= total(&topology.gateways));
            }
        }
    }
}

#[test]
fn islands_get_a_gateway_each_largest_first() {
    // A lone node 0, a path 1-2-3, and a path 4-5-6-7-8.
    let graph = UnGraph::<(), ()>::from_edges([(1, 2), (2, 3), (4, 5), (5, 6), (6, 7), (7, 8)]);
    let chosen = |count| choose_gateways(&graph, count, 0).unwrap();
    assert_eq!(chosen(1), [NodeId(6)]);
    assert_eq!(chosen(2), [NodeId(2), NodeId(6)]);
    assert_eq!(chosen(3), [NodeId(0), NodeId(2), NodeId(6)]);
    assert_eq!(chosen(9).len(), 9);
}

#[test]
fn impossible_requests_are_errors() {
    let error = |change: fn(&mut Settings)| network(32, change).unwrap_err();
    assert!(matches!(error(|s| s.max_neighbors = 1), TopologyError::Stuck { reached: 2, .. }));
    assert!(matches!(error(|s| s.target_rate = Mbps(11.0)), TopologyError::UnknownRate { .. }));
    assert!(matches!(error(|s| s.gateways = 32), TopologyError::BadCount { what: "gateways", .. }));
}

#[test]
fn a_generator_that_keeps_its_cities_gives_the_same_networks() {
    let generator = Generator::new(Radio::default(), Default::default());
    for (area, rate, seed) in [(0.05, 24.0, 1), (0.05, 54.0, 1), (0.1, 24.0, 1), (0.05, 24.0, 2)] {
        let mut settings = Settings::new(24);
        settings.propagation = Propagation::Urban;
        settings.city.square_kilometers = area;
        settings.target_rate = Mbps(rate);
        settings.seed = seed;
        let kept = generator.generate(&settings).unwrap();
        let fresh = generate(&Radio::default(), &settings).unwrap();
        assert_eq!((kept.positions, kept.gateways), (fresh.positions, fresh.gateways));
    }
}
