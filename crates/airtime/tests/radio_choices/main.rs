//! Values and bounds against enumeration under every mix of the radios' freedoms, and results that lie.

mod cases;
mod enumeration;

use airtime::formats::{Direction, Flow, ScheduleRecord};
use airtime::planner::PlanError;
use airtime::radio::NodeId;
use airtime::scheduler::Objective;
use airtime::{Deadline, Error, Evidence, Routing, Verdict, schedule, tdma_frame, verify};
use rand::RngExt;
use rand::seq::IndexedRandom;

use self::cases::Case;
use self::enumeration::optimum;

fn verdict(result: &ScheduleRecord) -> Verdict {
    let stored = serde_json::from_slice(&serde_json::to_vec(result).unwrap()).unwrap();
    verify(&stored, &Evidence::default(), &Deadline::never()).unwrap()
}

fn number(id: &str) -> usize {
    id[1..].parse().unwrap()
}

fn links_of(result: &ScheduleRecord) -> Vec<[usize; 2]> {
    result.links.iter().map(|link| [number(&link.from), number(&link.to)]).collect()
}

fn dot(one: &[f64], other: &[f64]) -> f64 {
    one.iter().zip(other).map(|(a, b)| a * b).sum()
}

/// The bound that prices give, from each flow's demand and the price of its path.
fn bound_from(
    objective: Objective,
    slots: &[Vec<f64>],
    prices: &[f64],
    demands: &[f64],
    costs: &[f64],
) -> f64 {
    let total: f64 = demands.iter().sum();
    let spend = match objective {
        Objective::MaxMin => dot(demands, costs),
        Objective::Sum => costs.iter().copied().fold(f64::INFINITY, f64::min),
        _ => {
            total
                * (dot(demands, &costs.iter().map(|cost| cost.ln()).collect::<Vec<_>>()) / total)
                    .exp()
        }
    };
    slots.iter().map(|slot| dot(slot, prices)).fold(0.0, f64::max) / spend
}

/// Some mix of the enumerated slots carries the result's flows.
#[track_caller]
fn assert_carried(result: &ScheduleRecord, links: &[[usize; 2]], slots: &[Vec<f64>], seed: u64) {
    let mut loads = vec![0.0; links.len()];
    for (ends, load) in links_of(result).into_iter().zip(result.link_loads()) {
        loads[links.iter().position(|link| *link == ends).unwrap()] = load;
    }
    assert!(optimum(slots, &[loads]) > 1.0 - 1e-6, "seed {seed}");
}

#[test]
fn values_and_bounds_on_given_routes_match_enumeration() {
    for (seed, case) in (0..640).filter_map(|seed| Some((seed, Case::on_routes(seed)?))) {
        let result = schedule(&case.network, &case.settings).unwrap();
        assert_eq!(
            (&*result.status, verdict(&result)),
            ("optimal", Verdict::Proved),
            "seed {seed}"
        );
        let links = links_of(&result);
        let slots = case.enumeration().slots(&links);
        assert_carried(&result, &links, &slots, seed);

        let crosses = |path: &[String], link: &[usize; 2]| {
            path.array_windows().any(|[a, b]| [number(a), number(b)] == *link)
        };
        let usages: Vec<Vec<f64>> = result
            .flows
            .iter()
            .map(|flow| links.iter().map(|link| crosses(&flow.path, link).into()).collect())
            .collect();
        let demands: Vec<f64> =
            result.flows.iter().map(|flow| flow.demand.unwrap_or(1.0)).collect();
        let prices: Vec<f64> = result.links.iter().map(|link| link.price).collect();
        let costs: Vec<f64> = usages.iter().map(|usage| dot(usage, &prices)).collect();
        let objective = case.settings.scheduler.objective;
        let bound = bound_from(objective, &slots, &prices, &demands, &costs);
        assert!(bound <= result.bound * (1.0 + 1e-7), "seed {seed}: the prices prove only {bound}");

        let together = |link: usize| {
            usages.iter().zip(&demands).map(|(usage, demand)| usage[link] * demand).sum()
        };
        let best = match objective {
            Objective::MaxMin => optimum(&slots, &[(0..links.len()).map(together).collect()]),
            Objective::Sum => optimum(&slots, &usages),
            _ => bound,
        };
        assert!(
            (result.value / best - 1.0).abs() < 2e-6,
            "seed {seed}: {} is not {best}",
            result.value
        );
    }
}

fn with_random_traffic(seed: u64, nodes: usize) -> Case {
    let mut case = Case::new(seed, nodes);
    let Case { settings, rng, .. } = &mut case;
    settings.traffic.direction = *Direction::ALL.choose(rng).unwrap();
    if rng.random_bool(0.4) {
        settings.traffic.demands =
            (0..nodes).map(|_| *[0.0, 1.0, 3.0].choose(rng).unwrap()).collect();
    }
    if rng.random_bool(0.3) {
        settings.traffic.pairs = vec![(NodeId(1), NodeId(2), 1.0), (NodeId(3), NodeId(1), 2.0)];
    }
    if rng.random_bool(0.15) {
        settings.equipment = None;
    }
    case
}

