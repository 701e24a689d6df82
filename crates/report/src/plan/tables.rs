//! The lists on a plan's page: the radios to put up, who is not served, and what to change.

use airtime_records::{AntennaRecord, PlanRecord};
use maud::{Markup, html};

use super::changes::{change_counts, change_in_words, degrees};
use crate::names::node;
use crate::numbered::Numbered;
use crate::wording::percent;

/// A list on the page has no more rows than this.
const MOST_ROWS: usize = 3000;
/// A radio's row names so many of its peers.
const MOST_PEERS: usize = 60;

pub(super) fn radios(plan: &PlanRecord, numbered: &Numbered) -> Markup {
    let mut busy = vec![0.0_f64; plan.radios.len()];
    for link in &plan.links {
        for radio in [link.from_radio, link.to_radio].into_iter().flatten() {
            busy.get_mut(radio as usize).into_iter().for_each(|busy| *busy = busy.max(link.busy));
        }
    }
    let has_aims = plan.radios.iter().any(|radio| !radio.antenna.is_round());
    let rows = plan
        .radios
        .iter()
        .map(|radio| &radio.antenna)
        .zip(plan.labels())
        .zip(plan.peers())
        .zip(busy);
    let angle = |antenna: &AntennaRecord, angle: f64| {
        if antenna.is_round() { String::new() } else { degrees(angle) }
    };
    html! {
        h2 { "Radios to put up" } "\n"
        p.note {
            @if has_aims { "Azimuths are clockwise from true north, and a positive tilt points down. " }
            @if plan.is_polled() { "Busy is the share of its cell's time that is taken." } @else { "Busy is the share of the time for which its links find the air taken." }
            (shown(plan.radios.len(), "radios.csv"))
        } "\n"
        div.scrolls { table #radios {
            thead { tr {
                th.text { "Site" } th.text { "Radio" } th { "Channel" }
                @if has_aims { th { "Azimuth" } th { "Tilt" } }
                th { "Busy" } th.text { "Linked with" }
            } }
            tbody { @for (((antenna, label), peers), busy) in rows.take(MOST_ROWS) {
                tr {
                    td { (node(numbered, numbered.node(&antenna.node))) } td.text { (label) }
                    td { @if let Some(channel) = antenna.channel { (channel) } }
                    @if has_aims { td { (angle(antenna, antenna.azimuth_deg)) } td { (angle(antenna, antenna.tilt_deg)) } }
                    td { (percent(busy)) }
                    td.text {
                        @for &peer in peers.iter().take(MOST_PEERS) { (node(numbered, numbered.node(peer))) " " }
                        @if peers.len() > MOST_PEERS { "\u{2026}" }
                    }
                } "\n"
            } }
        } } "\n"
    }
}

pub(super) fn unserved(plan: &PlanRecord, numbered: &Numbered) -> Markup {
    html! {
        @if !plan.unserved.is_empty() {
            h2 { "Not served" } "\n"
            ul #unserved { @for router in plan.unserved.iter().take(MOST_ROWS) {
                li { (node(numbered, numbered.node(&router.id))) " " (router.reason) "." } "\n"
            } } "\n"
            p.note { (shown(plan.unserved.len(), "plan.json")) }
        }
    }
}

pub(super) fn changes(plan: &PlanRecord, numbered: &Numbered) -> Markup {
    html! {
        @if let Some(changes) = &plan.changes {
            h2 { "Changes" } "\n"
            p.sentence { (change_counts(changes)) "." (shown(changes.len(), "plan.json")) } "\n"
            ol #changes { @for change in changes.iter().take(MOST_ROWS) {
                li { (node(numbered, numbered.node(&change.node))) ": " (change_in_words(change)) "." } "\n"
            } } "\n"
        }
    }
}

fn shown(count: usize, file: &str) -> String {
    match count > MOST_ROWS {
        true => format!(" The first {MOST_ROWS} of {count} are shown, and {file} has them all."),
        false => String::new(),
    }
}
