//! The best slot, against all subsets, a fine grid and closed forms.

use std::time::Duration;

use airtime_shannon::radio::{Dbm, Decibels};
use airtime_shannon::{Deadline, Interrupt, Power, Settings, ShannonError, Status, best_slot};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

struct Instance {
    signals: Vec<Dbm>,
    /// The signals, over the noise.
    gains: Vec<f64>,
    weights: Vec<f64>,
    settings: Settings,
}

impl Instance {
    fn new(dbm: Vec<f64>, weights: Vec<f64>, power: Power, tolerance: f64) -> Self {
        let mut settings = Settings::default();
        (settings.power, settings.tolerance) = (power, tolerance);
        let gains = dbm.iter().map(|dbm| 10_f64.powf((dbm + 90.0) / 10.0)).collect();
        Self { signals: dbm.into_iter().map(Dbm).collect(), gains, weights, settings }
    }

    /// From far under the noise to far above it, with silent pairs, pairs kept apart, and ties.
    fn random(count: usize, power: Power, rng: &mut ChaCha8Rng) -> Self {
        let own = rng.random_range(-105.0..-30.0);
        let other = own - rng.random_range(0.0..35.0);
        let spread = [0.0, 5.0, 20.0][rng.random_range(0..3)];
        let signal = |place: usize| match (place.is_multiple_of(count + 1), rng.random_range(0..40))
        {
            (_, 0) => f64::NEG_INFINITY,
            (false, 1) => f64::INFINITY,
            (is_own, _) => {
                (if is_own { own } else { other }) + spread * rng.random_range(-1.0..1.0)
            }
        };
        let dbm = (0..count * count).map(signal).collect();
        let are_whole = rng.random_bool(0.5);
        let weight = |_| if are_whole { f64::from(rng.random_range(0..4)) } else { rng.random() };
        let weights = (0..count).map(weight).collect();
        let mut instance = Self::new(dbm, weights, power, [0.0, 0.01, 1.0][rng.random_range(0..3)]);
        instance.settings.gap = Decibels([0.0, 6.0][rng.random_range(0..2)]);
        instance
    }

    /// Zero if links that must be kept apart both send.
    fn weight_at(&self, powers: &[f64]) -> f64 {
        let count = powers.len();
        let gap = 10_f64.powf(self.settings.gap.0 / 10.0);
        let mut weight = 0.0;
        for link in (0..count).filter(|&link| powers[link] > 0.0) {
            let heard = |from: usize| powers[from] * self.gains[link * count + from];
            let others = (0..count).filter(|&from| from != link && powers[from] > 0.0);
            let interference: f64 = others.map(heard).sum();
            if interference.is_infinite() {
                return 0.0;
            }
            weight += self.weights[link] * (heard(link) / (1.0 + interference) / gap).ln_1p();
        }
        weight / 2_f64.ln()
    }

    /// The greatest weight with each power among `levels`.
    fn best_among(&self, levels: &[f64]) -> f64 {
        let count = self.weights.len() as u32;
        let weight = |code: usize| {
            let level = |link: u32| levels[code / levels.len().pow(link) % levels.len()];
            self.weight_at(&(0..count).map(level).collect::<Vec<_>>())
        };
        (0..levels.len().pow(count)).map(weight).fold(0.0, f64::max)
    }

    /// Holds the slot to a weight that some powers reach, and returns its weight and status.
    fn check(&self, reached: f64, deadline: Deadline) -> (f64, Status) {
        let mut settings = self.settings.clone();
        settings.deadline = deadline;
        let slot = best_slot(&self.signals, &self.weights, &settings).unwrap();
        let rounding = 1e-11 * reached;
        let is_allowed = |&power: &f64| match settings.power {
            Power::OnOff => power == 0.0 || power == 1.0,
            _ => (0.0..=1.0).contains(&power),
        };
        assert!(slot.powers.iter().all(is_allowed), "{slot:?}");
        assert!((self.weight_at(&slot.powers) - slot.weight).abs() <= rounding, "{slot:?}");
        assert!(
            slot.bound >= reached - rounding && slot.bound >= slot.weight,
            "{reached} {slot:?}"
        );
        if matches!(slot.status, Status::Optimal | Status::WithinGap) {
            assert!(slot.bound - slot.weight <= settings.tolerance.max(1e-8 * slot.weight));
        } else {
            assert!(settings.deadline.has_passed(), "{slot:?}");
        }
        (slot.weight, slot.status)
    }
}

/// Zero, and so many steps both even and geometric.
fn grid(steps: i32) -> Vec<f64> {
    let shares = (1..=steps).map(|step| f64::from(step) / f64::from(steps));
    shares.flat_map(|share| [share, 1e-5_f64.powf(share)]).chain([0.0]).collect()
}

#[test]
fn on_off_matches_all_subsets() {
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    for round in 0..400 {
        let instance = Instance::random(round % 12, Power::OnOff, &mut rng);
        instance.check(instance.best_among(&[0.0, 1.0]), Deadline::never());
    }
}

