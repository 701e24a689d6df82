//! A result as KML 2.2, for Google Earth and QGIS.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::io::{self, Write};
use std::path::Path;

use airtime_records::CHANNEL_COLORS;

use crate::export::places_in_degrees;
use crate::kml_sectors::rings;
use crate::{
    AntennaRecord, NodeRecord, OutputError, PlanRecord, ScheduleRecord, SendRecord,
    write_atomically,
};

/// The styles and the types of the data. Colours are alpha, blue, green and red, and those of the report.
const HEAD: &str = include_str!("kml_export_head.xml");

/// Writes nodes as points, links as lines and antennas as wedges, at their heights above the ground, in folders of
/// gateways, routers, unreachable routers, bottleneck links, other links, wires and radios. An empty folder is
/// left out.
///
/// A schema types the data, so an id such as `007` stays text. A character that XML cannot hold
/// becomes U+FFFD.
///
/// # Errors
/// If the nodes did not come in degrees, or the file cannot be written.
pub fn write_kml(path: &Path, result: &ScheduleRecord) -> Result<(), OutputError> {
    write(path, result, false)
}

/// As [`write_kml`], for a plan. Each radio and wireless link has its channel in its name, and the channel's colour.
///
/// # Errors
/// As [`write_kml`].
pub fn write_plan_kml(path: &Path, plan: &PlanRecord) -> Result<(), OutputError> {
    write(path, &plan.as_result(), true)
}

fn write(path: &Path, result: &ScheduleRecord, is_plan: bool) -> Result<(), OutputError> {
    if result.origin.is_none() {
        let cause = io::Error::other("KML needs nodes with latitudes and longitudes");
        return Err(OutputError::new(path, cause));
    }
    let places = places_in_degrees(result);
    let spot = |node: &NodeRecord| {
        let [lon, lat] = places.get(&*node.id)?;
        Some(format!("{lon},{lat},{}", node.z_m.unwrap_or(0.0)))
    };
    let spots: Spots =
        result.nodes.iter().filter_map(|node| Some((&*node.id, spot(node)?))).collect();
    let mut placemarks = node_placemarks(result, &spots);
    placemarks.extend(link_placemarks(result, &spots, is_plan));
    placemarks.extend(radio_placemarks(result, is_plan));
    write_atomically(path, |file| {
        let head = if is_plan {
            HEAD.replace("Airtime schedule", "Airtime plan")
        } else {
            HEAD.to_owned()
        };
        file.write_all(head.as_bytes())?;
        let channels: BTreeSet<u32> = placemarks.iter().filter_map(|it| it.channel).collect();
        channels
            .into_iter()
            .zip(CHANNEL_COLORS.iter().cycle())
            .try_for_each(|(channel, color)| write_styles(file, channel, color))?;
        for folder in [GATEWAYS, ROUTERS, UNREACHABLE, BOTTLENECK, LINKS, WIRES, RADIOS] {
            write_folder(file, folder, &placemarks)?;
        }
        writeln!(file, "</Document>\n</kml>")
    })
}

/// By id, a node's longitude, latitude and height, as KML spells them.
type Spots<'a> = HashMap<&'a str, String>;

#[derive(Clone, Copy)]
struct Folder {
    name: &'static str,
    style: &'static str,
    schema: &'static str,
}

const GATEWAYS: Folder = Folder { name: "Gateways", style: "gateway", schema: "node" };
const ROUTERS: Folder = Folder { name: "Routers", style: "router", schema: "node" };
const UNREACHABLE: Folder = Folder { name: "Unreachable", style: "unreachable", schema: "node" };
const BOTTLENECK: Folder = Folder { name: "Bottleneck links", style: "bottleneck", schema: "link" };
const LINKS: Folder = Folder { name: "Links", style: "other-link", schema: "link" };
const WIRES: Folder = Folder { name: "Wires", style: "wire", schema: "link" };
const FULL_WIRES: Folder = Folder { style: "bottleneck-wire", ..WIRES };
const RADIOS: Folder = Folder { name: "Radios", style: "sector", schema: "radio" };

