//! The installer's tables of a plan. They read back as antennas, links and routes, and give the same plan.

use std::collections::HashMap;
use std::fmt::Write;

use airtime_radio::{NodeId, Radio, Standard};
use csv::QuoteStyle;

use crate::export::as_text;
use crate::{
    AntennaRecord, BuiltLinkRecord, NodeRecord, Nodes, PatternRecord, PlanRecord, RadioRecord,
    RecordError, Route, Traffic,
};

/// How `radios.csv` begins. Further columns are there if some radio needs them.
pub const RADIO_COLUMNS: &str = "node,name,channel,aim,azimuth_deg,tilt_deg,gain_dbi";
/// The header of `links.csv`. The last four are for people, and are not read.
pub const LINK_COLUMNS: &str = "from,to,from_radio,to_radio,kind,capacity_mbps,rss_dbm,channel,length_m,expected_dbm,expected_mbps";
/// The first line of the pattern and radio files that `radios.csv` names.
pub const SIDE_FILE_MARK: &str = "Written by Airtime for radios.csv";

const FURTHER_COLUMNS: [&str; 9] = [
    "beamwidth_deg",
    "vertical_beamwidth_deg",
    "front_to_back_db",
    "pattern",
    "power_dbm",
    "peers",
    "radio",
    "frequency_mhz",
    "width_mhz",
];

/// The names and texts of `radios.csv`, `links.csv` and `routes.csv`, and of a copy of each pattern and radio file
/// that the first names. `nodes` are the plan's. The routes are for the traffic that the plan was made for.
///
/// # Errors
/// If the plan names a node that is not among `nodes`.
pub fn plan_tables(plan: &PlanRecord, nodes: &Nodes) -> Result<Vec<(String, String)>, RecordError> {
    let mut files = Vec::new();
    let (radios, routes) = (radios(plan, &mut files), routes(plan, nodes)?);
    // With no header to go by, a reader could take these for the separator.
    let is_doubtful = routes.iter().flatten().any(|cell| cell.contains([';', '\t', '|']));
    let tables = [
        ("radios.csv", csv_of(radios, QuoteStyle::Necessary)),
        ("links.csv", csv_of(links(plan), QuoteStyle::Necessary)),
        (
            "routes.csv",
            csv_of(routes, if is_doubtful { QuoteStyle::Always } else { QuoteStyle::Necessary }),
        ),
    ];
    Ok(tables.into_iter().map(|(name, text)| (name.to_owned(), text)).chain(files).collect())
}

type Rows = Vec<Vec<String>>;

fn radios(plan: &PlanRecord, files: &mut Vec<(String, String)>) -> Rows {
    let mut row = |(antenna, label): (&AntennaRecord, String)| {
        // An aim sets the direction, so that is only for people.
        let angle = |degrees: f64| match (&antenna.aim, antenna.is_round()) {
            (None, true) => String::new(),
            (None, false) => degrees.to_string(),
            (Some(_), _) => format!("{:.1}", degrees + 0.0),
        };
        let pattern = antenna.pattern.as_ref().and_then(|name| pattern_file(plan, name, files));
        let radio = antenna.radio.and_then(|place| radio_cell(plan, place, files));
        let is_beam = !antenna.is_round();
        vec![
            as_text(&antenna.node),
            as_text(&label),
            cell(antenna.channel),
            cell(antenna.aim.as_deref().map(as_text)),
            angle(antenna.azimuth_deg),
            angle(antenna.tilt_deg),
            antenna.gain_dbi.to_string(),
            cell(antenna.beamwidth_deg),
            cell(antenna.vertical_beamwidth_deg),
            cell(antenna.front_to_back_db.filter(|_| is_beam)),
            cell(pattern),
            cell(antenna.power_dbm),
            cell(antenna.peers),
            cell(radio),
            cell(antenna.frequency_mhz),
            cell(antenna.width_mhz),
        ]
    };
    let rows: Rows =
        plan.radios.iter().map(|radio| &radio.antenna).zip(plan.labels()).map(&mut row).collect();
    let header: Vec<String> =
        RADIO_COLUMNS.split(',').chain(FURTHER_COLUMNS).map(str::to_owned).collect();
    let is_needed = |column: usize| {
        column + FURTHER_COLUMNS.len() < header.len()
            || rows.iter().any(|row| !row[column].is_empty())
    };
    let needed: Vec<usize> = (0..header.len()).filter(|&column| is_needed(column)).collect();
    let cut = |row: &Vec<String>| needed.iter().map(|&column| row[column].clone()).collect();
    [&header].into_iter().chain(&rows).map(cut).collect()
}

