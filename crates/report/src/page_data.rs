//! What the page's scripts draw from, as `assets/page.d.ts` states it. The long lists are typed, since a
//! tree of JSON values for 20,000 nodes takes most of a gigabyte.

use std::collections::HashSet;
use std::ops::Not;

use airtime_radio::Meters;
use airtime_records::{AntennaRecord, CHANNEL_COLORS, PlanRecord, SendRecord};
use airtime_urban::Building;
use serde::Serialize;
use serde_json::{Value, json};

use crate::layout::by_routes;
use crate::numbered::Numbered;
use crate::relief::{height_grid, profiles};
use crate::surroundings::Surroundings;
use crate::wording::choices;

/// As JSON that may stand in a `script` element. If the result is the view of a `plan`, it has no slots.
pub(crate) fn page_data(
    numbered: &Numbered,
    surroundings: &Surroundings,
    shares: &[f64],
    plan: Option<&PlanRecord>,
) -> String {
    let result = numbered.result;
    let known: Option<Vec<[f64; 2]>> =
        result.nodes.iter().map(|node| Some([node.x_m?, node.y_m?])).collect();
    let has_positions = known.is_some();
    let positions = known.unwrap_or_else(|| by_routes(result.nodes.len(), &numbered.paths));
    let ground = surroundings.ground.filter(|_| has_positions);
    let wavelengths = surroundings.wavelengths(&numbered.ends);
    let antenna = |((antenna, radio), place): ((&AntennaRecord, String), u32)| {
        json!({
            "name": result.radio_name(place), "radio": radio, "aim": antenna.aim,
            "node": numbered.node(&antenna.node), "azimuth": short(antenna.azimuth_deg),
            "beamwidth": antenna.beamwidth_deg, "pattern": antenna.pattern, "channel": antenna.channel,
        })
    };
    let patterns = result.patterns.iter().map(|(name, cuts)| (name, json!(cuts.horizontal)));
    let slots = result.slots.iter().filter(|_| plan.is_none());
    let slots =
        slots.map(|slot| Slot { links: &slot.links, sends: &slot.sends, share: short(slot.share) });
    let data = PageData {
        has_positions,
        is_plan: plan.is_some(),
        colors: &CHANNEL_COLORS,
        has_given_routes: numbered.terms.has_given_routes(),
        wavelength: result.radio.wavelength_m,
        earth_radius: airtime_terrain::EFFECTIVE_EARTH_RADIUS.0,
        nodes: nodes(numbered, &positions),
        links: planned(links(numbered, surroundings, shares, &wavelengths), plan),
        paths: &numbered.paths,
        slots: slots.collect(),
        antennas: result
            .antennas
            .iter()
            .flatten()
            .zip(result.radio_labels())
            .zip(0..)
            .map(antenna)
            .collect(),
        patterns: patterns.collect(),
        buildings: surroundings.buildings.iter().map(building).collect(),
        relief: ground.and_then(|ground| height_grid(ground, &positions)),
        profiles: ground.map(|ground| profiles(ground, numbered, &wavelengths)),
    };
    let json = serde_json::to_string(&data).expect("every key is a string");
    if json.contains('<') { json.replace('<', "\\u003c") } else { json }
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct PageData<'a> {
    has_positions: bool,
    is_plan: bool,
    colors: &'a [&'a str],
    has_given_routes: bool,
    wavelength: f64,
    earth_radius: f64,
    nodes: Vec<Node<'a>>,
    links: Vec<Link>,
    paths: &'a [Vec<usize>],
    slots: Vec<Slot<'a>>,
    antennas: Value,
    patterns: Value,
    buildings: Value,
    relief: Option<Value>,
    profiles: Option<Value>,
}

#[derive(Serialize)]
struct Node<'a> {
    #[serde(skip_serializing_if = "Not::not")]
    added: bool,
    #[serde(skip_serializing_if = "Not::not")]
    gateway: bool,
    id: &'a str,
    #[serde(skip_serializing_if = "Not::not")]
    unreachable: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    uplink: Option<Value>,
    x: f64,
    y: f64,
    z: Option<f64>,
}

