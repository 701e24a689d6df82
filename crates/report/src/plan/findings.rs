//! What a plan gives, what limits it and what it takes, as lines of text.

use std::collections::{BTreeMap, BTreeSet};

use airtime_records::{AntennaRecord, PlanLinkRecord, PlanRecord, RivalRecord, ScheduleRecord};

use super::changes::{change_counts, change_in_words};
use crate::wording::{counted, for_whom, labelled, percent, rounded, some_of, total, unit};

/// The unserved routers and the changes that the summary lists.
const FEW: usize = 5;
const SOME: usize = 12;

pub(super) type Lines = Vec<(&'static str, String)>;

/// What each router can expect, the ceiling, the gain over the usual rule and the radios to buy, as lines of
/// plain text.
pub fn plan_summary(plan: &PlanRecord) -> String {
    let mut lines = findings(plan, &plan.as_result());
    let unserved = plan.unserved.iter().map(|it| format!("{} {}", it.id, it.reason));
    if !plan.unserved.is_empty() {
        lines.push(("Unserved", counted(plan.unserved.len(), "router") + ":"));
        lines.extend(listed(unserved, FEW));
    }
    if let Some(changes) = &plan.changes {
        lines.push(("Changes", change_counts(changes)));
        lines.extend(listed(
            changes.iter().map(|it| format!("{}: {}", it.node, change_in_words(it))),
            SOME,
        ));
    }
    lines.push(("Search", search(plan)));
    labelled(lines)
}

/// `result` is the plan's own view.
pub(super) fn findings(plan: &PlanRecord, result: &ScheduleRecord) -> Lines {
    let each = unit(result);
    let mut lines = vec![
        ("Expect", format!("{}, {} Mbps in all", headline(plan, result), total(result))),
        ("Basis", basis(plan)),
        (
            "Ceiling",
            format!(
                "{} Mbps per {each} for any plan on this hardware; this one has {} of it",
                rounded(plan.bound),
                percent(plan.value / plan.bound)
            ),
        ),
    ];
    lines.extend(plan.usual.map(|usual| ("Usual rule", against(plan, &usual, each))));
    lines.extend(plan.start.map(|start| ("Start", against(plan, &start, each))));
    lines.push(("Network", network(plan)));
    lines.extend(
        (!plan.radios.is_empty())
            .then(|| [("Radios", radios(plan)), ("Channels", channels(plan))])
            .into_iter()
            .flatten(),
    );
    lines.extend(limit(plan, result).map(|limit| ("Limit", limit)));
    lines
}

pub(super) fn headline(plan: &PlanRecord, result: &ScheduleRecord) -> String {
    let about = if plan.is_polled() { "" } else { "about " };
    format!("{about}{} Mbps per {}{}", rounded(plan.value), unit(result), for_whom(result))
}

pub(super) fn search(plan: &PlanRecord) -> String {
    let seconds = format!("{:.1} s", plan.seconds);
    let ending = match plan.stopped_by.as_str() {
        "nothing-open" => {
            return format!(
                "none, as nothing was left open: this is the network as it is; {seconds}"
            );
        }
        _ if plan.is_polled() && plan.value * (1.0 + 1e-9) >= plan.bound => {
            return format!("found by search in {seconds}; it meets the ceiling");
        }
        "time-limit" => "it stopped at the time limit",
        "signal" => "it was interrupted",
        _ => "it had stopped gaining",
    };
    format!("found by search in {seconds}, and not proved best; {ending}")
}

fn listed(items: impl ExactSizeIterator<Item = String>, most: usize) -> Lines {
    let more = items.len().checked_sub(most).filter(|&more| more > 0);
    let rest = more.map(|more| format!("and {more} more, in the report and the JSON"));
    items.take(most).chain(rest).map(|item| ("", format!("  {item}"))).collect()
}

fn basis(plan: &PlanRecord) -> String {
    match (plan.efficiency, plan.rough.as_deref(), &plan.seeds_mbps[..]) {
        (Some(share), ..) if plan.is_polled() => {
            format!("polled cells that deliver {} of their raw rates, under each other's interference", percent(share))
        }
        (_, Some("search"), _) => {
            "a rough guess of the search's own, as no simulation ended in time; `airtime simulate` gives the figure".to_owned()
        }
        (_, Some(_), _) => {
            "a rough estimate for 802.11, as its simulation was cut short; `airtime simulate` gives the figure".to_owned()
        }
        (.., [low, .., high]) if low != high => format!(
            "an estimate, by a simulation of 802.11 in which every flow gets 95% through; its seeds gave {} to {}",
            rounded(*low),
            rounded(*high)
        ),
        _ => "an estimate, by a simulation of 802.11 in which every flow gets 95% through".to_owned(),
    }
}

fn against(plan: &PlanRecord, rival: &RivalRecord, each: &str) -> String {
    let own = format!("{} Mbps per {each}", rounded(rival.value));
    let gain = match plan.value / rival.value {
        ratio if ratio.is_finite() => format!("this plan gives {ratio:.2} times as much"),
        _ => "this plan gives more".to_owned(),
    };
    match plan.flows.len() == rival.flows {
        true if plan.value == rival.value => format!("{own}, as this plan does"),
        true => format!("{own}; {gain}"),
        false => {
            format!("{own} for {}; {gain}, for {}", counted(rival.flows, "flow"), plan.flows.len())
        }
    }
}

fn network(plan: &PlanRecord) -> String {
    let gateways: Vec<String> =
        plan.nodes.iter().filter(|it| it.gateway).map(|it| it.id.clone()).collect();
    let pairs: BTreeSet<_> =
        plan.links.iter().map(|it| ((&it.from).min(&it.to), (&it.from).max(&it.to))).collect();
    let hops = plan.flows.iter().map(|flow| flow.path.len().saturating_sub(1)).max().unwrap_or(0);
    let named =
        if gateways.is_empty() { String::new() } else { format!(" ({})", some_of(&gateways)) };
    format!(
        "{}, {}{named}, {}, at most {} on a path",
        counted(plan.nodes.len(), "node"),
        counted(gateways.len(), "gateway"),
        counted(pairs.len(), "link"),
        counted(hops, "hop")
    )
}

/// The count of each kind, by its name or else by what it is.
fn radios(plan: &PlanRecord) -> String {
    let antennas = || plan.radios.iter().map(|radio| &radio.antenna);
    let make = |it: &AntennaRecord| {
        (it.gain_dbi, it.beamwidth_deg, it.pattern.clone(), it.radio, it.width_mhz)
    };
    let (mut makes, mut mixed) = (BTreeMap::new(), BTreeSet::new());
    for (stem, make) in
        antennas().filter_map(|it| Some((without_number(it.name.as_ref()?), make(it))))
    {
        mixed.extend((*makes.entry(stem).or_insert_with(|| make.clone()) != make).then_some(stem));
    }
    let mut counts: BTreeMap<String, usize> = BTreeMap::new();
    for antenna in antennas() {
        let kind = match (&antenna.name, antenna.beamwidth_deg) {
            (Some(name), _) if mixed.contains(without_number(name)) => name.clone(),
            (Some(name), _) => without_number(name).to_owned(),
            (None, Some(width)) => format!("{} dBi, {width}\u{b0} wide", antenna.gain_dbi),
            (None, None)
                if antenna.is_round() && antenna.gain_dbi == plan.radio.antenna_gain_dbi =>
            {
                "plain".to_owned()
            }
            (None, None) => format!("{} dBi", antenna.gain_dbi),
        };
        *counts.entry(kind).or_default() += 1;
    }
    let mut kinds: Vec<(String, usize)> = counts.into_iter().collect();
    kinds.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    let mut words: Vec<String> =
        kinds.iter().take(SOME).map(|(kind, count)| format!("{count} \u{d7} {kind}")).collect();
    words.extend((kinds.len() > SOME).then(|| format!("and {} more kinds", kinds.len() - SOME)));
    let sites: BTreeSet<&String> = plan.radios.iter().map(|radio| &radio.antenna.node).collect();
    format!("{} at {}: {}", plan.radios.len(), counted(sites.len(), "site"), words.join(", "))
}

fn channels(plan: &PlanRecord) -> String {
    let used: BTreeSet<u32> =
        plan.radios.iter().filter_map(|radio| radio.antenna.channel).collect();
    let numbers = used.iter().map(u32::to_string).collect::<Vec<_>>().join(", ");
    let are_named = plan.hardware.as_ref().is_none_or(|hardware| {
        let mut antennas = hardware.antennas.iter().map(|stock| &stock.antenna);
        !hardware.channel_list.is_empty()
            || antennas.any(|it| it.channel.is_some() || it.frequency_mhz.is_some())
    });
    match (are_named, used.len()) {
        (true, _) => numbers,
        (false, 1) => {
            format!("{numbers}, which stands for any one; --channel-list gives the real numbers")
        }
        (false, count) => format!(
            "{numbers}, which stand for any {count} that do not overlap; --channel-list gives the real numbers"
        ),
    }
}

fn limit(plan: &PlanRecord, result: &ScheduleRecord) -> Option<String> {
    let labels = plan.labels();
    let peers: Vec<usize> = plan.peers().iter().map(Vec::len).collect();
    let radios = |link: &PlanLinkRecord| [link.from_radio, link.to_radio].into_iter().flatten();
    let name = |link: &PlanLinkRecord| {
        let hub =
            radios(link).map(|radio| radio as usize).rev().max_by_key(|&radio| peers.get(radio));
        match hub.filter(|&hub| plan.is_polled() && hub < labels.len()) {
            Some(hub) if peers[hub] > 1 => {
                format!("{} ({})", plan.radios[hub].antenna.node, labels[hub])
            }
            _ => format!("{} -> {}", link.from, link.to),
        }
    };
    let uplinks = result.uplink_uses().into_iter().filter(|uplink| uplink.utilisation() > 0.97);
    let mut names: Vec<String> =
        uplinks.map(|uplink| format!("the uplink of {}", uplink.node)).collect();
    let mut seen = BTreeSet::new();
    names.extend(plan.links.iter().filter(|link| link.limits).map(name));
    names.retain(|name| seen.insert(name.clone()));
    let lead = if plan.is_polled() { "full" } else { "at a higher load, flows starve first at" };
    (!names.is_empty())
        .then(|| format!("{lead}{} {}", if plan.is_polled() { ":" } else { "" }, some_of(&names)))
}

/// `sector 1` and `sector 2` are of one kind, if they are alike.
fn without_number(name: &str) -> &str {
    let numbered =
        name.rsplit_once(' ').filter(|(_, last)| last.parse::<u8>().is_ok_and(|it| it < 20));
    numbered.map_or(name, |(kind, _)| kind)
}
