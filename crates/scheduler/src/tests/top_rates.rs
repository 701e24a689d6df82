//! The parts that small problems do not reach from outside, on networks where the far field binds.

use airtime_conflict::{Interference, Link, LinkId};
use airtime_radio::{NodeId, Position, Radio, Signals};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::core::best::{Best, Scope};
use crate::core::demand::Demand;
use crate::model::slot_model::SlotModel;
use crate::model::top_rates::TopRates;
use crate::price::pricing::Pricing;
use crate::workers::cliques::offer_cliques;
use crate::workers::regions::Regions;
use crate::workers::worker::{Course, Turn, Worker};
use crate::{Deadline, Objective, Problem, Settings};

/// Links scattered at about one per square kilometre, with needs that share no grain.
pub(crate) fn scattered(seed: u64, links: u32) -> (Interference, Vec<f64>) {
    let (mut rng, radio) = (ChaCha8Rng::seed_from_u64(seed), Radio::default());
    let side = 1000.0 * f64::from(links).sqrt();
    let mut ends = |_| {
        let (x, y) = (rng.random_range(0.0..side), rng.random_range(0.0..side));
        [Position::new(x, y, 1.5), Position::new(x + rng.random_range(200.0..450.0), y, 1.5)]
    };
    let signals =
        Signals::two_ray(&radio, &(0..links).flat_map(&mut ends).collect::<Vec<_>>()).unwrap();
    let link = |number: u32| {
        Link::between(&radio, &signals, NodeId(2 * number), NodeId(2 * number + 1)).unwrap()
    };
    let interference =
        Interference::new(&signals, (0..links).map(link).collect(), Default::default()).unwrap();
    (interference, (0..links).map(|_| rng.random_range(0.9..1.0)).collect())
}

/// By trying every feasible set of the links of positive weight.
fn heaviest(all: &Interference, weights: &[f64], chosen: &[LinkId]) -> f64 {
    let later = (chosen.last().map_or(0, |last| last.0 + 1)..weights.len() as u32).map(LinkId);
    let grown =
        later.filter(|link| weights[link.index()] > 0.0).map(|link| [chosen, &[link]].concat());
    (grown.filter(|set| all.is_feasible(set)).map(|set| heaviest(all, weights, &set)))
        .fold(chosen.iter().map(|link| weights[link.index()]).sum(), f64::max)
}

#[track_caller]
fn assert_bound_holds(all: &Interference, best: &Best<'_, LinkId>) {
    let proof = best.answer();
    let limit = proof.bound * best.demand.spend(&proof.weights);
    assert!(heaviest(all, &proof.weights, &[]) <= limit * (1.0 + 1e-9));
}

#[test]
fn russian_dolls_find_the_heaviest_set() {
    let never = &Deadline::never();
    let mut binding = 0;
    for (all, weights) in (0..40).map(|seed| scattered(seed, 18)) {
        let optimum = heaviest(&all, &weights, &[]);
        let model = TopRates::new(all.clone());
        let mut exact = model.exact(never).unwrap();
        let priced = exact.heaviest(&weights, 0.0, never).unwrap();
        let weight: f64 = priced.members.iter().map(|link| weights[link.index()]).sum();
        assert!(all.is_feasible(&priced.members));
        assert!(
            (weight / optimum - 1.0).abs() < 1e-9 && (priced.bound / optimum - 1.0).abs() < 1e-9
        );
        binding += usize::from(exact.bound(&weights, never).unwrap() > 1.001 * optimum);
    }
    assert!(binding >= 10, "sums bind in only {binding} networks");
}

#[test]
fn region_and_clique_bounds_hold_for_every_feasible_set() {
    let settings = &Settings::default();
    let mut improved = 0;
    for (all, needs) in (0..80).map(|seed| scattered(seed, 48)) {
        let model = &TopRates::new(all.clone());
        let demand = Demand::single(&needs);
        let best = &model.best(&demand, 1e-7, Scope::Aside);
        let course = Course { model, best, settings };
        offer_cliques(course).unwrap();
        let clique_bound = best.bound();
        let heart = best.hints().bottleneck.take().unwrap().tight[0];
        let nuisance =
            |link| if link == heart { f64::MAX } else { all.share(heart, link).min(1e9) };
        let mut nearest = model.alone();
        nearest.sort_by(|&a, &b| nuisance(b).total_cmp(&nuisance(a)));
        best.hints().hardest = nearest;
        Regions::new(course, false).work(&Turn::until(&Deadline::never())).unwrap();
        assert_bound_holds(&all, best);
        improved += usize::from(best.bound() < 0.999 * clique_bound);
    }
    assert!(improved >= 2, "a region beat the clique in only {improved} networks");

    for (all, needs) in (0..12).map(|seed| scattered(seed, 16)) {
        let model = &TopRates::new(all.clone());
        let problem = Problem::new(all.clone(), (0..16).map(|link| vec![LinkId(link)]).collect());
        let demand =
            Demand::new(&problem.unwrap().with_demands(needs).unwrap(), Objective::Proportional);
        let best = &model.best(&demand, 1e-7, Scope::Aside);
        offer_cliques(Course { model, best, settings }).unwrap();
        assert_bound_holds(&all, best);
    }
}
