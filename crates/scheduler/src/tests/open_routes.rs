//! Each worker of open routes, against one LP over every feasible set and every link.

use std::time::Duration;

use airtime_conflict::{Airspace, Interference, Link, LinkId, Model};
use airtime_lp::{Column, Program, Row, Sense};
use airtime_radio::{Equipment, Mbps, NodeId, Position, Radio, Signals};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::api::solve::prices_of;
use crate::core::best::{Answer, Best, Scope};
use crate::core::demand::Demand;
use crate::core::frame::Span;
use crate::core::roads::Roads;
use crate::model::rated::Rated;
use crate::model::slot_model::SlotModel;
use crate::model::top_rates::TopRates;
use crate::verify::schedule::check_slots;
use crate::workers::router::Router;
use crate::workers::semidefinite::Prover;
use crate::workers::worker::{Course, Turn};
use crate::{BoundCheck, Deadline, Freedom, Objective, Problem, Settings, capacity, verify_proof};

const NODES: u32 = 12;

/// A ladder of nodes with a gateway at each end. Each router starts on the chain from the first, and its traffic
/// runs down, or for an odd seed up.
fn ladder(seed: u64) -> (Problem, Freedom) {
    let (mut rng, radio) = (ChaCha8Rng::seed_from_u64(seed), Radio::default());
    let site = |node: u32| {
        let [x, y] =
            [node / 2, node % 2].map(|at| 430.0 * f64::from(at) + rng.random_range(0.0..50.0));
        Position::new(x, y, 1.5)
    };
    let signals = Signals::two_ray(&radio, &(0..NODES).map(site).collect::<Vec<_>>()).unwrap();
    let rules = airtime_conflict::Settings::new(Model::Summed, seed.is_multiple_of(3));
    let airspace = Airspace::new(&radio, &signals, None, &Equipment::default(), rules).unwrap();
    let pairs = (0..NODES).flat_map(|from| (0..NODES).map(move |to| [from, to].map(NodeId)));
    let links: Vec<Link> = pairs.filter_map(|[from, to]| airspace.link(from, to)).collect();
    let interference = Interference::new(&signals, links, rules).unwrap();
    let is_up = seed % 2 == 1;
    let path = |router: u32| {
        let hop = |&far: &u32| {
            let [near, far] = [far.saturating_sub(2), far].map(NodeId);
            if is_up {
                interference.link_between(far, near)
            } else {
                interference.link_between(near, far)
            }
        };
        let mut nodes: Vec<u32> = (1..=router).rev().step_by(2).collect();
        if !is_up {
            nodes.reverse();
        }
        nodes.iter().map(hop).collect::<Option<Vec<LinkId>>>().unwrap()
    };
    let routers = 1..NODES - 1;
    let ends =
        |router| if is_up { [Some(NodeId(router)), None] } else { [None, Some(NodeId(router))] };
    let mut freedom = Freedom::new(&airspace, routers.clone().map(ends).collect());
    freedom.gateways = vec![NodeId(0), NodeId(NODES - 1)];
    let demands = routers.clone().map(|_| rng.random_range(0.5..2.0)).collect();
    let flows = routers.map(path).collect();
    (Problem::new(interference, flows).unwrap().with_demands(demands).unwrap(), freedom)
}

fn feasible_sets(interference: &Interference) -> Vec<Vec<LinkId>> {
    let mut sets = vec![Vec::new()];
    for link in (0..interference.links().len() as u32).map(LinkId) {
        let larger = sets.iter().map(|set| [set, &[link][..]].concat());
        let larger: Vec<_> = larger.filter(|set| interference.is_feasible(set)).collect();
        sets.extend(larger);
    }
    sets
}

/// Rows for the links' airtime, the routers' traffic, and the time.
fn optimum(problem: &Problem, freedom: &Freedom) -> f64 {
    let links = problem.interference().links();
    let router_row =
        |node: NodeId| (1..NODES - 1).contains(&node.0).then(|| links.len() + node.index() - 1);
    let time_row = links.len() + problem.flows().len();
    let mut rows = vec![Row::at_least(0.0, Vec::new()); time_row];
    rows.push(Row::at_most(1.0, Vec::new()));
    let sign = if freedom.ends[0][0].is_none() { 1.0 } else { -1.0 };
    let traffic = |(number, link): (usize, &Link)| {
        let ends = [(link.to, sign), (link.from, -sign)].into_iter();
        let ends = ends.filter_map(|(node, gain)| Some((router_row(node)?, gain)));
        Column::new(0.0).in_rows(ends.chain([(number, -1.0 / link.rate.0)]).collect())
    };
    let slot = |set: Vec<LinkId>| {
        let rows = set.iter().map(|link| link.index()).chain([time_row]);
        Column::new(0.0).in_rows(rows.map(|row| (row, 1.0)).collect())
    };
    let value = (links.len()..).zip(problem.demands()).map(|(row, demand)| (row, -demand));
    let mut columns = vec![Column::new(1.0).in_rows(value.collect())];
    columns.extend(links.iter().enumerate().map(traffic));
    columns.extend(feasible_sets(problem.interference()).into_iter().map(slot));
    let mut program = Program::new(Sense::Maximize).unwrap();
    program.add_rows(&rows).unwrap();
    program.add_columns(&columns).unwrap();
    program.solve(&Deadline::never()).unwrap().values[0]
}

