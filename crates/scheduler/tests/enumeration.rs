//! Both methods against every feasible set written out, on small random networks.

use std::time::Duration;

use airtime_conflict::{Interference, LinkId, Model, links_on_paths};
use airtime_deadline::Interrupt;
use airtime_lp::{Column, Program, Row, Sense};
use airtime_radio::*;
use airtime_scheduler::*;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Short chains of links, under cross-talk at about their tolerance so that sums matter.
fn network(seed: u64, model: Model) -> Problem {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let mut radio = Radio::default();
    if rng.random_bool(0.5) {
        let rate =
            |step| Rate::new(Mbps(rng.random_range(0.5..70.0)), Dbm(-90.0 + 4.0 * f64::from(step)));
        radio.rates = RateTable::new((0..5).map(rate)).unwrap();
    }
    let (mut paths, mut readings, mut nodes) = (Vec::new(), Vec::new(), 0);
    let links = rng.random_range(1..=11).max(rng.random_range(1..=11));
    while readings.len() < links {
        let mut path = vec![NodeId(nodes)];
        while readings.len() < links && (path.len() == 1 || rng.random_bool(0.3)) {
            nodes += 1;
            readings.push(Reading::new(
                NodeId(nodes - 1),
                NodeId(nodes),
                Dbm(rng.random_range(-86.0..-68.0)),
            ));
            path.push(NodeId(nodes));
            paths.extend(vec![path.clone(); rng.random_range(1..3)]);
        }
        nodes += 1;
    }
    let loudest = rng.random_range(-98.0..-90.0);
    for (a, b) in (0..nodes).flat_map(|a| (a + 2..nodes).map(move |b| (a, b))) {
        readings.push(Reading::new(
            NodeId(a),
            NodeId(b),
            Dbm(loudest - rng.random_range(0.0..7.0)),
        ));
    }
    let signals = Signals::measured(nodes as usize, readings).unwrap();
    let (links, flows) = links_on_paths(&radio, &signals, &paths).unwrap();
    let rules = airtime_conflict::Settings::new(model, rng.random_bool(0.3));
    Problem::new(Interference::new(&signals, links, rules).unwrap(), flows).unwrap()
}

fn feasible_sets(problem: &Problem) -> Vec<Vec<LinkId>> {
    let count = problem.interference().links().len() as u32;
    let members = |mask: u32| (0..count).filter(|link| mask >> link & 1 == 1).map(LinkId).collect();
    (1..1 << count)
        .map(members)
        .filter(|set: &Vec<_>| problem.interference().is_feasible(set))
        .collect()
}

/// Problem (2) over all feasible sets, with flow `i` worth `worth[i]`, or for max-min if there is none.
fn whole_lp(problem: &Problem, worth: Option<&[f64]>) -> f64 {
    let links = problem.interference().links();
    let mut program = Program::new(Sense::Maximize).unwrap();
    program.add_rows(&vec![Row::at_most(0.0, vec![]); links.len()]).unwrap();
    program.add_rows(&[Row::at_most(1.0, vec![])]).unwrap();
    let set = |set: Vec<LinkId>| {
        let capacity = set.iter().map(|link| (link.index(), -links[link.index()].rate.0));
        Column::new(0.0).in_rows(capacity.chain([(links.len(), 1.0)]).collect())
    };
    let mut columns: Vec<_> = feasible_sets(problem).into_iter().map(set).collect();
    let load = |flows: &[Vec<LinkId>]| {
        let crossing =
            |link: usize| flows.iter().flatten().filter(|hop| hop.index() == link).count();
        (0..links.len()).map(|link| (link, crossing(link) as f64)).collect()
    };
    match worth {
        None => columns.push(Column::new(1.0).in_rows(load(problem.flows()))),
        Some(worth) => columns.extend(
            problem
                .flows()
                .chunks(1)
                .zip(worth)
                .map(|(flow, &w)| Column::new(w).in_rows(load(flow))),
        ),
    }
    program.add_columns(&columns).unwrap();
    program.solve(&Deadline::never()).unwrap().bound.unwrap()
}

/// The bound that the prices prove, from the formula and every feasible set.
fn proven_bound(problem: &Problem, objective: Objective, prices: &[f64]) -> f64 {
    let links = problem.interference().links();
    let weight =
        |set: Vec<LinkId>| set.iter().map(|x| links[x.index()].rate.0 * prices[x.index()]).sum();
    let heaviest = feasible_sets(problem).into_iter().map(weight).fold(0.0, f64::max);
    let costs =
        problem.flows().iter().map(|path| path.iter().map(|x| prices[x.index()]).sum::<f64>());
    let flows = problem.flows().len() as f64;
    match objective {
        Objective::MaxMin => heaviest / costs.sum::<f64>(),
        _ => heaviest / (flows * (costs.map(f64::ln).sum::<f64>() / flows).exp()),
    }
}

