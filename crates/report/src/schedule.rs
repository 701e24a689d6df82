//! The page of one schedule. Ids reach it escaped or as JSON, and its scripts set them only as text.

use airtime_records::ScheduleRecord;
use airtime_urban::Building;

use crate::Surroundings;
use crate::advice::advice;
use crate::html::{escaped, page};
use crate::numbered::Numbered;
use crate::page_data::page_data;
use crate::placement::placement_lines;
use crate::wording::{equipment, for_whom, rounded, routes_covered, terrain, total, unit, verdict};

/// Each may use those before it.
const SCRIPTS: &str = concat!(
    include_str!("../assets/common.js"),
    include_str!("../assets/relief.js"),
    include_str!("../assets/sectors.js"),
    include_str!("../assets/map.js"),
    include_str!("../assets/profile.js"),
    include_str!("../assets/slot_order.js"),
    include_str!("../assets/chart.js"),
    include_str!("../assets/table.js"),
    include_str!("../assets/schedule.js"),
);

/// [`schedule_page_in`] surroundings of which only the buildings are known.
pub fn schedule_page(result: &ScheduleRecord, buildings: &[Building]) -> String {
    schedule_page_in(result, &Surroundings { buildings, ..Surroundings::default() })
}

/// One page with the answer, a map, each link's profile, what would help most, the airtime chart and
/// a table of the links. Nodes with no positions are drawn by their routes.
pub fn schedule_page_in(result: &ScheduleRecord, surroundings: &Surroundings) -> String {
    let (headline, explanation) = in_words(result);
    let numbered = Numbered::new(result);
    let body = format!(
        "<h1>{}</h1>\n<p id=\"answer\">{}</p>\n{}{}{}{}<script id=\"data\" type=\"application/json\">{}</script>\n<script>\n{SCRIPTS}</script>\n",
        escaped(&headline),
        escaped(&explanation),
        include_str!("../assets/map.html"),
        placement(result),
        advice(&numbered, surroundings),
        include_str!("../assets/schedule.html"),
        page_data(&numbered, surroundings).to_string().replace('<', "\\u003c"),
    );
    page(&format!("Airtime: {headline}"), &body)
}

fn placement(result: &ScheduleRecord) -> String {
    let lines = placement_lines(result);
    let Some((first, added)) = lines.split_first() else { return String::new() };
    let added: String = added.iter().map(|line| format!("<li>{}</li>\n", escaped(line))).collect();
    format!("<h2>Gateways</h2>\n<p class=\"sentence\">{}</p>\n<ol>\n{added}</ol>\n", escaped(first))
}

fn in_words(result: &ScheduleRecord) -> (String, String) {
    let mbps = |value: f64| format!("{} Mbps", rounded(value));
    let whom = for_whom(result);
    let measure = match result.objective.as_str() {
        "max-min" => format!("per {}{whom}", unit(result)),
        "sum" => format!("in all{whom}"),
        _ => format!("per {}{whom}, as a geometric mean", unit(result)),
    };
    let radios = equipment(result).map(|radios| format!(" Radios: {radios}.")).unwrap_or_default();
    let terrain = terrain(result).map(|ground| format!(" Terrain: {ground}.")).unwrap_or_default();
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
        "{quality} The network carries {} Mbps in all, under {} interference. Nodes: {}. Gateways: {}.{radios}{terrain}{unreachable}",
        total(result),
        result.interference,
        result.nodes.len(),
        result.nodes.iter().filter(|node| node.gateway).count(),
    );
    (format!("{} {measure}", mbps(result.value)), explanation)
}
