//! Annealing for a count of sweeps.

use airtime_scheduler::conflict::{Airspace, Interference, links_on_paths};
use airtime_scheduler::radio::{Equipment, Mbps, NodeId, Position, Radio, Rates, Signals};
use airtime_scheduler::*;

/// Four links of 54 Mbps, too far apart to disturb each other.
fn lone_links() -> (Signals, Vec<Vec<NodeId>>) {
    let ends = |link: u32| [0.0, 90.0].map(|y| Position::new(9000.0 * f64::from(link), y, 1.5));
    let signals = Signals::two_ray(&Radio::default(), &(0..4).flat_map(ends).collect::<Vec<_>>());
    (signals.unwrap(), (0..4).map(|link| vec![NodeId(2 * link), NodeId(2 * link + 1)]).collect())
}

fn idle() -> Schedule {
    Schedule::new(Vec::new(), vec![Mbps(0.0); 4])
}

#[test]
fn sweeps_lead_from_taking_turns_towards_the_optimum() {
    let (signals, paths) = lone_links();
    let mut equipment = Equipment::default();
    equipment.rates = Rates::Adaptive;
    let airspace = Airspace::new(&Radio::default(), &signals, None, &equipment, Default::default());
    let problem = Problem::on_paths(&airspace.unwrap(), &paths).unwrap();
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let after =
        |sweeps| pool.install(|| anneal(&problem, &Settings::default(), &idle(), sweeps)).unwrap();
    assert!((after(0).value.0 - 54.0 / 4.0).abs() < 1e-9);
    let solution = after(60);
    assert!(solution.value.0 > 50.0 && (solution.bound.0 - 54.0).abs() < 1e-6, "{solution:?}");
    assert_eq!(after(5).schedule, after(5).schedule);
}

#[test]
fn radios_with_no_choices_are_refused() {
    let (signals, paths) = lone_links();
    let (links, flows) = links_on_paths(&Radio::default(), &signals, &paths).unwrap();
    let interference = Interference::new(&signals, links, Default::default()).unwrap();
    let error =
        anneal(&Problem::new(interference, flows).unwrap(), &Settings::default(), &idle(), 1);
    assert_eq!(error.unwrap_err(), ScheduleError::NothingToAnneal);
}
