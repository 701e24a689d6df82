//! Results for other programs: spreadsheets and maps.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use serde_json::{Value, json};

use crate::median::median_point;
use crate::{
    NodeRecord, OutputError, Projection, ScheduleRecord, SendRecord, SlotRecord, write_atomically,
};

const SLOT_COLUMNS: [&str; 12] = [
    "slot",
    "start",
    "share",
    "from",
    "to",
    "rate_mbps",
    "backoff_db",
    "channel",
    "from_antenna",
    "to_antenna",
    "from_radio",
    "to_radio",
];
/// How many of those a result with no sends has, and one whose radios have no names.
const PLAIN_COLUMNS: usize = 6;
const UNNAMED_COLUMNS: usize = 10;

/// Writes one row for each link of each slot: `slot,start,share,from,to,rate_mbps`. The slots are
/// the result's own, or those of a frame made from it. If it has sends the rate is the transmission's
/// own, and `backoff_db,channel,from_antenna,to_antenna` follow; if radios have names, `from_radio,to_radio` too.
///
/// An id that a spreadsheet would take for a formula gets an apostrophe in front.
///
/// # Errors
/// If the file cannot be written, or a slot has a link that the result lacks.
pub fn write_slots(
    path: &Path,
    result: &ScheduleRecord,
    slots: &[SlotRecord],
) -> Result<(), OutputError> {
    write_atomically(path, |file| {
        let mut csv = csv::Writer::from_writer(file);
        let mut start = 0.0f64;
        let has_sends = result.has_sends();
        let has_names = result.names_radios();
        csv.write_record(match (has_sends, has_names) {
            (false, _) => &SLOT_COLUMNS[..PLAIN_COLUMNS],
            (true, false) => &SLOT_COLUMNS[..UNNAMED_COLUMNS],
            (true, true) => &SLOT_COLUMNS,
        })?;
        let names = |send: &SendRecord| {
            let ends = [send.from_antenna, send.to_antenna].into_iter().filter(|_| has_names);
            ends.map(|end| end.map(|place| as_text(&result.radio_name(place)))).collect::<Vec<_>>()
        };
        for (number, slot) in slots.iter().enumerate() {
            for (place, &link) in slot.links.iter().enumerate() {
                let unknown = || std::io::Error::other(format!("there is no link {link}"));
                let link = result.links.get(link as usize).ok_or_else(unknown)?;
                let start = (start * 1e12).round() / 1e12;
                let cell = (number, start, slot.share, as_text(&link.from), as_text(&link.to));
                match slot.sends.get(place).filter(|_| has_sends) {
                    Some(send) => csv.serialize((
                        cell,
                        send.rate_mbps,
                        send.backoff_db,
                        send.channel,
                        send.from_antenna,
                        send.to_antenna,
                        names(send),
                    ))?,
                    None => csv.serialize((cell, link.rate_mbps))?,
                }
            }
            start += slot.share;
        }
        csv.flush()
    })
}

