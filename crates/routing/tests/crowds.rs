//! Shortest paths and conflicts in crowds, where shortcuts replace the list of all pairs.

use std::time::Duration;

use airtime_conflict::{Interference, LinkId, Model, candidate_links, links_on_paths};
use airtime_radio::{NodeId, Position, Propagation, Radio, Signals};
use airtime_routing::{Deadline, Method, Settings, route};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

const GATEWAYS: [NodeId; 2] = [NodeId(0), NodeId(1)];

fn scattered(seed: u64) -> Signals {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let side = [400.0, 1200.0, 4000.0][seed as usize % 3];
    let site = |_| Position::new(rng.random_range(0.0..side), rng.random_range(0.0..side), 1.5);
    let model = [Propagation::TwoRay, Propagation::Shadowing][seed as usize % 2];
    Signals::modelled(&Radio::default(), &(0..120).map(site).collect::<Vec<_>>(), model, seed)
        .unwrap()
}

#[test]
fn shortest_paths_match_bellman_and_ford() {
    let radio = Radio::default();
    for signals in (0..30).map(scattered) {
        let mut least = [f64::INFINITY; 120];
        least[..2].fill(0.0);
        for link in candidate_links(&radio, &signals, &GATEWAYS).repeat(40) {
            least[link.to.index()] =
                least[link.to.index()].min(least[link.from.index()] + 1.0 / link.rate.0);
        }
        let routes = route(&radio, &signals, &GATEWAYS, &Settings::new(Method::Shortest)).unwrap();
        assert!(routes.unreachable.iter().all(|node| least[node.index()].is_infinite()));
        let (links, flows) = links_on_paths(&radio, &signals, &routes.paths).unwrap();
        for (flow, path) in flows.iter().zip(&routes.paths) {
            let airtime: f64 = flow.iter().map(|link| 1.0 / links[link.index()].rate.0).sum();
            assert!((airtime - least[path.last().unwrap().index()]).abs() < 1e-12);
        }
    }
}

#[test]
fn a_crowds_conflict_graph_matches_each_pair() {
    let radio = Radio::default();
    for seed in 0..12 {
        let signals = scattered(seed);
        let routes = route(&radio, &signals, &GATEWAYS, &Settings::new(Method::Shortest)).unwrap();
        let (links, _) = links_on_paths(&radio, &signals, &routes.paths).unwrap();
        let ids = || (0..links.len() as u32).map(LinkId);
        let rules = airtime_conflict::Settings::new(Model::Pairwise, seed % 4 < 2);
        let interference = Interference::new(&signals, links.clone(), rules).unwrap();
        assert!(
            links.is_empty()
                || interference.conflict_graph_until(&Deadline::after(Duration::ZERO)).is_none()
        );
        for link in ids() {
            let rivals: Vec<_> =
                ids().filter(|&other| interference.are_in_conflict(link, other)).collect();
            assert_eq!(interference.conflict_graph().conflicts(link), rivals);
        }
    }
}

#[test]
fn max_flow_with_no_time_gives_the_shortest_paths() {
    let routes =
        |settings: &Settings| route(&Radio::default(), &scattered(0), &GATEWAYS, settings).unwrap();
    let mut hurried = Settings::new(Method::MaxFlow);
    hurried.deadline = Deadline::after(Duration::ZERO);
    assert_eq!(routes(&hurried), routes(&Settings::new(Method::Shortest)));
}
