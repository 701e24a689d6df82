//! The page of one schedule. Ids reach it only as JSON, and its script sets them only as text.

use std::collections::{HashMap, HashSet};

use airtime_formats::ScheduleRecord;
use airtime_urban::Building;
use serde_json::{Value, json};

use crate::html::{escaped, page};
use crate::layout::by_routes;
use crate::wording::{choices, equipment, rounded, routes_covered, total, unit, verdict};

/// One page with the answer, a map, the slots, the airtime chart and a table of the links.
/// Nodes with no positions are drawn by their routes.
pub fn schedule_page(result: &ScheduleRecord, buildings: &[Building]) -> String {
    let (headline, explanation) = in_words(result);
    let body = format!(
        "<h1>{}</h1>\n<p id=\"answer\">{}</p>\n{}<script id=\"data\" type=\"application/json\">{}</script>\n<script>\n{}{}</script>\n",
        escaped(&headline),
        escaped(&explanation),
        include_str!("../assets/schedule.html"),
        data(result, buildings).to_string().replace('<', "\\u003c"),
        include_str!("../assets/map.js"),
        include_str!("../assets/schedule.js"),
    );
    page(&format!("Airtime: {headline}"), &body)
}

fn in_words(result: &ScheduleRecord) -> (String, String) {
    let mbps = |value: f64| format!("{} Mbps", rounded(value));
    let measure = match result.objective.as_str() {
        "max-min" => format!("per {}", unit(result)),
        "sum" => "in all".to_owned(),
        _ => format!("per {}, as a geometric mean", unit(result)),
    };
    let radios = equipment(result).map(|radios| format!(" Radios: {radios}.")).unwrap_or_default();
    let routes = routes_covered(result);
    let quality = match result.status.as_str() {
        "optimal" => format!("This is optimal: no schedule on {routes} does better."),
        status => format!(
            "No schedule on {routes} gives more than {}, so the best is at most {:.2}% better.{}",
            mbps(result.bound),
            100.0 * result.gap(),
            if status == "within-gap" {
                String::new()
            } else {
                format!(" It was {}.", verdict(status, result.stopped_by.as_deref()))
            }
        ),
    };
    let unreachable = match result.unreachable.len() {
        0 => String::new(),
        count => format!(" Routers that no gateway reaches, and that get nothing: {count}."),
    };
    let explanation = format!(
        "{quality} The network carries {} Mbps in all, under {} interference. Nodes: {}. Gateways: {}.{radios}{unreachable}",
        total(result),
        result.interference,
        result.nodes.len(),
        result.nodes.iter().filter(|node| node.gateway).count(),
    );
    (format!("{} {measure}", mbps(result.value)), explanation)
}

fn data(result: &ScheduleRecord, buildings: &[Building]) -> Value {
    let numbers: HashMap<&str, usize> =
        result.nodes.iter().map(|node| &*node.id).zip(0..).collect();
    let number = |id: &String| numbers.get(id.as_str()).copied().unwrap_or(0);
    let paths: Vec<Vec<usize>> =
        result.flows.iter().map(|flow| flow.path.iter().map(number).collect()).collect();
    let positions: Option<Vec<[f64; 2]>> =
        result.nodes.iter().map(|node| Some([node.x_m?, node.y_m?])).collect();
    let has_positions = positions.is_some();
    let positions = positions.unwrap_or_else(|| by_routes(result.nodes.len(), &paths));
    let short = |point: &[f64; 2]| point.map(|axis| (axis * 100.0).round() / 100.0);
    let unreachable: HashSet<&String> = result.unreachable.iter().collect();
    let nodes = result.nodes.iter().zip(&positions).map(|(node, at)| {
        let ([x, y], unreachable) = (short(at), unreachable.contains(&node.id));
        json!({"id": node.id, "x": x, "y": y, "gateway": node.gateway, "unreachable": unreachable})
    });
    let usage = result.link_loads().into_iter().zip(result.link_airtimes());
    let links = result.links.iter().zip(usage).zip(result.link_sends());
    let links = links.map(|((link, (load, airtime)), sends)| {
        json!({
            "from": number(&link.from), "to": number(&link.to), "rate": link.rate_mbps,
            "load": load, "airtime": airtime, "price": link.price,
            "choices": (!sends.is_empty()).then(|| choices(&sends)),
        })
    });
    let outline = |building: &Building| -> Vec<Vec<[f64; 2]>> {
        building.rings.iter().map(|ring| ring.iter().map(short).collect()).collect()
    };
    json!({
        "hasPositions": has_positions,
        "nodes": nodes.collect::<Value>(),
        "links": links.collect::<Value>(),
        "paths": paths,
        "slots": result.slots,
        "buildings": buildings.iter().map(outline).collect::<Vec<_>>(),
    })
}
