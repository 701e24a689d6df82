//! The claims about who is served, and on which routes.

use std::collections::BTreeSet;

use airtime_conflict::Airspace;
use airtime_formats::{Flow, Nodes, RouteSource, ScheduleRecord, Traffic};
use airtime_planner::traffic_value;
use airtime_radio::{Build, Mbps, NodeId};
use airtime_routing::Mesh;
use airtime_scheduler::Objective;

use super::arithmetic::{Heading, check_value_is};
use super::claim::Claim;
use crate::stated::Checked;

/// Returns the flows that had to be routed, unless the routes were given. The result's hops must have
/// been checked.
pub(super) fn check(
    result: &ScheduleRecord,
    nodes: &Nodes,
    airspace: &Airspace,
    heading: Heading,
    unchecked: &mut Vec<Claim>,
) -> Checked<Option<Mesh>> {
    let on_nodes = |path: &[String]| path.iter().filter_map(|id| nodes.find(id)).collect();
    let paths: Vec<Vec<NodeId>> = result.flows.iter().map(|flow| on_nodes(&flow.path)).collect();
    let forwarders = airspace.build().forwarders(nodes.len(), nodes.gateways());
    if let Some((_, node)) = Build::first_bypass(&forwarders, paths.iter().map(Vec::as_slice)) {
        return Err(format!("a flow passes through {:?}, which is no relay", nodes.id(node)).into());
    }
    if heading.source == RouteSource::Given {
        // The nodes' demands are not recorded, so a router with no route may be listed or not.
        let unserved = Traffic::default().unserved(nodes.len(), nodes.gateways(), &paths);
        let is_unserved =
            |id: &String| nodes.find(id).is_some_and(|node| unserved.binary_search(&node).is_ok());
        let is_sound = result.unreachable.iter().all(is_unserved);
        return is_sound
            .then_some(None)
            .ok_or("a router that is listed as unreachable has a given route".into());
    }
    let traffic = result
        .traffic
        .as_ref()
        .map(|traffic| traffic.among(nodes))
        .transpose()?
        .unwrap_or_default();
    if traffic.pairs.is_empty() && nodes.gateways().is_empty() {
        return Err("the network has no gateway".into());
    }
    let mut mesh =
        Mesh::new(airspace, nodes.gateways(), traffic.flows(nodes.len(), nodes.gateways()))?;
    let (dropped, shortest) = mesh.drop_unreachable();
    let places = check_served(result, nodes, mesh.flows(), &paths, heading)?;
    let cut_off: Option<BTreeSet<&str>> =
        dropped.iter().map(|flow| Some(nodes.id(flow.router()?))).collect();
    if cut_off != Some(result.unreachable.iter().map(String::as_str).collect()) {
        return Err("the unreachable routers are not the ones listed".into());
    }
    let airtime = |path: &[NodeId]| mesh.airtime_along(path);
    match heading.source {
        RouteSource::Shortest => {
            let is_longer =
                |&at: &usize| airtime(&paths[at]) > airtime(&shortest[places[at]]) * (1.0 + 1e-6);
            if let Some(at) = (0..paths.len()).find(is_longer) {
                let path = &result.flows[at].path;
                return Err(format!("the flow along {path:?} is not on a shortest path").into());
            }
        }
        RouteSource::Joint => {
            let rates: Vec<Mbps> = result.flows.iter().map(|flow| Mbps(flow.rate_mbps)).collect();
            check_value_is(result, traffic_value(heading.objective, mesh.flows(), &paths, &rates))?;
        }
        _ => unchecked.push(Claim::RouteSource),
    }
    Ok(Some(mesh))
}

/// Each of `wanted` has one path with its demand, or under `joint` any number. Returns the place among
/// them of each path's flow.
fn check_served(
    result: &ScheduleRecord,
    nodes: &Nodes,
    wanted: &[Flow],
    paths: &[Vec<NodeId>],
    Heading { objective, source }: Heading,
) -> Checked<Vec<usize>> {
    let is_gateway = |node: &NodeId| nodes.gateways().binary_search(node).is_ok();
    let may_split = source == RouteSource::Joint;
    let mut is_served = vec![false; wanted.len()];
    let mut places = Vec::new();
    for ((stated, path), place) in
        result.flows.iter().zip(paths).zip(Flow::places_of(wanted, paths))
    {
        let fault = |what: &str| Err(format!("the flow along {:?} {what}", stated.path).into());
        let flow = place.map(|place| wanted[place]);
        if flow.map_or(result.traffic.is_none(), |flow| flow.from.is_none())
            && !is_gateway(&path[0])
        {
            return fault("starts at no gateway");
        }
        let Some((place, flow)) =
            place.zip(flow).filter(|&(place, _)| may_split || !is_served[place])
        else {
            return fault(match result.traffic {
                None => "ends at a gateway, or at a router that has one already",
                Some(_) => "is not part of the traffic, or has a path already",
            });
        };
        if flow.to.is_none() && !is_gateway(&path[path.len() - 1]) {
            return fault("ends at no gateway");
        }
        if !may_split && objective != Objective::Sum && stated.demand.unwrap_or(1.0) != flow.demand
        {
            return fault("has another demand than the traffic gives it");
        }
        is_served[place] = true;
        places.push(place);
    }
    let may_idle = may_split && objective == Objective::Sum;
    let waiting = wanted.iter().zip(is_served).find(|(_, is_served)| !is_served && !may_idle);
    match waiting.and_then(|(flow, _)| flow.to.or(flow.from)) {
        Some(router) => {
            Err(format!("the router {:?} can be reached, but has no flow", nodes.id(router)).into())
        }
        None => Ok(places),
    }
}
