//! The claims about who is served, and on which routes.

use std::collections::{BTreeSet, HashMap};

use airtime_conflict::{LinkId, links_on_paths};
use airtime_deadline::Deadline;
use airtime_formats::{RouteSource, ScheduleRecord};
use airtime_radio::{Mbps, NodeId};
use airtime_routing::{Method, Routes, Settings, route};
use airtime_scheduler::Problem;

use super::claim::Claim;
use crate::stated::Checked;
use crate::{Error, Network};

pub(super) fn check(
    result: &ScheduleRecord,
    network: &Network,
    problem: &Problem,
    source: RouteSource,
    unchecked: &mut Vec<Claim>,
) -> Checked<()> {
    if source == RouteSource::Given {
        let is_sound = result.unreachable.is_empty();
        return is_sound.then_some(()).ok_or("given routes leave no router unreachable".into());
    }
    let gateways = network.nodes().gateways();
    let shortest =
        route(network.radio(), network.signals(), gateways, &Settings::new(Method::Shortest))?;
    check_routers_served(result, network, &shortest)?;
    match source {
        RouteSource::Shortest => check_shortest(result, network, problem, &shortest)?,
        RouteSource::Joint => {}
        _ => unchecked.push(Claim::RouteSource),
    }
    Ok(())
}

/// The F of LP (7), if it is solved by the deadline.
pub(super) fn max_flow(
    result: &ScheduleRecord,
    network: &Network,
    deadline: &Deadline,
) -> Result<Option<Mbps>, Error> {
    let mut settings = Settings::new(Method::MaxFlow);
    settings.acks = result.acks;
    settings.deadline = deadline.clone();
    Ok(route(network.radio(), network.signals(), network.nodes().gateways(), &settings)?.value)
}

fn check_shortest(
    result: &ScheduleRecord,
    network: &Network,
    problem: &Problem,
    shortest: &Routes,
) -> Checked<()> {
    let airtime = |links: &[airtime_conflict::Link], path: &[LinkId]| -> f64 {
        path.iter().map(|link| links[link.index()].rate.0.recip()).sum()
    };
    let (links, paths) = links_on_paths(network.radio(), network.signals(), &shortest.paths)?;
    let to_router =
        |path: &Vec<LinkId>| Some((links[path.last()?.index()].to, airtime(&links, path)));
    let least: HashMap<NodeId, f64> = paths.iter().filter_map(to_router).collect();
    let stated = problem.interference().links();
    for (flow, path) in result.flows.iter().zip(problem.flows()) {
        let router = stated[path[path.len() - 1].index()].to;
        if least.get(&router).is_none_or(|least| airtime(stated, path) > least * (1.0 + 1e-6)) {
            return Err(format!("the flow along {:?} is not on a shortest path", flow.path).into());
        }
    }
    Ok(())
}

/// Each router that a gateway can reach has one flow from a gateway, or under `joint` at least one,
/// and the rest are listed.
fn check_routers_served(
    result: &ScheduleRecord,
    network: &Network,
    routes: &Routes,
) -> Checked<()> {
    let nodes = network.nodes();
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