fn solve(problem: &Problem, objective: Objective, method: Method, deadline: Deadline) -> Solution {
    let mut settings = Settings::default();
    (settings.objective, settings.method, settings.gap, settings.deadline) =
        (objective, method, 0.0, deadline);
    let solution = schedule(problem, &settings).unwrap();
    assert!(
        solution.schedule.slots.iter().all(|slot| problem.interference().is_feasible(&slot.links))
    );
    assert!(proven_bound(problem, objective, &solution.prices) <= solution.bound.0 * (1.0 + 1e-8));
    solution
}

fn models() -> impl Strategy<Value = Model> {
    prop::sample::select(Model::ALL)
}

fn methods() -> impl Strategy<Value = Method> {
    prop::sample::select(Method::ALL)
}

fn objectives() -> impl Strategy<Value = Objective> {
    prop::sample::select(Objective::ALL)
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 120, rng_seed: RngSeed::Fixed(2), failure_persistence: None, max_shrink_iters: 0, ..Default::default()
    })]

    #[test]
    fn max_min_reaches_the_optimum(seed: u64, model in models(), method in methods()) {
        let problem = network(seed, model);
        let solution = solve(&problem, Objective::MaxMin, method, Deadline::never());
        prop_assert_eq!(solution.status, Status::Optimal);
        prop_assert!((solution.value.0 / whole_lp(&problem, None) - 1.0).abs() <= OPTIMAL_GAP);
    }

    /// `solve` holds the bound to every feasible set, so a closed gap proves the optimum. The rates
    /// must also be proportionally fair: no others gain on average, to the root of the gap.
    #[test]
    fn proportional_fairness_reaches_the_optimum(seed: u64, model in models(), method in methods()) {
        let problem = network(seed, model);
        let solution = solve(&problem, Objective::Proportional, method, Deadline::never());
        prop_assert!(solution.status == Status::Optimal && solution.gap() <= OPTIMAL_GAP);
        let worth: Vec<f64> = solution.schedule.flow_rates.iter().map(|rate| 1.0 / rate.0).collect();
        prop_assert!(whole_lp(&problem, Some(&worth)) / worth.len() as f64 <= 1.01);
    }

    #[test]
    fn a_search_cut_short_keeps_a_schedule_and_a_true_bound(
        seed: u64, model in models(), method in methods(), objective in objectives(), microseconds in 0u64..1500
    ) {
        let problem = network(seed, model);
        let solution = solve(&problem, objective, method, Deadline::after(Duration::from_micros(microseconds)));
        prop_assert!(solution.value.0 > 0.0 && solution.value <= solution.bound);
        prop_assert_eq!(solution.status == Status::Optimal, solution.gap() <= OPTIMAL_GAP);
    }

    #[test]
    fn damaged_answers_are_rejected(seed: u64, model in models(), objective in objectives()) {
        let problem = network(seed, model);
        let solution = solve(&problem, objective, Method::Auto, Deadline::never());
        let fault = |damage: &dyn Fn(&mut Schedule)| {
            let mut damaged = solution.schedule.clone();
            damage(&mut damaged);
            verify(&problem, &damaged).unwrap_err()
        };
        let greedy = fault(&|s| s.flow_rates.iter_mut().for_each(|rate| rate.0 *= 1.0001));
        prop_assert!(matches!(greedy, Fault::Overloaded { .. }), "{greedy}");
        let long = fault(&|s| s.slots[0].share += 1e-6);
        prop_assert!(matches!(long, Fault::SharesExceedOne { .. }), "{long}");
        let first = solution.schedule.slots[0].links.clone();
        for link in (0..problem.interference().links().len() as u32).map(LinkId) {
            if first.contains(&link) {
                prop_assert_eq!(fault(&|s| s.slots[0].links.push(link)), Fault::RepeatedLink { slot: 0, link });
            } else if !problem.interference().is_feasible(&[&first[..], &[link]].concat()) {
                let crowded = fault(&|s| s.slots[0].links.push(link));
                prop_assert!(matches!(crowded, Fault::Undecodable { slot: 0, .. }), "{crowded}");
            }
        }
        let check = |bound| verify_bound(&problem, objective, &solution.prices, Mbps(bound), &Deadline::never());
        prop_assert_eq!(check(solution.bound.0), Ok(BoundCheck::Proved));
        prop_assert!(matches!(check(solution.value.0 * 0.9999), Ok(BoundCheck::Refuted(_))));
    }
}