fn links(plan: &PlanRecord) -> Rows {
    let labels = plan.labels();
    let nodes: HashMap<&String, &NodeRecord> =
        plan.nodes.iter().map(|node| (&node.id, node)).collect();
    let uses: HashMap<_, _> =
        plan.links.iter().map(|link| ([&link.from, &link.to], link)).collect();
    let row = |link: &BuiltLinkRecord| {
        let label = |radio: Option<u32>| {
            cell(radio.and_then(|it| labels.get(it as usize)).map(|it| as_text(it)))
        };
        let length = || {
            let [from, to] = [nodes.get(&link.from)?, nodes.get(&link.to)?];
            Some((to.x_m? - from.x_m?).hypot(to.y_m? - from.y_m?).round())
        };
        let used = uses.get(&[&link.from, &link.to]).filter(|_| !link.wired);
        vec![
            as_text(&link.from),
            as_text(&link.to),
            label(link.from_antenna),
            label(link.to_antenna),
            if link.wired { "wired" } else { "wireless" }.to_owned(),
            cell(link.capacity_mbps),
            cell(link.rss_dbm),
            cell(used.and_then(|used| plan.channel_of(used))),
            cell(length()),
            cell(used.and_then(|used| used.signal_dbm).map(|dbm| format!("{dbm:.1}"))),
            cell(used.map(|used| used.rate_mbps)),
        ]
    };
    let header = LINK_COLUMNS.split(',').map(str::to_owned).collect();
    [header].into_iter().chain(plan.built_links().iter().map(row)).collect()
}

/// Each is written so that the plan's traffic turns it into its flow again.
fn routes(plan: &PlanRecord, nodes: &Nodes) -> Result<Rows, RecordError> {
    let traffic = plan.traffic.as_ref().map(|it| it.among(nodes)).transpose()?.unwrap_or_default();
    let gateways =
        plan.nodes.iter().filter(|node| node.gateway).filter_map(|it| nodes.find(&it.id));
    let gateways: Vec<_> = gateways.collect();
    let mut rows = Vec::new();
    for flow in &plan.flows {
        let path: Vec<_> = flow.path.iter().filter_map(|id| nodes.find(id)).collect();
        let Some((written, weight)) = as_given(&traffic, &gateways, &path) else { continue };
        let mut row: Vec<String> = written.iter().map(|&node| as_text(nodes.id(node))).collect();
        let demand = flow.demand.unwrap_or(1.0) / weight;
        row.extend((demand != 1.0).then(|| format!("demand={demand}")));
        rows.push(row);
    }
    Ok(rows)
}

/// The path that `traffic` makes `path` of, and what it weighs it by. There is none for a way back that it adds
/// by itself.
fn as_given(traffic: &Traffic, gateways: &[NodeId], path: &[NodeId]) -> Option<(Vec<NodeId>, f64)> {
    let mut ways = [path.to_vec(), path.iter().rev().copied().collect()];
    // With its gateway first, a route shows which end that is.
    ways.sort_by_key(|way: &Vec<NodeId>| way.first().is_none_or(|node| !gateways.contains(node)));
    ways.into_iter().find_map(|written| {
        let taken = traffic.along(&[Route::new(written.clone(), 1.0)], gateways);
        let (_, first) = taken.first().filter(|(_, first)| first.path == path)?;
        Some((written, first.demand))
    })
}

fn pattern_file(plan: &PlanRecord, key: &str, files: &mut Vec<(String, String)>) -> Option<String> {
    let (place, (_, cuts)) = plan.patterns.iter().enumerate().find(|(_, (own, _))| *own == key)?;
    let PatternRecord { horizontal, vertical, .. } = cuts;
    let text = || {
        let mut text = format!("COMMENT {SIDE_FILE_MARK}\n");
        for (plane, cut) in [("HORIZONTAL", horizontal), ("VERTICAL", vertical)] {
            _ = writeln!(text, "{plane} {}", cut.len());
            cut.iter().for_each(|[angle, loss]| _ = writeln!(text, "{angle} {loss}"));
        }
        text
    };
    Some(filed(format!("pattern-{}.msi", place + 1), text, files))
}

/// The name of its preset, or else of a file.
fn radio_cell(plan: &PlanRecord, place: u32, files: &mut Vec<(String, String)>) -> Option<String> {
    let radio = plan.antenna_radios.get(place as usize)?;
    let label = radio.label();
    if Radio::preset(&label).is_some() {
        return Some(label);
    }
    let standard = Radio::try_from(radio).ok()?.standard;
    let is_base =
        |name: &&&str| Radio::preset(name).is_some_and(|preset| preset.standard == standard);
    let base = Radio::PRESETS.iter().find(is_base).copied().unwrap_or(Standard::G.name());
    let mut keys = radio.clone();
    keys.standard = None;
    let keys = toml::to_string::<RadioRecord>(&keys).ok()?;
    let text = || format!("# {SIDE_FILE_MARK}\nbase = \"{base}\"\n{keys}");
    Some(filed(format!("radio-{}.toml", place + 1), text, files))
}

fn filed(name: String, text: impl Fn() -> String, files: &mut Vec<(String, String)>) -> String {
    if files.iter().all(|(known, _)| *known != name) {
        files.push((name.clone(), text()));
    }
    name
}

fn cell(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

fn csv_of(rows: Rows, style: QuoteStyle) -> String {
    let mut csv =
        csv::WriterBuilder::new().flexible(true).quote_style(style).from_writer(Vec::new());
    rows.iter().for_each(|row| csv.write_record(row).expect("memory takes any row"));
    String::from_utf8_lossy(&csv.into_inner().unwrap_or_default()).into_owned()
}
