//! From working types to the result that users keep.

use airtime_conflict::{Link, LinkId};
use airtime_formats::{AddedGatewayRecord, Nodes, PlacementRecord, ServiceRecord};
use airtime_formats::{
    FlowRecord, LinkRecord, NodeRecord, ProofRecord, RESULT_FORMAT, RouteSource, RoutingRecord,
    ScheduleRecord, SendRecord, SlotRecord, TerrainRecord, TrafficRecord,
};
use airtime_planner::{Plan, Service, Settings, Siting};
use airtime_radio::{Mbps, NodeId, Propagation};
use airtime_scheduler::{Objective, Proof, Transmission};

use crate::network::{MEASURED, Network};

pub(crate) fn record(
    network: &Network,
    settings: &Settings,
    Plan { gateways, routes, solution, idle_links, siting, .. }: &Plan,
) -> ScheduleRecord {
    let nodes = network.nodes();
    let id = |node: &NodeId| nodes.id(*node).to_owned();
    let node = |node: NodeId| {
        let at = nodes.positions().map(|positions| positions[node.index()]);
        let gateway = gateways.binary_search(&node).is_ok();
        let mut record = NodeRecord::new(
            id(&node),
            at.map(|at| at.x),
            at.map(|at| at.y),
            at.map(|at| at.z),
            gateway,
        );
        record.ground_m = network.elevation(node);
        record
    };
    let link = |(link, price): (&Link, &f64)| {
        LinkRecord::new(id(&link.from), id(&link.to), link.rate.0, *price)
    };
    let shows_demands =
        routes.source != RouteSource::Joint && settings.scheduler.objective != Objective::Sum;
    let flow = |((path, rate), &demand): ((&Vec<NodeId>, &Mbps), &f64)| {
        let mut flow = FlowRecord::new(path.iter().map(id).collect(), rate.0);
        flow.demand = (shows_demands && demand != 1.0).then_some(demand);
        flow
    };
    let flows =
        routes.paths.iter().zip(&solution.schedule.flow_rates).zip(routes.problem.demands());

    let mut result = ScheduleRecord::default();
    result.format = RESULT_FORMAT;
    result.status = solution.status.name().to_owned();
    result.stopped_by = solution.stopped_by.map(|stop| stop.name().to_owned());
    result.wanted_gap = Some(settings.scheduler.gap.min(f64::MAX));
    result.objective = settings.scheduler.objective.name().to_owned();
    result.interference = settings.interference.model.name().to_owned();
    result.acks = settings.interference.acks;
    result.value = solution.value.0;
    result.bound = solution.bound.0;
    result.method = settings.scheduler.method.name().to_owned();
    result.routing =
        RoutingRecord::new(routes.source.name().to_owned(), routes.max_flow.map(|value| value.0));
    result.radio = network.radio().into();
    result.propagation = network.model.map_or(MEASURED, |(model, _)| model.name()).to_owned();
    result.seed = match network.model {
        Some((Propagation::Shadowing, seed)) => seed,
        _ => settings.scheduler.seed,
    };
    result.urban.clone_from(&network.urban);
    result.terrain = network.ground().map(|ground| {
        let files = ground.terrain().map(|terrain| terrain.file_names().to_vec());
        TerrainRecord::new(ground.is_smooth(), files.unwrap_or_default())
    });
    result.placement = siting.as_ref().map(|siting| placement_record(siting, nodes));
    result.origin = nodes.projection();
    result.nodes = (0..nodes.len() as u32).map(NodeId).map(node).collect();
    result.unreachable = routes.unreachable.iter().map(id).collect();
    result.links =
        routes.problem.interference().links().iter().zip(&solution.prices).map(link).collect();
    result.links.extend(idle_links.iter().map(|(idle, price)| link((idle, price))));
    result.proof = solution.proof.as_ref().map(proof_record);
    result.flows = flows.map(flow).collect();
    let slots = solution.schedule.slots.iter();
    result.slots = slots.map(|slot| slot_record(slot.share, &slot.links, &slot.sends)).collect();
    if routes.source != RouteSource::Given && !settings.traffic.is_plain() {
        result.traffic = Some(TrafficRecord::of(&settings.traffic, nodes));
    }
    if let Some(equipment) = &settings.equipment {
        result.set_equipment(equipment, nodes);
    }
    result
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

fn proof_record(Proof { links, rates, certificate, .. }: &Proof) -> ProofRecord {
    let mut record = ProofRecord::default();
    record.kind =
        if rates.is_empty() { ProofRecord::SEMIDEFINITE } else { ProofRecord::WITH_RATES }
            .to_owned();
    record.rates_mbps = rates.iter().map(|rate| rate.0).collect();
    record.links = links.iter().map(|link| link.0).collect();
    record.centre.clone_from(&certificate.centre);
    record.vectors.clone_from(&certificate.vectors);
    record.multipliers.clone_from(&certificate.multipliers);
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
