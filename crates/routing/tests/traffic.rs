//! Any flows and radios, against the LP written out whole, Floyd and Warshall, and each pair of radios.

use std::time::Duration;

use airtime_conflict::{Airspace, Interference, Link, LinkId, Model, candidate_links};
use airtime_lp::{Column, Program, Row, Sense};
use airtime_radio::*;
use airtime_routing::*;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

const GATEWAYS: [NodeId; 2] = [NodeId(0), NodeId(1)];

fn sites(count: usize, side: f64, rng: &mut ChaCha8Rng) -> Vec<Position> {
    let site = |_| Position::new(rng.random_range(0.0..side), rng.random_range(0.0..side), 1.5);
    (0..count).map(site).collect()
}

fn airspace(signals: &Signals, equipment: &Equipment) -> Airspace {
    let rules = airtime_conflict::Settings::new(Model::Pairwise, false);
    Airspace::new(&Radio::default(), signals, None, equipment, rules).unwrap()
}

/// Flows down, up and between routers with unequal demands, and nodes that only relay.
fn mixed_mesh(seed: u64) -> (Airspace, Mesh) {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let signals = Signals::two_ray(&Radio::default(), &sites(12, 1500.0, &mut rng)).unwrap();
    let mut equipment = Equipment::default();
    equipment.channels = [1, 3, 8][seed as usize % 3];
    equipment.radios = 1 + seed as u32 % 2;
    let flow = |router: u32| {
        let demand = rng.random_range(0.2..3.0);
        match rng.random_range(0..3) {
            0 => Flow::down_to(NodeId(router), demand),
            1 => Flow::up_from(NodeId(router), demand),
            _ => Flow::between(NodeId(10 + router % 2), NodeId(router), demand),
        }
    };
    let airspace = airspace(&signals, &equipment);
    let mut mesh = Mesh::new(&airspace, &GATEWAYS, (2..9).map(flow).collect()).unwrap();
    mesh.drop_unreachable();
    (airspace, mesh)
}

/// With a variable for each flow on each link. Around a link there are `around` units of airtime.
fn whole_lp(airspace: &Airspace, flows: &[Flow], around: f64, sharing: Sharing) -> f64 {
    let links = candidate_links(airspace.radio(), airspace.signals(), &[]);
    let model = Interference::new(airspace.signals(), links.clone(), airspace.settings()).unwrap();
    let nodes = || (0..airspace.signals().node_count() as u32).map(NodeId);
    let first_rate = flows.len() * links.len();
    let mut rows = Vec::new();
    for (place, flow) in flows.iter().enumerate() {
        let is_free = |node: &NodeId| match flow.from.zip(flow.to) {
            Some((from, _)) => *node == from,
            None => GATEWAYS.contains(node),
        };
        for node in nodes().filter(|node| !is_free(node)) {
            let net = |link: &Link| f64::from(link.to == node) - f64::from(link.from == node);
            let taken = f64::from(flow.to == Some(node)) - f64::from(flow.from == Some(node));
            let rate = match sharing {
                Sharing::Equal => (first_rate, -taken * flow.demand),
                _ => (first_rate + place, -taken),
            };
            let terms = (place * links.len()..).zip(links.iter().map(net));
            rows.push(Row::equal_to(0.0, terms.chain([rate]).collect()));
        }
    }
    let limit = |most: f64, counts: &dyn Fn(usize) -> bool| {
        let columns = (0..first_rate).filter(|column| counts(column % links.len()));
        Row::at_most(most, columns.map(|at| (at, 1.0 / links[at % links.len()].rate.0)).collect())
    };
    for node in nodes() {
        let touches = |link: usize| links[link].from == node || links[link].to == node;
        rows.push(limit(airspace.radios_at(node).into(), &touches));
    }
    for link in 0..links.len() {
        let pair = |other: usize| [link, other].map(|at| LinkId(at as u32));
        rows.push(limit(around, &|other| other == link || !model.is_feasible(&pair(other))));
    }
    let rates = if sharing == Sharing::Equal { 1 } else { flows.len() };
    let mut program = Program::new(Sense::Maximize).unwrap();
    program.add_columns(&vec![Column::new(0.0); first_rate]).unwrap();
    program.add_columns(&vec![Column::new(1.0); rates]).unwrap();
    program.add_rows(&rows).unwrap();
    program.solve(&Deadline::never()).unwrap().values[first_rate..].iter().sum()
}

#[test]
fn mixed_flows_on_several_channels_reach_the_value_of_the_whole_lp() {
    for (airspace, mesh) in (0..18).map(mixed_mesh).filter(|(_, mesh)| !mesh.flows().is_empty()) {
        let (paths, value) = mesh.max_flow(0, &Deadline::never()).unwrap();
        let channels = airspace.equipment().channels.into();
        let whole = whole_lp(&airspace, mesh.flows(), channels, Sharing::Equal);
        assert!((value.unwrap().0 / whole - 1.0).abs() < 1e-6, "{value:?} is not {whole}");
        assert!(Flow::places_of(mesh.flows(), &paths).into_iter().flatten().eq(0..paths.len()));
        airspace.links_on_paths(&paths).unwrap();
    }
}

