//! Sizes at which the scheduler changes its methods, and searches that are given no time.

use std::time::Duration;

use airtime_scheduler::conflict::{self, Interference, Model, links_on_paths};
use airtime_scheduler::mwis::Graph;
use airtime_scheduler::radio::{NodeId, Position, Radio, Signals};
use airtime_scheduler::*;

/// Gateways on a square grid, each with a router 90 m to either side. Its two links run at 54 Mbps.
fn stars(count: u32, spacing: f64, model: Model) -> Problem {
    let radio = Radio::default();
    let across = count.isqrt();
    let star = |star: u32| {
        let [x, y] = [star % across, star / across].map(|place| spacing * f64::from(place));
        [0.0, 90.0, -90.0].map(|offset| Position::new(x + offset, y, 1.5))
    };
    let signals = Signals::two_ray(&radio, &(0..count).flat_map(star).collect::<Vec<_>>()).unwrap();
    let paths: Vec<_> = (0..count)
        .flat_map(|star| [1, 2].map(|arm| vec![NodeId(3 * star), NodeId(3 * star + arm)]))
        .collect();
    let (links, flows) = links_on_paths(&radio, &signals, &paths).unwrap();
    Problem::new(
        Interference::new(&signals, links, conflict::Settings::new(model, false)).unwrap(),
        flows,
    )
    .unwrap()
}

#[test]
fn past_8000_links_there_is_no_table_and_still_an_optimum() {
    let solution = schedule(&stars(4050, 3000.0, Model::Summed), &Settings::default()).unwrap();
    assert_eq!(solution.status, Status::Optimal);
    assert!((solution.value.0 - 27.0).abs() < 1e-6);
}

#[test]
fn the_papers_method_names_its_limit() {
    let mut settings = Settings::default();
    settings.method = Method::Paper;
    let error = schedule(&stars(12_501, 3000.0, Model::Pairwise), &settings).unwrap_err();
    assert_eq!(error, ScheduleError::TooManyLinks { links: 25_002, limit: 25_000 });
}

#[test]
fn a_crowd_with_no_time_gets_a_schedule_and_a_true_bound() {
    for &model in Model::ALL {
        // All 6,000 links conflict, so they take turns.
        let problem = stars(3000, 0.1, model);
        let mut settings = Settings::default();
        settings.deadline = Deadline::after(Duration::ZERO);
        let solution = schedule(&problem, &settings).unwrap();
        assert!((solution.value.0 - 54.0 / 6000.0).abs() < 1e-12);
        assert!((solution.value.0..=27.0 + 1e-9).contains(&solution.bound.0));
    }
}

#[test]
fn a_search_with_no_time_keeps_its_start() {
    let problem = stars(100, 3000.0, Model::Summed);
    let start = schedule(&problem, &Settings::default()).unwrap().schedule;
    for &method in Method::ALL {
        let mut settings = Settings::default();
        settings.objective = Objective::Proportional;
        settings.method = method;
        settings.deadline = Deadline::after(Duration::ZERO);
        assert!(schedule(&problem, &settings).unwrap().value.0 < 27.0);
        assert!((schedule_from(&problem, &settings, &start).unwrap().value.0 - 27.0).abs() < 1e-6);
    }
    let other = stars(99, 3000.0, Model::Summed);
    assert!(matches!(
        schedule_from(&other, &Settings::default(), &start),
        Err(ScheduleError::BadStart(_))
    ));
}

#[test]
fn large_sparse_graphs_get_small_colourings() {
    let isolated = color(
        &Graph::from_edges(300_000, []).unwrap(),
        &[1.0].repeat(300_000),
        &Settings::default(),
    )
    .unwrap();
    assert_eq!((isolated.status, isolated.value, isolated.sets.len()), (Status::Optimal, 1.0, 1));

    let pairs =
        Graph::from_edges(100_000, (0..50_000).map(|pair| (2 * pair, 2 * pair + 1))).unwrap();
    let demands: Vec<f64> = (1..=100_000).map(f64::from).collect();
    let coloring = color(&pairs, &demands, &Settings::default()).unwrap();
    assert!((coloring.value / 199_999.0 - 1.0).abs() < 1e-9);
    assert!(coloring.sets.iter().map(|set| set.vertices.len()).sum::<usize>() < 30 * 100_000);
}

#[test]
fn a_stall_is_told_from_a_limit_and_a_signal() {
    let interrupt = Interrupt::new();
    interrupt.raise();
    let judge = |deadline: Deadline| Status::judge(0.5, 0.1, &deadline);
    assert_eq!(judge(Deadline::never()), (Status::TimeLimit, Some(Stop::Stall)));
    assert_eq!(judge(Deadline::after(Duration::ZERO)), (Status::TimeLimit, Some(Stop::TimeLimit)));
    assert_eq!(
        judge(Deadline::never().with_interrupt(&interrupt)),
        (Status::Interrupted, Some(Stop::Signal))
    );
}
