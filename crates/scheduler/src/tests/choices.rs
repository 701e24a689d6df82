//! The values that the radios' search reaches on a network too large to be solved exactly first.
//! The work is counted, or ends at a gap, so a slow machine only takes longer.

use std::collections::HashMap;
use std::time::Duration;

use airtime_conflict::Airspace;
use airtime_radio::{Equipment, Mbps, NodeId, Position, Radio, Rates, Signals};

use crate::api::solve::finish;
use crate::core::best::Scope;
use crate::core::demand::Demand;
use crate::model::choices::Choices;
use crate::model::slot_model::SlotModel;
use crate::workers::annealer::Search;
use crate::workers::worker::Course;
use crate::{Deadline, Objective, Problem, Schedule, Settings, Stop, anneal, schedule};

/// On `sparse-128` and its routes, from `data/networks`: the optimum at top rates, and a value that
/// adaptive rates are known to reach.
const AT_TOP_RATES: f64 = 0.7912;
const ADAPTIVE: f64 = 0.8911;

fn sparse_128(change: impl FnOnce(&mut Equipment)) -> Problem {
    let read = |name: &str| {
        let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../../data/networks/sparse-128");
        std::fs::read_to_string(format!("{folder}/{name}")).unwrap()
    };
    let (mut ids, mut sites) = (HashMap::new(), Vec::new());
    for line in read("nodes.csv").lines().skip(1) {
        let cells: Vec<&str> = line.split(',').collect();
        ids.insert(cells[0].to_owned(), NodeId(sites.len() as u32));
        sites.push(Position::new(cells[1].parse().unwrap(), cells[2].parse().unwrap(), 1.5));
    }
    let path = |line: &str| line.split(',').map(|id| ids[id]).collect();
    let paths: Vec<Vec<NodeId>> = read("routes.csv").lines().map(path).collect();
    let radio = Radio::default();
    let signals = Signals::two_ray(&radio, &sites).unwrap();
    let mut equipment = Equipment::default();
    change(&mut equipment);
    let airspace = Airspace::new(&radio, &signals, Some(&sites), &equipment, Default::default());
    Problem::on_paths(&airspace.unwrap(), &paths).unwrap()
}

#[test]
fn the_pool_and_its_top_up_get_more_than_any_annealed_frame() {
    let problem = sparse_128(|equipment| equipment.rates = Rates::Adaptive);
    let settings = &Settings::default();
    let model = &Choices::new(problem.airspace().unwrap(), problem.interference()).unwrap();
    let demand = Demand::new(&problem, Objective::MaxMin);
    let best = model.best(&demand, 0.0, Scope::Aside);
    let idle = Schedule::new(Vec::new(), vec![Mbps(0.0); problem.flows().len()]);
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let annealed = one_thread.install(|| {
        let never = &Deadline::never();
        let mut search = Search::start(Course { model, best: &best, settings }, never).unwrap();
        search.cool((0..300).map(|sweep| f64::from(sweep) / 300.0), never);
        anneal(&problem, settings, &idle, 300).unwrap().value.0
    });
    let pooled = finish(model, &problem, best.answer(), settings).unwrap().value.0;
    assert!(annealed > AT_TOP_RATES, "{annealed}");
    assert!(pooled > 0.99 * ADAPTIVE && pooled > 1.02 * annealed, "{pooled} and {annealed}");
}

#[test]
fn the_race_comes_within_a_gap_that_it_proves() {
    let solved = |problem: Problem| {
        // The limit only ends a hang.
        let deadline = Deadline::after(Duration::from_secs(600));
        let solution = schedule(&problem, &Settings { gap: 0.02, deadline, ..Settings::default() });
        let solution = solution.unwrap();
        assert_eq!(solution.stopped_by, None::<Stop>);
        solution.value.0
    };
    let adaptive = solved(sparse_128(|equipment| equipment.rates = Rates::Adaptive));
    assert!(adaptive > ADAPTIVE / 1.02, "{adaptive}");
    let channels = solved(sparse_128(|equipment| equipment.channels = 3));
    assert!(channels > 1.4 * AT_TOP_RATES, "{channels}");
}
