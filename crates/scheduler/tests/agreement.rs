//! The tuned path against the paper's method, on networks and graphs too large to enumerate.

use airtime_scheduler::conflict::{self, Interference, Model, links_on_paths};
use airtime_scheduler::mwis::Graph;
use airtime_scheduler::radio::{Dbm, Mbps, NodeId, Position, Radio, Rate, RateTable, Signals};
use airtime_scheduler::*;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::ThreadPoolBuilder;

/// Trees of 20 to 44 links that grow outwards from a few gateways, with a flow to each router.
fn mesh(rng: &mut ChaCha8Rng, model: Model) -> Problem {
    let mut radio = Radio::default();
    if rng.random_bool(0.3) {
        let rate =
            |step| Rate::new(Mbps(rng.random_range(0.5..70.0)), Dbm(-90.0 + 4.0 * f64::from(step)));
        radio.rates = RateTable::new((0..5).map(rate)).unwrap();
    }
    let gateways = rng.random_range(2..=5);
    let side = rng.random_range(800.0..3000.0);
    let mut site = |_| Position::new(rng.random_range(0.0..side), rng.random_range(0.0..side), 1.5);
    let mut sites: Vec<Position> = (0..gateways).map(&mut site).collect();
    let mut paths: Vec<Vec<NodeId>> = (0..gateways).map(|node| vec![NodeId(node)]).collect();
    for _ in 0..rng.random_range(20..=44) {
        let parent = rng.random_range(0..sites.len());
        let (north, east) = rng.random_range(0.0..std::f64::consts::TAU).sin_cos();
        let reach = rng.random_range(100.0..500.0);
        paths.push([&paths[parent][..], &[NodeId(sites.len() as u32)]].concat());
        sites.push(Position::new(
            sites[parent].x + reach * east,
            sites[parent].y + reach * north,
            1.5,
        ));
    }
    let signals = Signals::two_ray(&radio, &sites).unwrap();
    let (links, flows) = links_on_paths(&radio, &signals, &paths[gateways as usize..]).unwrap();
    let rules = conflict::Settings::new(model, rng.random_bool(0.3));
    let problem = Problem::new(Interference::new(&signals, links, rules).unwrap(), flows).unwrap();
    let spread = if rng.random_bool(0.3) { 3.0 } else { 1e-300 };
    let demands =
        problem.flows().iter().map(|_| rng.random_range(-spread..spread)).map(f64::exp).collect();
    problem.with_demands(demands).unwrap()
}

/// `solve` gives a status and a value. The tuned path runs on one thread and on two.
fn agree(cases: u64, objective: Objective, solve: impl Fn(u64, &Settings) -> (Status, f64) + Sync) {
    let pools =
        [1, 2].map(|threads| ThreadPoolBuilder::new().num_threads(threads).build().unwrap());
    for case in 0..cases {
        let mut settings = Settings::default();
        settings.objective = objective;
        settings.gap = 0.0;
        settings.seed = case;
        let tuned = pools.each_ref().map(|pool| pool.install(|| solve(case, &settings)));
        settings.method = Method::Paper;
        let (status, optimum) = pools[0].install(|| solve(case, &settings));
        assert_eq!(status, Status::Optimal, "case {case}, by the paper's method");
        for (status, value) in tuned {
            assert_eq!(status, Status::Optimal, "case {case}");
            assert!(
                (value / optimum - 1.0).abs() <= 2.0 * OPTIMAL_GAP,
                "case {case}: {value}, not {optimum}"
            );
        }
    }
}

fn agree_on_meshes(cases: u64, model: Model, objective: Objective) {
    agree(cases, objective, |case, settings| {
        let problem = mesh(&mut ChaCha8Rng::seed_from_u64(case), model);
        let solution =
            schedule(&problem, settings).unwrap_or_else(|error| panic!("case {case}: {error}"));
        (solution.status, solution.value.0)
    });
}

#[test]
fn on_pairwise_meshes() {
    agree_on_meshes(1000, Model::Pairwise, Objective::MaxMin);
}

#[test]
fn on_summed_meshes() {
    agree_on_meshes(400, Model::Summed, Objective::MaxMin);
}

#[test]
fn on_proportional_fairness() {
    agree_on_meshes(60, Model::Pairwise, Objective::Proportional);
    agree_on_meshes(20, Model::Summed, Objective::Proportional);
}

#[test]
fn on_random_graphs() {
    agree(1000, Objective::MaxMin, |case, settings| {
        let mut rng = ChaCha8Rng::seed_from_u64(case);
        let vertices = rng.random_range(20..=32u32);
        let density = rng.random_range(0.05..0.25);
        let pairs = (0..vertices).flat_map(|a| (0..a).map(move |b| (a, b)));
        let graph =
            Graph::from_edges(vertices as usize, pairs.filter(|_| rng.random_bool(density)))
                .unwrap();
        let most = [1, 4, 1000][case as usize % 3];
        let demands: Vec<f64> = (0..vertices).map(|_| rng.random_range(1..=most).into()).collect();
        let coloring = color(&graph, &demands, settings)
            .unwrap_or_else(|error| panic!("case {case}: {error}"));
        (coloring.status, coloring.value)
    });
}
