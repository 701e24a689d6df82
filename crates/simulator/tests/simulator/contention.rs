use airtime_simulator::conflict::{Link, LinkId, Mode};
use airtime_simulator::radio::{Antenna, Equipment, Mbps, NodeId, Radio};
use airtime_simulator::{Mac, Scenario, SimulationError, simulate};

use crate::networks::*;

/// DIFS, and the mean of a backoff from 0 to 15 slots.
const DCF: f64 = 34.0 + 7.5 * 9.0;
const EDCA: f64 = DCF + 9.0;

#[test]
fn a_saturated_link_has_its_closed_form() {
    // Each is the bits of one exchange, over the microseconds of its gaps and frames, worked out by hand.
    let cases = [
        ("802.11g", 1500, false, 12_000.0 / (DCF + 248.0 + 16.0 + 28.0)),
        ("802.11g", 100, false, 800.0 / (DCF + 44.0 + 16.0 + 28.0)),
        ("802.11g", 1500, true, 12_000.0 / (DCF + 52.0 + 16.0 + 44.0 + 16.0 + 248.0 + 16.0 + 28.0)),
        // 28 packets fit in 5,484 µs, and the block ACK covers 64.
        ("802.11n", 1500, false, 28.0 * 12_000.0 / (EDCA + 36.0 + 5324.0 + 16.0 + 32.0)),
        ("802.11ac-80", 1500, false, 64.0 * 12_000.0 / (EDCA + 40.0 + 2028.0 + 16.0 + 32.0)),
        ("802.11ax-80", 1500, false, 64.0 * 12_000.0 / (EDCA + 44.0 + 1319.0 + 16.0 + 32.0)),
    ];
    for (preset, bytes, rts, mbps) in cases {
        let mut settings = at_load(Mac::Csma, 1e4, 10.0);
        (settings.packet_bytes, settings.rts) = (bytes, rts);
        let run = run(&one_link(preset), &settings);
        assert_near(run.delivered().0, mbps, 0.003);
        assert_eq!(run.links[0].failures, 0);
        assert_near(run.flows[0].offered as f64, 1e11 / f64::from(8 * bytes), 0.002);
    }
}

/// An hour passes several epochs of the clock.
#[test]
fn a_lone_packet_waits_only_for_difs() {
    let run = run(&one_link("802.11g"), &at_load(Mac::Csma, 0.01, 3600.0));
    assert_eq!(run.flows[0].delivered, run.flows[0].offered);
    assert_near(run.flows[0].mean_delay_ms.unwrap(), 0.034 + 0.248, 0.002);
    assert_near(run.links[0].busy, run.flows[0].offered as f64 * (248.0 + 28.0) / 3.6e9, 1e-3);
}

/// Bianchi, IEEE JSAC 18(3), 2000, equations (7), (9) and (13), with seven attempts. Returns the Mbps and the
/// chance that an attempt fails.
fn bianchi(stations: i32) -> (f64, f64) {
    let sends = |fails: f64| {
        let stages = (0..7).map(|stage| (fails.powi(stage), f64::from(16 << stage)));
        let slots: f64 =
            stages.clone().map(|(reached, window)| reached * (window + 1.0) / 2.0).sum();
        stages.map(|(reached, _)| reached).sum::<f64>() / slots
    };
    let step = |fails: f64| f64::midpoint(fails, 1.0 - (1.0 - sends(fails)).powi(stations - 1));
    let fails = (0..200).fold(0.2, |fails, _| step(fails));
    let idle = (1.0 - sends(fails)).powi(stations);
    let success = f64::from(stations) * sends(fails) * (1.0 - fails);
    let us = 9.0 * idle
        + success * (248.0 + 16.0 + 28.0 + 34.0)
        + (1.0 - idle - success) * (248.0 + 34.0);
    (12_000.0 * success / us, fails)
}

#[test]
fn a_saturated_cell_follows_bianchis_model() {
    for stations in [2, 5, 10, 20, 40] {
        // Nodes within a metre all hear each other alike, so no frame survives a collision.
        let sites: Vec<[f64; 2]> = (0..=stations).map(|at| [0.01 * f64::from(at), 0.0]).collect();
        let routes: Vec<_> = (1..=stations).map(|at| vec![NodeId(at as u32), NodeId(0)]).collect();
        let cell = Scenario::on_paths(&airspace("802.11g", &sites), &routes).unwrap();
        let run = run(&cell, &at_load(Mac::Csma, 50.0, 20.0));
        let [failures, attempts] = run.links.iter().fold([0.0; 2], |[failures, attempts], link| {
            [failures + link.failures as f64, attempts + link.attempts as f64]
        });
        let (mbps, fails) = bianchi(stations);
        assert_near(run.delivered().0, mbps, 0.03);
        assert_near(failures / attempts, fails, 0.1);
        assert!(run.links.iter().flat_map(|link| &link.spoilers).all(|spoiler| !spoiler.is_hidden));
    }
}

