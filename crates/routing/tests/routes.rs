//! Routing against LP (7) written out whole, and against Bellman-Ford.

use std::time::Duration;

use airtime_conflict::{Interference, Link, LinkId, Model, candidate_links};
use airtime_lp::{Column, Program, Row, Sense};
use airtime_radio::*;
use airtime_routing::*;
use airtime_topology::Topology;

fn topology(seed: u64) -> Topology {
    let mut settings = airtime_topology::Settings::new(40);
    settings.seed = seed;
    settings.max_neighbors = [4, 6, 10][seed as usize % 3];
    settings.propagation = [Propagation::TwoRay, Propagation::Shadowing][seed as usize % 2];
    airtime_topology::generate(&Radio::default(), &settings).unwrap()
}

fn routed(topology: &Topology, settings: &Settings) -> Routes {
    let routes = route(&Radio::default(), &topology.signals, &topology.gateways, settings).unwrap();
    let routers = (0..40).map(NodeId).filter(|node| !topology.gateways.contains(node));
    assert!(routers.eq(routes.paths.iter().map(|path| *path.last().unwrap())));
    assert!(routes.paths.iter().all(|path| topology.gateways.contains(&path[0])));
    airtime_conflict::links_on_paths(&Radio::default(), &topology.signals, &routes.paths).unwrap();
    routes
}

fn whole_lp(topology: &Topology, acks: bool) -> f64 {
    let links = candidate_links(&Radio::default(), &topology.signals, &topology.gateways);
    let rules = airtime_conflict::Settings::new(Model::Pairwise, acks);
    let model = Interference::new(&topology.signals, links.clone(), rules).unwrap();
    let (all, f) = (0..links.len(), links.len());
    let mut rows = Vec::new();
    for router in (0..40).map(NodeId).filter(|node| !topology.gateways.contains(node)) {
        let net =
            |x: usize| (x, f64::from(links[x].to == router) - f64::from(links[x].from == router));
        rows.push(Row::equal_to(0.0, all.clone().map(net).chain([(f, -1.0)]).collect()));
    }
    for x in all.clone() {
        let near = |&y: &usize| x == y || !model.is_feasible(&[LinkId(x as u32), LinkId(y as u32)]);
        rows.push(Row::at_most(
            1.0,
            all.clone().filter(near).map(|y| (y, 1.0 / links[y].rate.0)).collect(),
        ));
    }
    let mut program = Program::new(Sense::Maximize).unwrap();
    program.add_columns(&vec![Column::new(0.0); f]).unwrap();
    program.add_columns(&[Column::new(1.0)]).unwrap();
    program.add_rows(&rows).unwrap();
    program.solve(&Deadline::never()).unwrap().values[f]
}

#[test]
fn lazy_rows_and_columns_reach_the_value_of_the_whole_lp() {
    for seed in 0..9 {
        let (topology, mut settings) = (topology(seed), Settings::new(Method::MaxFlow));
        settings.acks = seed >= 6;
        let value = routed(&topology, &settings).value.unwrap().0;
        assert!((value / whole_lp(&topology, settings.acks) - 1.0).abs() < 1e-6, "seed {seed}");
    }
}

#[test]
fn a_deadline_still_gives_every_router_a_path() {
    let mut settings = Settings::new(Method::MaxFlow);
    settings.deadline = Deadline::after(Duration::ZERO);
    assert_eq!(routed(&topology(1), &settings).value, None);
}

#[test]
fn shortest_paths_have_the_least_airtime() {
    for topology in (0..4).map(topology) {
        let (radio, signals) = (Radio::default(), &topology.signals);
        let mut least = [f64::INFINITY; 40];
        topology.gateways.iter().for_each(|gateway| least[gateway.index()] = 0.0);
        for link in candidate_links(&radio, signals, &[]).repeat(40) {
            let through = least[link.from.index()] + 1.0 / link.rate.0;
            least[link.to.index()] = least[link.to.index()].min(through);
        }
        for path in routed(&topology, &Settings::new(Method::Shortest)).paths {
            let hop =
                |&[a, b]: &[NodeId; 2]| 1.0 / Link::between(&radio, signals, a, b).unwrap().rate.0;
            let airtime: f64 = path.array_windows().map(hop).sum();
            assert!((airtime - least[path.last().unwrap().index()]).abs() < 1e-12);
        }
    }
}

#[test]
fn gateways_must_exist() {
    let attempt = |gateways: &[NodeId]| {
        route(&Radio::default(), &topology(0).signals, gateways, &Settings::new(Method::Shortest))
    };
    assert_eq!(attempt(&[]), Err(RoutingError::NoGateway));
    assert_eq!(
        attempt(&[NodeId(40)]),
        Err(RoutingError::UnknownGateway { node: NodeId(40), nodes: 40 })
    );
}