#[derive(Serialize)]
struct Link {
    from: usize,
    to: usize,
    #[serde(skip_serializing_if = "Not::not")]
    wired: bool,
    rate: Option<f64>,
    load: f64,
    utilisation: f64,
    airtime: f64,
    fill: f64,
    price: f64,
    share: f64,
    signal: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    wavelength: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    choices: Option<[String; 4]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    planned: Option<Planned>,
}

#[derive(Serialize)]
struct Planned {
    channel: Option<u32>,
    sinr: Option<f64>,
    busy: f64,
}

#[derive(Serialize)]
struct Slot<'a> {
    share: f64,
    links: &'a [u32],
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    sends: &'a [SendRecord],
}

fn nodes<'a>(numbered: &Numbered<'a>, positions: &[[f64; 2]]) -> Vec<Node<'a>> {
    let result = numbered.result;
    let unreachable: HashSet<&String> = result.unreachable.iter().collect();
    let added = result.placement.iter().flat_map(|placement| &placement.added);
    let added: HashSet<&String> = added.map(|gateway| &gateway.id).collect();
    let uplink = |node: usize| {
        let [down, capacity, _] = numbered.figures(numbered.uplink(node, true)?);
        let [up, ..] = numbered.figures(numbered.uplink(node, false)?);
        Some(json!({"capacity": capacity, "down": short(down), "up": short(up)}))
    };
    let nodes =
        result.nodes.iter().zip(positions).enumerate().map(|(place, (node, &[x, y]))| Node {
            added: added.contains(&node.id),
            gateway: node.gateway,
            id: &node.id,
            unreachable: unreachable.contains(&node.id),
            uplink: uplink(place),
            x: to_centimeters(x),
            y: to_centimeters(y),
            z: node.z_m.map(to_centimeters),
        });
    nodes.collect()
}

fn links(
    numbered: &Numbered,
    surroundings: &Surroundings,
    shares: &[f64],
    wavelengths: &[Option<Meters>],
) -> Vec<Link> {
    let result = numbered.result;
    let airtimes = result.link_airtimes();
    let utilisations = result.link_utilisations();
    let links = numbered.sends.iter().enumerate().map(|(link, sends)| {
        let [from, to] = numbered.ends[link];
        let own = &result.links[link];
        let allowed = match sends.is_empty() {
            true => own.rate_mbps * airtimes[link],
            false => sends.iter().map(|(send, time)| send.rate_mbps * time).sum(),
        };
        Link {
            from,
            to,
            wired: own.wired,
            rate: own.limit_mbps(),
            load: short(numbered.loads[link]),
            utilisation: short(utilisations[link]),
            airtime: short(airtimes[link]),
            fill: short((numbered.loads[link] / allowed).min(1.0)),
            price: short(own.price),
            share: short(shares[link]),
            signal: surroundings.signal([from, to]).map(|signal| short(signal.0)),
            wavelength: wavelengths[link].map(|own| own.0),
            choices: (!sends.is_empty()).then(|| choices(result, sends)),
            planned: None,
        }
    });
    links.collect()
}

fn planned(mut links: Vec<Link>, plan: Option<&PlanRecord>) -> Vec<Link> {
    let Some(plan) = plan else { return links };
    for (link, own) in links.iter_mut().zip(&plan.links) {
        let (channel, sinr) = (plan.channel_of(own), own.sinr_db.map(short));
        link.planned = Some(Planned { channel, sinr, busy: short(own.busy) });
    }
    links
}

fn building(building: &Building) -> Value {
    let ring = |ring: &Vec<[f64; 2]>| {
        json!(ring.iter().map(|at| at.map(to_centimeters)).collect::<Vec<_>>())
    };
    json!({"rings": building.rings.iter().map(ring).collect::<Value>(), "base": short(building.base), "top": short(building.top)})
}

fn to_centimeters(meters: f64) -> f64 {
    (meters * 100.0).round() / 100.0
}

/// To five significant digits, which keeps the page small.
fn short(number: f64) -> f64 {
    format!("{number:.4e}").parse().unwrap_or(number)
}
