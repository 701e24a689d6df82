//! A simulation in words: a few lines of text, and the part of the page that says the same.

use airtime_records::{
    LinkRecord, ScheduleRecord, SimulationRecord, SpoilerRecord, StarvingRecord,
};
use maud::{Markup, html};

use crate::html::facts;
use crate::names::{link, node};
use crate::numbered::Numbered;
use crate::wording::{counted, for_whom, labelled, percent, rounded, some_of, unit};

/// The starving links that the summary names, and that the page does.
const FEW: usize = 3;
const MANY: usize = 20;

/// What is delivered beside the ceiling, and who starves first and why, as lines of plain text.
pub fn simulation_summary(result: &ScheduleRecord, simulation: &SimulationRecord) -> String {
    let mut lines = findings(result, simulation);
    lines.extend(starving_heading(simulation).map(|heading| ("Starving", heading + ":")));
    for starving in simulation.starving.iter().take(FEW) {
        let at = starving.link.and_then(|link| result.links.get(link as usize));
        let place = at.map_or_else(|| uplink(result, starving), link_name);
        let ids: Vec<String> = starving.flows.iter().map(|&flow| flow_name(result, flow)).collect();
        let (outcome, cause) = (outcome(starving), cause(starving));
        lines.push(("", format!("  {}: {outcome}, {cause} {place}", some_of(&ids))));
        for (kind, spoilers) in worst_spoilers(starving) {
            let ids: Vec<&str> = spoilers.iter().map(|spoiler| &*spoiler.node).collect();
            lines.push(("", format!("    {kind} {}", ids.join(", "))));
        }
    }
    lines.push(("Method", method(simulation)));
    labelled(lines)
}

pub(crate) fn headline(result: &ScheduleRecord, simulation: &SimulationRecord) -> String {
    let (each, mac) = (unit(result), access(simulation));
    match (simulation.sustained_mbps, simulation.bracket_mbps) {
        (Some(mbps), _) => {
            format!("About {} Mbps per {each}{} under {mac}", rounded(mbps), for_whom(result))
        }
        (None, Some([_, most])) => format!("Under {} Mbps per {each} under {mac}", rounded(most)),
        _ => format!("About {} Mbps delivered under {mac}", rounded(simulation.delivered_mbps)),
    }
}

pub(crate) fn section(numbered: &Numbered, simulation: &SimulationRecord) -> Markup {
    let result = numbered.result;
    let lines = findings(result, simulation).into_iter().chain([("Method", method(simulation))]);
    html! {
        (facts("simulation", lines))
        @if let Some(heading) = starving_heading(simulation) {
            h2 { "Who starves first" } "\n"
            p.sentence { (heading) "." } "\n"
            ol #starving {
                @for starving in simulation.starving.iter().take(MANY) {
                    li { (starving_item(numbered, starving)) } "\n"
                }
            } "\n"
        }
    }
}

fn starving_item(numbered: &Numbered, starving: &StarvingRecord) -> Markup {
    let result = numbered.result;
    let ids: Vec<String> = starving.flows.iter().map(|&flow| flow_name(result, flow)).collect();
    let place = starving.link.map(|link| link as usize).filter(|&link| link < result.links.len());
    html! {
        (some_of(&ids)) ": " (outcome(starving)) ", " (cause(starving)) " "
        @if let Some(place) = place { (link(numbered, place)) } @else { (uplink(result, starving)) }
        @for (kind, spoilers) in worst_spoilers(starving) {
            "; " (kind)
            @for spoiler in spoilers { " " (node(numbered, numbered.node(&spoiler.node))) }
        }
        "."
    }
}

fn findings(result: &ScheduleRecord, simulation: &SimulationRecord) -> Vec<(&'static str, String)> {
    let each = unit(result);
    let mut lines = Vec::new();
    if let Some(bracket) = simulation.bracket_mbps {
        let each = format!("{each}{}", for_whom(result));
        lines.push(("Sustained", sustained(simulation, bracket, &each)));
    }
    // A search that found nothing has only a trial that failed or was cut short.
    if simulation.bracket_mbps.is_none() || simulation.sustained_mbps.is_some() {
        lines.push(("Delivered", delivered(simulation, each)));
    }
    let deaf = simulation.unanswerable.iter().filter_map(|&link| result.links.get(link as usize));
    let deaf: Vec<String> = deaf.map(link_name).collect();
    if !deaf.is_empty() {
        let links = some_of(&deaf);
        lines.push((
            "No ACKs",
            format!(
                "the way back is too weak for the ACKs of {links}, so every attempt there fails"
            ),
        ));
    }
    if let Some(ceiling) = simulation.ceiling_mbps.filter(|&ceiling| ceiling > 0.0) {
        let part = |mbps: f64| format!("; {} of it is sustained", percent(mbps / ceiling));
        let part = simulation.sustained_mbps.map(part).unwrap_or_default();
        let mbps = rounded(ceiling);
        lines.push((
            "Ceiling",
            format!("{mbps} Mbps per {each}, at raw rates under a perfect schedule{part}"),
        ));
    }
    if let Some(mean) = simulation.mean_at_ceiling_mbps {
        let mbps = rounded(mean);
        lines.push((
            "Overload",
            format!("if all offer the ceiling, the mean is {mbps} Mbps per {each}"),
        ));
    }
    if let Some(stop) = &simulation.stopped_by {
        let why = if stop == "signal" { "by a signal" } else { "at the time limit" };
        lines.push(("Stopped", format!("{why}, so this is only what was known by then")));
    }
    lines
}

