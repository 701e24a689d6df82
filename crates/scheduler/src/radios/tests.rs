//! The values that the radios' search reaches on a network too large to be solved exactly first.
//! The work is counted, or ends at a gap, so a slow machine only takes longer.

use std::collections::HashMap;
use std::time::Duration;

use airtime_conflict::Airspace;
use airtime_radio::{Equipment, NodeId, Position, Radio, Rates, Signals};

use super::annealer::Annealer;
use super::pool::Pool;
use super::race::temperature;
use crate::core::demand::Demand;
use crate::model::table::Table;
use crate::{Deadline, Objective, Problem, Settings, Solution, Stop, schedule};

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
    let (settings, never) = (Settings::default(), Deadline::never());
    let menu = super::menu_of(&problem, problem.airspace().unwrap()).unwrap();
    let table = Table::new(&menu, &never).unwrap();
    let demand = Demand::new(&problem, Objective::MaxMin);
    let search = |is_pooled: bool| {
        let best = super::first_best(&problem, &menu, &demand, &settings, None).unwrap();
        let mut annealer = Annealer::from_best(&menu, &table, &best, 0);
        let mut pool = Pool::new(menu.links.len(), 0);
        for sweep in 1..=300 {
            annealer.sweep_for(&best, temperature(f64::from(sweep) / 300.0), &never);
            if is_pooled && sweep > 100 && sweep % 3 == 0 {
                best.offer(annealer.pooled(&mut pool, 40, &never), &annealer.aims);
            }
        }
        let slots_of = |frame| menu.slots_of(frame);
        Solution::of(&problem, best.into_answer(), &settings, slots_of).unwrap().value.0
    };
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let [annealed, pooled] =
        [false, true].map(|is_pooled| one_thread.install(|| search(is_pooled)));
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
