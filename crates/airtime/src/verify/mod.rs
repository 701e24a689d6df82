//! Checking a result from nothing but what it records.

use std::collections::{BTreeSet, HashMap};

use airtime_conflict::{Interference, Link, LinkId, Model, candidate_links, links_on_paths};
use airtime_deadline::Deadline;
use airtime_formats::{Nodes, RouteSource, ScheduleRecord};
use airtime_planner::router_value;
use airtime_radio::{Mbps, NodeId, Position, Propagation, Radio, Signals};
use airtime_scheduler::{
    BoundCheck, OPTIMAL_GAP, Objective, Problem, Schedule, Slot, Status, verify_bound,
};
use airtime_urban::City;

use crate::network::MEASURED;
use crate::{Error, Network};

const ROUNDING: f64 = 1e-9;

/// What a result does not hold, and its check may need.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Evidence {
    /// The signals among the result's nodes, in their order, in place of its model.
    pub signals: Option<Signals>,
    /// For an urban result, its real buildings and where to cache. The rest is taken from the result.
    pub city: City,
}

/// What a check found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// The schedule is feasible, has the stated value, and its prices prove the bound.
    Proved,
    /// The schedule is feasible and has the stated value. Time ran out while checking the bound.
    Feasible,
    /// The result is wrong, for this reason.
    Rejected(String),
}

/// Checks a result's links, slots, flows, value, status and bound.
///
/// # Errors
/// If the result needs signals or buildings that `evidence` lacks, or HiGHS fails.
pub fn verify(
    result: &ScheduleRecord,
    evidence: &Evidence,
    deadline: &Deadline,
) -> Result<Verdict, Error> {
    if evidence.signals.is_none() && result.propagation == MEASURED {
        return Err(Error::SignalsNeeded);
    }
    let needs_buildings = result.urban.as_ref().is_some_and(|urban| urban.downtown_km2.is_none());
    if evidence.signals.is_none() && needs_buildings && evidence.city.buildings.is_none() {
        return Err(Error::BuildingsNeeded);
    }
    let (problem, objective, prices) = match check_schedule(result, evidence) {
        Ok(checked) => checked,
        Err(reason) => return Ok(Verdict::Rejected(reason.to_string())),
    };
    Ok(match verify_bound(&problem, objective, &prices, Mbps(result.bound), deadline)? {
        BoundCheck::Proved => Verdict::Proved,
        BoundCheck::Undecided => Verdict::Feasible,
        BoundCheck::Refuted(links) => Verdict::Rejected(format!(
            "the prices do not prove the bound: {} links are worth too much together",
            links.len()
        )),
        _ => Verdict::Rejected(
            "the prices prove no bound: one is negative, or they leave traffic free".to_owned(),
        ),
    })
}

type Checked<T> = Result<T, Box<dyn std::error::Error>>;

/// Returns the problem whose prices should prove the bound, and those prices.
fn check_schedule(
    result: &ScheduleRecord,
    evidence: &Evidence,
) -> Checked<(Problem, Objective, Vec<f64>)> {
    let network = network_of(result, evidence)?;
    let problem = stated_problem(result, &network)?;
    let schedule = stated_schedule(result);
    airtime_scheduler::verify(&problem, &schedule)?;
    if result.routing.source() != Some(RouteSource::Given) {
        check_routers_served(result, &network)?;
    }

    let objective = named(Objective::ALL, Objective::name, &result.objective)?;
    let value = match result.routing.source() {
        Some(RouteSource::Given) => objective.value(&schedule.flow_rates, problem.demands()).0,
        _ => {
            router_value(
                objective,
                result.flows.iter().map(|flow| flow.path.last()),
                &schedule.flow_rates,
            )
            .0
        }
    };
    if (value - result.value).abs() > ROUNDING * value {
        return Err(format!("the flows give {value} Mbps, not the stated {}", result.value).into());
    }
    if result.bound < value * (1.0 - ROUNDING) {
        return Err("the bound is below the value".into());
    }
    let claims_optimal = named(Status::ALL, Status::name, &result.status)? == Status::Optimal;
    if claims_optimal && result.bound > value * (1.0 + OPTIMAL_GAP + ROUNDING) {
        return Err(format!("the status is optimal, but the gap is {}", result.gap()).into());
    }
    let prices: Vec<f64> = result.links.iter().map(|link| link.price).collect();
    if result.routing.source() == Some(RouteSource::Joint)
        && prices.iter().all(|&price| price >= 0.0)
    {
        let (problem, prices) = on_cheapest_paths(&network, problem.interference(), &prices)?;
        return Ok((problem, objective, prices));
    }
    Ok((problem, objective, prices))
}

/// Prices bound every routing if they bound the one that is cheapest for each router. A link that is
/// not listed is free.
fn on_cheapest_paths(
    network: &Network,
    listed: &Interference,
    prices: &[f64],
) -> Checked<(Problem, Vec<f64>)> {
    let (signals, gateways) = (network.signals(), network.nodes().gateways());
    let price_of: HashMap<_, _> =
        listed.links().iter().map(|link| (link.from, link.to)).zip(prices).collect();
    let priced = |links: &[Link]| {
        links
            .iter()
            .map(|link| price_of.get(&(link.from, link.to)).map_or(0.0, |price| **price))
            .collect::<Vec<f64>>()
    };
    let candidates = candidate_links(network.radio(), signals, gateways);
    let mut paths = airtime_routing::cheapest_paths(
        &candidates,
        signals.node_count(),
        gateways,
        &priced(&candidates),
    )?;
    let routers = paths.len();
    paths.extend(listed.links().iter().map(|link| vec![link.from, link.to]));
    let (links, mut flows) = links_on_paths(network.radio(), signals, &paths)?;
    flows.truncate(routers);
    let prices = priced(&links);
    Ok((Problem::new(Interference::new(signals, links, listed.settings())?, flows)?, prices))
}

