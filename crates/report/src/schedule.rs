//! The page of one schedule. Ids reach it escaped or as JSON, and its scripts set them only as text.

use airtime_records::ScheduleRecord;
use airtime_urban::Building;
use maud::{Markup, html};

use crate::advice::{advise, section};
use crate::html::{interactive_page, map};
use crate::numbered::Numbered;
use crate::page_data::page_data;
use crate::placement::placement_lines;
use crate::simulation;
use crate::surroundings::Surroundings;
use crate::terms::{Objective, Terms};
use crate::wording::{
    equipment, for_whom, graph, held_to, rounded, routes_covered, terrain, total, unit, verdict,
};

/// [`schedule_page_in`] surroundings of which only the buildings are known.
pub fn schedule_page(result: &ScheduleRecord, buildings: &[Building]) -> String {
    schedule_page_in(result, &Surroundings { buildings, ..Surroundings::default() })
}

/// One page with the answer, a map, each link's profile, what would help most, the airtime chart and
/// a table of the links. Nodes with no positions are drawn by their routes.
pub fn schedule_page_in(result: &ScheduleRecord, surroundings: &Surroundings) -> String {
    let (ceiling, explanation) = in_words(result);
    let simulated = surroundings.simulation;
    let headline = simulated.map_or(ceiling.clone(), |found| simulation::headline(result, found));
    let numbered = Numbered::new(result);
    let advice = advise(&numbered, surroundings);
    let data = page_data(&numbered, surroundings, &advice.shares, None);
    let body = html! {
        h1 { (headline) } "\n"
        @if let Some(found) = simulated {
            (simulation::section(&numbered, found))
            h2 { "The ceiling: " (ceiling) } "\n"
        }
        p #answer { (explanation) } "\n"
        p #ceiling .note {
            @if simulated.is_some() {
                "All that follows is about this ceiling: raw rates under a perfect central schedule."
            } @else if let Some(graph) = graph(result) {
                "The network is a graph of " (graph) "."
            } @else {
                "This is a ceiling: raw rates under a perfect central schedule. Wi-Fi delivers far less, and "
                code { "airtime simulate" } " says how much."
            }
        } "\n"
        (map())
        (placement(result))
        (section(&numbered, &advice))
    };
    interactive_page(&headline, body, &data)
}

fn placement(result: &ScheduleRecord) -> Markup {
    html! {
        @if let Some((first, added)) = placement_lines(result).split_first() {
            h2 { "Gateways" } "\n"
            p.sentence { (first) } "\n"
            ol { @for line in added { li { (line) } "\n" } } "\n"
        }
    }
}

fn in_words(result: &ScheduleRecord) -> (String, String) {
    let mbps = |value: f64| format!("{} Mbps", rounded(value));
    let whom = for_whom(result);
    let measure = match Terms::of(result).objective {
        Objective::MaxMin => format!("per {}{whom}", unit(result)),
        Objective::Sum => format!("in all{whom}"),
        Objective::Proportional => format!("per {}{whom}, as a geometric mean", unit(result)),
    };
    let radios = equipment(result).map(|radios| format!(" Radios: {radios}.")).unwrap_or_default();
    let built = held_to(result).map(|limits| format!(" As built: {limits}.")).unwrap_or_default();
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
        count if Terms::of(result).has_given_routes() => {
            format!(" Routers that are unserved, as they have a demand and no route: {count}.")
        }
        count => format!(" Routers that no gateway reaches, and that get nothing: {count}."),
    };
    let explanation = format!(
        "{quality} The network carries {} Mbps in all, under {} interference. Nodes: {}. Gateways: {}.{built}{radios}{terrain}{unreachable}",
        total(result),
        result.interference,
        result.nodes.len(),
        result.nodes.iter().filter(|node| node.gateway).count(),
    );
    (format!("{} {measure}", mbps(result.value)), explanation)
}