fn open_demand(problem: &Problem, freedom: &Freedom) -> Demand {
    let roads = Roads::new(freedom, problem.interference(), problem.flows(), problem.demands());
    Demand::new(problem, Objective::MaxMin).opened(roads.unwrap())
}

#[test]
fn the_race_reaches_the_optimum_over_all_routes() {
    for seed in 0..12 {
        let (problem, freedom) = ladder(seed);
        let found =
            capacity(&problem, &freedom, &Settings { gap: 0.0, ..Settings::default() }, None)
                .unwrap();
        let optimum = optimum(&problem, &freedom);
        let is_close = |mbps: Mbps| (mbps.0 / optimum - 1.0).abs() < 2e-6;
        assert!(is_close(found.value) && is_close(found.bound), "seed {seed}");
    }
}

#[test]
fn the_router_nears_the_optimum_with_traffic_that_adds_up() {
    for seed in 0..6 {
        let (problem, freedom) = ladder(seed);
        let (demand, optimum) = (open_demand(&problem, &freedom), optimum(&problem, &freedom));
        let model = TopRates::new(problem.interference().clone());
        let best: Best<'_, LinkId> = model.best(&demand, 0.0, Scope::Aside);
        let (settings, never) = (Settings::default(), Deadline::never());
        let mut router =
            Router::enter(Course { model: &model, best: &best, settings: &settings }).unwrap();
        for _ in (0..1000).take_while(|_| best.value() < 0.97 * optimum) {
            router
                .work(&Turn {
                    end: Deadline::after(Duration::from_millis(20)),
                    ..Turn::until(&never)
                })
                .unwrap();
        }
        let Answer { frame, carriage, value, .. } = best.answer();
        assert!(
            (0.97..1.0 + 1e-9).contains(&(value / optimum)),
            "seed {seed}: {value} of {optimum}"
        );
        let (links, carriage) = (problem.interference().links(), carriage.unwrap());
        let mut passed = vec![0.0; NODES as usize];
        for &(_, link, amount) in &carriage.on_links {
            passed[links[link.index()].to.index()] += amount.0;
            passed[links[link.index()].from.index()] -= amount.0;
        }
        let is_served =
            |(passed, demand): (&f64, &f64)| (passed.abs() / (value * demand) - 1.0).abs() < 1e-9;
        assert!(passed[1..].iter().zip(problem.demands()).all(is_served), "seed {seed}");
        let airtimes = demand.airtime_in(&frame);
        assert!(
            carriage
                .needs(links)
                .iter()
                .zip(airtimes)
                .all(|(need, got)| *need <= got * (1.0 + 1e-9))
        );
        check_slots(&problem, &model.slots_of(frame)).unwrap();
    }
}

#[test]
fn the_semidefinite_bound_is_above_the_optimum_over_all_routes() {
    let mut near = 0;
    for seed in 0..20 {
        let (problem, freedom) = ladder(seed);
        let (demand, optimum) = (open_demand(&problem, &freedom), optimum(&problem, &freedom));
        let (model, links) =
            (TopRates::new(problem.interference().clone()), problem.interference().links());
        let best = model.best(&demand, 0.0, Scope::Aside);
        let found = capacity(&problem, &freedom, &Settings::default(), None).unwrap();
        let mut frame = model.frame_of(&found.slots);
        frame.push(Span { length: 0.05, members: Vec::new() });
        best.offer_carried(frame, found.carriage);
        let weight = |(price, link): (&f64, &Link)| price * link.rate.0 + 1e-3;
        best.hints().weights = found.prices.iter().zip(links).map(weight).collect();
        Prover::new(Rated::plain(problem.interference()), &best)
            .work(&Deadline::never(), &Deadline::never());
        let Answer { weights, bound, proof, .. } = best.into_answer();
        let mut proof = (*proof.unwrap()).clone();
        let weight = |set: &Vec<LinkId>| set.iter().map(|link| weights[link.index()]).sum::<f64>();
        let heaviest = feasible_sets(problem.interference()).iter().map(weight).fold(0.0, f64::max);
        assert!(bound >= optimum && heaviest <= proof.certificate.limit(), "seed {seed}");
        near += usize::from(bound < 1.1 * optimum);

        let roads = demand.roads().unwrap();
        let tree = &roads.trees(&weights)[0];
        let cheapest = roads.flows.iter().map(|flow| tree.path(flow.leaf)).collect();
        let cheapest = Problem::new(problem.interference().clone(), cheapest).unwrap();
        let cheapest = cheapest.with_demands(problem.demands().to_vec()).unwrap();
        let prices = prices_of(&weights, links);
        let check = |bound, proof: &_| {
            verify_proof(
                &cheapest,
                Objective::MaxMin,
                &prices,
                Mbps(bound),
                proof,
                &Deadline::never(),
            )
        };
        assert_eq!(check(bound, &proof), BoundCheck::Proved, "seed {seed}");
        assert_eq!(check(0.999 * bound, &proof), BoundCheck::BadProof, "seed {seed}");
        let priced = proof.links.iter().position(|link| prices[link.index()] > 0.0).unwrap();
        proof.links.remove(priced);
        proof.certificate.vectors.remove(priced);
        proof.certificate.multipliers.remove(priced);
        assert_eq!(check(bound, &proof), BoundCheck::BadProof, "seed {seed}");
    }
    assert!(near >= 12, "only {near} bounds were within 10%");
}
