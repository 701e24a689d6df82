//! What is kept up to date move by move, against the same worked out afresh.

use airtime_conflict::Airspace;
use airtime_deadline::Deadline;
use airtime_network::Direction;
use airtime_radio::{
    Antenna, BuiltLink, Decibels, Mbps, NodeId, Pattern, Position, Radio, Signals,
};
use rand::{RngExt, SeedableRng};

use super::contention::{Contention, Temper};
use super::polled::Polling;
use super::total::{Cost, Model, Standing};
use crate::access::Access;
use crate::layout::{Layout, Moves, Rng, by_rule};
use crate::settings::{Channels, Settings};
use crate::site::{Demand, Site, Stock};

const NODES: u32 = 30;

/// Sectors, dishes and plain radios, on channels that overlap in part. Seeds differ in their traffic and build.
fn site(seed: u64, access: Access) -> Site {
    let rng = &mut Rng::seed_from_u64(seed);
    let radio = Radio::preset("802.11n").map(|mut radio| {
        radio.width_mhz = Some(20.0);
        radio
    });
    let place = |_| {
        Position::new(
            rng.random_range(0.0..900.0),
            rng.random_range(0.0..900.0),
            rng.random_range(2.0..40.0),
        )
    };
    let (radio, positions) = (radio.unwrap(), (0..NODES).map(place).collect::<Vec<_>>());
    let signals = Signals::two_ray(&radio, &positions).unwrap();
    let world =
        Airspace::new(&radio, &signals, Some(&positions), &Default::default(), Default::default())
            .unwrap();
    let mut settings = Settings {
        access,
        channels: Channels::List(vec![1, 4, 6, 11, 36, 40]),
        ..Settings::default()
    };
    settings.equipment.radios = 2;
    for (node, count) in (0..NODES).step_by(2).map(|node| (NodeId(node), 1 + node % 3)) {
        for peers in
            (0..count).map(|place| [Some(1), None, Some(3)][(place + node.0 / 2) as usize % 3])
        {
            let mut antenna = Antenna::new(node);
            antenna.pattern =
                Pattern::beam(Some(if peers == Some(1) { 20.0 } else { 100.0 }), Some(30.0), None);
            (antenna.gain, antenna.peers, antenna.is_aim_open) = (Decibels(8.0), peers, true);
            settings.equipment.antennas.push(antenna);
        }
    }
    settings.build.uplinks = vec![(NodeId(1), Mbps(30.0))];
    settings.traffic.direction = Direction::ALL[seed as usize % 3];
    settings.traffic.demands = (0..NODES).map(|node| f64::from(node % 4) / 2.0).collect();
    if seed % 2 == 1 {
        settings.traffic.pairs =
            (0..10).map(|node| (NodeId(node), NodeId(NODES - 1 - node), 1.0)).collect();
    }
    if seed % 4 == 2 {
        let pairs =
            (0..NODES).flat_map(|one| (0..one).map(move |other| (NodeId(one), NodeId(other))));
        let link = |(one, other): (NodeId, NodeId)| match (one.0 + other.0) % 17 {
            0 => BuiltLink::wired(one, other, Some(Mbps(20.0))),
            _ => BuiltLink::wireless(one, other),
        };
        settings.build.links = Some(pairs.map(link).collect());
    }
    let stock =
        Stock::new(&world, &settings.equipment, &settings.build, &settings.channels).unwrap();
    let demand = Demand::new(&stock, &[NodeId(1), NodeId(2)], &settings).unwrap();
    Site::new(stock, demand, &settings).unwrap()
}

/// Keeps half of all moves that leave no link dead, and hands every hundredth layout to `check`.
fn wander<M: Model>(site: &Site, model: impl Fn() -> M, check: impl Fn(&Layout, Standing)) {
    let (mut layout, rng) = (by_rule(site, None), &mut Rng::seed_from_u64(1));
    let (moves, mut cost) = (Moves::new(&layout, None), Cost::new(model(), &layout, None));
    let mut kept = 0;
    for step in 1..=6000 {
        let lost = cost.standing(&layout).unserved;
        if moves.make(&mut layout, rng) {
            cost.update(&layout);
            if rng.random() && cost.standing(&layout).unserved <= lost {
                layout.keep();
                cost.keep();
                kept += 1;
            }
            cost.undo();
        }
        layout.undo();
        if step % 100 == 0 {
            let mut fresh = Cost::new(model(), &layout, None);
            assert!((cost.total(&layout) - fresh.total(&layout)).abs() < 1e-3, "step {step}");
            check(&layout, cost.standing(&layout));
        }
    }
    assert!(kept > 200, "{kept}");
}

#[test]
fn polled_costs_are_those_of_the_formula() {
    let access = Access::Polled { efficiency: 0.7 };
    for site in (0..6).map(|seed| site(seed, access)) {
        let exact = std::cell::Cell::new(0);
        let check = |layout: &Layout, standing: Standing| {
            let (plan, airspace) =
                layout.plan(None).without_dead(&site.stock.best, access).unwrap().unwrap();
            let value =
                plan.assess(&airspace, access, 0, &Deadline::never()).unwrap().value.unwrap();
            // The search keeps a little to the safe side of each threshold.
            assert!(
                value.0 >= standing.value * (1.0 - 1e-9),
                "{value} is below {}",
                standing.value
            );
            exact.update(|count| count + u32::from(value.0 <= standing.value * (1.0 + 1e-9)));
        };
        wander(&site, || Polling::new(&site), check);
        assert!(exact.get() >= 45, "{} of 60 are exact", exact.get());
    }
}

#[test]
fn layouts_under_contention_keep_the_rules() {
    for site in (0..6).map(|seed| site(seed, Access::Csma)) {
        let weights = vec![1.0; 2 * site.pairs.list.len()];
        let check = |layout: &Layout, _| {
            let (plan, airspace) =
                layout.plan(None).without_dead(&site.stock.best, Access::Csma).unwrap().unwrap();
            assert_eq!(plan.check(&airspace, Access::Csma), Ok(()));
        };
        wander(&site, || Contention::new(&site, Temper::USUAL, &weights), check);
    }
}
