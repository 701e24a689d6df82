//! From a stored result to what its network delivers.

use std::cmp::Reverse;

use airtime_formats::{
    FlowCountRecord, LinkCountRecord, RouteSource, SIMULATION_FORMAT, ScheduleRecord,
    SimulationRecord, SpoilerRecord, StarvingRecord,
};
use airtime_radio::{Mbps, NodeId};
use airtime_scheduler::Objective;
use airtime_simulator::{DELIVERY, Mac, Run, Scenario, Settings, SimulationError, Spoiler};

use crate::error::Error;
use crate::network::Network;
use crate::stated::{Checked, stated_airspace, stated_problem, stated_slots};

/// What the network of `result` delivers on its routes. The result sets the settings' ceiling and bound.
///
/// ```
/// use airtime::simulator::Settings;
/// use airtime::{Request, Site};
///
/// let sites = [Site::gateway("hall", [0.0, 0.0]), Site::router("farm", [90.0, 0.0])];
/// let answer = airtime::solve(&Request::new(sites))?;
/// let simulation = airtime::simulate(&answer.network, &answer.record(), &Settings::default())?;
/// // Of the ceiling of 54 Mbps, 802.11 leaves about 30.
/// assert!((30.0..34.0).contains(&simulation.sustained_mbps.unwrap()));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If the result is not of this network, or as [`airtime_simulator::simulate`].
pub fn simulate(
    network: &Network,
    result: &ScheduleRecord,
    settings: &Settings,
) -> Result<SimulationRecord, Error> {
    simulate_in(&scenario_of(network, result, &settings.mac)?, result, settings)
}

/// The radios, flows and slots of a result of `network`. [`Mac::Frame`] gets its frame, if it has one.
///
/// Each path is a flow. Under joint routing, the paths of one flow share its demand as they do
/// in the result.
///
/// # Errors
/// If the result is not of this network.
pub fn scenario_of(
    network: &Network,
    result: &ScheduleRecord,
    mac: &Mac,
) -> Result<Scenario, Error> {
    stated_scenario(network, result, mac)
        .map_err(|cause| Error::OtherNetwork { reason: cause.to_string() })
}

pub(crate) fn simulate_in(
    scenario: &Scenario,
    result: &ScheduleRecord,
    settings: &Settings,
) -> Result<SimulationRecord, Error> {
    let mut settings = settings.clone();
    settings.ceiling = is_max_min(result).then_some(Mbps(result.value));
    // The simulator lets links send together whose ACKs would clash.
    let is_covered = !result.acks || matches!(settings.mac, Mac::Frame);
    settings.bound = settings.ceiling.filter(|_| is_covered).map(|_| Mbps(result.bound));
    let found =
        airtime_simulator::simulate(scenario, &settings).map_err(|cause| named(cause, result))?;
    let (run, sustained) = (&found.run, found.sustained.as_ref());

    let mut record = SimulationRecord::default();
    record.format = SIMULATION_FORMAT;
    record.kind = SimulationRecord::KIND.to_owned();
    record.mac = settings.mac.name().to_owned();
    record.load_mbps = run.load.0;
    record.sustained_mbps = sustained.and_then(|sustained| sustained.load).map(|load| load.0);
    record.seconds = run.seconds;
    record.delivered_mbps = run.delivered().0;
    (record.packet_bytes, record.rts, record.seed) =
        (run.packet_bytes, settings.rts, settings.seed);
    let stop = if settings.deadline.is_interrupted() { "signal" } else { "time-limit" };
    record.stopped_by = (!found.is_complete).then(|| stop.to_owned());
    record.bracket_mbps = sustained.map(|sustained| sustained.bracket.map(|load| load.0));
    record.seeds_mbps = sustained.iter().flat_map(|it| &it.by_seed).map(|load| load.0).collect();
    record.ceiling_mbps = settings.ceiling.map(|ceiling| ceiling.0);
    let demand = scenario.demand();
    record.mean_at_ceiling_mbps = found.at_ceiling.as_ref().map(|run| run.delivered().0 / demand);
    record.slot_us = found.slot.map(|slot| slot.as_micros() as u64);
    record.proved_share = run.proved;
    record.unanswerable = found.unanswerable.iter().map(|link| link.0).collect();
    let worst = sustained.map_or(Some(run), |sustained| sustained.beyond.as_ref());
    record.starving = worst.map(|run| starving(run, result)).unwrap_or_default();
    (record.flows, record.links) = counts(run, result);
    Ok(record)
}

/// The error, with the result's ids where it has nodes.
pub(crate) fn named(cause: SimulationError, result: &ScheduleRecord) -> Error {
    let id = |node: NodeId| &result.nodes[node.index()].id;
    let what = match cause {
        SimulationError::LinkHops { from, to } => {
            format!("the link from {:?} to {:?} hops among channels or radios", id(from), id(to))
        }
        SimulationError::RadioHops { node } => {
            format!("a radio of {:?} hops among channels", id(node))
        }
        other => return Error::Simulation(other),
    };
    Error::Hopping { what }
}

fn is_max_min(result: &ScheduleRecord) -> bool {
    result.objective == Objective::MaxMin.name()
}

