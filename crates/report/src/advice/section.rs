//! Advice as a section of the page.

use std::collections::BTreeSet;

use airtime_radio::Decibels;
use maud::{Markup, html};

use super::findings::{
    Advice, BusiestRadio, Change, FasterLink, FullWire, Gain, MOST_NAMED, NEGLIGIBLE, NearMiss,
    Remedy,
};
use crate::names::{link, node};
use crate::numbered::Numbered;
use crate::wording::{counted, percent};

/// Beyond this gap, the reader is told that the prices may not describe the schedule.
const WIDE_GAP: f64 = 0.05;

/// Unreachable routers come first, and then the remedies.
pub(crate) fn section(numbered: &Numbered, advice: &Advice) -> Markup {
    let gap = numbered.result.gap();
    html! {
        h2 { "What would help most" } "\n"
        p { (bottleneck(numbered, advice)) (sources(numbered, advice)) } "\n"
        ul #advice {
            "\n"
            @if !numbered.result.unreachable.is_empty() {
                li { (unreachable(numbered, &advice.near_misses)) } "\n"
            }
            @for each in &advice.remedies {
                li { (remedy(numbered, each)) } "\n"
            }
        } "\n"
        p.note {
            "These are estimates from the prices, with routes and interference as they are. The gain is less if "
            "another bottleneck takes over, so try a change by solving again."
            @if gap > WIDE_GAP {
                " The prices belong to the bound, which is " (percent(gap))
                " above this schedule, so here they are a rough guide."
            }
        } "\n"
    }
}

fn bottleneck(numbered: &Numbered, advice: &Advice) -> Markup {
    let priced = advice.shares.iter().filter(|share| **share > 0.0).count();
    let loaded = numbered.loads.iter().filter(|load| **load > 0.0).count();
    let uplinks = numbered.uplinks.iter().filter(|uplink| uplink.price * uplink.load_mbps > 0.0);
    let uplinks = uplinks.map(|uplink| uplink.node).collect::<BTreeSet<_>>().len();
    html! {
        "The bottleneck is "
        @if uplinks > 0 { (counted(uplinks, "uplink")) " and " }
        (priced) " of the " (counted(loaded, "link"))
        " in use: those that have a price in the proof of the bound."
    }
}

/// Which gateways the bottleneck's load comes from, if there is a choice.
fn sources(numbered: &Numbered, Advice { gateways, .. }: &Advice) -> Markup {
    let all = numbered.result.nodes.iter().filter(|node| node.gateway).count();
    html! {
        @if all >= 2 && !gateways.is_empty() {
            " Its load, weighed by price, comes "
            @for (place, gateway) in gateways.iter().take(MOST_NAMED).enumerate() {
                @if place > 0 { ", " }
                (percent(gateway.share)) " from " (node(numbered, gateway.node))
                " (" (counted(gateway.routers, "router")) ")"
            }
            @if gateways.len() > MOST_NAMED { ", the rest from " (gateways.len() - MOST_NAMED) " more" }
            "."
            @if all > gateways.len() {
                " The traffic of " (counted(all - gateways.len(), "other gateway")) " does not cross it."
            }
        }
    }
}

fn unreachable(numbered: &Numbered, near_misses: &[NearMiss]) -> Markup {
    let result = numbered.result;
    let count = result.unreachable.len();
    html! {
        @if numbered.terms.has_given_routes() {
            b { "Give a route to the " (counted(count, "unserved router")) ": " }
            @for (place, id) in result.unreachable.iter().take(MOST_NAMED).enumerate() {
                @if place > 0 { ", " }
                (node(numbered, numbered.node(id)))
            }
            @if count > MOST_NAMED { " and " (count - MOST_NAMED) " more" }
            ". "
        } @else {
            b { "Reach the " (counted(count, "router")) " left out." }
            " That takes " @if numbered.terms.lists_links { "another row in the table of links, " }
            @if result.graph.is_none() { "a stronger signal, " }
            "a relay or another gateway. "
        }
        "More routers then share the network, so each may get less."
        ul {
            @for miss in near_misses {
                li {
                    (node(numbered, miss.router)) " is " (decibels(miss.shortfall))
                    " short of a link with " (node(numbered, miss.served)) "."
                }
            }
        }
    }
}

