//! A result in a few lines, for people.

use std::collections::{BTreeSet, HashSet};

use airtime_records::{FrameRecord, ScheduleRecord};

use crate::bottleneck::bottleneck_lines;
use crate::flows::flow_rates;
use crate::placement::placement_lines;
use crate::terms::{Objective, Terms};
use crate::wording::{
    counted, equipment, for_whom, graph, held_to, labelled, rounded, routes_covered, some_of,
    terrain, total, unit, verdict,
};

const CEILING: &str =
    "these are raw rates under a perfect schedule; `airtime simulate` gives what Wi-Fi delivers";

/// The throughput, the bound, the bottleneck and the time, as lines of plain text.
pub fn summary(result: &ScheduleRecord) -> String {
    let gateways = result.nodes.iter().filter(|node| node.gateway).count();
    let unreachable = match result.unreachable.len() {
        0 => String::new(),
        count if Terms::of(result).has_given_routes() => {
            format!(", {count} unserved for want of a route: {}", some_of(&result.unreachable))
        }
        count => format!(", {count} unreachable"),
    };
    let acks = if result.acks { ", with ACKs" } else { "" };
    let routes = routes_covered(result);
    let seconds = &result.seconds;
    let rates = flow_rates(result);
    let paths = match result.flows.len() {
        count if count == rates.len() => String::new(),
        count => format!(" on {}", counted(count, "path")),
    };
    // A bound on all routes lists idle links too.
    let hops: HashSet<_> = result.flows.iter().flat_map(|flow| flow.path.windows(2)).collect();
    let mut lines = vec![
        ("Throughput", throughput(result, &rates)),
        (
            "Bound",
            format!(
                "{} Mbps on {routes}, gap {:.2}%: {}",
                rounded(result.bound),
                100.0 * result.gap(),
                verdict(&result.status, result.stopped_by.as_deref())
            ),
        ),
        graph(result).map_or(("Ceiling", CEILING.to_owned()), |graph| ("Graph", graph)),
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
                "{}: {}{paths} over {}",
                result.routing.method,
                counted(rates.len(), "flow"),
                counted(hops.len(), "link")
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
    lines.extend(held_to(result).map(|limits| ("As built", limits)));
    lines.extend(equipment(result).map(|radios| ("Radios", radios)));
    lines.extend(terrain(result).map(|terrain| ("Terrain", terrain)));
    let mut placement = placement_lines(result).into_iter();
    lines.extend(placement.next().map(|line| ("Gateways", line)));
    lines.extend(placement.map(|line| ("", format!("  {line}"))));
    lines.extend(result.frame.iter().flat_map(|frame| frame_lines(result, frame)));
    lines.extend(bottleneck_lines(result));
    lines.push((
        "Time",
        format!(
            "{:.3} s: routing {:.3} s, scheduling {:.3} s",
            seconds.total, seconds.routing, seconds.scheduling
        ),
    ));
    labelled(lines)
}

fn throughput(result: &ScheduleRecord, rates: &[f64]) -> String {
    let each = unit(result);
    let value = rounded(result.value);
    let total = total(result);
    let whom = for_whom(result);
    match Terms::of(result).objective {
        Objective::MaxMin => format!("{value} Mbps per {each}{whom}, {total} Mbps in all"),
        Objective::Sum => {
            let carried = rates.iter().filter(|&&rate| rate > 0.0).count();
            format!("{value} Mbps in all, on {carried} of {}{whom}", counted(rates.len(), "flow"))
        }
        Objective::Proportional => {
            let least = rounded(rates.iter().copied().fold(f64::INFINITY, f64::min));
            let most = rounded(rates.iter().copied().fold(0.0, f64::max));
            format!(
                "{value} Mbps per {each}{whom} (geometric mean; flows get {least} to {most}), {total} Mbps in all"
            )
        }
    }
}

fn frame_lines(result: &ScheduleRecord, frame: &FrameRecord) -> Vec<(&'static str, String)> {
    let slots = counted(frame.slots, "equal slot");
    let value = rounded(frame.value);
    let cost = (100.0 * (1.0 - frame.value / result.value)).max(0.0);
    let quality = match (frame.status.as_deref(), frame.bound) {
        (Some("optimal"), _) => "; no such frame does better".to_owned(),
        (_, Some(bound)) => format!("; no such frame gives over {}", rounded(bound)),
        _ => String::new(),
    };
    let mut lines =
        vec![("Frame", format!("{slots}: {value} Mbps, so rounding costs {cost:.2}%{quality}"))];
    if let Some((mean, worst)) = frame.mean_delay_slots.zip(frame.worst_delay_slots) {
        let frames = worst as f64 / frame.slots as f64;
        lines.push((
            "Delay",
            format!(
                "{mean:.1} slots on average, at worst {worst} ({frames:.2} frames), without queues"
            ),
        ));
    }
    if frame.value == 0.0 && !frame.sets.is_empty() {
        let loads = result.link_loads();
        let is_loaded = |&link: &u32| loads.get(link as usize).is_some_and(|&load| load > 0.0);
        let served: BTreeSet<u32> =
            frame.sets.iter().flat_map(|set| &set.links).copied().filter(is_loaded).collect();
        let loaded =
            result.links.iter().zip(&loads).filter(|(link, load)| !link.wired && **load > 0.0);
        let all = counted(loaded.count(), "link");
        let remedy = frame
            .enough_slots
            .map_or(String::new(), |enough| format!("; {enough} slots would serve them all"));
        lines.push(("", format!("it serves {} of {all}{remedy}", served.len())));
    }
    lines
}
