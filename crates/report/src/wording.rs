//! The words and numbers that the summary and the page share.

use std::collections::BTreeSet;

use airtime_network::Direction;
use airtime_radio::Rates;
use airtime_records::{ScheduleRecord, SendRecord};

use crate::channels::channels_by_band;
use crate::terms::{Objective, Terms};

/// The first few of `ids`.
pub fn some_of(ids: &[String]) -> String {
    let shown = ids[..ids.len().min(5)].join(", ");
    if ids.len() > 5 { shown + ", ..." } else { shown }
}

/// Such as "1 link" or "2 links".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Four significant digits, or all the whole ones.
pub(crate) fn rounded(value: f64) -> String {
    if value > 0.0 && value < 1e-6 {
        return format!("{value:.3e}");
    }
    let decimals = (3.0 - value.log10().floor()).clamp(0.0, 12.0) as usize;
    let decimals = if value == 0.0 { 0 } else { decimals };
    format!("{value:.decimals$}")
}

/// With a decimal below a tenth.
pub(crate) fn percent(fraction: f64) -> String {
    format!("{:.*}%", usize::from(fraction < 0.0995), 100.0 * fraction)
}

/// The lines of a summary, with their texts in one column.
pub(crate) fn labelled(lines: Vec<(&str, String)>) -> String {
    lines.into_iter().map(|(label, text)| format!("{label:<12}{}\n", printable(&text))).collect()
}

/// What the value is per.
pub(crate) fn unit(result: &ScheduleRecord) -> &'static str {
    let terms = Terms::of(result);
    let is_weighed = result.traffic.as_ref().is_some_and(|traffic| {
        traffic.demands.values().any(|&demand| demand != 0.0)
            || traffic.pairs.iter().any(|pair| pair.2 != 1.0)
    });
    if is_weighed || result.flows.iter().any(|flow| flow.demand.is_some()) {
        "unit of demand"
    } else if terms.has_given_routes() || terms.direction == Direction::Both || terms.has_pairs {
        "flow"
    } else {
        "router"
    }
}

/// Such as " for 18 of 22 routers", to follow the value, and nothing if no router is unreachable.
/// A router that only relays is not counted.
pub(crate) fn for_whom(result: &ScheduleRecord) -> String {
    if result.unreachable.is_empty() {
        return String::new();
    }
    let terms = Terms::of(result);
    let ends =
        result.flows.iter().flat_map(|flow| flow.path.first().into_iter().chain(flow.path.last()));
    let listed: BTreeSet<&String> = ends.chain(&result.unreachable).collect();
    // Given routes leave no record of the demands.
    let has_demand = |id: &String| match terms.has_given_routes() {
        true => listed.contains(id),
        false => result.traffic.as_ref().and_then(|traffic| traffic.demands.get(id)) != Some(&0.0),
    };
    let routers = result.nodes.iter().filter(|node| !node.gateway && has_demand(&node.id)).count();
    let reached = routers.saturating_sub(result.unreachable.len());
    // The greatest sum may give a router in reach nothing.
    if terms.objective == Objective::Sum {
        let state = if terms.has_given_routes() { "routed" } else { "in reach" };
        return format!(", with {reached} of {} {state}", counted(routers, "router"));
    }
    format!(" for {reached} of {}", counted(routers, "router"))
}

/// The routes and rates for which the bound holds.
pub(crate) fn routes_covered(result: &ScheduleRecord) -> String {
    let terms = Terms::of(result);
    let routes = if terms.may_split() { "any" } else { "these" };
    let rates = if terms.rates == Rates::Adaptive { "any" } else { "top" };
    if result.graph.is_some() {
        return format!("{routes} routes");
    }
    let links = if terms.lists_links && terms.may_split() { " over the listed links" } else { "" };
    format!("{routes} routes{links} at {rates} rates")
}

/// The links and conflicts of a network that was given as those.
pub(crate) fn graph(result: &ScheduleRecord) -> Option<String> {
    let graph = result.graph.as_ref()?;
    let reach = match graph.conflict_hops {
        1 => "at shared nodes".to_owned(),
        hops => format!("within {hops} hops"),
    };
    let listed = match graph.conflicts.len() {
        0 => String::new(),
        count => format!(" and in {}", counted(count, "listed pair")),
    };
    Some(format!("{}, with conflicts {reach}{listed}", counted(graph.links.len(), "link")))
}