fn remedy(numbered: &Numbered, Remedy { change, gain }: &Remedy) -> Markup {
    let is_graph = numbered.result.graph.is_some();
    match change {
        Change::FasterLinks(_) if gain.rise < NEGLIGIBLE => html! {
            b { "Faster links" } " in the bottleneck would gain next to nothing alone."
            (limit(numbered, gain))
        },
        Change::FasterLinks(links) => html! {
            b { "Faster links." } @if is_graph { " Twice the rate" } @else { " One step up in rate" }
            @if links.len() > 1 { " for all of these" } @if !is_graph { ", as from better antennas," }
            " would raise the bound by about " (percent(gain.rise)) "."
            (limit(numbered, gain))
            ul { @for link in links { li { (faster_link(numbered, link)) } } }
        },
        Change::FasterRadios => html! {
            b { "Faster radios." } " Every wireless link of the bottleneck is already at its radios' top rate."
        },
        // It promises no rise, as a change so large usually brings another bottleneck to light.
        Change::Gateway(site) => html! {
            b { "Another gateway." } " One at " (node(numbered, site.node)) ", which the traffic of "
            (counted(site.routers, "router")) " passes, would take about " (percent(site.share))
            " of the load off the bottleneck." (limit(numbered, gain))
            @if gain.limited_by.is_some() || gain.fills_a_wire { " On these routes it allows +" (percent(gain.rise)) "." }
            @if !numbered.terms.has_given_routes() {
                " " code { "--add-gateways 1" } " searches for the best site, and measures its gain."
            }
        },
        Change::Radio(busiest) => html! {
            b { "Another radio." } " " (how_busy(numbered, busiest))
            ", so more channels alone would add little. It takes a second radio there, on another channel."
        },
        Change::Channel { busiest, is_ceiling } => html! {
            b { "Another channel." } " " (how_busy(numbered, busiest))
            ", so no radio is full: links spend the rest waiting for each other."
            @if *is_ceiling {
                " On these routes, one more channel could raise the bound by " (percent(gain.rise)) " at most."
            }
        },
        // Only the radios' own time caps the gain, and interference may take over long before.
        Change::Capacity(wires) => html! {
            b { "More capacity" } " where a wire or an uplink is full."
            ul { @for wire in wires { li { (full_wire(numbered, wire)) } } }
        },
    }
}

fn full_wire(numbered: &Numbered, wire: &FullWire) -> Markup {
    html! {
        @match wire.link {
            Some(place) => { "The wire " (link(numbered, place)) }
            None => { "The uplink of " (node(numbered, wire.node)) }
        }
        ", at " (wire.capacity.0) " Mbps, is " (percent(wire.share)) " of the bottleneck."
    }
}

fn faster_link(numbered: &Numbered, faster: &FasterLink) -> Markup {
    html! {
        (link(numbered, faster.link))
        " from " (numbered.result.links[faster.link].rate_mbps) " to " (faster.rate.0) " Mbps"
        @if let Some(shortfall) = faster.shortfall { ", which takes " (decibels(shortfall)) " more signal" }
        ": about +" (percent(faster.gain.rise)) "."
    }
}

fn limit(numbered: &Numbered, gain: &Gain) -> Markup {
    html! {
        @if let Some(full) = gain.limited_by { " A radio at " (node(numbered, full)) " would then be the limit." }
        @if gain.fills_a_wire { " A wire or an uplink would then be the limit." }
    }
}

fn how_busy(numbered: &Numbered, radio: &BusiestRadio) -> Markup {
    let name = |place: u32| numbered.result.antennas.as_ref()?.get(place as usize)?.name.as_ref();
    html! {
        "The busiest "
        @match radio.antenna.map(|place| (place, name(place))) {
            Some((_, Some(name))) => { "radio, " (name) }
            Some((place, None)) => { "antenna, number " (place) }
            None => { "radio," }
        }
        " at " (node(numbered, radio.node)) ", needs " (percent(radio.busy)) " of the time"
    }
}

/// Rounded up, as a signal must exceed what a rate needs.
fn decibels(shortfall: Decibels) -> String {
    format!("{:.1} dB", (10.0 * shortfall.0 + 1.0 + 1e-6).floor() / 10.0)
}
