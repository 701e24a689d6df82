//! The gateways of a plan.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use airtime_blueprint::Plan;
use airtime_formats::Route;
use airtime_planner::{Placement, Routing, Settings};
use airtime_radio::{Equipment, NodeId};

use crate::error::Error;
use crate::request::Prepared;

/// Of the time, the most for choosing them.
const SHARE: f64 = 0.3;

/// Those that are marked, and those that are to be chosen. Given routes and a start say where those are. Any
/// others are placed as for a schedule.
pub(super) fn gateways(inputs: &Prepared<'_>, start: Option<&Plan>) -> Result<Vec<NodeId>, Error> {
    let (network, given) = (&inputs.network, &inputs.settings);
    let marked = network.nodes().gateways();
    let wanted = given.added_gateways.map(|added| marked.len() + added);
    let Some(count) = wanted.or(given.gateways).filter(|_| wanted.is_some() || marked.is_empty())
    else {
        if let Some(count) = given.gateways {
            tracing::warn!("the nodes mark their own gateways, so {count} were not chosen");
        }
        if let Routing::Given(routes) = &given.routing {
            warn_of_lost_uplinks(inputs, routes);
        }
        return Ok(marked.to_vec());
    };
    let may_be = |node: &NodeId| {
        marked.contains(node) || given.candidates.as_ref().is_none_or(|it| it.contains(node))
    };
    let fits = |earlier: &&Vec<NodeId>| {
        earlier.len() == count
            && earlier.iter().all(may_be)
            && marked.iter().all(|it| earlier.contains(it))
    };
    if let Some(earlier) = start.map(|start| &start.gateways).filter(fits) {
        return Ok(earlier.clone());
    }
    if let Routing::Given(routes) = &given.routing {
        let nodes = (0..network.nodes().len() as u32).map(NodeId).filter(may_be);
        return Ok(along(routes, marked, &nodes.collect(), count));
    }
    let settings = as_for_schedule(given, network.nodes().len());
    let signals = network.signals_for(settings.equipment.as_ref())?;
    Ok(airtime_planner::gateways(
        network.radio(),
        &signals,
        network.antenna_positions(),
        marked,
        &settings,
    )?)
}

/// A route with no gateway gets one at the end that more routes share, or else at its start. Any that are left go
/// to `candidates` on no route, as a gateway may have no router.
fn along(
    routes: &[Route],
    marked: &[NodeId],
    candidates: &BTreeSet<NodeId>,
    count: usize,
) -> Vec<NodeId> {
    let mut shared: BTreeMap<NodeId, usize> = BTreeMap::new();
    routes.iter().flat_map(ends).for_each(|node| *shared.entry(node).or_default() += 1);
    let best_end = |route: &Route| {
        let open = ends(route).filter(|node| candidates.contains(node));
        open.min_by_key(|node| Reverse(shared[node]))
    };
    let mut routes: Vec<&Route> = routes.iter().collect();
    routes.sort_by_key(|route| Reverse(best_end(route).map(|node| shared[&node])));
    let mut chosen = BTreeSet::from_iter(marked.iter().copied());
    for route in &routes {
        if chosen.len() < count && !ends(route).any(|node| chosen.contains(&node)) {
            chosen.extend(best_end(route));
        }
    }
    let passed: BTreeSet<&NodeId> = routes.iter().flat_map(|route| &route.path).collect();
    let idle = candidates.iter().filter(|node| !passed.contains(node) && !marked.contains(node));
    chosen.extend(idle.take(count - chosen.len()));
    chosen.into_iter().collect()
}

fn ends(Route { path, .. }: &Route) -> impl Iterator<Item = NodeId> {
    path.first().into_iter().chain(path.last()).copied()
}

/// The tables of a plan do not say which gateways were chosen.
fn warn_of_lost_uplinks(inputs: &Prepared<'_>, routes: &[Route]) {
    let nodes = inputs.network.nodes();
    let stray = routes.iter().filter(|route| !ends(route).any(|it| nodes.gateways().contains(&it)));
    let has_uplink = |node: &NodeId| inputs.settings.build.uplinks.iter().any(|it| it.0 == *node);
    if let Some(node) = stray.flat_map(ends).find(has_uplink) {
        let id = nodes.id(node);
        tracing::warn!("routes end at {id:?}, which is no gateway, so its uplink is not counted");
    }
}

/// Each antenna is at its best, and a node whose one radio takes one peer neither relays nor becomes a gateway.
fn as_for_schedule(given: &Settings, nodes: usize) -> Settings {
    let mut settings = given.clone();
    settings.scheduler.deadline = given.scheduler.deadline.fraction(SHARE);
    settings.scheduler.stops_when_settled = true;
    settings.equipment = given.equipment.as_ref().map(Equipment::at_best);
    let mut peers = vec![None; nodes];
    for antenna in given.equipment.iter().flat_map(|equipment| &equipment.antennas) {
        let own = &mut peers[antenna.node.index()];
        *own = Some(antenna.peers.unwrap_or(2) + own.unwrap_or(0));
        // A schedule among antennas that face all ways says little about a plan.
        settings.placement = settings.placement.or(antenna.is_aim_open.then_some(Placement::Hops));
    }
    let able: Vec<NodeId> =
        (0..nodes as u32).map(NodeId).filter(|node| peers[node.index()] != Some(1)).collect();
    if able.len() < nodes && !able.is_empty() {
        let relays = settings.build.relays.get_or_insert_with(|| able.clone());
        relays.retain(|node| able.binary_search(node).is_ok());
        settings.candidates.get_or_insert(able);
    }
    settings
}
