use airtime_simulator::conflict::{Airspace, LinkId, Mode};
use airtime_simulator::radio::NodeId;
use airtime_simulator::{Mac, Policy, Scenario, SimulationError, simulate};

use crate::networks::*;

/// 54 Mbps to the relay, and 24 on from there.
fn chain() -> (Airspace, Scenario) {
    let airspace = airspace("802.11g", &in_a_row(&[0.0, 100.0, 450.0]));
    let scenario = scenario(&airspace, &[&[0, 1, 2]]);
    (airspace, scenario)
}

fn hop(airspace: &Airspace, link: u32) -> (LinkId, Mode) {
    (LinkId(link), Mode::new(airspace.best_beam(NodeId(link), NodeId(link + 1)).unwrap(), 0))
}

/// The Mbps of each hop while it has the slots. An exchange is data, SIFS, an ACK and SIFS.
fn net_rates(slot_us: u128) -> [f64; 2] {
    [248 + 60, 536 + 60].map(|exchange| (slot_us / exchange) as f64 * 12_000.0 / slot_us as f64)
}

#[test]
fn a_frame_delivers_its_value_less_its_overhead() {
    let (airspace, mut scenario) = chain();
    scenario.add_slot(0.25, &[hop(&airspace, 0)]).unwrap();
    scenario.add_slot(0.75, &[hop(&airspace, 1)]).unwrap();
    let in_order = scenario.clone().with_order(vec![0, 0, 1]).unwrap();
    for (scenario, shares) in [(scenario, [0.25, 0.75]), (in_order, [2.0 / 3.0, 1.0 / 3.0])] {
        let found = simulate(&scenario, &at_load(Mac::Frame, 30.0, 60.0)).unwrap();
        let [first, second] = net_rates(found.slot.unwrap().as_micros());
        assert_near(found.run.delivered().0, (shares[0] * first).min(shares[1] * second), 0.002);
        assert_near(first, 12_000.0 / 308.0, 0.04);
        assert_near(second, 12_000.0 / 596.0, 0.04);
    }
}

#[test]
fn back_pressure_finds_the_best_shares_by_itself() {
    for mac in [Mac::MaxWeight, Mac::Greedy] {
        let found = simulate(&chain().1, &at_load(mac, 30.0, 60.0)).unwrap();
        let [first, second] = net_rates(found.slot.unwrap().as_micros());
        assert_near(found.run.delivered().0, 1.0 / (1.0 / first + 1.0 / second), 0.005);
    }
}

#[test]
fn a_low_rate_radio_runs_in_slots() {
    let mut settings = at_load(Mac::Greedy, 1.0, 100.0);
    assert!(matches!(
        simulate(&one_link("802.15.4"), &settings),
        Err(SimulationError::BadPacket { most: 116, .. })
    ));
    settings.packet_bytes = 100;
    // 117 bytes and an ACK of 11 at 32 µs each, and a turnaround after each.
    let mbps = 800.0 / (128.0 * 32.0 + 2.0 * 192.0);
    assert_near(run(&one_link("802.15.4"), &settings).delivered().0, mbps, 0.001);
}

#[test]
fn a_policy_sees_the_queues_and_its_clashes_fail() {
    let downstream_first = Policy::new(|queues| Ok(vec![LinkId(u32::from(queues[1] > 0))]));
    let served = run(&chain().1, &at_load(Mac::Custom(downstream_first), 5.0, 20.0));
    assert!(
        served.flows[0].delivery() > 0.99 && served.links.iter().all(|link| link.failures == 0)
    );

    let all = Policy::new(|_| Ok(vec![LinkId(0), LinkId(1)]));
    let jammed = run(&chain().1, &at_load(Mac::Custom(all), 30.0, 20.0));
    assert!(jammed.flows[0].delivered == 0 && jammed.links[0].spoilers[0].node == NodeId(1));

    let failure =
        |policy| simulate(&chain().1, &at_load(Mac::Custom(policy), 5.0, 1.0)).unwrap_err();
    let link = LinkId(2);
    assert_eq!(
        failure(Policy::new(move |_| Ok(vec![link]))),
        SimulationError::StrayChoice { link }
    );
    let reason = "no".to_owned();
    assert_eq!(failure(Policy::new(|_| Err("no".into()))), SimulationError::Policy { reason });
}

#[test]
fn a_link_with_no_slot_sustains_nothing() {
    let (airspace, mut scenario) = chain();
    let mut settings = at_load(Mac::Frame, 1.0, 1.0);
    settings.load = None;
    assert_eq!(simulate(&scenario, &settings).unwrap_err(), SimulationError::BadFrame);
    scenario.add_slot(1.0, &[hop(&airspace, 0)]).unwrap();
    let found = simulate(&scenario, &settings).unwrap();
    assert_eq!(found.sustained.unwrap().load.unwrap().0, 0.0);
    assert_eq!(found.run.flows[0].weakest_link, Some(LinkId(1)));
}
