//! Scattered single hops: the bound of a search that is cut short, and the greatest sum as one slot.

use std::f64::consts::TAU;
use std::time::Duration;

use airtime_scheduler::conflict::{Airspace, Interference, links_on_paths};
use airtime_scheduler::radio::{Dbm, Equipment, Mbps, NodeId, Position, Radio, Rates, Signals};
use airtime_scheduler::{
    BoundCheck, Deadline, Objective, Problem, Settings, Status, best_slot, schedule, verify_bound,
};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Link `i` goes from node `2i` to the next, which is 2 to 65 m away.
struct Hops {
    signals: Signals,
    count: u32,
}

impl Hops {
    fn new(count: u32, side: f64, seed: u64) -> Self {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let ends = |_| {
            let [x, y, length, angle] =
                [0.0..side, 0.0..side, 2.0..65.0, 0.0..TAU].map(|range| rng.random_range(range));
            [0.0, length]
                .map(|way| Position::new(x + way * angle.cos(), y + way * angle.sin(), 1.5))
        };
        let positions: Vec<_> = (0..count).flat_map(ends).collect();
        Self { signals: Signals::two_ray(&Radio::default(), &positions).unwrap(), count }
    }

    fn matrix(&self) -> Vec<Dbm> {
        let heard = |to, from| self.signals.signal(NodeId(2 * from), NodeId(2 * to + 1));
        (0..self.count.pow(2)).map(|cell| heard(cell / self.count, cell % self.count)).collect()
    }

    fn problem(&self, rates: Rates) -> Problem {
        let radio = Radio::default();
        let path = |link: u32| vec![NodeId(2 * link), NodeId(2 * link + 1)];
        let paths: Vec<_> = (0..self.count).map(path).collect();
        if rates == Rates::Fixed {
            let (links, flows) = links_on_paths(&radio, &self.signals, &paths).unwrap();
            let interference = Interference::new(&self.signals, links, Default::default());
            return Problem::new(interference.unwrap(), flows).unwrap();
        }
        let mut equipment = Equipment::default();
        equipment.rates = rates;
        let airspace = Airspace::new(&radio, &self.signals, None, &equipment, Default::default());
        Problem::on_paths(&airspace.unwrap(), &paths).unwrap()
    }
}

#[test]
fn the_greatest_sum_is_the_best_slot_and_its_bound_is_proved() {
    let mut settings = Settings::default();
    (settings.objective, settings.gap) = (Objective::Sum, 0.0);
    for (seed, count) in (0..).zip([1, 2, 7, 12, 20, 30]) {
        let hops = Hops::new(count, 700.0, seed);
        for &rates in Rates::ALL {
            let weights = vec![1.0; count as usize];
            let never = &Deadline::never();
            let slot =
                best_slot(&Radio::default(), &hops.matrix(), &weights, rates, never).unwrap();
            let problem = hops.problem(rates);
            let solution = schedule(&problem, &settings).unwrap();
            assert_eq!((solution.status, solution.value.0), (Status::Optimal, slot.weight));
            let check =
                |bound| verify_bound(&problem, Objective::Sum, &solution.prices, bound, never);
            assert_eq!(check(solution.bound).unwrap(), BoundCheck::Proved);
            assert!(matches!(check(Mbps(slot.weight - 1.0)).unwrap(), BoundCheck::Refuted(_)));
        }
    }
}

#[test]
fn a_sum_with_no_time_still_brackets_the_optimum() {
    let problem = Hops::new(30, 700.0, 9).problem(Rates::Adaptive);
    let mut settings = Settings::default();
    settings.objective = Objective::Sum;
    let best = schedule(&problem, &settings).unwrap().value;
    for milliseconds in [0, 3] {
        settings.deadline = Deadline::after(Duration::from_millis(milliseconds));
        let hurried = schedule(&problem, &settings).unwrap();
        assert!(Mbps(0.0) < hurried.value && hurried.value <= best && best <= hurried.bound);
    }
}

#[test]
fn the_bound_falls_long_before_the_search_ends() {
    let signals = Hops::new(80, 1500.0, 0).matrix();
    let mut bounds = Vec::new();
    // However slow the machine, some limit is long enough.
    for milliseconds in (0..).map(|step| 10.0 * 1.3_f64.powi(step)) {
        let deadline = Deadline::after(Duration::from_secs_f64(milliseconds / 1e3));
        let slot =
            best_slot(&Radio::default(), &signals, &[1.0; 80], Rates::Adaptive, &deadline).unwrap();
        assert_eq!(slot.status, Status::TimeLimit, "{bounds:?}");
        if bounds.last().is_none_or(|&last| slot.bound < last) {
            bounds.push(slot.bound);
        }
        if bounds.len() == 5 {
            break;
        }
    }
}
