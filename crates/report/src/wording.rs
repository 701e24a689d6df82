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
    if value > 0.0 && value < 1e-6 {
        return format!("{value:.3e}");
    }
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

/// A status in words, with the true reason if the search stopped early.
pub fn verdict<'a>(status: &'a str, stopped_by: Option<&str>) -> &'a str {
    match (status, stopped_by) {
        (_, Some("stall")) => "stopped, as the search could get no further",
        ("within-gap", _) => "within the gap asked for",
        ("time-limit", _) => "stopped at the time limit",
        (other, _) => other,
    }
}

/// `text`, with whatever could steer a terminal or start a new line written as an escape.
pub fn printable(text: &str) -> String {
    let reorders =
        |letter: char| matches!(letter, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let mut shown = String::with_capacity(text.len());
    for letter in text.chars() {
        if letter.is_control() || reorders(letter) {
            shown.extend(letter.escape_default());
        } else {
            shown.push(letter);
        }
    }
    shown
}

/// So many decimals, but seven significant digits for a number that those would hide.
pub fn decimal(value: f64, decimals: usize) -> String {
    if value == 0.0 || value.abs() >= 0.01 {
        return format!("{value:.decimals$}");
    }
    let short: f64 = format!("{value:.6e}").parse().unwrap_or(value);
    format!("{short:e}")
}