struct Placemark {
    folder: Folder,
    name: String,
    /// In a plan, it shows in the name and the colour.
    channel: Option<u32>,
    data: Vec<(&'static str, String)>,
    geometry: Option<String>,
}

fn node_placemarks(result: &ScheduleRecord, spots: &Spots) -> Vec<Placemark> {
    let unreachable: HashSet<&String> = result.unreachable.iter().collect();
    let placemark = |node: &NodeRecord| {
        let is_unreachable = unreachable.contains(&node.id);
        let folder = match (node.gateway, is_unreachable) {
            (true, _) => GATEWAYS,
            (false, false) => ROUTERS,
            (false, true) => UNREACHABLE,
        };
        let mut data = vec![
            ("id", node.id.clone()),
            ("gateway", u8::from(node.gateway).to_string()),
            ("unreachable", u8::from(is_unreachable).to_string()),
        ];
        data.extend(node.z_m.map(|height| ("z_m", height.to_string())));
        let point = |spot| {
            format!("<Point><extrude>1</extrude>{}</Point>", above_ground(&coordinates(spot)))
        };
        let geometry = spots.get(&*node.id).map(String::as_str).map(point);
        Placemark { folder, name: node.id.clone(), channel: None, data, geometry }
    };
    result.nodes.iter().map(placemark).collect()
}

fn link_placemarks(result: &ScheduleRecord, spots: &Spots, is_plan: bool) -> Vec<Placemark> {
    let [loads, airtimes, utilisations] =
        [result.link_loads(), result.link_airtimes(), result.link_utilisations()];
    let placemarks =
        result.links.iter().zip(result.link_sends()).enumerate().map(|(place, (link, sends))| {
            let line = |(from, to)| {
                format!(
                    "<LineString>{}</LineString>",
                    above_ground(&coordinates(&format!("{from} {to}")))
                )
            };
            let radios = |end: fn(&SendRecord) -> Option<u32>| {
                let names =
                    sends.iter().filter_map(|(send, _)| Some(result.radio_name(end(send)?)));
                let names = Vec::from_iter(names.collect::<BTreeSet<_>>());
                (!names.is_empty()).then(|| names.join("/"))
            };
            let channel = sends.first().map(|(send, _)| send.channel);
            let data = known([
                ("from", Some(link.from.clone())),
                ("to", Some(link.to.clone())),
                ("rate_mbps", text(link.limit_mbps())),
                ("load_mbps", text(loads.get(place))),
                ("airtime", text(airtimes.get(place))),
                ("price", text(Some(link.price).filter(|_| !is_plan))),
                ("utilisation", text(utilisations.get(place))),
                ("wired", Some(u8::from(link.wired).to_string())),
                ("from_radio", radios(|send| send.from_antenna)),
                ("to_radio", radios(|send| send.to_antenna)),
                ("channel", text(channel.filter(|_| is_plan))),
            ]);
            let folder = match (link.wired, link.price > 0.0) {
                (false, false) => LINKS,
                (false, true) => BOTTLENECK,
                (true, false) => WIRES,
                (true, true) => FULL_WIRES,
            };
            let geometry = spots.get(&*link.from).zip(spots.get(&*link.to)).map(line);
            Placemark {
                folder,
                name: format!("{} \u{2192} {}", link.from, link.to),
                channel: channel.filter(|_| is_plan),
                data,
                geometry,
            }
        });
    placemarks.collect()
}

fn radio_placemarks(result: &ScheduleRecord, is_plan: bool) -> Vec<Placemark> {
    let polygon = |ring: String| {
        let boundary = format!(
            "<outerBoundaryIs><LinearRing>{}</LinearRing></outerBoundaryIs>",
            coordinates(&ring)
        );
        format!("<Polygon>{}</Polygon>", above_ground(&boundary))
    };
    let placemark =
        |((antenna, place), (radio, ring)): ((&AntennaRecord, u32), (String, Option<String>))| {
            let name = result.radio_name(place);
            let own = antenna.radio.and_then(|own| result.antenna_radios.get(own as usize));
            let data = known([
                ("node", Some(antenna.node.clone())),
                ("name", Some(name.clone())),
                ("radio", Some(radio)),
                ("channel", text(antenna.channel)),
                ("frequency_mhz", text(antenna.frequency_mhz)),
                ("width_mhz", text(antenna.width_mhz.or(own.unwrap_or(&result.radio).width_mhz))),
                ("azimuth_deg", Some(antenna.azimuth_deg.to_string())),
                ("beamwidth_deg", text(antenna.beamwidth_deg)),
                ("gain_dbi", Some(antenna.gain_dbi.to_string())),
                ("aim", antenna.aim.clone()),
            ]);
            Placemark {
                folder: RADIOS,
                name: format!("{}: {name}", antenna.node),
                channel: antenna.channel.filter(|_| is_plan),
                data,
                geometry: ring.map(polygon),
            }
        };
    let antennas = result.antennas.iter().flatten().zip(0..);
    antennas.zip(result.radio_labels().into_iter().zip(rings(result))).map(placemark).collect()
}

/// The fields that have a value.
fn known(
    fields: impl IntoIterator<Item = (&'static str, Option<String>)>,
) -> Vec<(&'static str, String)> {
    fields.into_iter().filter_map(|(field, value)| Some((field, value?))).collect()
}

fn text(number: Option<impl ToString>) -> Option<String> {
    number.as_ref().map(ToString::to_string)
}

fn above_ground(shape: &str) -> String {
    format!("<altitudeMode>relativeToGround</altitudeMode>{shape}")
}

fn coordinates(spots: &str) -> String {
    format!("<coordinates>{spots}</coordinates>")
}

/// Those of radios, links and bottleneck links, on one channel.
fn write_styles(file: &mut dyn Write, channel: u32, color: &str) -> io::Result<()> {
    let [red, green, blue] = [1, 3, 5].map(|start| &color[start..start + 2]);
    for (Folder { style, .. }, width) in [(RADIOS, 1), (LINKS, 2), (BOTTLENECK, 5)] {
        writeln!(
            file,
            "<Style id=\"{style}-{channel}\"><LineStyle><color>ff{blue}{green}{red}</color><width>{width}</width></LineStyle>\
             <PolyStyle><color>59{blue}{green}{red}</color></PolyStyle></Style>"
        )?;
    }
    Ok(())
}

fn write_folder(file: &mut dyn Write, folder: Folder, all: &[Placemark]) -> io::Result<()> {
    let mut own = all.iter().filter(|placemark| placemark.folder.name == folder.name).peekable();
    if own.peek().is_none() {
        return Ok(());
    }
    writeln!(file, "<Folder><name>{}</name>", folder.name)?;
    for Placemark { folder: Folder { style, schema, .. }, name, channel, data, geometry } in own {
        let [words, suffix] = [", channel ", "-"]
            .map(|lead| channel.map(|it| format!("{lead}{it}")).unwrap_or_default());
        write!(
            file,
            "<Placemark><name>{}{words}</name><styleUrl>#{style}{suffix}</styleUrl>",
            escaped(name)
        )?;
        write!(file, "<ExtendedData><SchemaData schemaUrl=\"#{schema}\">")?;
        for (field, value) in data {
            write!(file, "<SimpleData name=\"{field}\">{}</SimpleData>", escaped(value))?;
        }
        let geometry = geometry.as_deref().unwrap_or_default();
        writeln!(file, "</SchemaData></ExtendedData>{geometry}</Placemark>")?;
    }
    writeln!(file, "</Folder>")
}

fn escaped(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for letter in text.chars() {
        match letter {
            '&' => safe.push_str("&amp;"),
            '<' => safe.push_str("&lt;"),
            '>' => safe.push_str("&gt;"),
            // A parser would turn it into a line feed.
            '\r' => safe.push_str("&#13;"),
            '\t' | '\n' => safe.push(letter),
            ..' ' | '\u{fffe}' | '\u{ffff}' => safe.push(char::REPLACEMENT_CHARACTER),
            _ => safe.push(letter),
        }
    }
    safe
}