#[test]
fn the_random_networks_include_ones_where_sums_bind() {
    let value = |seed, model| whole_lp(&network(seed, model), None);
    let binding =
        (0..60).filter(|&seed| value(seed, Model::Summed) < 0.999 * value(seed, Model::Pairwise));
    assert!(binding.count() >= 10);
}

/// A network that needs search, under summed interference.
fn hard_network() -> Problem {
    let value = |seed, model| whole_lp(&network(seed, model), None);
    let seed = (0..).find(|&seed| value(seed, Model::Summed) < 0.95 * value(seed, Model::Pairwise));
    network(seed.unwrap(), Model::Summed)
}

#[test]
fn each_status_is_reached() {
    let (problem, interrupt) = (hard_network(), Interrupt::new());
    interrupt.raise();
    for &method in Method::ALL {
        let status = |deadline| solve(&problem, Objective::MaxMin, method, deadline).status;
        assert_eq!(status(Deadline::after(Duration::ZERO)), Status::TimeLimit);
        assert_eq!(status(Deadline::never().with_interrupt(&interrupt)), Status::Interrupted);
        let mut settings = Settings::default();
        (settings.method, settings.gap) = (method, 100.0);
        assert_eq!(schedule(&problem, &settings).unwrap().status, Status::WithinGap);
    }
}

#[test]
fn every_round_of_the_paper_brackets_the_optimum() {
    let problem = hard_network();
    let (optimum, mut rounds, mut settings) =
        (whole_lp(&problem, None), Vec::new(), Settings::default());
    settings.method = Method::Paper;
    schedule_with_rounds(&problem, &settings, |round| rounds.push(round.clone())).unwrap();
    assert!(
        rounds
            .iter()
            .all(|round| round.value.0 <= optimum + 1e-8 && optimum <= round.bound.0 + 1e-8)
    );
    assert!(rounds.iter().all(|round| round.pricing_time > Duration::ZERO));
    assert!(rounds.iter().map(|round| round.cuts).sum::<usize>() > 0);
}

#[test]
fn bad_input_is_an_error() {
    let problem = hard_network();
    let with_flows = |flows| Problem::new(problem.interference().clone(), flows).unwrap_err();
    assert_eq!(with_flows(vec![]), ScheduleError::NoFlows);
    assert_eq!(with_flows(vec![vec![]]), ScheduleError::EmptyFlow { flow: 0 });
    assert!(matches!(with_flows(vec![vec![LinkId(99)]]), ScheduleError::UnknownLink { .. }));
    let mut settings = Settings::default();
    settings.gap = -1.0;
    assert_eq!(schedule(&problem, &settings).unwrap_err(), ScheduleError::BadGap { gap: -1.0 });

    let fault = |share, link, rates| {
        verify(&problem, &Schedule::new(vec![Slot::new(share, vec![LinkId(link)])], rates))
    };
    assert_eq!(fault(-0.5, 0, vec![]), Err(Fault::BadShare { slot: 0, share: -0.5 }));
    assert_eq!(fault(0.5, 99, vec![]), Err(Fault::UnknownLink { slot: 0, link: LinkId(99) }));
    assert!(matches!(fault(0.5, 0, vec![]), Err(Fault::RateCount { .. })));
    let negative = vec![Mbps(-1.0); problem.flows().len()];
    assert_eq!(fault(0.5, 0, negative), Err(Fault::BadRate { flow: 0, rate: Mbps(-1.0) }));
    let free = vec![0.0; problem.interference().links().len()];
    let check = verify_bound(&problem, Objective::MaxMin, &free, Mbps(1.0), &Deadline::never());
    assert_eq!(check, Ok(BoundCheck::BadPrices));
}

#[test]
fn links_that_carry_nothing_are_ordinary() {
    for seed in 0..20 {
        let whole = network(seed, Model::ALL[seed as usize % 2]);
        let flows = whole.flows().iter().step_by(3).cloned().collect();
        let problem = Problem::new(whole.interference().clone(), flows).unwrap();
        for (&objective, &method) in
            Objective::ALL.iter().flat_map(|o| Method::ALL.iter().map(move |m| (o, m)))
        {
            assert_eq!(
                solve(&problem, objective, method, Deadline::never()).status,
                Status::Optimal
            );
        }
    }
}
