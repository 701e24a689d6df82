//! From a plan to the record that users keep.

use airtime_blueprint::{Channels, LinkUse, Mounted, Outcome, Service, Settings};
use airtime_conflict::{Airspace, End};
use airtime_formats::{
    BuildRecord, FlowRecord, HardwareRecord, Nodes, PLAN_FORMAT, PlanLinkRecord, PlanRadioRecord,
    PlanRecord, RivalRecord, Route, ScheduleRecord, StockRecord, TrafficRecord,
};

use super::changes::change_record;
use super::wording::unserved_record;
use crate::network::Network;
use crate::record::record_of_network;

pub(super) fn record(network: &Network, settings: &Settings, outcome: &Outcome) -> PlanRecord {
    let (nodes, plan) = (network.nodes(), &outcome.plan);
    let mut record = among(record_of_network(network, &plan.gateways, settings.seed));
    (record.format, record.kind) = (PLAN_FORMAT, PlanRecord::KIND.to_owned());
    (record.mac, record.efficiency) =
        (settings.access.name().to_owned(), settings.access.efficiency());
    (record.value, record.bound) = (outcome.value.0, outcome.bound.0);
    if let Some(simulation) = &outcome.assessment.simulation {
        let by_seed = simulation.sustained.iter().flat_map(|sustained| &sustained.by_seed);
        record.seeds_mbps = by_seed.map(|load| load.0).collect();
        let basis = if outcome.assessment.value.is_some() { "short-trials" } else { "search" };
        record.rough = (!simulation.is_complete).then(|| basis.to_owned());
    }
    record.stopped_by = outcome.ending.name().to_owned();
    [record.usual, record.start] = [outcome.usual, outcome.start].map(|it| it.map(rival));
    record.changes = settings.start.as_ref().map(|start| {
        outcome.changes.iter().filter_map(|it| change_record(it, [start, plan], nodes)).collect()
    });
    record.routes_given = settings.routes.is_some();
    record.traffic =
        (!settings.traffic.is_plain()).then(|| TrafficRecord::of(&settings.traffic, nodes));
    record.unserved = outcome.unserved.iter().map(|it| unserved_record(it, nodes)).collect();
    record.unreachable = record.unserved.iter().map(|it| it.id.clone()).collect();
    record.radios = plan.radios.iter().map(|it| radio(&mut record, it, nodes)).collect();
    record.links =
        outcome.assessment.links.iter().map(|it| link(it, &outcome.airspace, nodes)).collect();
    record.flows = plan.routes.iter().map(|route| flow(route, outcome.value.0, nodes)).collect();
    record.hardware = Some(hardware(&mut record, settings, nodes));
    record
}

/// A plan with nothing but the nodes and the signals of `world`.
fn among(world: ScheduleRecord) -> PlanRecord {
    let mut record = PlanRecord::default();
    (record.radio, record.propagation, record.seed) = (world.radio, world.propagation, world.seed);
    (record.urban, record.terrain, record.origin) = (world.urban, world.terrain, world.origin);
    (record.nodes, record.without, record.without_places) =
        (world.nodes, world.without, world.without_places);
    record
}

fn rival(service: Service) -> RivalRecord {
    let mut record = RivalRecord::default();
    (record.value, record.demand, record.flows) = (service.value.0, service.demand, service.flows);
    record
}

fn radio(plan: &mut PlanRecord, radio: &Mounted, nodes: &Nodes) -> PlanRadioRecord {
    let mut record = PlanRadioRecord::default();
    record.antenna = plan.file_antenna(&radio.antenna, nodes);
    record.label = std::mem::replace(&mut record.antenna.name, radio.kind.clone());
    record
}

fn link(link: &LinkUse, airspace: &Airspace, nodes: &Nodes) -> PlanLinkRecord {
    let mut record = PlanLinkRecord::default();
    [record.from, record.to] = [link.from, link.to].map(|node| nodes.id(node).to_owned());
    [record.from_radio, record.to_radio] = [0, 1].map(|end| link.radios.map(|radios| radios[end]));
    (record.rate_mbps, record.wired) = (link.rate.0, link.radios.is_none());
    (record.signal_dbm, record.sinr_db) = (link.signal.map(|it| it.0), link.sinr.map(|it| it.0));
    let from = End { node: link.from, antenna: record.from_radio };
    let to = End { node: link.to, antenna: record.to_radio };
    let measured = airspace.measured_signal(from, to).zip(airspace.measured_signal(to, from));
    record.measured_dbm = measured.map(|(there, back)| [there.0, back.0]);
    (record.busy, record.limits) = (link.busy, link.is_limit);
    record
}

fn flow(route: &Route, value: f64, nodes: &Nodes) -> FlowRecord {
    let path = route.path.iter().map(|&node| nodes.id(node).to_owned()).collect();
    let mut record = FlowRecord::new(path, value * route.demand);
    record.demand = (route.demand != 1.0).then_some(route.demand);
    record
}

fn hardware(plan: &mut PlanRecord, settings: &Settings, nodes: &Nodes) -> HardwareRecord {
    let mut record = HardwareRecord::default();
    record.radios = settings.equipment.radios;
    match &settings.channels {
        Channels::Count(count) => record.channels = Some(*count),
        Channels::List(numbers) => record.channel_list.clone_from(numbers),
        _ => {}
    }
    let groups = settings.equipment.antennas.chunk_by(|one, other| one == other);
    for alike in groups.flat_map(|group| group.chunks(u16::MAX.into())) {
        let mut stock = StockRecord::default();
        stock.antenna = plan.file_antenna(&alike[0], nodes);
        (stock.count, stock.open_aim) = (alike.len() as u16, alike[0].is_aim_open);
        record.antennas.push(stock);
    }
    record.build = BuildRecord::of(&settings.build, nodes);
    record
}