fn sustained(simulation: &SimulationRecord, [least, most]: [f64; 2], each: &str) -> String {
    let [least, most] = [least, most].map(rounded);
    let mac = access(simulation);
    let Some(mbps) = simulation.sustained_mbps.filter(|&mbps| mbps > 0.0) else {
        return match simulation.sustained_mbps {
            Some(_) => format!("nothing under {mac}: some flow loses over 5% at any load"),
            None => format!("not found: from 0 to {most} Mbps per {each} under {mac}"),
        };
    };
    let spread = match simulation.seeds_mbps[..] {
        [low, .., high] if low == high => {
            format!("{} seeds agree", simulation.seeds_mbps.len())
        }
        [low, .., high] => {
            format!(
                "{} seeds gave {} to {}",
                simulation.seeds_mbps.len(),
                rounded(low),
                rounded(high)
            )
        }
        [_] => format!("with one seed, {least} held and {most} did not"),
        [] => format!("in short trials, which err low, {least} held and {most} did not"),
    };
    format!("about {} Mbps per {each} under {mac}, an estimate: {spread}", rounded(mbps))
}

fn delivered(simulation: &SimulationRecord, each: &str) -> String {
    let flows = || simulation.flows.iter();
    if flows().all(|flow| flow.offered == 0) {
        return "nothing, as no packet arose in the time that was counted".to_owned();
    }
    let share = |delivered: u64, offered: u64| match offered {
        0 => 1.0,
        _ => (delivered as f64 / offered as f64).min(1.0),
    };
    let worst = flows().map(|flow| share(flow.delivered, flow.offered)).fold(1.0, f64::min);
    let packets: u64 = flows().map(|flow| flow.delivered).sum();
    let waited: f64 = flows().map(|it| it.mean_delay_ms.unwrap_or(0.0) * it.delivered as f64).sum();
    let delay = match packets {
        0 => String::new(),
        _ => format!("; mean delay {:.1} ms", waited / packets as f64),
    };
    format!(
        "{} Mbps in all at a load of {} per {each}; the worst flow gets {} through{delay}",
        rounded(simulation.delivered_mbps),
        rounded(simulation.load_mbps),
        percent_at_least(worst),
    )
}

fn method(simulation: &SimulationRecord) -> String {
    let SimulationRecord { packet_bytes, seconds, seed, .. } = simulation;
    let slots = simulation.slot_us.map(|us| format!(" in slots of {us} µs")).unwrap_or_default();
    let rts = if simulation.rts { " with RTS and CTS" } else { "" };
    let proved =
        |share| format!("; the set was proved heaviest in {} of the slots", percent(share));
    let proved = simulation.proved_share.map(proved).unwrap_or_default();
    let (mac, seconds) = (access(simulation), rounded(*seconds));
    format!(
        "a simulation of {mac}{slots}{rts}: {seconds} s, {packet_bytes}-byte packets, seed {seed}{proved}"
    )
}

fn access(simulation: &SimulationRecord) -> &str {
    match simulation.mac.as_str() {
        "csma" => "802.11",
        "frame" => "the schedule",
        "custom" => "the given policy",
        name => name,
    }
}

fn starving_heading(simulation: &SimulationRecord) -> Option<String> {
    let flows: usize = simulation.starving.iter().map(|starving| starving.flows.len()).sum();
    let load = simulation.bracket_mbps.map_or(simulation.load_mbps, |[_, most]| most);
    let load = if load > 0.0 { load } else { simulation.load_mbps };
    let (count, load) = (counted(flows, "flow"), rounded(load));
    (flows > 0).then(|| format!("{count} below 95% at {load} Mbps, the worst first"))
}

fn outcome(starving: &StarvingRecord) -> String {
    let at_worst = if starving.flows.len() > 1 { " at worst" } else { "" };
    format!("{} delivered{at_worst}", percent_at_least(starving.delivery))
}

/// Rounded down, so that what falls short of 95% looks so.
fn percent_at_least(share: f64) -> String {
    format!("{:.1}%", (1000.0 * share).floor() / 10.0)
}

fn cause(starving: &StarvingRecord) -> &'static str {
    if starving.in_queue { "held up in the queue of" } else { "lost after too many failures on" }
}

/// Those that cause at least a tenth of the failures, hidden and not, each kind after its words.
fn worst_spoilers(starving: &StarvingRecord) -> Vec<(&'static str, Vec<&SpoilerRecord>)> {
    let all: u64 = starving.spoilers.iter().map(|spoiler| spoiler.failures).sum();
    let worst = || starving.spoilers.iter().filter(|it| 10 * it.failures >= all).take(FEW);
    let of_kind = |(words, is_hidden): (&'static str, bool)| {
        (words, worst().filter(|spoiler| spoiler.hidden == is_hidden).collect::<Vec<_>>())
    };
    let kinds = [("spoilt by hidden senders:", true), ("collides with:", false)].map(of_kind);
    kinds.into_iter().filter(|(_, spoilers)| !spoilers.is_empty()).collect()
}

fn flow_name(result: &ScheduleRecord, flow: u32) -> String {
    match result.flows.get(flow as usize).map(|flow| &flow.path[..]) {
        Some([first, .., last]) => format!("{first} to {last}"),
        _ => format!("flow {flow}"),
    }
}

fn link_name(link: &LinkRecord) -> String {
    format!("{} -> {}", link.from, link.to)
}

/// That of the gateway at either end of the worst flow.
fn uplink(result: &ScheduleRecord, starving: &StarvingRecord) -> String {
    let path = starving.flows.first().and_then(|&flow| result.flows.get(flow as usize));
    let ends = path.iter().flat_map(|flow| flow.path.first().into_iter().chain(flow.path.last()));
    let uplinks = || result.build.iter().flat_map(|build| &build.uplinks);
    let gateway = ends.into_iter().find(|&id| uplinks().any(|uplink| uplink.node == *id));
    gateway.map_or("an uplink".to_owned(), |id| format!("the uplink of {id}"))
}
