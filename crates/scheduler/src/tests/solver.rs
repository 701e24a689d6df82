//! A solver that goes on from other routes, against one that starts afresh.

use std::time::Duration;

use airtime_conflict::{Interference, LinkId};

use super::top_rates::scattered;
use crate::{Deadline, Problem, Settings, Solver, Status, schedule};

/// One flow on each of these links, which are numbered afresh.
fn on_links(all: &Interference, links: impl Iterator<Item = u32>) -> Problem {
    let links: Vec<LinkId> = links.map(LinkId).collect();
    let flows = (0..links.len() as u32).map(|link| vec![LinkId(link)]).collect();
    Problem::new(all.among(&links), flows).unwrap()
}

#[test]
fn links_may_come_and_go_and_networks_change() {
    let settings = Settings { gap: 0.0, ..Settings::default() };
    let mut solver = Solver::new();
    for seed in 0..8 {
        let (all, _) = scattered(seed, 30);
        for problem in
            [on_links(&all, 0..20), on_links(&all, (6..26).rev()), on_links(&all, 10..30)]
        {
            let afresh = schedule(&problem, &settings).unwrap().value.0;
            let solution = solver.schedule(&problem, &settings).unwrap();
            assert_eq!(solution.status, Status::Optimal);
            assert!((solution.value.0 / afresh - 1.0).abs() < 3e-6, "seed {seed}");
        }
    }
}

#[test]
fn slots_outlive_new_numbers_for_their_links() {
    let (all, _) = scattered(1, 30);
    let mut solver = Solver::new();
    let first = solver.schedule(&on_links(&all, 0..30), &Settings::default()).unwrap().value.0;
    let no_time = Settings { deadline: Deadline::after(Duration::ZERO), ..Settings::default() };
    let reversed = on_links(&all, (0..30).rev());
    assert!(schedule(&reversed, &no_time).unwrap().value.0 < first / 2.0);
    assert!(solver.schedule(&reversed, &no_time).unwrap().value.0 > first * (1.0 - 1e-9));
}
