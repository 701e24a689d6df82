//! The prover and the improver, which small problems do not reach from outside, against every feasible set.

use std::time::Duration;

use airtime_conflict::{Airspace, Interference, Link, LinkId, Model};
use airtime_radio::{Equipment, Mbps, NodeId, Position, Radio, Rates, Signals};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::api::solve::finish;
use crate::core::best::Scope;
use crate::core::demand::Demand;
use crate::core::frame::Span;
use crate::model::rated::Rated;
use crate::model::slot_model::SlotModel;
use crate::model::top_rates::TopRates;
use crate::workers::improver::Improver;
use crate::workers::semidefinite::Prover;
use crate::workers::worker::{Course, Turn};
use crate::{
    BoundCheck, Deadline, Objective, Problem, Proof, Settings, Solution, schedule, verify_bound,
    verify_proof,
};

/// Links close enough for sums to matter, with a flow on each and a few over two.
fn crowded(seed: u64, count: u32) -> (Problem, Settings) {
    let (mut rng, radio) = (ChaCha8Rng::seed_from_u64(seed), Radio::default());
    let side = 800.0 * f64::from(count).sqrt();
    let ends = |_| {
        let (x, y) = (rng.random_range(0.0..side), rng.random_range(0.0..side));
        [Position::new(x, y, 1.5), Position::new(x + rng.random_range(200.0..450.0), y, 1.5)]
    };
    let signals = Signals::two_ray(&radio, &(0..count).flat_map(ends).collect::<Vec<_>>()).unwrap();
    let link = |link: u32| {
        Link::between(&radio, &signals, NodeId(2 * link), NodeId(2 * link + 1)).unwrap()
    };
    let rules = airtime_conflict::Settings::new(Model::Summed, seed.is_multiple_of(3));
    let interference = Interference::new(&signals, (0..count).map(link).collect(), rules).unwrap();
    let flows =
        (0..count).map(|link| (link..=link + u32::from(link % 4 == 1)).map(LinkId).collect());
    let demands = (0..count).map(|_| rng.random_range(0.5..2.0)).collect();
    let objective = [Objective::MaxMin, Objective::Proportional][seed as usize % 2];
    let problem =
        Problem::new(interference, flows.collect()).unwrap().with_demands(demands).unwrap();
    (problem, Settings { objective, gap: 0.0, ..Settings::default() })
}

/// The prover's bound, beside a schedule that is a little short of the optimum.
fn proved(problem: &Problem, settings: &Settings, optimum: &Solution) -> Solution {
    proved_over(Rated::plain(problem.interference()), problem, settings, optimum)
}

fn proved_over(
    modes: Rated,
    problem: &Problem,
    settings: &Settings,
    optimum: &Solution,
) -> Solution {
    let demand = Demand::new(problem, settings.objective);
    let model = TopRates::new(problem.interference().clone());
    let best = model.best(&demand, 0.0, Scope::Aside);
    let mut frame = model.frame_of(&optimum.schedule.slots);
    frame.push(Span { length: 0.05, members: Vec::new() });
    best.offer_start(frame, &optimum.schedule.flow_rates, problem.demands());
    Prover::new(modes, &best).work(&Deadline::never(), &Deadline::never());
    finish(&model, problem, best.into_answer(), settings).unwrap()
}

fn heaviest(problem: &Problem, prices: &[f64]) -> f64 {
    let links = problem.interference().links();
    let sets = (0..1u32 << links.len()).map(|mask| {
        (0..links.len() as u32).filter(|link| mask >> link & 1 == 1).map(LinkId).collect::<Vec<_>>()
    });
    let weight = |set: Vec<LinkId>| {
        set.iter().map(|link| prices[link.index()] * links[link.index()].rate.0).sum()
    };
    sets.filter(|set| problem.interference().is_feasible(set)).map(weight).fold(0.0, f64::max)
}

#[test]
fn the_semidefinite_bound_is_above_the_optimum_and_near_it() {
    let mut near = 0;
    for seed in 0..80 {
        let (problem, settings) = crowded(seed, 12);
        let optimum = schedule(&problem, &settings).unwrap();
        let Solution { bound, prices, proof, .. } = proved(&problem, &settings, &optimum);
        assert!(heaviest(&problem, &prices) <= proof.unwrap().certificate.limit(), "seed {seed}");
        assert!(
            bound >= optimum.value && (prices.iter().sum::<f64>() - 1.0).abs() < 1e-12,
            "seed {seed}"
        );
        near += usize::from(bound.0 < 1.03 * optimum.value.0);
    }
    assert!(near >= 50, "only {near} bounds were within 3%");
}