#[test]
fn hidden_senders_are_named_and_rts_helps() {
    let mut settings = at_load(Mac::Csma, 20.0, 10.0);
    let plain = run(&hidden_pair(), &settings);
    for (link, other) in plain.links.iter().zip([2, 1]) {
        let worst = link.spoilers[0];
        assert!(
            worst.node == NodeId(other) && worst.is_hidden && 2 * worst.failures > link.failures
        );
        assert!(link.dropped > link.overflowed);
    }
    settings.rts = true;
    assert!(run(&hidden_pair(), &settings).delivered().0 > 1.5 * plain.delivered().0);
}

#[test]
fn every_packet_arrives_is_dropped_or_still_waits() {
    for (preset, rts) in
        [("802.11g", false), ("802.11g", true), ("802.11n", false), ("802.11n", true)]
    {
        let spacing = if preset == "802.11g" { 300.0 } else { 250.0 };
        let sites = in_a_row(&[0.0, 1.0, 2.0, 3.0, 4.0, 5.0].map(|at| at * spacing));
        let chain = scenario(
            &airspace(preset, &sites),
            &[&[0, 1, 2, 3, 4, 5], &[5, 4, 3, 2, 1, 0], &[2, 3]],
        );
        let mut settings = at_load(Mac::Csma, 4.0, 200.0);
        settings.rts = rts;
        let run = run(&chain, &settings);
        let lacking: i64 =
            run.flows.iter().map(|flow| flow.offered as i64 - flow.delivered as i64).sum();
        let dropped: i64 = run.links.iter().map(|link| link.dropped as i64).sum();
        assert!(dropped > 10_000 && (lacking - dropped).abs() <= 600, "{lacking} and {dropped}");
    }
}

#[test]
fn a_relay_with_two_channels_forwards_at_full_rate() {
    let sites = in_a_row(&[0.0, 50.0, 100.0]);
    let mut equipment = Equipment::default();
    for (node, channel) in [(0, 1), (1, 1), (1, 11), (2, 11)] {
        let mut antenna = Antenna::new(NodeId(node));
        antenna.channel = Some(channel);
        equipment.antennas.push(antenna);
    }
    let settings = at_load(Mac::Csma, 50.0, 10.0);
    let delivered = |equipment: &Equipment| {
        let airspace = airspace_with(&Radio::default(), &sites, equipment);
        run(&scenario(&airspace, &[&[0, 1, 2]]), &settings).delivered().0
    };
    assert_near(delivered(&equipment), 30.5, 0.01);
    assert_near(delivered(&Equipment::default()), 30.5 / 2.0, 0.05);
}

/// By the Pollaczek-Khinchine formula, at a utilisation of 0.6.
#[test]
fn a_wire_is_a_queue_with_a_fixed_time_of_service() {
    let airspace = airspace("802.11g", &in_a_row(&[0.0, 1e5]));
    let wire = [Link::wire(NodeId(0), NodeId(1), Mbps(10.0))];
    let scenario = Scenario::new(&airspace, &wire, &[vec![LinkId(0)]]).unwrap();
    let light = run(&scenario, &at_load(Mac::Csma, 6.0, 400.0));
    assert_near(light.flows[0].mean_delay_ms.unwrap(), 1.2 * (1.0 + 0.6 / (2.0 * 0.4)), 0.02);
    assert_near(light.links[0].busy, 0.6, 0.01);
    for mac in [Mac::Csma, Mac::Frame, Mac::MaxWeight] {
        assert_near(run(&scenario, &at_load(mac, 1e6, 10.0)).delivered().0, 10.0, 0.001);
    }
}

#[test]
fn what_cannot_contend_is_refused() {
    let refusal = |scenario: &Scenario, bytes| {
        let mut settings = at_load(Mac::Csma, 1.0, 1.0);
        settings.packet_bytes = bytes;
        simulate(scenario, &settings).unwrap_err()
    };
    assert_eq!(refusal(&one_link("802.15.4"), 1500), SimulationError::NotWifi);
    assert_eq!(refusal(&one_link("802.15.4"), 50), SimulationError::NotWifi);
    assert!(matches!(
        refusal(&one_link("802.11g"), 2297),
        SimulationError::BadPacket { most: 2296, .. }
    ));

    let mut equipment = Equipment::default();
    equipment.channels = 2;
    let airspace = airspace_with(&Radio::default(), &in_a_row(&[0.0, 50.0, 100.0]), &equipment);
    let on_channels = |channels: &[(u32, u32)]| {
        let mut chain = scenario(&airspace, &[&[0, 1, 2]]);
        for &(link, channel) in channels {
            let beam = airspace.best_beam(NodeId(link), NodeId(link + 1)).unwrap();
            chain.add_slot(0.3, &[(LinkId(link), Mode::new(beam, channel))]).unwrap();
        }
        refusal(&chain, 1500)
    };
    let (from, to) = (NodeId(0), NodeId(1));
    assert_eq!(on_channels(&[(0, 0), (0, 1), (1, 0)]), SimulationError::LinkHops { from, to });
    assert_eq!(on_channels(&[(0, 0), (1, 1)]), SimulationError::RadioHops { node: to });
}
