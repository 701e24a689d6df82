//! The page of one plan. It shares its map, its profiles and its table of links with that of a schedule.

use airtime_records::PlanRecord;
use maud::html;

use super::findings::{findings, headline, search};
use super::tables::{changes, radios, unserved};
use crate::html::{facts, interactive_page, map};
use crate::numbered::Numbered;
use crate::page_data::page_data;
use crate::simulation;
use crate::surroundings::Surroundings;

/// One page with what each router can expect, a map of channels and aims, the radios to put up, and the links.
/// The airspace of `surroundings` is that of the plan.
pub fn plan_page(plan: &PlanRecord, surroundings: &Surroundings) -> String {
    let result = plan.as_result();
    let numbered = Numbered::new(&result);
    let own = format!("A plan for {}", headline(plan, &result));
    let simulated = surroundings.simulation;
    let headline = simulated.map_or(own.clone(), |found| simulation::headline(&result, found));
    let lines = findings(plan, &result).into_iter().chain([("Search", search(plan))]);
    let body = html! {
        h1 { (headline) } "\n"
        @if let Some(found) = simulated {
            (simulation::section(&numbered, found))
            h2 { (own) } "\n"
        }
        (facts("plan", lines))
        (map())
        (changes(plan, &numbered))
        (unserved(plan, &numbered))
        (radios(plan, &numbered))
    };
    let shares: Vec<f64> = plan.links.iter().map(|link| link.limits.into()).collect();
    interactive_page(&headline, body, &page_data(&numbered, surroundings, &shares, Some(plan)))
}
