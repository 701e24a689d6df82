//! From working types to the result that users keep.

use airtime_conflict::{Airspace, Link, LinkId};
use airtime_formats::{
    AddedGatewayRecord, BUILT_FORMAT, BuildRecord, GraphRecord, Nodes, PlacementRecord,
    ServiceRecord,
};
use airtime_formats::{
    FlowRecord, LinkRecord, NodeRecord, ProofRecord, RESULT_FORMAT, RouteSource, RoutingRecord,
    ScheduleRecord, SendRecord, SlotRecord, TerrainRecord, TrafficRecord,
};
use airtime_planner::{Plan, Service, Settings, Siting};
use airtime_radio::{Build, Mbps, NodeId, Propagation};
use airtime_scheduler::{Objective, Proof, Transmission};

use crate::network::{GRAPH, MEASURED, Network};

pub(crate) fn record(
    network: &Network,
    settings: &Settings,
    Plan { gateways, routes, solution, idle_links, siting, airspace, .. }: &Plan,
) -> ScheduleRecord {
    let nodes = network.nodes();
    let id = |node: &NodeId| nodes.id(*node).to_owned();
    let shows_demands =
        routes.source != RouteSource::Joint && settings.scheduler.objective != Objective::Sum;
    let flow = |((path, rate), &demand): ((&Vec<NodeId>, &Mbps), &f64)| {
        let mut flow = FlowRecord::new(path.iter().map(id).collect(), rate.0);
        flow.demand = (shows_demands && demand != 1.0).then_some(demand);
        flow
    };
    let flows =
        routes.paths.iter().zip(&solution.schedule.flow_rates).zip(routes.problem.demands());

    let mut result = record_of_network(network, gateways, settings.scheduler.seed);
    result.format = RESULT_FORMAT;
    result.status = solution.status.name().to_owned();
    result.stopped_by = solution.stopped_by.map(|stop| stop.name().to_owned());
    result.wanted_gap = Some(settings.scheduler.gap.min(f64::MAX));
    result.objective = settings.scheduler.objective.name().to_owned();
    result.interference = airspace.settings().model.name().to_owned();
    result.acks = airspace.settings().acks;
    result.value = solution.value.0;
    result.bound = solution.bound.0;
    result.method = settings.scheduler.method.name().to_owned();
    result.routing =
        RoutingRecord::new(routes.source.name().to_owned(), routes.max_flow.map(|value| value.0));
    result.placement = siting.as_ref().map(|siting| placement_record(siting, nodes));
    result.unreachable = routes.unreachable.iter().map(id).collect();
    result.flows = flows.map(flow).collect();
    let slots = solution.schedule.slots.iter();
    result.slots = slots.map(|slot| slot_record(slot.share, &slot.links, &slot.sends)).collect();
    if routes.source != RouteSource::Given && !settings.traffic.is_plain() {
        result.traffic = Some(TrafficRecord::of(&settings.traffic, nodes));
    }
    if *airspace.build() != Build::default() {
        result.build = Some(BuildRecord::of(airspace.build(), nodes));
    }
    if settings.stated_equipment().is_some() {
        result.set_equipment(airspace.equipment(), nodes);
    }
    if result.build.is_some() || result.graph.is_some() || airspace.is_tuned() {
        result.format = BUILT_FORMAT;
    }
    let used =
        routes.problem.interference().links().iter().copied().zip(solution.prices.iter().copied());
    let priced: Vec<(Link, f64)> = used.chain(idle_links.iter().copied()).collect();
    result.proof =
        solution.proof.as_ref().map(|proof| proof_record(proof, &places(&priced, nodes.len())));
    add_links(&mut result, nodes, airspace, priced.into_iter());
    result
}

/// A result with nothing but the nodes and what their signals follow from. `gateways` is ascending.
pub(crate) fn record_of_network(
    network: &Network,
    gateways: &[NodeId],
    seed: u64,
) -> ScheduleRecord {
    let nodes = network.nodes();
    let node = |node: NodeId| {
        let at = nodes.positions().map(|positions| positions[node.index()]);
        let gateway = gateways.binary_search(&node).is_ok();
        let (x, y, z) = (at.map(|at| at.x), at.map(|at| at.y), at.map(|at| at.z));
        let mut record = NodeRecord::new(nodes.id(node).to_owned(), x, y, z, gateway);
        record.ground_m = network.elevation(node);
        record
    };
    let mut result = ScheduleRecord::default();
    result.radio = network.radio().into();
    result.graph = network.signals().graph().map(|graph| GraphRecord::of(graph, nodes));
    let given = if result.graph.is_some() { GRAPH } else { MEASURED };
    result.propagation = network.model.map_or(given, |(model, _)| model.name()).to_owned();
    result.seed = match network.model {
        Some((Propagation::Shadowing, seed)) => seed,
        _ => seed,
    };
    result.urban.clone_from(&network.urban);
    result.terrain = network.ground().map(|ground| {
        let files = ground.terrain().map(|terrain| terrain.file_names().to_vec());
        TerrainRecord::new(ground.is_smooth(), files.unwrap_or_default())
    });
    result.origin = nodes.projection();
    result.nodes = (0..nodes.len() as u32).map(NodeId).map(node).collect();
    result.without = nodes.left_out().map(str::to_owned).collect();
    if result.propagation == MEASURED {
        let places = nodes.left_out().filter_map(|id| nodes.whole().find(id));
        result.without_places = places.map(|place| place.0).collect();
    }
    result
}

