//! The parts that small problems do not reach from outside, on networks where the far field binds.

use airtime_conflict::{Interference, Link, LinkId};
use airtime_radio::{NodeId, Position, Radio, Signals};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::packing::{NearField, NearFrame, Packer, TableFrame};
use super::region::RegionBound;
use super::{clique_prices, clique_seed};
use crate::core::best::Best;
use crate::core::demand::Demand;
use crate::model::instance::Instance;
use crate::model::shares::Shares;
use crate::price::top_rates::Pricer;
use crate::{Deadline, Settings};

/// Links scattered at about one per square kilometre, with needs that share no grain.
fn scattered(seed: u64, links: u32) -> (Instance, Vec<f64>) {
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
    (
        Instance::new(&interference).unwrap(),
        (0..links).map(|_| rng.random_range(0.9..1.0)).collect(),
    )
}

fn is_feasible(instance: &Instance, links: &[u32]) -> bool {
    instance
        .summed
        .as_ref()
        .unwrap()
        .is_feasible(&links.iter().copied().map(LinkId).collect::<Vec<_>>())
}

/// By trying every feasible set of the links of positive weight.
fn heaviest(instance: &Instance, weights: &[f64], chosen: &[u32]) -> f64 {
    let later = (chosen.last().map_or(0, |last| last + 1)..weights.len() as u32)
        .filter(|&link| weights[link as usize] > 0.0);
    let grown =
        later.map(|link| [chosen, &[link]].concat()).filter(|set| is_feasible(instance, set));
    grown
        .map(|set| heaviest(instance, weights, &set))
        .fold(chosen.iter().map(|&link| weights[link as usize]).sum(), f64::max)
}

#[test]
fn russian_dolls_find_the_heaviest_set() {
    let mut binding = 0;
    for (instance, weights) in (0..40).map(|seed| scattered(seed, 18)) {
        let (mut pricer, optimum) = (Pricer::new(&instance), heaviest(&instance, &weights, &[]));
        let priced = pricer.solve(&weights, 0.0, &Deadline::never()).unwrap();
        assert!(is_feasible(&instance, &priced.links));
        assert!(
            (priced.weight / optimum - 1.0).abs() < 1e-9
                && (priced.bound / optimum - 1.0).abs() < 1e-9
        );
        binding += usize::from(
            pricer.relaxed(&weights, &Deadline::never()).unwrap().bound > 1.001 * optimum,
        );
    }
    assert!(binding >= 10, "sums bind in only {binding} networks");
}

#[test]
fn region_and_clique_bounds_hold_for_every_feasible_set() {
    let mut improved = 0;
    for (instance, needs) in (0..80).map(|seed| scattered(seed, 48)) {
        let demand = Demand::single(&needs);
        let best = Best::new(&demand, 1e-7);
        let clique = clique_seed(&instance, &best, &needs, &Settings::default()).unwrap().pinned;
        let (clique_bound, mut nearest) = (best.bound(), (0..48).collect::<Vec<u32>>());
        let nuisance =
            |link: u32| instance.summed.as_ref().unwrap().share(LinkId(clique[0]), LinkId(link));
        nearest.sort_by(|&a, &b| {
            (b == clique[0]).cmp(&(a == clique[0])).then(nuisance(b).total_cmp(&nuisance(a)))
        });
        RegionBound::new(&instance, &best).work(&nearest, &Deadline::never()).unwrap();
        let proof = best.answer();
        assert!(
            heaviest(&instance, &proof.weights, &[])
                <= proof.bound * demand.spend(&proof.weights) * (1.0 + 1e-9)
        );
        improved += usize::from(proof.bound < 0.999 * clique_bound);
    }
    assert!(improved >= 2, "a region beat the clique in only {improved} networks");

    for (instance, needs) in (0..12).map(|seed| scattered(seed, 16)) {
        let flows = (0..16).map(|link| vec![LinkId(link)]).collect();
        let problem = crate::Problem::new(instance.summed.clone().unwrap(), flows).unwrap();
        let demand =
            Demand::new(&problem.with_demands(needs).unwrap(), crate::Objective::Proportional);
        let best = Best::new(&demand, 1e-7);
        clique_prices::relax(&instance, &best, &Deadline::never());
        let proof = best.answer();
        assert!(
            heaviest(&instance, &proof.weights, &[])
                <= proof.bound * demand.spend(&proof.weights) * (1.0 + 1e-9)
        );
    }
}

#[test]
fn packing_without_the_table_is_feasible_and_about_as_good() {
    let ((instance, needs), never) = (scattered(1, 250), Deadline::never());
    let demand = Demand::single(&needs);
    let value_with = |pack: &dyn Fn(&Best<'_>, &super::Seed, ChaCha8Rng)| {
        let best = Best::new(&demand, 1e-7);
        pack(
            &best,
            &clique_seed(&instance, &best, &needs, &Settings::default()).unwrap(),
            ChaCha8Rng::seed_from_u64(0),
        );
        assert!(best.answer().frame.iter().all(|span| is_feasible(&instance, &span.members)));
        best.value()
    };
    let shares = Shares::new(&instance).unwrap();
    let with_table = value_with(&|best, seed, rng| {
        Packer::start(&instance.graph, TableFrame::new(&shares), best, &[1.0], seed, rng, &never)
            .shorten(2000, &never)
    });
    // Expecting no airtime leaves no reserve, so there the exact check has to catch the far field.
    for (airtime, least) in [(0.15, 0.93), (0.0, 0.3)] {
        let field = NearField::new(&instance, &[airtime; 250]);
        let frame = NearFrame::new(&field, instance.summed.as_ref());
        let value = value_with(&|best, seed, rng| {
            Packer::start(&instance.graph, frame.clone(), best, &[1.0], seed, rng, &never)
                .shorten(2000, &never)
        });
        assert!(value >= least * with_table, "{value} against {with_table}");
    }
}
