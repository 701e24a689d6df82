//! Networks as they are built: values and bounds against enumeration under mixes of every flag.

mod cases;
mod enumeration;

use airtime::formats::{Flow, ScheduleRecord};
use airtime::planner::PlanError;
use airtime::radio::NodeId;
use airtime::scheduler::Objective;
use airtime::scheduler::lp::{Column, Program, Row, Sense};
use airtime::{Deadline, Error, Evidence, Routing, Verdict, schedule, tdma_frame, verify};

use self::cases::Case;
use self::enumeration::Enumeration;

fn verdict(result: &ScheduleRecord) -> Verdict {
    let stored = serde_json::from_slice(&serde_json::to_vec(result).unwrap()).unwrap();
    verify(&stored, &Evidence::default(), &Deadline::never()).unwrap()
}

fn numbers(ids: &[String]) -> Vec<usize> {
    ids.iter().map(|id| id[1..].parse().unwrap()).collect()
}

/// `None` where the case has nobody to serve, or no greatest value.
fn solved(case: &Case, seed: u64) -> Option<ScheduleRecord> {
    match schedule(&case.network, &case.settings) {
        Ok(result) => Some(result),
        Err(Error::NothingReachable { .. }) => {
            assert!(served_flows(case).is_empty(), "seed {seed}");
            None
        }
        Err(Error::Plan(PlanError::Unlimited { .. })) => None,
        Err(error) => panic!("seed {seed}: {error}"),
    }
}

/// Each flow of a router that has all its flows served, with every path that it could take.
fn served_flows(case: &Case) -> Vec<(Flow, Vec<Vec<usize>>)> {
    let nodes = case.network.nodes();
    let enumeration = Enumeration::new(case);
    let ends = |end: Option<NodeId>| end.map_or(nodes.gateways().to_vec(), |node| vec![node]);
    let with_paths = |flow: Flow| {
        let pairs = ends(flow.from)
            .into_iter()
            .flat_map(|from| ends(flow.to).into_iter().map(move |to| (from, to)));
        (
            flow,
            pairs
                .flat_map(|(from, to)| enumeration.paths(vec![from.index()], to.index()))
                .collect(),
        )
    };
    let flows: Vec<(Flow, Vec<_>)> = case
        .settings
        .traffic
        .flows(nodes.len(), nodes.gateways())
        .into_iter()
        .map(with_paths)
        .collect();
    let is_served =
        |router| flows.iter().all(|(flow, paths)| flow.router() != router || !paths.is_empty());
    flows.iter().filter(|(flow, _)| is_served(flow.router())).cloned().collect()
}

/// Holds the result's links to the model, its flows to a mix of the enumerated slots, and its bound to the
/// heaviest of them. `choices` has the paths that the bound must cover, for each flow.
#[track_caller]
fn assert_sound(
    case: &Case,
    result: &ScheduleRecord,
    choices: &[(f64, Vec<Vec<usize>>)],
    seed: u64,
) {
    let enumeration = Enumeration::new(case);
    let ends = |link: &airtime::formats::LinkRecord| numbers(&[link.from.clone(), link.to.clone()]);
    let links: Vec<[usize; 2]> =
        result.links.iter().map(|link| ends(link).try_into().unwrap()).collect();
    for (link, &ends) in result.links.iter().zip(&links) {
        assert_eq!(link.rate_mbps, enumeration.top_rate(ends), "seed {seed}");
    }
    let slots = enumeration.slots(&links);
    assert!(greatest_multiple(&slots, &result.link_loads()) > 1.0 - 1e-6, "seed {seed}");

    let gateway = |id: &String| result.nodes.iter().any(|node| node.gateway && node.id == *id);
    let uplinks = result.build.iter().flat_map(|build| &build.uplinks);
    let uplinks: Vec<_> = uplinks.filter(|uplink| gateway(&uplink.node)).collect();
    for uplink in &uplinks {
        for end in [<[String]>::first, <[String]>::last] {
            let flows = result.flows.iter().filter(|flow| end(&flow.path) == Some(&uplink.node));
            assert!(
                flows.map(|flow| flow.rate_mbps).sum::<f64>()
                    <= uplink.capacity_mbps * (1.0 + 1e-9),
                "seed {seed}"
            );
        }
    }

    let cost = |path: &Vec<usize>| {
        let price = |hop: &[usize; 2]| {
            links.iter().position(|link| link == hop).map_or(0.0, |at| result.links[at].price)
        };
        let uplink = |node: usize| uplinks.iter().find(|uplink| uplink.node == format!("n{node}"));
        path.array_windows().map(price).sum::<f64>()
            + uplink(path[0]).map_or(0.0, |uplink| uplink.down_price)
            + uplink(path[path.len() - 1]).map_or(0.0, |uplink| uplink.up_price)
    };
    let costs = choices
        .iter()
        .map(|(demand, paths)| (*demand, paths.iter().map(cost).fold(f64::INFINITY, f64::min)));
    let total: f64 = choices.iter().map(|(demand, _)| demand).sum();
    let spend = match case.settings.scheduler.objective {
        Objective::MaxMin => costs.map(|(demand, cost)| demand * cost).sum(),
        Objective::Sum => costs.map(|(_, cost)| cost).fold(f64::INFINITY, f64::min),
        _ => total * costs.map(|(demand, cost)| demand / total * cost.ln()).sum::<f64>().exp(),
    };
    let weight = |slot: &Vec<f64>| {
        slot.iter().zip(&result.links).map(|(rate, link)| rate * link.price).sum()
    };
    let outside: f64 =
        uplinks.iter().map(|at| at.capacity_mbps * (at.down_price + at.up_price)).sum();
    let bound = (slots.iter().map(weight).fold(0.0, f64::max) + outside) / spend;
    assert!(bound <= result.bound * (1.0 + 1e-6), "seed {seed}: {bound} is above {}", result.bound);
    assert!(result.gap() < 2e-4, "seed {seed}: {} under {}", result.value, result.bound);
    assert_eq!(verdict(result), Verdict::Proved, "seed {seed}");
}

