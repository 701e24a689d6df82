//! A result in a few lines, for people.

use airtime_formats::{LinkRecord, ScheduleRecord, SendRecord};

use crate::wording::{
    choices, counted, equipment, printable, rounded, routes_covered, total, unit, verdict,
};

const BOTTLENECK_LINKS_SHOWN: usize = 6;

/// The throughput, the bound, the bottleneck and the time, as lines of plain text.
pub fn summary(result: &ScheduleRecord) -> String {
    let gateways = result.nodes.iter().filter(|node| node.gateway).count();
    let unreachable = match result.unreachable.len() {
        0 => String::new(),
        count => format!(", {count} unreachable"),
    };
    let acks = if result.acks { ", with ACKs" } else { "" };
    let routes = routes_covered(result);
    let seconds = &result.seconds;
    let mut lines = vec![
        ("Throughput", throughput(result)),
        (
            "Bound",
            format!(
                "{} Mbps on {routes}, gap {:.2}%: {}",
                rounded(result.bound),
                100.0 * result.gap(),
                verdict(&result.status, result.stopped_by.as_deref())
            ),
        ),
        (
            "Network",
            format!(
                "{}, {}{unreachable}",
                counted(result.nodes.len(), "node"),
                counted(gateways, "gateway")
            ),
        ),
        (
            "Routes",
            format!(
                "{}: {} over {}",
                result.routing.method,
                counted(result.flows.len(), "flow"),
                counted(result.links.len(), "link")
            ),
        ),
        (
            "Schedule",
            format!(
                "{} under {} interference{acks}, verified",
                counted(result.slots.len(), "slot"),
                result.interference
            ),
        ),
    ];
    lines.extend(equipment(result).map(|radios| ("Radios", radios)));
    lines.extend(result.frame.iter().map(|frame| {
        let (slots, value) = (counted(frame.slots, "equal slot"), rounded(frame.value));
        let cost = (100.0 * (1.0 - frame.value / result.value)).max(0.0);
        ("Frame", format!("{slots}: {value} Mbps, so rounding costs {cost:.2}%"))
    }));
    let labels = std::iter::once("Bottleneck").chain(std::iter::repeat(""));
    lines.extend(labels.zip(bottleneck(result)));
    lines.push((
        "Time",
        format!(
            "{:.3} s: routing {:.3} s, scheduling {:.3} s",
            seconds.total, seconds.routing, seconds.scheduling
        ),
    ));
    lines.into_iter().map(|(label, text)| format!("{label:<12}{}\n", printable(&text))).collect()
}

fn throughput(result: &ScheduleRecord) -> String {
    let each = unit(result);
    let rates = || result.flows.iter().map(|flow| flow.rate_mbps);
    let value = rounded(result.value);
    let total = total(result);
    if result.objective == "max-min" {
        return format!("{value} Mbps per {each}, {total} Mbps in all");
    }
    if result.objective == "sum" {
        let carried = rates().filter(|&rate| rate > 0.0).count();
        return format!(
            "{value} Mbps in all, on {carried} of {}",
            counted(result.flows.len(), "flow")
        );
    }
    let (least, most) =
        (rounded(rates().fold(f64::INFINITY, f64::min)), rounded(rates().fold(0.0, f64::max)));
    format!(
        "{value} Mbps per {each} (geometric mean; flows get {least} to {most}), {total} Mbps in all"
    )
}

/// The priced links, those that account for most of the bound first.
fn bottleneck(result: &ScheduleRecord) -> Vec<String> {
    let airtime = result.link_airtimes();
    let mut priced: Vec<_> = result
        .links
        .iter()
        .zip(airtime)
        .zip(result.link_sends())
        .filter(|((link, _), _)| link.price > 0.0)
        .collect();
    priced.sort_by(|((a, a_time), _), ((b, b_time), _)| {
        (b.price * b.rate_mbps * b_time).total_cmp(&(a.price * a.rate_mbps * a_time))
    });
    let mut lines = vec![format!("{} set the bound; the busiest:", counted(priced.len(), "link"))];
    if priced.len() <= BOTTLENECK_LINKS_SHOWN {
        lines[0] = format!("{}:", counted(priced.len(), "link"));
    }
    for ((link, airtime), sends) in priced.into_iter().take(BOTTLENECK_LINKS_SHOWN) {
        lines.push(format!(
            "  {} -> {}, {}, on {:.1}% of the time",
            link.from,
            link.to,
            how_it_sends(link, &sends),
            100.0 * airtime
        ));
    }
    lines
}

fn how_it_sends(link: &LinkRecord, sends: &[(SendRecord, f64)]) -> String {
    if sends.is_empty() {
        return format!("{} Mbps", link.rate_mbps);
    }
    let [rates, backoffs, channels, antennas] = choices(sends);
    let power =
        if backoffs == "0" { "full power".to_owned() } else { format!("{backoffs} dB down") };
    let antennas = if antennas.is_empty() { antennas } else { format!(", antenna {antennas}") };
    format!("{rates} Mbps, {power}, channel {channels}{antennas}")
}
