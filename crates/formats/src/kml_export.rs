//! A result as KML 2.2, for Google Earth and QGIS.

use std::collections::{HashMap, HashSet};
use std::io::{self, Write};
use std::path::Path;

use crate::export::places_in_degrees;
use crate::{NodeRecord, OutputError, ScheduleRecord, write_atomically};

/// The styles and the types of the data. Colours are alpha, blue, green and red, and those of the report.
const HEAD: &str = include_str!("kml_export_head.xml");

/// Writes nodes as points and links as lines, at their heights above the ground, in folders of
/// gateways, routers, unreachable routers, bottleneck links and other links. An empty folder is left out.
///
/// A schema types the data, so an id such as `007` stays text. A character that XML cannot hold
/// becomes U+FFFD.
///
/// # Errors
/// If the nodes did not come in degrees, or the file cannot be written.
pub fn write_kml(path: &Path, result: &ScheduleRecord) -> Result<(), OutputError> {
    if result.origin.is_none() {
        let cause = io::Error::other("KML needs nodes with latitudes and longitudes");
        return Err(OutputError { path: path.to_owned(), cause });
    }
    let places = places_in_degrees(result);
    let spot = |node: &NodeRecord| {
        let [lon, lat] = places.get(&*node.id)?;
        Some(format!("{lon},{lat},{}", node.z_m.unwrap_or(0.0)))
    };
    let spots: Spots =
        result.nodes.iter().filter_map(|node| Some((&*node.id, spot(node)?))).collect();
    let mut placemarks = node_placemarks(result, &spots);
    placemarks.extend(link_placemarks(result, &spots));
    write_atomically(path, |file| {
        file.write_all(HEAD.as_bytes())?;
        for folder in [GATEWAYS, ROUTERS, UNREACHABLE, BOTTLENECK, LINKS] {
            write_folder(file, folder, &placemarks)?;
        }
        writeln!(file, "</Document>\n</kml>")
    })
}

/// By id, a node's longitude, latitude and height, as KML spells them.
type Spots<'a> = HashMap<&'a str, String>;

#[derive(Clone, Copy, PartialEq)]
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

struct Placemark {
    folder: Folder,
    name: String,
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
        let point = |spot| format!("<Point><extrude>1</extrude>{}</Point>", above_ground(spot));
        let geometry = spots.get(&*node.id).map(String::as_str).map(point);
        Placemark { folder, name: node.id.clone(), data, geometry }
    };
    result.nodes.iter().map(placemark).collect()
}

fn link_placemarks(result: &ScheduleRecord, spots: &Spots) -> Vec<Placemark> {
    let usage = result.link_loads().into_iter().zip(result.link_airtimes());
    let placemarks = result.links.iter().zip(usage).map(|(link, (load, airtime))| {
        let line = |(from, to)| {
            format!("<LineString>{}</LineString>", above_ground(&format!("{from} {to}")))
        };
        Placemark {
            folder: if link.price > 0.0 { BOTTLENECK } else { LINKS },
            name: format!("{} \u{2192} {}", link.from, link.to),
            data: vec![
                ("from", link.from.clone()),
                ("to", link.to.clone()),
                ("rate_mbps", link.rate_mbps.to_string()),
                ("load_mbps", load.to_string()),
                ("airtime", airtime.to_string()),
                ("price", link.price.to_string()),
            ],
            geometry: spots.get(&*link.from).zip(spots.get(&*link.to)).map(line),
        }
    });
    placemarks.collect()
}

fn above_ground(coordinates: &str) -> String {
    format!("<altitudeMode>relativeToGround</altitudeMode><coordinates>{coordinates}</coordinates>")
}

fn write_folder(file: &mut dyn Write, folder: Folder, all: &[Placemark]) -> io::Result<()> {
    let mut own = all.iter().filter(|placemark| placemark.folder == folder).peekable();
    if own.peek().is_none() {
        return Ok(());
    }
    let Folder { name, style, schema } = folder;
    writeln!(file, "<Folder><name>{name}</name>")?;
    for Placemark { name, data, geometry, .. } in own {
        write!(file, "<Placemark><name>{}</name><styleUrl>#{style}</styleUrl>", escaped(name))?;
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
