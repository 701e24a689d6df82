//! The models against published values, closed forms and each other.

use airtime_radio::*;

const A: NodeId = NodeId(0);
const B: NodeId = NodeId(1);

fn scattered(count: u32) -> Vec<Position> {
    let place =
        |i: u32| Position::new(f64::from(i * 7919 % 3001), f64::from(i * 104_729 % 2999), 1.5);
    (0..count).map(place).collect()
}

/// Watts received under the set-up of ns-3's propagation tests. ns-3 has a horizontal distance
/// where we have a three-dimensional one, so both ends stand level and the heights set the crossover.
fn ns3_watts(distance: f64, heights: Option<(f64, f64)>) -> f64 {
    let mut radio = Radio::default();
    radio.power = Milliwatts(50.35702).to_dbm();
    radio.wavelength = Meters(299_792_458.0 / 2_398_339_664.0);
    let crossover = |(tx, rx)| 4.0 * std::f64::consts::PI * tx * rx / radio.wavelength.0;
    radio.crossover = Meters(heights.map_or(1e9, crossover));
    let sites = [Position::new(0.0, 0.0, 0.0), Position::new(distance, 0.0, 0.0)];
    Signals::two_ray(&radio, &sites).unwrap().power(A, B).0 / 1000.0
}

#[test]
fn free_space_matches_ns3() {
    for (distance, watts, tolerance) in [
        (100.0, 4.98265e-10, 5e-16),
        (500.0, 1.99306e-11, 5e-17),
        (1000.0, 4.98265e-12, 5e-18),
        (2000.0, 1.24566e-12, 5e-18),
    ] {
        assert!((ns3_watts(distance, None) - watts).abs() <= tolerance, "{distance} m");
    }
}

#[test]
fn two_ray_matches_ns3() {
    for (distance, receiver_height, watts) in [
        (100.0, 1.5, 4.98265e-10),
        (500.0, 1.5, 4.07891862e-12),
        (1000.0, 1.5, 2.5493241375e-13),
        (2000.0, 1.5, 1.593327585938e-14),
        (500.0, 2.5, 1.13303295e-11),
        (1000.0, 5.5, 3.42742467375e-12),
        (2000.0, 11.5, 9.36522547734e-13),
    ] {
        let ours = ns3_watts(distance, Some((1.5, receiver_height)));
        assert!((ours - watts).abs() <= 5e-16, "{distance} m, {receiver_height} m high: {ours}");
    }
}

#[test]
fn distance_has_three_dimensions_and_is_at_least_a_metre() {
    let origin = Position::new(0.0, 0.0, 0.0);
    let sites = [origin, origin, Position::new(1.0, 0.0, 0.0), Position::new(0.0, 6.0, 8.0)];
    let signals = Signals::two_ray(&Radio::default(), &sites).unwrap();
    assert_eq!(signals.signal(A, B), signals.signal(A, NodeId(2)));
    assert!(((signals.signal(A, B) - signals.signal(A, NodeId(3))).0 - 20.0).abs() < 1e-9);
}

#[test]
fn a_rate_needs_strictly_more_than_sensitivity_plus_guard() {
    let speed = |dbm| Radio::default().rate_for(Dbm(dbm)).map(|rate| rate.speed.0);
    assert_eq!(speed(-68.99), Some(54.0));
    assert_eq!(speed(-69.0), Some(48.0));
    assert_eq!(speed(-86.99), Some(6.0));
    assert_eq!(speed(-87.0), None);
}

#[test]
fn shadowing_is_normal_symmetric_and_tied_to_the_sites() {
    let (radio, sites) = (Radio::default(), scattered(300));
    let shadowed =
        |sites: &[Position], seed| Signals::modelled(&radio, sites, Propagation::Shadowing, seed);
    let (plain, signals) =
        (Signals::two_ray(&radio, &sites).unwrap(), shadowed(&sites, 7).unwrap());
    let pairs = (0..300).flat_map(|a| (0..a).map(move |b| (NodeId(a), NodeId(b))));
    let draws: Vec<f64> =
        pairs.map(|(a, b)| (signals.signal(a, b) - plain.signal(a, b)).0).collect();
    let mean = |f: fn(f64) -> f64| draws.iter().map(|&d| f(d)).sum::<f64>() / draws.len() as f64;
    assert!(mean(|draw| draw).abs() < 0.06);
    assert!((mean(|draw| draw * draw).sqrt() - 4.0).abs() < 0.05);
    assert!((mean(|draw| f64::from(draw.abs() > 8.0)) - 0.0455).abs() < 0.004);

    let pair = [sites[200], sites[17]];
    assert_eq!(shadowed(&pair, 7).unwrap().signal(A, B), signals.signal(NodeId(17), NodeId(200)));
    assert_ne!(shadowed(&pair, 8).unwrap().signal(A, B), signals.signal(NodeId(17), NodeId(200)));
}

#[test]
fn rows_and_range_queries_agree_with_single_pairs() {
    for model in [Propagation::TwoRay, Propagation::Shadowing] {
        let signals = Signals::modelled(&Radio::default(), &scattered(203), model, 1).unwrap();
        let mut row = Vec::new();
        for receiver in (0..203).map(NodeId) {
            let senders = || (0..203).map(NodeId);
            signals.powers_at(receiver, &mut row);
            assert!(senders().all(|sender| row[sender.index()] == signals.power(sender, receiver)));
            let loud = |&s: &NodeId| s != receiver && signals.signal(s, receiver) > Dbm(-81.0);
            let expected: Vec<_> = senders().filter(loud).collect();
            assert_eq!(signals.neighbors(receiver, Dbm(-81.0)), expected);
        }
    }
}

#[test]
fn readings_hold_both_ways_unless_both_are_given() {
    let c = NodeId(2);
    let readings = [(A, B, -60.0), (B, c, -70.0), (c, B, -75.0)];
    let signals =
        Signals::measured(3, readings.map(|(a, b, s)| Reading::new(a, b, Dbm(s)))).unwrap();
    assert_eq!(signals.signal(B, A), Dbm(-60.0));
    assert_eq!((signals.signal(B, c), signals.signal(c, B)), (Dbm(-70.0), Dbm(-75.0)));
    assert_eq!(signals.power(A, c), Milliwatts(0.0));
}

#[test]
fn bad_input_is_refused() {
    let measure = |pairs: &[(NodeId, NodeId)]| {
        Signals::measured(2, pairs.iter().map(|&(a, b)| Reading::new(a, b, Dbm(-60.0))))
            .unwrap_err()
    };
    assert_eq!(measure(&[(A, B), (A, B)]), RadioError::RepeatedReading { from: A, to: B });
    assert_eq!(measure(&[(A, A)]), RadioError::ReadingToSelf { node: A });
    assert_eq!(measure(&[(A, NodeId(2))]), RadioError::UnknownNode { node: NodeId(2), nodes: 2 });
    assert_eq!(RateTable::new([]), Err(RadioError::NoRates));
    let rate = Rate::new(Mbps(1.0), Dbm(-90.0));
    assert_eq!(RateTable::new([rate, rate]), Err(RadioError::RepeatedRate { speed: Mbps(1.0) }));

    let mut radio = Radio::default();
    let nowhere = [Position::new(f64::NAN, 0.0, 0.0)];
    assert_eq!(
        Signals::two_ray(&radio, &nowhere).unwrap_err(),
        RadioError::BadPosition { node: A }
    );
    radio.guard = Decibels(-1.0);
    assert!(radio.validate().unwrap_err().to_string().contains("guard"));
}
