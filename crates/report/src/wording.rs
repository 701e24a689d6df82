//! The words and numbers that the summary and the page share.

use airtime_formats::{RouteSource, ScheduleRecord};

/// The first few of `ids`.
pub fn some_of(ids: &[String]) -> String {
    let shown = ids[..ids.len().min(5)].join(", ");
    if ids.len() > 5 { shown + ", ..." } else { shown }
}

/// Such as "1 link" or "2 links".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Four significant digits, or all the whole ones.
pub(crate) fn rounded(value: f64) -> String {
    let decimals = (3.0 - value.log10().floor()).clamp(0.0, 12.0) as usize;
    let decimals = if value == 0.0 { 0 } else { decimals };
    format!("{value:.decimals$}")
}

/// What the value is per.
pub(crate) fn unit(result: &ScheduleRecord) -> &'static str {
    if result.flows.iter().any(|flow| flow.demand.is_some()) {
        "unit of demand"
    } else if result.routing.source() == Some(RouteSource::Given) {
        "flow"
    } else {
        "router"
    }
}

/// The routes for which the bound holds.
pub(crate) fn routes_covered(result: &ScheduleRecord) -> &'static str {
    if result.routing.source() == Some(RouteSource::Joint) { "any routes" } else { "these routes" }
}

/// The Mbps of all flows together.
pub(crate) fn total(result: &ScheduleRecord) -> String {
    rounded(result.flows.iter().map(|flow| flow.rate_mbps).sum())
}
