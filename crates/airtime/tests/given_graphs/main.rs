//! Networks that are given as links and conflicts: values and bounds against enumeration.

mod cases;
mod commands;
#[path = "../common/mod.rs"]
mod common;
mod refusals;

use airtime::conflict::{ConflictIndex, Interference, LinkId, candidate_links};
use airtime::formats::{FlowRecord, ScheduleRecord};
use airtime::scheduler::{Method, Objective};
use airtime::{Deadline, Evidence, Request, Routing, Verdict, solve, verify};

use self::cases::Case;

const OBJECTIVES: [Objective; 2] = [Objective::MaxMin, Objective::Sum];

/// As it reads back from JSON, with its bound proved.
#[track_caller]
fn proved(request: &Request, seed: u64) -> ScheduleRecord {
    let stored = serde_json::to_vec(&solve(request).unwrap().record()).unwrap();
    let result = serde_json::from_slice(&stored).unwrap();
    let verdict = verify(&result, &Evidence::default(), &Deadline::never()).unwrap();
    assert_eq!(verdict, Verdict::Proved, "seed {seed}");
    result
}

#[track_caller]
fn assert_optimal(result: &ScheduleRecord, optimum: f64, seed: u64) {
    let ScheduleRecord { value, bound, .. } = result;
    let is_near = |found: f64| (found / optimum - 1.0).abs() < 1e-5;
    assert!(is_near(*value) && is_near(*bound), "seed {seed}: {value} to {bound}, not {optimum}");
}

#[test]
fn joint_routing_reaches_the_optimum_over_all_paths_and_slots() {
    for seed in 0..40 {
        let case = Case::new(seed);
        let mut request = case.request();
        request.routing = Routing::Joint;
        request.objective = OBJECTIVES[seed as usize % 2];
        let paths = case.flows.iter().map(|&([from, to], _)| case.paths(vec![from], to));
        let optimum = case.optimum(request.objective, &paths.collect::<Vec<_>>());
        assert_optimal(&proved(&request, seed), optimum, seed);
    }
}

#[test]
fn single_paths_get_their_best_schedule() {
    for seed in 0..60 {
        let case = Case::new(seed);
        let mut request = case.request();
        request.routing =
            [Routing::Shortest, Routing::Auto, Routing::MaxFlow][seed as usize % 3].clone();
        request.objective = OBJECTIVES[seed as usize % 2];
        request.method = if seed % 12 == 0 { Method::Paper } else { Method::Auto };
        let result = proved(&request, seed);
        let numbers = |flow: &FlowRecord| flow.path.iter().map(|id| id.parse().unwrap()).collect();
        let mut paths: Vec<Vec<Vec<u32>>> =
            result.flows.iter().map(|flow| vec![numbers(flow)]).collect();
        paths.sort();
        assert_optimal(&result, case.optimum(request.objective, &paths), seed);
    }
}

#[test]
fn every_view_of_the_interference_has_the_given_conflicts() {
    for seed in 0..30 {
        let case = Case::new(seed);
        let mut request = case.request();
        request.routing = Routing::Shortest;
        let network = solve(&request).unwrap().network;
        let links = candidate_links(network.radio(), network.signals(), &[]);
        let ends: Vec<_> = links.iter().map(|link| [link.from.0, link.to.0]).collect();
        let rates = ends.iter().copied().zip(links.iter().map(|link| link.rate.0));
        assert_eq!(case.rates, rates.collect());
        let all = Interference::new(network.signals(), links, Default::default()).unwrap();
        let (index, rows) = (ConflictIndex::new(&all), all.map_shares(|_, row| row.to_vec()));
        let ids = || (0..ends.len() as u32).map(LinkId);
        for link in ids() {
            let those =
                |test: &dyn Fn(LinkId) -> bool| ids().filter(|&it| test(it)).collect::<Vec<_>>();
            let own = ends[link.index()];
            let rivals =
                those(&|other| other != link && case.are_in_conflict(own, ends[other.index()]));
            assert_eq!(all.conflict_graph().conflicts(link), rivals);
            assert_eq!(index.conflicts(link), rivals);
            assert_eq!(those(&|other| all.are_in_conflict(link, other)), rivals);
            assert_eq!(those(&|other| !all.is_feasible(&[link, other])), rivals);
            assert_eq!(those(&|other| rows[link.index()][other.index()] > 0.0), rivals);
        }
    }
}