/// The prices of uplinks go to the build. The result must have its flows and slots.
fn add_links(
    result: &mut ScheduleRecord,
    nodes: &Nodes,
    airspace: &Airspace,
    priced: impl Iterator<Item = (Link, f64)>,
) {
    let mut links = Vec::new();
    for (link, price) in priced {
        let portal = link.from.max(link.to).index().checked_sub(nodes.len());
        match portal.zip(result.build.as_mut()).map(|(place, build)| &mut build.uplinks[place]) {
            Some(uplink) if link.from > link.to => uplink.down_price = price,
            Some(uplink) => uplink.up_price = price,
            None => {
                let [from, to] = [link.from, link.to].map(|node| nodes.id(node).to_owned());
                result.links.push_mut(LinkRecord::new(from, to, link.rate.0, price)).wired =
                    link.is_wired();
                links.push(link);
            }
        }
    }
    let utilisations = utilisations(result, airspace, &links);
    for (link, utilisation) in result.links.iter_mut().zip(utilisations) {
        link.utilisation = Some(utilisation);
    }
}

/// For the result's own `links`, each one's load over what it could carry alone.
pub(crate) fn utilisations(
    result: &ScheduleRecord,
    airspace: &Airspace,
    links: &[Link],
) -> Vec<f64> {
    let can_bond = |link: &Link| {
        !link.is_wired() && airspace.radios_at(link.from).min(airspace.radios_at(link.to)) > 1
    };
    let alone =
        |link: &Link| if can_bond(link) { airspace.capacity_alone(link) } else { link.rate };
    // Radios that bear each other on one channel can do better than `capacity_alone` knows.
    let loads = links.iter().zip(result.link_loads());
    loads.map(|(link, load)| (load / alone(link).0).min(1.0)).collect()
}

pub(crate) fn slot_record(share: f64, links: &[LinkId], sends: &[Transmission]) -> SlotRecord {
    let send = |send: &Transmission| {
        let mut record = SendRecord::default();
        record.rate_mbps = send.rate.0;
        record.backoff_db = send.backoff.0;
        record.channel = send.channel;
        record.from_antenna = send.from_antenna;
        record.to_antenna = send.to_antenna;
        record
    };
    let mut slot = SlotRecord::new(share, links.iter().map(|link| link.0).collect());
    slot.sends = sends.iter().map(send).collect();
    slot
}

/// Each link's number in a result: its own links, and then the uplinks that have a price, each down and up.
fn places(priced: &[(Link, f64)], nodes: usize) -> Vec<Option<u32>> {
    let rank = |(number, (link, price)): (usize, &(Link, f64))| match link.from.max(link.to) {
        portal if portal.index() < nodes => Some((None, number)),
        portal => (*price != 0.0).then_some((Some((portal, link.to == portal)), number)),
    };
    let mut ranked: Vec<_> = priced.iter().enumerate().filter_map(rank).collect();
    ranked.sort_unstable();
    let mut places = vec![None; priced.len()];
    ranked.into_iter().zip(0..).for_each(|((_, number), place)| places[number] = Some(place));
    places
}

/// A link with no place has no price, and the proof holds without it.
fn proof_record(
    Proof { links, rates, certificate, .. }: &Proof,
    places: &[Option<u32>],
) -> ProofRecord {
    let mut record = ProofRecord::default();
    record.kind =
        if rates.is_empty() { ProofRecord::SEMIDEFINITE } else { ProofRecord::WITH_RATES }
            .to_owned();
    record.centre.clone_from(&certificate.centre);
    for (entry, link) in links.iter().enumerate() {
        let Some(place) = places[link.index()] else { continue };
        record.links.push(place);
        record.rates_mbps.extend(rates.get(entry).map(|rate| rate.0));
        record.vectors.push(certificate.vectors[entry].clone());
        record.multipliers.push(certificate.multipliers[entry]);
    }
    record
}

fn placement_record(siting: &Siting, nodes: &Nodes) -> PlacementRecord {
    let service = |service: Service| {
        let mut record = ServiceRecord::default();
        record.value = service.value.0;
        record.served = service.served;
        record.unreachable = service.unreachable;
        record
    };
    let added = |(gateway, after): (NodeId, Option<Service>)| {
        let mut record = AddedGatewayRecord::default();
        record.id = nodes.id(gateway).to_owned();
        record.after = after.map(service);
        record
    };
    let mut record = PlacementRecord::default();
    record.method = siting.placement.name().to_owned();
    record.before = siting.before.map(service);
    record.added = siting.added.iter().copied().map(added).collect();
    record
}