/// Writes nodes as points and links as lines. Nodes that came in metres are placed round 0°N 0°E,
/// and nodes with no position have no geometry. A line that crosses the antimeridian is cut there.
///
/// # Errors
/// If the file cannot be written.
pub fn write_geojson(path: &Path, result: &ScheduleRecord) -> Result<(), OutputError> {
    let places = places_in_degrees(result);
    let unreachable: HashSet<&String> = result.unreachable.iter().collect();
    let feature = |geometry: Option<Value>, properties: Value| json!({"type": "Feature", "geometry": geometry, "properties": properties});
    let nodes = result.nodes.iter().map(|node| {
        let properties = json!({
            "id": node.id, "gateway": node.gateway, "z_m": node.z_m,
            "unreachable": unreachable.contains(&node.id),
        });
        feature(
            places.get(&*node.id).map(|at| json!({"type": "Point", "coordinates": at})),
            properties,
        )
    });
    let usage = result.link_loads().into_iter().zip(result.link_airtimes());
    let links = result.links.iter().zip(usage).zip(result.link_utilisations());
    let has_names = result.names_radios();
    let way_to_send = |(send, airtime): (SendRecord, f64)| {
        let mut properties = json!(send);
        properties["airtime"] = airtime.into();
        for (key, end) in [("from_radio", send.from_antenna), ("to_radio", send.to_antenna)] {
            if let Some(place) = end.filter(|_| has_names) {
                properties[key] = result.radio_name(place).into();
            }
        }
        properties
    };
    let links = links.zip(result.link_sends()).map(|(((link, (load, airtime)), utilisation), sends)| {
        let ends = places.get(&*link.from).zip(places.get(&*link.to));
        let mut properties = json!({
            "from": link.from, "to": link.to, "rate_mbps": link.limit_mbps(), "wired": link.wired,
            "load_mbps": load, "utilisation": utilisation, "airtime": airtime, "price": link.price,
        });
        if result.has_sends() {
            properties["sends"] = sends.into_iter().map(way_to_send).collect();
        }
        feature(ends.map(|(&from, &to)| line(from, to)), properties)
    });
    // One at a time, as all of them together would take ten times the size of the file.
    write_atomically(path, |file| {
        write!(file, r#"{{"features":["#)?;
        for (place, feature) in nodes.chain(links).enumerate() {
            let comma = if place == 0 { "" } else { "," };
            write!(file, "{comma}{}", serde_json::to_string(&feature)?)?;
        }
        writeln!(file, r#"],"type":"FeatureCollection"}}"#)
    })
}

/// By id, the longitude and latitude of each node that has a position.
pub(crate) fn places_in_degrees(result: &ScheduleRecord) -> HashMap<&str, [f64; 2]> {
    let meters = |node: &NodeRecord| Some([node.x_m?, node.y_m?]);
    let (projection, [middle_x, middle_y]) = match result.origin {
        Some(origin) => (origin, [0.0; 2]),
        None => {
            let middle = median_point(result.nodes.iter().filter_map(meters));
            (Projection::new(0.0, 0.0), middle.unwrap_or_default())
        }
    };
    let degrees = |node: &NodeRecord| {
        let [x, y] = meters(node)?;
        let (lat, lon) = projection.to_degrees(x - middle_x, y - middle_y)?;
        Some([lon, lat].map(rounded))
    };
    result.nodes.iter().filter_map(|node| Some((&*node.id, degrees(node)?))).collect()
}

/// The short way between two places, in two parts if it crosses 180° (RFC 7946, section 3.1.9).
fn line([from_lon, from_lat]: [f64; 2], [to_lon, to_lat]: [f64; 2]) -> Value {
    let whole = |from_lon: f64, to_lon: f64| json!({"type": "LineString", "coordinates": [[from_lon, from_lat], [to_lon, to_lat]]});
    if (to_lon - from_lon).abs() <= 180.0 {
        return whole(from_lon, to_lon);
    }
    let edge = 180f64.copysign(from_lon);
    let before = 180.0 - from_lon.abs();
    let after = 180.0 - to_lon.abs();
    // An end on the antimeridian belongs to either side.
    if before == 0.0 {
        return whole(-edge, to_lon);
    }
    if after == 0.0 {
        return whole(from_lon, edge);
    }
    let lat = rounded(from_lat + (to_lat - from_lat) * before / (before + after));
    let parts = [[[from_lon, from_lat], [edge, lat]], [[-edge, lat], [to_lon, to_lat]]];
    json!({"type": "MultiLineString", "coordinates": parts})
}

/// To about a millimetre.
pub(crate) fn rounded(degrees: f64) -> f64 {
    (degrees * 1e8).round() / 1e8
}

/// So that a spreadsheet takes it for no formula.
pub(crate) fn as_text(id: &str) -> String {
    let is_formula = id.starts_with(['=', '+', '-', '@', '\t', '\r']);
    if is_formula { format!("'{id}") } else { id.to_owned() }
}
