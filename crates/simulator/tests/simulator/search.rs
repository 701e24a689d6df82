use std::time::Duration;

use airtime_simulator::radio::{Mbps, NodeId};
use airtime_simulator::{Deadline, Mac, Scenario, Settings, SimulationError, simulate};

use crate::networks::*;

/// Each row of a grid is a chain from its first node, with a flow to each other.
fn grid(side: u32) -> Scenario {
    let place = |at: u32| [f64::from(at % side) * 300.0, f64::from(at / side) * 400.0];
    let sites: Vec<[f64; 2]> = (0..side * side).map(place).collect();
    let ends = (0..side * side).filter(|end| end % side > 0);
    let routes: Vec<Vec<NodeId>> =
        ends.map(|end| (end - end % side..=end).map(NodeId).collect()).collect();
    Scenario::on_paths(&airspace("802.11g", &sites), &routes).unwrap()
}

#[test]
fn one_link_sustains_what_it_carries_and_the_loss_that_is_allowed() {
    let mut settings = Settings::default();
    settings.seconds = Some(20.0);
    let found = simulate(&one_link("802.11g"), &settings).unwrap();
    let sustained = found.sustained.unwrap();
    let [held, failed] = sustained.bracket.map(|load| load.0);
    assert!(found.is_complete && sustained.by_seed.len() == 3 && found.run.load.0 == held);
    assert_near(failed / held, 1.02, 1e-9);
    assert_near(held, 30.5 / 0.95, 0.025);
    assert!(
        found.run.flows[0].delivery() >= 0.95
            && sustained.beyond.unwrap().flows[0].delivery() < 0.95
    );

    settings.bound = Some(Mbps(20.0));
    let capped = simulate(&one_link("802.11g"), &settings).unwrap().sustained.unwrap();
    assert_eq!(capped.load, settings.bound);
}

#[test]
fn the_rate_is_for_each_unit_of_demand() {
    let star = scenario(&airspace("802.11g", &in_a_row(&[0.0, 20.0, -20.0])), &[&[0, 1], &[0, 2]]);
    let found = simulate(&star.with_demands(&[1.0, 3.0]).unwrap(), &Settings::default()).unwrap();
    assert_near(found.sustained.unwrap().load.unwrap().0, 30.5 / 0.95 / 4.0, 0.04);
    assert_near(found.run.flows[1].offered as f64 / found.run.flows[0].offered as f64, 3.0, 0.2);
}

#[test]
fn a_seed_gives_one_result_on_any_number_of_threads() {
    let scenario = grid(4);
    for mac in [Mac::Csma, Mac::Greedy] {
        let on = |threads, seed| {
            let mut settings = Settings::default();
            (settings.mac, settings.seed, settings.ceiling) = (mac.clone(), seed, Some(Mbps(2.0)));
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| simulate(&scenario, &settings).unwrap())
        };
        assert_eq!(on(1, 7), on(3, 7));
        assert_ne!(on(1, 7).run, on(1, 8).run);
    }
}

#[test]
fn the_deadline_leaves_what_is_known() {
    for mac in [Mac::Csma, Mac::MaxWeight] {
        let mut settings = at_load(mac, 1.0, 1e9);
        settings.deadline = Deadline::after(Duration::from_millis(300));
        let cut = simulate(&grid(3), &settings).unwrap();
        assert!(!cut.is_complete && cut.run.seconds < 1e9);

        settings.load = None;
        let open = simulate(&grid(3), &settings).unwrap();
        let sustained = open.sustained.unwrap();
        assert!(!open.is_complete && sustained.load.is_none() && sustained.by_seed.is_empty());
        assert!(sustained.bracket[0].0 == 0.0 && sustained.bracket[1].0 > 1.0);
    }
}

#[test]
fn settings_out_of_range_are_refused() {
    let refusal = |settings: Settings| simulate(&one_link("802.11g"), &settings).unwrap_err();
    for load in [0.0, -1.0, f64::NAN, 1e7] {
        assert!(matches!(refusal(at_load(Mac::Csma, load, 1.0)), SimulationError::BadLoad { .. }));
    }
    assert!(matches!(refusal(at_load(Mac::Csma, 1.0, 0.0)), SimulationError::BadSeconds { .. }));
    let mut settings = at_load(Mac::Greedy, 1.0, 1.0);
    settings.rts = true;
    assert_eq!(refusal(settings), SimulationError::RtsInSlots);
    let airspace = airspace("802.11g", &in_a_row(&[0.0, 20.0]));
    assert_eq!(Scenario::on_paths(&airspace, &[]).unwrap_err(), SimulationError::NoFlows);
}