#[test]
fn split_flows_meet_their_bound_under_each_sharing() {
    for (airspace, mesh) in (0..12).map(mixed_mesh).filter(|(_, mesh)| !mesh.flows().is_empty()) {
        // With a choice of rates, only the nodes' radios are limits.
        let mut equipment = airspace.equipment().clone();
        equipment.rates = Rates::Adaptive;
        let airspace = airspace.with_equipment(&equipment).unwrap();
        let flows = mesh.flows();
        let mesh = Mesh::new(&airspace, &GATEWAYS, flows.to_vec()).unwrap();
        for sharing in [Sharing::Equal, Sharing::Proportional, Sharing::Total] {
            let mut rates = vec![0.0; flows.len()];
            let add_up = |split: &SplitFlow| {
                let (paths, parts): (Vec<_>, Vec<_>) = split.paths.iter().cloned().unzip();
                for (place, part) in Flow::places_of(flows, &paths).into_iter().zip(parts) {
                    rates[place.unwrap()] += part.0;
                }
                Ok::<_, RoutingError>(None)
            };
            let bound = mesh.split(sharing, &Deadline::never(), add_up).unwrap().bound.0;
            let shares =
                rates.iter().zip(flows).map(|(rate, flow)| (rate / flow.demand, flow.demand));
            let demand: f64 = flows.iter().map(|flow| flow.demand).sum();
            let value = match sharing {
                Sharing::Equal => shares.map(|(share, _)| share).fold(f64::INFINITY, f64::min),
                Sharing::Total => rates.iter().sum(),
                _ => shares.map(|(share, weight)| share.powf(weight / demand)).product(),
            };
            assert!((value / bound - 1.0).abs() < 1e-6, "{sharing:?}: {value} is not {bound}");
            if sharing != Sharing::Proportional {
                assert!((value / whole_lp(&airspace, flows, 1e6, sharing) - 1.0).abs() < 1e-6);
            }
        }
    }
}

/// Sparse, with islands and with links that work only one way.
fn lopsided(nodes: u32, seed: u64) -> Signals {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let signals =
        Signals::two_ray(&Radio::default(), &sites(nodes as usize, 3500.0, &mut rng)).unwrap();
    let pairs = (0..nodes).flat_map(|from| (0..nodes).map(move |to| [from, to].map(NodeId)));
    let readings = pairs.filter(|[from, to]| from != to).map(|[from, to]| {
        Reading::new(from, to, signals.signal(from, to) + Decibels(rng.random_range(-5.0..5.0)))
    });
    Signals::measured(nodes as usize, readings).unwrap()
}

fn all_pairs(nodes: u32) -> Vec<Flow> {
    let pairs = (0..nodes).flat_map(|from| (0..nodes).map(move |to| (from, to)));
    let flow = |(from, to)| Flow::between(NodeId(from), NodeId(to), 1.0);
    pairs.filter(|(from, to)| from != to).map(flow).collect()
}

#[test]
fn guided_searches_find_the_paths_of_floyd_and_warshall() {
    for signals in (0..6).map(|seed| lopsided(60, seed)) {
        let airspace = airspace(&signals, &Equipment::default());
        let airtime =
            |from, to| airspace.link(from, to).map_or(f64::INFINITY, |at| 1.0 / at.rate.0);
        let mut least: [[f64; 60]; 60] = std::array::from_fn(|from| {
            std::array::from_fn(|to| airtime(NodeId(from as u32), NodeId(to as u32)))
        });
        for via in 0..60 {
            for (from, to) in (0..60).flat_map(|from| (0..60).map(move |to| (from, to))) {
                least[from][to] = least[from][to].min(least[from][via] + least[via][to]);
            }
        }
        let paths_of = |flows| Mesh::new(&airspace, &[], flows).unwrap().shortest_paths();
        // A source with few targets gets a guided search for each, and one with many a single search.
        for stride in [1, 13] {
            let flows: Vec<Flow> = all_pairs(60).into_iter().step_by(stride).collect();
            for (place, (flow, path)) in flows.iter().zip(paths_of(flows.clone())).enumerate() {
                let least = least[flow.from.unwrap().index()][flow.to.unwrap().index()];
                let found = path.as_ref().map_or(f64::INFINITY, |path| {
                    path.array_windows().map(|&[from, to]| airtime(from, to)).sum()
                });
                assert!(found == least || (found - least).abs() < 1e-12);
                assert!(place % 10 > 0 || paths_of(vec![*flow]) == [path], "ties go the same way");
            }
        }
    }
}

#[test]
fn the_search_for_pairs_heeds_the_deadline() {
    let signals = lopsided(30, 0);
    let airspace = airspace(&signals, &Equipment::default());
    let until = |flows| {
        Mesh::until(
            &airspace,
            &Reach::new(&airspace),
            &GATEWAYS,
            flows,
            &Deadline::after(Duration::ZERO),
        )
    };
    assert_eq!(until(all_pairs(30)).unwrap_err(), RoutingError::OutOfTime);
    assert!(until(vec![Flow::up_from(NodeId(5), 1.0)]).is_ok());
}

#[test]
fn the_reach_has_exactly_the_links_of_the_best_radios() {
    let radio = Radio::default();
    for seed in 0..6 {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let sites = sites(40, 5000.0, &mut rng);
        let mut equipment = Equipment::default();
        for _ in 0..50 {
            let mut antenna = Antenna::new(NodeId(rng.random_range(0..40)));
            antenna.azimuth = rng.random_range(0.0..360.0);
            antenna.gain = Decibels(rng.random_range(-3.0..15.0));
            antenna.pattern = Pattern::beam(Some(90.0), None, None);
            antenna.channel = rng.random_bool(0.5).then(|| rng.random_range(1..3));
            antenna.power = rng.random_bool(0.5).then(|| Dbm(rng.random_range(5.0..30.0)));
            equipment.antennas.push(antenna);
        }
        let signals = Signals::two_ray(&radio, &sites).unwrap();
        let airspace =
            Airspace::new(&radio, &signals, Some(&sites), &equipment, Default::default()).unwrap();
        let reach = Reach::new(&airspace);
        for (from, to) in all_pairs(40).iter().filter_map(|flow| flow.from.zip(flow.to)) {
            assert_eq!(reach.link(from, to), airspace.link(from, to));
        }
    }
}
