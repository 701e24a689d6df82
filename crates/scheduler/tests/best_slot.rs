//! The heaviest slot, against all subsets of the links.

use std::time::Duration;

use airtime_scheduler::radio::{Dbm, Radio, Rates};
use airtime_scheduler::{Deadline, SlotError, Status, best_slot};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Mbps and the SINR that each needs, in decibels.
const RATES: [(f64, f64); 7] =
    [(6.0, 5.0), (12.0, 8.0), (18.0, 11.0), (24.0, 14.0), (36.0, 17.0), (48.0, 21.0), (54.0, 23.0)];

fn instance(count: usize, rng: &mut ChaCha8Rng) -> (Vec<Dbm>, Vec<f64>) {
    let loudest = rng.random_range(-90.0..-55.0);
    let signal = |place: usize| match (place.is_multiple_of(count + 1), rng.random_range(0..40)) {
        (true, _) => rng.random_range(-90.0..-45.0),
        (false, 0) => f64::INFINITY,
        (false, 1..4) => f64::NEG_INFINITY,
        _ => rng.random_range(loudest - 35.0..loudest),
    };
    let signals = (0..count * count).map(signal).map(Dbm).collect();
    let are_whole = rng.random_bool(0.5);
    let weight =
        |_| if are_whole { f64::from(rng.random_range(0..3)) } else { rng.random_range(-0.1..1.0) };
    (signals, (0..count).map(weight).collect())
}

fn weight_of(set: &[usize], signals: &[Dbm], weights: &[f64], rates: Rates) -> Option<f64> {
    let worth = |&link: &usize| {
        let heard = |from: usize| signals[link * weights.len() + from].0;
        let others: f64 = set
            .iter()
            .filter(|&&from| from != link)
            .map(|&from| 10_f64.powf(heard(from) / 10.0))
            .sum();
        let sinr = heard(link) - 10.0 * (others + 10_f64.powf(-9.5)).log10();
        let allowed = RATES.iter().rev().filter(|(_, needed)| heard(link) - 3.0 > needed - 95.0);
        let mut allowed = allowed.take(if rates == Rates::Fixed { 1 } else { RATES.len() });
        allowed.find(|(_, needed)| sinr >= *needed).map(|(rate, _)| rate * weights[link])
    };
    set.iter().map(worth).sum()
}

#[test]
fn it_matches_enumeration() {
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    for round in 0..300 {
        let count = round % 13;
        let (signals, weights) = instance(count, &mut rng);
        for &rates in Rates::ALL {
            let subsets = (0..1 << count)
                .map(|bits| (0..count).filter(|link| bits >> link & 1 == 1).collect::<Vec<_>>());
            let best = subsets
                .filter_map(|set| weight_of(&set, &signals, &weights, rates))
                .fold(0.0, f64::max);
            let slot = best_slot(&Radio::default(), &signals, &weights, rates, &Deadline::never())
                .unwrap();
            let set: Vec<usize> = slot.links.iter().map(|&link| link as usize).collect();
            assert!(
                (weight_of(&set, &signals, &weights, rates).unwrap() - slot.weight).abs() < 1e-9
            );
            assert!(
                (slot.weight - best).abs() < 1e-7,
                "round {round}: {} against {best}",
                slot.weight
            );
            assert_eq!((slot.status, slot.bound), (Status::Optimal, slot.weight));
        }
    }
}

#[test]
fn a_search_cut_short_brackets_the_optimum() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let mut were_open = 0;
    for _ in 0..10 {
        let (signals, weights) = instance(26, &mut rng);
        let within = |deadline| {
            best_slot(&Radio::default(), &signals, &weights, Rates::Adaptive, &deadline).unwrap()
        };
        let best = within(Deadline::never()).weight;
        for microseconds in [0, 200, 1000] {
            let slot = within(Deadline::after(Duration::from_micros(microseconds)));
            assert!(slot.weight > 0.0 && slot.weight <= best + 1e-9 && best <= slot.bound + 1e-7);
            were_open += usize::from(slot.status == Status::TimeLimit);
        }
    }
    assert!(were_open > 0);
}

#[test]
fn bad_input_is_named() {
    let error = |signals: &[f64], weights: &[f64]| {
        let signals: Vec<_> = signals.iter().copied().map(Dbm).collect();
        best_slot(&Radio::default(), &signals, weights, Rates::Fixed, &Deadline::never())
            .unwrap_err()
    };
    assert_eq!(error(&[-50.0; 3], &[1.0; 2]), SlotError::Shape { links: 2, signals: 3 });
    assert!(matches!(error(&[-50.0], &[f64::NAN]), SlotError::BadWeight { link: 0, .. }));
    assert!(matches!(
        error(&[-50.0, f64::NAN, -70.0, -50.0], &[1.0; 2]),
        SlotError::BadSignal { link: 0, source_link: 1, .. }
    ));
    assert!(matches!(error(&[f64::INFINITY], &[1.0]), SlotError::BadSignal { .. }));
}
