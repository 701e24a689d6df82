//! What the page's scripts draw from.

use std::collections::HashSet;

use airtime_records::AntennaRecord;
use airtime_urban::Building;
use serde_json::{Value, json};

use crate::Surroundings;
use crate::layout::by_routes;
use crate::numbered::Numbered;
use crate::relief::{height_grid, profiles};
use crate::wording::choices;

pub(crate) fn page_data(numbered: &Numbered, surroundings: &Surroundings, shares: &[f64]) -> Value {
    let result = numbered.result;
    let known: Option<Vec<[f64; 2]>> =
        result.nodes.iter().map(|node| Some([node.x_m?, node.y_m?])).collect();
    let has_positions = known.is_some();
    let positions = known.unwrap_or_else(|| by_routes(result.nodes.len(), &numbered.paths));
    let ground = surroundings.ground.filter(|_| has_positions);
    let antenna = |antenna: &AntennaRecord| {
        json!({
            "node": numbered.node(&antenna.node), "azimuth": antenna.azimuth_deg,
            "beamwidth": antenna.beamwidth_deg, "pattern": antenna.pattern, "channel": antenna.channel,
        })
    };
    let patterns = result.patterns.iter().map(|(name, cuts)| (name, json!(cuts.horizontal)));
    let slots = result.slots.iter().map(|slot| {
        let mut own = json!(slot);
        own["share"] = short(slot.share).into();
        own
    });
    json!({
        "hasPositions": has_positions,
        "wavelength": result.radio.wavelength_m,
        "earthRadius": airtime_terrain::EFFECTIVE_EARTH_RADIUS.0,
        "nodes": nodes(numbered, &positions),
        "links": links(numbered, surroundings, shares),
        "paths": numbered.paths,
        "slots": slots.collect::<Value>(),
        "antennas": result.antennas.iter().flatten().map(antenna).collect::<Value>(),
        "patterns": patterns.collect::<Value>(),
        "buildings": surroundings.buildings.iter().map(building).collect::<Value>(),
        "relief": ground.and_then(|ground| height_grid(ground, &positions)),
        "profiles": ground.map(|ground| profiles(ground, numbered)),
    })
}

fn nodes(numbered: &Numbered, positions: &[[f64; 2]]) -> Value {
    let result = numbered.result;
    let unreachable: HashSet<&String> = result.unreachable.iter().collect();
    let added = result.placement.iter().flat_map(|placement| &placement.added);
    let added: HashSet<&String> = added.map(|gateway| &gateway.id).collect();
    let nodes = result.nodes.iter().zip(positions).map(|(node, at)| {
        let [x, y] = at.map(to_centimeters);
        let mut own = json!({"id": node.id, "x": x, "y": y, "z": node.z_m.map(to_centimeters)});
        let marks = [
            ("gateway", node.gateway),
            ("added", added.contains(&node.id)),
            ("unreachable", unreachable.contains(&node.id)),
        ];
        for (mark, _) in marks.into_iter().filter(|(_, holds)| *holds) {
            own[mark] = true.into();
        }
        own
    });
    nodes.collect()
}

fn links(numbered: &Numbered, surroundings: &Surroundings, shares: &[f64]) -> Value {
    let result = numbered.result;
    let airtimes = result.link_airtimes();
    let links = result.link_sends().into_iter().enumerate().map(|(link, sends)| {
        let [from, to] = numbered.ends[link];
        let mut own = json!({
            "from": from, "to": to, "rate": result.links[link].rate_mbps,
            "load": short(numbered.loads[link]), "airtime": short(airtimes[link]),
            "price": short(result.links[link].price), "share": short(shares[link]),
            "signal": surroundings.signal(from, to).map(|signal| short(signal.0)),
        });
        if !sends.is_empty() {
            own["choices"] = json!(choices(&sends));
        }
        own
    });
    links.collect()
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