/// The greatest multiple of `loads` that a mix of `slots` carries.
fn greatest_multiple(slots: &[Vec<f64>], loads: &[f64]) -> f64 {
    let loaded: Vec<usize> = (0..loads.len()).filter(|&link| loads[link] > 1e-7).collect();
    let mut program = Program::new(Sense::Maximize).unwrap();
    program.add_rows(&vec![Row::at_least(0.0, Vec::new()); loaded.len()]).unwrap();
    program.add_rows(&[Row::at_most(1.0, Vec::new())]).unwrap();
    let share = |slot: &Vec<f64>| {
        let parts = loaded.iter().map(|&link| (slot[link] / loads[link]).min(1e8)).enumerate();
        Column::new(0.0)
            .in_rows(parts.filter(|part| part.1 > 0.0).chain([(loaded.len(), 1.0)]).collect())
    };
    program
        .add_columns(
            &[Column::new(1.0).in_rows((0..loaded.len()).map(|row| (row, -1.0)).collect())],
        )
        .unwrap();
    program.add_columns(&slots.iter().map(share).collect::<Vec<_>>()).unwrap();
    program.solve(&Deadline::never()).unwrap().values[0]
}

#[test]
fn values_and_bounds_on_single_paths_match_enumeration() {
    let mut count = 0;
    for seed in 0..600 {
        let mut case = Case::new(seed);
        case.settings.routing =
            [Routing::Shortest, Routing::Auto, Routing::MaxFlow][seed as usize % 3].clone();
        let Some(result) = solved(&case, seed) else { continue };
        let served = served_flows(&case);
        assert_eq!(result.flows.len(), served.len(), "seed {seed}");
        let own =
            |(stated, (flow, paths)): (&airtime::formats::FlowRecord, &(Flow, Vec<Vec<usize>>))| {
                assert!(paths.contains(&numbers(&stated.path)), "seed {seed}");
                (flow.demand, vec![numbers(&stated.path)])
            };
        assert_sound(
            &case,
            &result,
            &result.flows.iter().zip(&served).map(own).collect::<Vec<_>>(),
            seed,
        );
        count += 1;
    }
    assert!(count > 400, "{count}");
}

#[test]
fn joint_routing_reaches_and_bounds_the_best_of_all_paths() {
    let mut count = 0;
    for seed in 1000..1300 {
        let mut case = Case::new(seed);
        case.settings.routing = Routing::Joint;
        let Some(result) = solved(&case, seed) else { continue };
        let choices: Vec<_> =
            served_flows(&case).into_iter().map(|(flow, paths)| (flow.demand, paths)).collect();
        let is_a_choice = |path: Vec<usize>| choices.iter().any(|(_, paths)| paths.contains(&path));
        assert!(result.flows.iter().all(|flow| is_a_choice(numbers(&flow.path))), "seed {seed}");
        assert_sound(&case, &result, &choices, seed);
        count += 1;
    }
    assert!(count > 200, "{count}");
}

#[test]
fn frames_and_placed_gateways_are_verified() {
    for seed in 2000..2080 {
        let mut case = Case::new(seed);
        case.settings.added_gateways = (seed % 2 == 0).then_some(1);
        let Ok(mut result) = schedule(&case.network, &case.settings) else { continue };
        let frame = tdma_frame(&case.network, &result, 12, &Deadline::never()).unwrap();
        assert!(
            frame.value <= frame.bound && frame.bound <= result.bound * (1.0 + 1e-6),
            "seed {seed}"
        );
        result.frame = Some(frame.record());
        assert_eq!(verdict(&result), Verdict::Proved, "seed {seed}");
    }
}
