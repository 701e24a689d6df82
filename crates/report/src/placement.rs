//! In words, what chosen or added gateways gain.

use airtime_records::{ScheduleRecord, ServiceRecord};

use crate::wording::{counted, rounded};

/// A line on how the gateways were found, and then one for each that was added. None if the result
/// says nothing of that.
pub(crate) fn placement_lines(result: &ScheduleRecord) -> Vec<String> {
    let Some(placement) = &result.placement else { return Vec::new() };
    let method = &placement.method;
    if placement.added.is_empty() {
        let compared = |hops: ServiceRecord| {
            let gain = change(result.value, hops.value);
            format!(
                ": {gain} on the {} that a shorter search gave those placed for hops",
                service(hops)
            )
        };
        let compared = placement.before.map(compared).unwrap_or_default();
        return vec![format!("placed for {method}{compared}")];
    }
    let start = placement.before.map(|before| format!(", to those that gave {}", service(before)));
    let mut lines =
        vec![format!("{} added for {method}{}:", placement.added.len(), start.unwrap_or_default())];
    let mut before = placement.before;
    for gateway in &placement.added {
        let outcome =
            gateway.after.map_or("its gain was not measured in the time".to_owned(), |after| {
                service(after) + &before.map(|before| gain(before, after)).unwrap_or_default()
            });
        lines.push(format!("{}: {outcome}", gateway.id));
        before = gateway.after;
    }
    lines
}

fn service(ServiceRecord { value, served, unreachable, .. }: ServiceRecord) -> String {
    match unreachable {
        0 => format!("{} Mbps", rounded(value)),
        _ => format!(
            "{} Mbps for {served} of {}",
            rounded(value),
            counted(served + unreachable, "router")
        ),
    }
}

fn gain(before: ServiceRecord, after: ServiceRecord) -> String {
    let change = change(after.value, before.value);
    match before.unreachable.saturating_sub(after.unreachable) {
        0 => format!(", {change}"),
        reached => format!(", {change}, with {reached} fewer unreachable"),
    }
}

fn change(after: f64, before: f64) -> String {
    // Adding 0 turns -0 into 0.
    format!("{:+.1}%", (1000.0 * (after / before - 1.0)).round() / 10.0 + 0.0)
}