/// `None` if the random network has nothing to carry.
fn routed(case: &Case) -> Option<ScheduleRecord> {
    match schedule(&case.network, &case.settings) {
        Err(
            Error::NothingReachable { .. }
            | Error::Plan(PlanError::NoDemand | PlanError::NoPath { .. }),
        ) => None,
        other => Some(other.unwrap()),
    }
}

#[test]
fn joint_routing_reaches_the_optimum_over_all_routes() {
    let mut solved = 0;
    for seed in 0..160 {
        let mut case = with_random_traffic(seed, 4);
        case.settings.routing = Routing::Joint;
        let Some(result) = routed(&case) else { continue };
        assert!(
            result.gap() < 1e-4 && verdict(&result) == Verdict::Proved,
            "seed {seed}: gap {}",
            result.gap()
        );
        let links = case.enumeration().all_links();
        let slots = case.enumeration().slots(&links);
        assert_carried(&result, &links, &slots, seed);

        let listed = links_of(&result);
        let price =
            |link| listed.iter().position(|at| at == link).map_or(0.0, |at| result.links[at].price);
        let prices: Vec<f64> = links.iter().map(price).collect();
        let cheapest = |flow: &Flow| {
            let [from, to] = [flow.from, flow.to].map(|end| end.map_or(0, NodeId::index));
            let mut costs = [f64::INFINITY; 4];
            costs[from] = 0.0;
            for (&[a, b], price) in links.iter().zip(&prices).cycle().take(4 * links.len()) {
                costs[b] = costs[b].min(costs[a] + price);
            }
            costs[to]
        };
        let mut flows = case.settings.traffic.flows(4, &[NodeId(0)]);
        flows.retain(|flow| {
            flow.router().is_none_or(|router| !result.unreachable.contains(&format!("n{router}")))
        });
        let (demands, costs): (Vec<f64>, Vec<f64>) =
            flows.iter().map(|flow| (flow.demand, cheapest(flow))).unzip();
        let bound =
            bound_from(case.settings.scheduler.objective, &slots, &prices, &demands, &costs);
        assert!(bound <= result.bound * (1.0 + 1e-6), "seed {seed}: the prices prove only {bound}");
        solved += 1;
    }
    assert!(solved > 100, "only {solved} networks had traffic");
}

#[test]
fn every_routing_carries_every_traffic_and_rounds_to_a_frame() {
    for seed in 0..96 {
        let mut case = with_random_traffic(seed, 7);
        for routing in [Routing::Shortest, Routing::MaxFlow, Routing::Auto] {
            case.settings.routing = routing;
            let Some(mut result) = routed(&case) else { continue };
            result.frame =
                Some(tdma_frame(&case.network, &result, 24, &Deadline::never()).unwrap().record());
            assert_eq!(
                (&*result.status, verdict(&result)),
                ("optimal", Verdict::Proved),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn verify_rejects_a_raised_rate_a_reused_radio_a_wrong_channel_and_a_lowered_bound() {
    let mut raised = 0;
    for (seed, case) in (0..160).filter_map(|seed| Some((seed, Case::on_routes(seed)?))) {
        let honest = schedule(&case.network, &case.settings).unwrap();
        let rejects = |words: &[&str], edit: &dyn Fn(&mut ScheduleRecord)| {
            let mut result = honest.clone();
            edit(&mut result);
            let verdict = verdict(&result);
            let is_for_that = matches!(&verdict, Verdict::Rejected(reason) if words.iter().any(|word| reason.contains(word)));
            assert!(is_for_that, "seed {seed}: {verdict:?} has none of {words:?}");
        };
        let links = links_of(&honest);
        let slots = case.enumeration().slots(&links);
        let mut faster = vec![0.0; links.len()];
        let first = &honest.slots[0];
        first
            .links
            .iter()
            .zip(&first.sends)
            .for_each(|(&link, send)| faster[link as usize] += send.rate_mbps);
        faster[first.links[0] as usize] += 54.0 - first.sends[0].rate_mbps;
        if !slots.iter().any(|slot| slot.iter().zip(&faster).all(|(can, wants)| can >= wants)) {
            rejects(&["rate that", "decode"], &|result| result.slots[0].sends[0].rate_mbps = 54.0);
            raised += 1;
        }
        rejects(&["busy already"], &|result| {
            let slot = &mut result.slots[0];
            slot.links = vec![slot.links[0]; 3];
            slot.sends = vec![slot.sends[0]; 3];
        });
        rejects(&["channel"], &|result| result.slots[0].sends[0].channel = 2);
        rejects(&["back-off"], &|result| result.slots[0].sends[0].backoff_db = 1.0);
        rejects(&["do not prove"], &|result| {
            result.value *= 0.99;
            result.bound *= 0.99;
            result.flows.iter_mut().for_each(|flow| flow.rate_mbps *= 0.99);
        });
    }
    assert!(raised > 50, "only {raised} rates could be raised");
}
