//! Frames against an integer program over every feasible set, and their delays against a packet's walk.

use airtime_conflict::{Interference, LinkId, Model, links_on_paths};
use airtime_lp::{Column, Program, Row, Sense};
use airtime_radio::{Mbps, NodeId, Position, Radio, Signals};
use airtime_scheduler::*;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// A few chains, with a flow to each of their nodes.
fn chains(seed: u64) -> Problem {
    let (mut rng, radio) = (ChaCha8Rng::seed_from_u64(seed), Radio::default());
    let side = rng.random_range(1200.0..3500.0);
    let (mut sites, mut paths) = (Vec::new(), Vec::new());
    while paths.len() < 9 {
        let first = sites.len() as u32;
        let (mut x, y) = (rng.random_range(0.0..side), rng.random_range(0.0..side));
        sites.push(Position::new(x, y, 1.5));
        for last in first + 1..=first + rng.random_range(1..=3) {
            x += rng.random_range(150.0..500.0);
            sites.push(Position::new(x, y, 1.5));
            paths.push((first..=last).map(NodeId).collect());
        }
    }
    let signals = Signals::two_ray(&radio, &sites).unwrap();
    let (links, flows) = links_on_paths(&radio, &signals, &paths).unwrap();
    let rules =
        airtime_conflict::Settings::new(Model::ALL[seed as usize % 2], rng.random_bool(0.3));
    let demands = flows
        .iter()
        .map(|_| if seed.is_multiple_of(3) { rng.random_range(0.5..2.0) } else { 1.0 })
        .collect();
    Problem::new(Interference::new(&signals, links, rules).unwrap(), flows)
        .unwrap()
        .with_demands(demands)
        .unwrap()
}

fn maximal_sets(problem: &Problem) -> Vec<Vec<LinkId>> {
    let count = problem.interference().links().len() as u32;
    let set =
        |mask: u32| (0..count).filter(|link| mask >> link & 1 == 1).map(LinkId).collect::<Vec<_>>();
    let fits = |mask: u32| problem.interference().is_feasible(&set(mask));
    let is_maximal = |&mask: &u32| {
        fits(mask) && (0..count).all(|link| mask >> link & 1 == 1 || !fits(mask | 1 << link))
    };
    (1..1 << count).filter(is_maximal).map(set).collect()
}

/// The greatest max-min value, with a whole number of slots for each set.
fn integer_optimum(problem: &Problem, length: usize) -> f64 {
    let links = problem.interference().links();
    let mut program = Program::new(Sense::Maximize).unwrap();
    program.add_rows(&vec![Row::at_most(0.0, vec![]); links.len()]).unwrap();
    program.add_rows(&[Row::at_most(length as f64, vec![])]).unwrap();
    let set = |set: Vec<LinkId>| {
        let entries = set.iter().map(|link| (link.index(), -1.0)).chain([(links.len(), 1.0)]);
        Column::binary(0.0).at_most(length as f64).in_rows(entries.collect())
    };
    let mut needs = vec![0.0; links.len()];
    for (path, demand) in problem.flows().iter().zip(problem.demands()) {
        path.iter().for_each(|link| {
            needs[link.index()] += length as f64 * demand / links[link.index()].rate.0
        });
    }
    let value = Column::new(1.0).in_rows(needs.into_iter().enumerate().collect());
    let columns: Vec<_> =
        [value].into_iter().chain(maximal_sets(problem).into_iter().map(set)).collect();
    program.add_columns(&columns).unwrap();
    program.solve(&Deadline::never()).unwrap().values[0]
}

fn frame_of(problem: &Problem, length: usize) -> (Solution, WholeSlots) {
    let solution = schedule(problem, &Settings::default()).unwrap();
    let frame = whole_slots(problem, &solution.schedule, length, &Deadline::never()).unwrap();
    (solution, frame)
}

#[test]
fn frames_and_their_bounds_meet_the_integer_optimum() {
    let (mut proved, mut unserved) = (0, 0);
    for seed in 0..200 {
        let (problem, length) = (chains(seed), 3 + seed as usize % 37);
        let (solution, frame) = frame_of(&problem, length);
        let (value, optimum) =
            (frame.fraction * solution.value.0, integer_optimum(&problem, length));
        assert!(
            (value - optimum).abs() <= 1e-5 * (1.0 + optimum),
            "seed {seed}: {value} is not {optimum}"
        );

        let prices = frame.prices.unwrap();
        let weight = |set: &Vec<LinkId>| {
            set.iter()
                .map(|link| {
                    prices[link.index()] * problem.interference().links()[link.index()].rate.0
                })
                .sum::<f64>()
        };
        assert!(maximal_sets(&problem).iter().all(|set| weight(set) <= 1.0 + 1e-7), "seed {seed}");
        let bound = frame_bound(&problem, &prices, 1.0, length).0;
        assert!(bound >= optimum - 1e-5, "seed {seed}: {bound} is below {optimum}");
        proved += usize::from(bound <= value * (1.0 + OPTIMAL_GAP));

        assert_eq!(frame.enough_slots.is_some(), optimum < 1e-6, "seed {seed}");
        if let Some(enough) = frame.enough_slots {
            assert!(
                integer_optimum(&problem, enough) > 1e-6
                    && integer_optimum(&problem, enough - 1) < 1e-6,
                "seed {seed}"
            );
            unserved += 1;
        }
    }
    assert!(proved >= 195 && unserved >= 10, "{proved} were proved, and {unserved} were too short");
}

fn walked(problem: &Problem, slots: &[Vec<LinkId>]) -> Vec<usize> {
    let walk = |path: &Vec<LinkId>, ready: usize| {
        let hop = |now: usize, link: &LinkId| {
            1 + (now..).find(|slot| slots[slot % slots.len()].contains(link)).unwrap()
        };
        path.iter().fold(ready, hop) - ready
    };
    problem
        .flows()
        .iter()
        .flat_map(|path| (0..slots.len()).map(move |ready| walk(path, ready)))
        .collect()
}

#[test]
fn delays_are_those_of_a_packet_and_the_order_shortens_them() {
    let (mut ordered, mut grouped) = (0, 0);
    for seed in 0..40 {
        let problem = chains(seed);
        let (solution, mut frame) = frame_of(&problem, 12 + seed as usize);
        let delay = frame_delay(&problem, &solution.schedule.flow_rates, &frame.slots).unwrap();
        let delays = walked(&problem, &frame.slots);
        let total: usize = delays.iter().sum();
        assert!((delay.mean - total as f64 / delays.len() as f64).abs() < 1e-9, "seed {seed}");
        assert_eq!(Some(&(delay.worst as usize)), delays.iter().max(), "seed {seed}");
        ordered += total;
        frame.slots.sort();
        grouped += walked(&problem, &frame.slots).iter().sum::<usize>();
    }
    assert!(3 * ordered < 2 * grouped, "{ordered} against {grouped}");
    assert_eq!(frame_delay(&chains(0), &[Mbps(1.0)], &[Vec::new()]), None);
}