#[test]
fn continuous_power_is_no_worse_than_a_grid() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let mut beat_on_off = 0;
    for (count, steps, rounds) in [(0, 1, 1), (1, 1, 9), (2, 40, 100), (3, 12, 60), (5, 2, 40)] {
        for _ in 0..rounds {
            let instance = Instance::random(count, Power::Continuous, &mut rng);
            let (weight, _) = instance.check(instance.best_among(&grid(steps)), Deadline::never());
            beat_on_off += usize::from(weight > instance.best_among(&[0.0, 1.0]) + 0.01);
        }
    }
    assert!(beat_on_off > 10);
}

#[test]
fn a_one_sided_interferer_backs_off_to_the_closed_form() {
    // Over the noise, both signals are 1000 and the heavier link hears the other at 100 p. The derivative of
    // 2 ln(1 + 1000 / (1 + 100 p)) + ln(1 + 1000 p) is zero where 1e4 p^2 - 99800 p + 801 is.
    let power = (99_800.0 - (99_800.0_f64.powi(2) - 4e4 * 801.0).sqrt()) / 2e4;
    let dbm = vec![-60.0, -70.0, f64::NEG_INFINITY, -60.0];
    let instance = Instance::new(dbm, vec![2.0, 1.0], Power::Continuous, 0.0);
    let slot = best_slot(&instance.signals, &instance.weights, &instance.settings).unwrap();
    assert!(slot.powers[0] == 1.0 && (slot.powers[1] / power - 1.0).abs() < 1e-2, "{slot:?}");
    assert_eq!(
        instance.check(instance.weight_at(&[1.0, power]), Deadline::never()).1,
        Status::Optimal
    );
}

#[test]
fn two_links_of_equal_weight_are_best_on_or_off() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    for _ in 0..200 {
        let dbm = (0..4).map(|_| rng.random_range(-100.0..-50.0)).collect();
        let instance = Instance::new(dbm, vec![1.0; 2], Power::Continuous, 1e-6);
        let optimum = instance.best_among(&[0.0, 1.0]);
        assert!((instance.check(optimum, Deadline::never()).0 - optimum).abs() <= 1e-6);
    }
}

#[test]
fn a_search_cut_short_still_bounds_the_optimum() {
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    let interrupt = Interrupt::new();
    interrupt.raise();
    for (power, count, levels) in
        [(Power::OnOff, 14, vec![0.0, 1.0]), (Power::Continuous, 6, grid(2))]
    {
        let mut were_open = 0;
        for _ in 0..12 {
            let instance = Instance::random(count, power, &mut rng);
            let reached = instance.best_among(&levels);
            for microseconds in [0, 30, 100, 300, 1000] {
                instance.check(reached, Deadline::after(Duration::from_micros(microseconds)));
            }
            let (weight, status) =
                instance.check(reached, Deadline::never().with_interrupt(&interrupt));
            assert!(weight > 0.0 && status != Status::TimeLimit);
            were_open += usize::from(status == Status::Interrupted);
        }
        assert!(were_open > 0);
    }
}

#[test]
fn the_scale_of_weights_and_signals_does_not_matter() {
    let mut rng = ChaCha8Rng::seed_from_u64(4);
    for &power in Power::ALL {
        for (scale, own) in [(1e-200, -60.0), (1e199, -60.0), (1.0, 190.0), (1.0, -400.0)] {
            let signal = |place| own - f64::from(place % 4 != 0) * rng.random_range(5.0..30.0);
            let weights = vec![scale, 2.0 * scale, 3.0 * scale];
            let instance = Instance::new((0..9).map(signal).collect(), weights, power, 0.0);
            let (_, status) = instance.check(instance.best_among(&[0.0, 1.0]), Deadline::never());
            assert_eq!(status, Status::Optimal);
        }
    }
}

#[test]
fn bad_input_is_named() {
    let error = |dbm: &[f64], weights: &[f64], change: fn(&mut Settings)| {
        let mut instance = Instance::new(dbm.into(), weights.into(), Power::OnOff, 0.01);
        change(&mut instance.settings);
        best_slot(&instance.signals, weights, &instance.settings).unwrap_err()
    };
    assert_eq!(error(&[-50.0; 3], &[1.0; 2], |_| {}), ShannonError::Shape { links: 2, signals: 3 });
    for weight in [-1.0, f64::NAN, f64::INFINITY] {
        assert!(matches!(
            error(&[-50.0], &[weight], |_| {}),
            ShannonError::BadWeight { link: 0, .. }
        ));
    }
    for dbm in [f64::NAN, 201.0] {
        let error = error(&[-50.0, dbm, -70.0, -50.0], &[1.0; 2], |_| {});
        assert!(matches!(error, ShannonError::BadSignal { link: 0, source_link: 1, .. }));
    }
    assert!(matches!(error(&[f64::INFINITY], &[1.0], |_| {}), ShannonError::BadSignal { .. }));
    let cause = |change| error(&[-50.0], &[1.0], change).to_string();
    assert!(cause(|settings| settings.tolerance = -0.1).contains("tolerance is -0.1"));
    assert!(cause(|settings| settings.tolerance = f64::NAN).contains("tolerance is NaN"));
    assert!(cause(|settings| settings.noise = Dbm(f64::NEG_INFINITY)).contains("noise is -inf"));
    assert!(cause(|settings| settings.gap = Decibels(-3.0)).contains("capacity is -3.0 dB"));
}