/// The links, relays, uplinks and least rate that the network was held to, and the nodes that it went without.
pub(crate) fn held_to(result: &ScheduleRecord) -> Option<String> {
    let mut parts = Vec::new();
    if let Some(build) = &result.build {
        parts.extend(build.links.as_ref().map(|links| {
            let all = counted(links.len(), "listed link");
            match links.iter().filter(|link| link.wired).count() {
                0 => all,
                wires if result.graph.is_some() => counted(wires, "wire"),
                wires => format!("{all} ({wires} wired)"),
            }
        }));
        parts.extend(build.relays.as_ref().map(|relays| counted(relays.len(), "relay")));
        let uplinks = result.uplink_uses().iter().filter(|uplink| uplink.is_down).count();
        parts.extend((uplinks > 0).then(|| counted(uplinks, "limited uplink")));
        parts.extend(build.min_rate_mbps.map(|least| format!("rates from {least} Mbps")));
    }
    parts.extend(
        (!result.without.is_empty()).then(|| format!("without {}", some_of(&result.without))),
    );
    (!parts.is_empty()).then(|| parts.join(", "))
}

/// What the radios can do, if the result has sends.
pub(crate) fn equipment(result: &ScheduleRecord) -> Option<String> {
    let power = match &result.backoff_db[..] {
        [] | [_] => "full power".to_owned(),
        steps => format!("back-offs of {} dB", listed(steps.iter().copied())),
    };
    let in_band =
        |(count, band): (usize, String)| format!("{} at {band}", counted(count, "channel"));
    let channels = match channels_by_band(result) {
        Some(bands) => bands.into_iter().map(in_band).collect::<Vec<_>>().join(" and "),
        None => counted(result.channels? as usize, "channel"),
    };
    let radios = counted(result.radios? as usize, "plain radio");
    let radios = match result.antennas.as_ref().map_or(0, Vec::len) {
        0 => format!("{radios} per node"),
        count => format!("{}, and {radios} at any other node", counted(count, "antenna")),
    };
    Some(format!("{} rates, {power}, {channels}, {radios}", result.rates.as_ref()?))
}

/// What the signals passed over, under terrain propagation.
pub(crate) fn terrain(result: &ScheduleRecord) -> Option<String> {
    let terrain = result.terrain.as_ref()?;
    let files = if terrain.files.is_empty() { "given".to_owned() } else { some_of(&terrain.files) };
    Some(if terrain.smooth { "a smooth earth".to_owned() } else { files })
}

/// The rates, back-offs, channels and pairs of antennas among a link's ways to send.
pub(crate) fn choices(result: &ScheduleRecord, sends: &[(SendRecord, f64)]) -> [String; 4] {
    let each = |of: fn(&SendRecord) -> f64| listed(sends.iter().map(|(send, _)| of(send)));
    let name =
        |antenna: Option<u32>| antenna.map_or("plain".to_owned(), |place| result.radio_name(place));
    let pairs: BTreeSet<_> =
        sends.iter().map(|(send, _)| (send.from_antenna, send.to_antenna)).collect();
    let named = pairs.into_iter().filter(|pair| *pair != (None, None));
    let mut antennas: Vec<String> =
        named.map(|(from, to)| format!("{} to {}", name(from), name(to))).collect();
    antennas.dedup();
    [
        each(|send| send.rate_mbps),
        each(|send| send.backoff_db),
        each(|send| send.channel.into()),
        antennas.join("/"),
    ]
}

/// The distinct numbers, ascending.
fn listed(numbers: impl Iterator<Item = f64>) -> String {
    let mut numbers: Vec<f64> = numbers.collect();
    numbers.sort_by(f64::total_cmp);
    numbers.dedup();
    numbers.iter().map(f64::to_string).collect::<Vec<_>>().join("/")
}

/// The Mbps of all flows together.
pub(crate) fn total(result: &ScheduleRecord) -> String {
    rounded(result.flows.iter().map(|flow| flow.rate_mbps).sum())
}

/// A status in words, with the true reason if the search stopped early.
pub fn verdict<'a>(status: &'a str, stopped_by: Option<&str>) -> &'a str {
    match (status, stopped_by) {
        (_, Some("stall")) => "stopped, as the search could get no further",
        (_, Some("settled")) => "stopped, as neither end was moving; --time-limit makes it go on",
        ("within-gap", _) => "within the gap asked for",
        ("time-limit", _) => "stopped at the time limit",
        (other, _) => other,
    }
}

/// `text`, with whatever could steer a terminal or start a new line written as an escape.
pub fn printable(text: &str) -> String {
    let reorders =
        |letter: char| matches!(letter, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let mut shown = String::with_capacity(text.len());
    for letter in text.chars() {
        if letter.is_control() || reorders(letter) {
            shown.extend(letter.escape_default());
        } else {
            shown.push(letter);
        }
    }
    shown
}

/// So many decimals, but seven significant digits for a number that those would hide.
pub fn decimal(value: f64, decimals: usize) -> String {
    if value == 0.0 || value.abs() >= 0.01 {
        return format!("{value:.decimals$}");
    }
    let short: f64 = format!("{value:.6e}").parse().unwrap_or(value);
    format!("{short:e}")
}