#[test]
fn a_damaged_proof_is_rejected() {
    let damages: [fn(&mut Proof, usize); 9] = [
        // So short a centre has a square of 0, which is below any limit.
        |proof, _| {
            let count = proof.links.len();
            let axis =
                |place| (0..count).map(|at| if at == place { 1.7e-162 } else { 0.0 }).collect();
            proof.certificate.centre = vec![1.5e-162; count];
            proof.certificate.vectors = (0..count).map(axis).collect();
            proof.certificate.multipliers.fill(0.0);
        },
        |proof, dearest| proof.certificate.vectors[dearest].fill(0.0),
        |proof, dearest| proof.certificate.multipliers[dearest] += proof.certificate.limit(),
        |proof, dearest| proof.certificate.multipliers[dearest] = -1e-12,
        |proof, dearest| proof.certificate.vectors[dearest][0] = f64::NAN,
        |proof, dearest| proof.certificate.vectors[dearest].push(0.0),
        |proof, _| proof.certificate.centre.iter_mut().for_each(|entry| *entry *= 0.4),
        |proof, dearest| proof.links[dearest] = LinkId(12),
        |proof, dearest| {
            proof.links.remove(dearest);
            proof.certificate.vectors.remove(dearest);
            proof.certificate.multipliers.remove(dearest);
        },
    ];
    for seed in 0..30 {
        let (problem, settings) = crowded(seed, 12);
        let Solution { bound, prices, proof, .. } =
            proved(&problem, &settings, &schedule(&problem, &settings).unwrap());
        let check = |bound: f64, proof: &Proof| {
            verify_proof(
                &problem,
                settings.objective,
                &prices,
                Mbps(bound),
                proof,
                &Deadline::never(),
            )
        };
        let proof = proof.unwrap();
        assert_eq!(check(bound.0, &proof), BoundCheck::Proved, "seed {seed}");
        assert_eq!(check(bound.0 * 0.9999, &proof), BoundCheck::BadProof, "seed {seed}");
        let price = |place: &usize| prices[proof.links[*place].index()];
        let dearest = (0..proof.links.len()).max_by(|a, b| price(a).total_cmp(&price(b))).unwrap();
        for (number, damage) in damages.iter().enumerate() {
            let mut damaged = proof.clone();
            damage(&mut damaged, dearest);
            assert_eq!(
                check(bound.0, &damaged),
                BoundCheck::BadProof,
                "seed {seed}, damage {number}"
            );
        }
    }
}

/// The exact search for a heavier slot, which other tests hold to enumeration, knows nothing of modes.
#[test]
fn the_bound_holds_for_adaptive_rates() {
    let mut near = 0;
    for seed in 0..40 {
        let (plain, settings) = crowded(seed, 12);
        let interference = plain.interference();
        let mut equipment = Equipment::default();
        equipment.rates = Rates::Adaptive;
        let airspace = Airspace::new(
            &Radio::default(),
            interference.signals(),
            None,
            &equipment,
            interference.settings(),
        )
        .unwrap();
        let problem = plain.with_airspace(Some(airspace.clone()));
        let optimum = schedule(&problem, &settings).unwrap().value;
        let modes = Rated::in_airspace(&airspace, interference.links()).unwrap();
        let Solution { bound, prices, proof, .. } =
            proved_over(modes, &plain, &settings, &schedule(&plain, &settings).unwrap());
        let searched =
            verify_bound(&problem, settings.objective, &prices, bound, &Deadline::never());
        assert!(bound >= optimum && searched == Ok(BoundCheck::Proved), "seed {seed}");
        near += usize::from(bound.0 < 1.1 * optimum.0);

        let check = |proof: &Proof| {
            verify_proof(&problem, settings.objective, &prices, bound, proof, &Deadline::never())
        };
        let mut proof = proof.unwrap();
        assert_eq!(check(&proof), BoundCheck::Proved, "seed {seed}");
        let slow = (0..proof.links.len())
            .rfind(|&place| {
                proof.rates[place] == Mbps(6.0) && prices[proof.links[place].index()] > 0.0
            })
            .unwrap();
        proof.links.remove(slow);
        proof.rates.remove(slow);
        proof.certificate.vectors.remove(slow);
        proof.certificate.multipliers.remove(slow);
        assert_eq!(check(&proof), BoundCheck::BadProof, "seed {seed}");

        // A proof for top rates says nothing of the others.
        let fixed = proved(&plain, &settings, &schedule(&plain, &settings).unwrap());
        let check = verify_proof(
            &problem,
            settings.objective,
            &fixed.prices,
            fixed.bound,
            &fixed.proof.unwrap(),
            &Deadline::never(),
        );
        assert_eq!(check, BoundCheck::BadProof, "seed {seed}");
    }
    assert!(near >= 20, "only {near} bounds were within 10%");
}

/// It takes turns until it is there, so a slow machine only takes more of them.
#[test]
fn the_improver_alone_comes_near_the_optimum_with_feasible_slots() {
    for seed in 0..12 {
        let (problem, mut settings) = crowded(seed, 44);
        settings.gap = 1e-3;
        let optimum = schedule(&problem, &settings).unwrap().value.0;
        let demand = Demand::new(&problem, settings.objective);
        let model = &TopRates::new(problem.interference().clone());
        let best = &model.best(&demand, 0.0, Scope::Aside);
        settings.seed = seed;
        let mut improver = Improver::enter(Course { model, best, settings: &settings }).unwrap();
        for _ in (0..5000).take_while(|_| best.value() < 0.99 * optimum) {
            let end = Deadline::after(Duration::from_millis(10));
            improver.work(&Turn { end, ..Turn::until(&Deadline::never()) }).unwrap();
        }
        let value = finish(model, &problem, best.answer(), &settings).unwrap().value.0;
        assert!(
            (0.989..=1.001).contains(&(value / optimum)),
            "seed {seed}: {value} against {optimum}"
        );
    }
}