fn demands(result: &ScheduleRecord, network: &Network) -> Checked<Vec<f64>> {
    if result.routing.source() != Some(RouteSource::Joint) {
        return Ok(result.flows.iter().map(|flow| flow.demand.unwrap_or(1.0)).collect());
    }
    let (flows, places) =
        result.flows_of_paths(network.nodes()).ok_or("its paths are not those of its traffic")?;
    let rates = || result.flows.iter().map(|path| path.rate_mbps.max(f64::MIN_POSITIVE));
    let mut totals = vec![0.0; flows.len()];
    places.iter().zip(rates()).for_each(|(&flow, rate)| totals[flow] += rate);
    let part = |(&flow, rate): (&usize, f64)| (flows[flow].demand * rate / totals[flow]).max(1e-9);
    Ok(places.iter().zip(rates()).map(part).collect())
}

fn stated_scenario(network: &Network, result: &ScheduleRecord, mac: &Mac) -> Checked<Scenario> {
    if !(result.value > 0.0 && result.bound >= 0.999 * result.value) {
        return Err("its value is not above 0, or is above its bound".into());
    }
    let (airspace, problem) = (stated_airspace(result, network)?, stated_problem(result, network)?);
    let links = problem.interference().links();
    let mut scenario = Scenario::new(&airspace, links, problem.flows())?
        .with_demands(&demands(result, network)?)?;
    let frame = result.frame.as_ref().filter(|it| matches!(mac, Mac::Frame) && !it.sets.is_empty());
    let slots = frame.map_or(&result.slots, |frame| &frame.sets);
    for (place, slot) in slots.iter().enumerate() {
        let modes = stated_slots(std::slice::from_ref(slot))[0].modes(&airspace, links);
        let unsound = || format!("slot {place} has a transmission that the radios do not offer");
        scenario.add_slot(slot.share, &modes.ok_or_else(unsound)?)?;
    }
    Ok(scenario.with_order(frame.map(|frame| frame.order.clone()).unwrap_or_default())?)
}

fn counts(run: &Run, result: &ScheduleRecord) -> (Vec<FlowCountRecord>, Vec<LinkCountRecord>) {
    let flows = run.flows.iter().map(|count| {
        let mut flow = FlowCountRecord::default();
        (flow.offered, flow.delivered) = (count.offered, count.delivered);
        flow.mean_delay_ms = count.mean_delay_ms;
        flow
    });
    let links = run.links[..result.links.len()].iter().map(|count| {
        let mut link = LinkCountRecord::default();
        (link.attempts, link.failures, link.dropped) =
            (count.attempts, count.failures, count.dropped);
        link.busy = count.busy;
        link.spoilers = spoilers(&count.spoilers, result);
        link
    });
    (flows.collect(), links.collect())
}

/// One for each node, the worst first.
fn spoilers<'a>(
    all: impl IntoIterator<Item = &'a Spoiler>,
    result: &ScheduleRecord,
) -> Vec<SpoilerRecord> {
    let mut all: Vec<&Spoiler> = all.into_iter().collect();
    all.sort_by_key(|spoiler| spoiler.node);
    let merged = all.chunk_by(|one, other| one.node == other.node).map(|own| {
        let mut spoiler = SpoilerRecord::default();
        spoiler.node.clone_from(&result.nodes[own[0].node.index()].id);
        spoiler.failures = own.iter().map(|part| part.failures).sum();
        spoiler.hidden = own.iter().any(|part| part.is_hidden);
        spoiler
    });
    let mut merged: Vec<SpoilerRecord> = merged.collect();
    merged.sort_by_key(|spoiler| Reverse(spoiler.failures));
    merged
}

fn starving(run: &Run, result: &ScheduleRecord) -> Vec<StarvingRecord> {
    let mut flows: Vec<_> =
        (0..).zip(&run.flows).filter(|(_, at)| at.delivery() < DELIVERY).collect();
    flows.sort_by(|a, b| a.1.delivery().total_cmp(&b.1.delivery()));
    let mut found: Vec<StarvingRecord> = Vec::new();
    let mut places = vec![None; run.links.len()];
    for (flow, count) in flows {
        let Some(link) = count.weakest_link else { continue };
        let place = *places[link.index()].get_or_insert_with(|| {
            found.push(starving_at(link.index(), count.delivery(), run, result));
            found.len() - 1
        });
        found[place].flows.push(flow);
    }
    found
}

fn starving_at(link: usize, delivery: f64, run: &Run, result: &ScheduleRecord) -> StarvingRecord {
    let mut record = StarvingRecord::default();
    record.delivery = delivery;
    record.in_queue = 2 * run.links[link].overflowed >= run.links[link].dropped;
    if let Some(own) = result.links.get(link) {
        let is_cause = |(place, other): &(usize, &airtime_formats::LinkRecord)| {
            *place == link || (record.in_queue && other.from == own.from && !own.wired)
        };
        let causes = result.links.iter().enumerate().filter(is_cause);
        record.spoilers =
            spoilers(causes.flat_map(|(place, _)| &run.links[place].spoilers), result);
        record.link = Some(link as u32);
    }
    record
}
