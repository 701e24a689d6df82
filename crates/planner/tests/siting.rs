//! Gateways for throughput, against enumeration and closed forms.

use airtime_deadline::Deadline;
use airtime_network::Direction;
use airtime_planner::{Placement, Plan, PlanError, Routing, Settings, plan};
use airtime_radio::{Equipment, NodeId, Position, Radio, Rates, Signals};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn signals(places: &[[f64; 2]]) -> Signals {
    let sites: Vec<_> = places.iter().map(|&[x, y]| Position::new(x, y, 1.5)).collect();
    Signals::two_ray(&Radio::default(), &sites).unwrap()
}

fn scattered(count: usize, seed: u64) -> Signals {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    signals(&(0..count).map(|_| [0; 2].map(|_| rng.random_range(0.0..900.0))).collect::<Vec<_>>())
}

/// With no time limit, so that each search runs until it gives up.
fn planned(
    signals: &Signals,
    marked: &[u32],
    change: impl FnOnce(&mut Settings),
) -> Result<Plan, PlanError> {
    let mut settings = Settings::default();
    settings.routing = Routing::Shortest;
    settings.scheduler.deadline = Deadline::never();
    settings.scheduler.gap = 0.0;
    change(&mut settings);
    let marked: Vec<_> = marked.iter().copied().map(NodeId).collect();
    plan(&Radio::default(), signals, None, &marked, &settings)
}

fn for_throughput(count: usize) -> impl Fn(&mut Settings) {
    move |settings| {
        settings.gateways = Some(count);
        settings.placement = Some(Placement::Throughput);
    }
}

#[test]
fn two_gateways_come_near_the_best_of_all_pairs() {
    let mut gains = 0;
    for seed in 0..4 {
        let signals = scattered(12, seed);
        let pairs = (0..12).flat_map(|one| (0..one).map(move |other| [other, one]));
        let plans = pairs.map(|pair| planned(&signals, &pair, |_| {}).unwrap());
        let best = plans
            .filter(|plan| plan.routes.unreachable.is_empty())
            .map(|plan| plan.solution.value.0)
            .fold(0.0, f64::max);
        let by_hops = planned(&signals, &[], |settings| settings.gateways = Some(2))
            .unwrap()
            .solution
            .value
            .0;
        let found = planned(&signals, &[], for_throughput(2)).unwrap();
        let value = found.solution.value.0;
        assert!(
            value >= by_hops && value >= 0.9 * best && value <= best * (1.0 + 1e-6),
            "{value} of {best}"
        );
        assert_eq!(found.siting.unwrap().before.unwrap().value.0, by_hops);
        gains += usize::from(value > 1.01 * by_hops);
    }
    assert!(gains > 0);
}

/// A crowd of six around node 0, and far from it a pair that has only a slow link.
fn crowd_and_pair() -> Signals {
    let crowd = (0..7).map(|place| [10.0 * f64::from(place), 0.0]);
    signals(&crowd.chain([[9000.0, 0.0], [9600.0, 0.0]]).collect::<Vec<_>>())
}

#[test]
fn no_router_is_left_out_for_the_sake_of_the_others() {
    // Both gateways in the crowd would give its routers more than the pair's 6 Mbps.
    let plan = planned(&crowd_and_pair(), &[], for_throughput(2)).unwrap();
    assert!(plan.routes.unreachable.is_empty());
    assert!((plan.solution.value.0 - 6.0).abs() < 1e-6);
}

#[test]
fn added_gateways_serve_the_unserved_first_and_say_what_they_gain() {
    let plan =
        planned(&crowd_and_pair(), &[0], |settings| settings.added_gateways = Some(2)).unwrap();
    let siting = plan.siting.unwrap();
    let before = siting.before.unwrap();
    assert_eq!((before.served, before.unreachable), (6, 2));
    assert!((before.value.0 - 9.0).abs() < 1e-6);
    let [(first, Some(after_one)), (_, Some(after_two))] = siting.added[..] else {
        panic!("{siting:?}")
    };
    assert!(first.0 >= 7 && after_one.unreachable == 0 && (after_one.value.0 - 6.0).abs() < 1e-6);
    // The second is worth most on the slow link's other end.
    assert_eq!(plan.gateways, [0, 7, 8].map(NodeId));
    assert!(after_two.value == plan.solution.value && (after_two.value.0 - 9.0).abs() < 1e-6);
}

#[test]
fn an_island_with_no_demand_gets_no_gateway() {
    let plan = planned(&crowd_and_pair(), &[], |settings| {
        settings.gateways = Some(1);
        settings.traffic.demands = vec![0.0; 7];
    });
    assert!(plan.unwrap().gateways[0].0 >= 7);
}

#[test]
fn gateways_go_only_on_candidates() {
    let signals = scattered(14, 9);
    let candidates = [2, 3, 11, 13].map(NodeId);
    for placement in Placement::ALL {
        let among = |count| {
            planned(&signals, &[], |settings| {
                settings.gateways = Some(count);
                settings.placement = Some(*placement);
                settings.candidates = Some(candidates.to_vec());
            })
        };
        let gateways = among(2).unwrap().gateways;
        assert!(gateways.len() == 2 && gateways.iter().all(|gateway| candidates.contains(gateway)));
        assert!(among(5).unwrap_err().to_string().contains("number 4"));
    }
}

#[test]
fn any_routing_traffic_and_radios_do_no_worse_than_by_hops() {
    let signals = scattered(9, 21);
    let changes: [fn(&mut Settings); 5] = [
        |settings| settings.routing = Routing::Auto,
        |settings| settings.routing = Routing::MaxFlow,
        |settings| settings.routing = Routing::Joint,
        |settings| {
            settings.routing = Routing::Auto;
            settings.traffic.direction = Direction::Both;
            settings.traffic.demands = vec![0.0, 3.0, 0.5];
        },
        |settings| {
            let mut equipment = Equipment::default();
            equipment.rates = Rates::Adaptive;
            equipment.channels = 2;
            settings.equipment = Some(equipment);
            settings.traffic.direction = Direction::Up;
        },
    ];
    for change in changes {
        let [hops, throughput] = [Placement::Hops, Placement::Throughput].map(|placement| {
            let plan = planned(&signals, &[], |settings| {
                change(settings);
                settings.gateways = Some(2);
                settings.placement = Some(placement);
            });
            plan.unwrap().solution.value.0
        });
        assert!(throughput >= hops * (1.0 - 1e-6), "{throughput} is below {hops}");
    }
}