fn network_of(result: &ScheduleRecord, evidence: &Evidence) -> Checked<Network> {
    let mut nodes = Nodes::new();
    for node in &result.nodes {
        let position =
            node.x_m.zip(node.y_m).zip(node.z_m).map(|((x, y), z)| Position::new(x, y, z));
        nodes.push(&node.id, position, node.gateway)?;
    }
    let radio = Radio::try_from(&result.radio)?;
    Ok(match (&evidence.signals, &result.urban) {
        (None, Some(urban)) => {
            let mut city = evidence.city.clone();
            city.square_kilometers = urban.downtown_km2.unwrap_or(city.square_kilometers);
            city.seed = urban.downtown_seed;
            city.tracing.reflections = urban.reflections;
            Network::urban(nodes, radio, &city)?
        }
        (Some(signals), _) => Network::measured(nodes, radio, signals.clone())?,
        (None, None) => {
            let model = named(Propagation::ALL, Propagation::name, &result.propagation)?;
            Network::modelled(nodes, radio, model, result.seed)?
        }
    })
}

pub(crate) fn stated_schedule(result: &ScheduleRecord) -> Schedule {
    let slots = result.slots.iter();
    let slots =
        slots.map(|slot| Slot::new(slot.share, slot.links.iter().copied().map(LinkId).collect()));
    Schedule::new(slots.collect(), result.flows.iter().map(|flow| Mbps(flow.rate_mbps)).collect())
}

pub(crate) fn stated_problem(result: &ScheduleRecord, network: &Network) -> Checked<Problem> {
    let node = |id: &str| {
        network.nodes().find(id).ok_or_else(|| format!("{id:?} is not one of the nodes"))
    };
    let (mut links, mut ids) = (Vec::new(), HashMap::new());
    for (stated, id) in result.links.iter().zip((0..).map(LinkId)) {
        let (from, to) = (&stated.from, &stated.to);
        let link = Link::between(network.radio(), network.signals(), node(from)?, node(to)?);
        let wrong_rate = || {
            format!("the link from {from:?} to {to:?} does not run at {} Mbps", stated.rate_mbps)
        };
        links.push(link.filter(|link| link.rate.0 == stated.rate_mbps).ok_or_else(wrong_rate)?);
        if ids.insert((from, to), id).is_some() {
            return Err(format!("the link from {from:?} to {to:?} is listed twice").into());
        }
    }
    let hop = |[from, to]: &[String; 2]| {
        ids.get(&(from, to)).copied().ok_or_else(|| {
            format!("a flow hops from {from:?} to {to:?}, which is not a listed link")
        })
    };
    let flows = result.flows.iter().map(|flow| flow.path.array_windows().map(hop).collect());
    let flows = flows.collect::<Result<_, String>>()?;
    let rules = airtime_conflict::Settings::new(
        named(Model::ALL, Model::name, &result.interference)?,
        result.acks,
    );
    let demands = result
        .flows
        .iter()
        .map(|flow| {
            flow.demand
                .filter(|_| result.routing.source() == Some(RouteSource::Given))
                .unwrap_or(1.0)
        })
        .collect();
    Ok(Problem::new(Interference::new(network.signals(), links, rules)?, flows)?
        .with_demands(demands)?)
}

/// Each router that a gateway can reach has one flow from a gateway, or under `joint` at least one, and the rest are listed.
fn check_routers_served(result: &ScheduleRecord, network: &Network) -> Checked<()> {
    let nodes = network.nodes();
    let shortest = airtime_routing::Settings::new(airtime_routing::Method::Shortest);
    let routes =
        airtime_routing::route(network.radio(), network.signals(), nodes.gateways(), &shortest)?;
    let id = |node: &NodeId| nodes.id(*node);
    let mut waiting: BTreeSet<&str> =
        routes.paths.iter().filter_map(|path| path.last().map(id)).collect();
    let reachable = waiting.clone();
    for path in result.flows.iter().map(|flow| &flow.path) {
        if nodes
            .find(&path[0])
            .is_none_or(|source| nodes.gateways().binary_search(&source).is_err())
        {
            return Err(format!("the flow along {path:?} starts at no gateway").into());
        }
        let router = path[path.len() - 1].as_str();
        let may_split =
            result.routing.source() == Some(RouteSource::Joint) && reachable.contains(router);
        if !waiting.remove(router) && !may_split {
            return Err(format!(
                "the flow along {path:?} ends at a gateway, or at a router that has one already"
            )
            .into());
        }
    }
    if let Some(router) = waiting.first() {
        return Err(format!("the router {router:?} can be reached, but has no flow").into());
    }
    let listed: BTreeSet<&str> = result.unreachable.iter().map(String::as_str).collect();
    if listed != routes.unreachable.iter().map(id).collect() {
        return Err("the unreachable routers are not the ones listed".into());
    }
    Ok(())
}

fn named<T: Copy>(choices: &[T], name_of: fn(T) -> &'static str, name: &str) -> Checked<T> {
    let known = || choices.iter().map(|&choice| name_of(choice)).collect::<Vec<_>>();
    let choice = choices.iter().copied().find(|&choice| name_of(choice) == name);
    choice.ok_or_else(|| format!("{name:?} is not one of {:?}", known()).into())
}
