//! From a simulation to its record, with the result's ids.

use std::cmp::Reverse;
use std::collections::HashMap;

use airtime_formats::{
    FlowCountRecord, LinkCountRecord, SIMULATION_FORMAT, ScheduleRecord, SimulationRecord,
    SpoilerRecord, StarvingRecord,
};
use airtime_simulator::{DELIVERY, Run, Scenario, Settings, Simulation, Spoiler};

pub(super) fn record_of(
    found: &Simulation,
    settings: &Settings,
    scenario: &Scenario,
    result: &ScheduleRecord,
) -> SimulationRecord {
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
    record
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
    let mut of_senders: HashMap<&str, Vec<&Spoiler>> = HashMap::new();
    for (link, count) in result.links.iter().zip(&run.links) {
        of_senders.entry(&link.from).or_default().extend(&count.spoilers);
    }
    let at_link = |link: usize, delivery: f64| {
        let (count, own) = (&run.links[link], result.links.get(link));
        let mut record = StarvingRecord::default();
        record.delivery = delivery;
        record.link = own.map(|_| link as u32);
        record.in_queue = 2 * count.overflowed >= count.dropped;
        // A radio's links share its queue.
        record.spoilers = match own.filter(|own| record.in_queue && !own.wired) {
            Some(own) => spoilers(of_senders[&*own.from].iter().copied(), result),
            None => spoilers(&count.spoilers, result),
        };
        record
    };
    let mut found: Vec<StarvingRecord> = Vec::new();
    let mut places = vec![None; run.links.len()];
    for (flow, count) in flows {
        let Some(link) = count.weakest_link else { continue };
        let place = *places[link.index()].get_or_insert_with(|| {
            found.push(at_link(link.index(), count.delivery()));
            found.len() - 1
        });
        found[place].flows.push(flow);
    }
    found
}
