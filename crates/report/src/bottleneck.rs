//! The summary's list of the most utilised links, wires and uplinks.

use airtime_records::{LinkRecord, ScheduleRecord, SendRecord};

use crate::wording::{choices, counted};

const MOST_SHOWN: usize = 6;
const KINDS: [&str; 3] = ["link", "wire", "uplink"];

/// Those that have a price, and as many of the others in use as there is room for. Each line has its label.
pub(crate) fn bottleneck_lines(result: &ScheduleRecord) -> Vec<(&'static str, String)> {
    let mut carriers = carriers(result);
    carriers.sort_by(|a, b| b.utilisation.total_cmp(&a.utilisation));
    let (priced, mut others): (Vec<_>, Vec<_>) =
        carriers.into_iter().partition(|carrier| carrier.is_priced);
    others.retain(|carrier| carrier.utilisation > 0.0);
    let room = MOST_SHOWN.saturating_sub(priced.len());
    let mut lines = listed("Bottleneck", &priced, MOST_SHOWN, " set the bound; the busiest");
    if room > 0 && !others.is_empty() {
        lines.extend(listed("Others", &others, room, "; the busiest"));
    }
    lines
}

struct Carrier {
    /// One of `KINDS`.
    kind: &'static str,
    words: String,
    utilisation: f64,
    is_priced: bool,
}

/// A wire with no limit is never busy, and is left out.
fn carriers(result: &ScheduleRecord) -> Vec<Carrier> {
    let usage = result.link_utilisations().into_iter().zip(result.link_sends());
    let links = result
        .links
        .iter()
        .zip(usage)
        .filter(|(link, _)| link.limit_mbps().is_some() || link.price > 0.0);
    let links = links.map(|(link, (utilisation, sends))| Carrier {
        kind: KINDS[usize::from(link.wired)],
        words: format!("{} -> {}, {}", link.from, link.to, how_it_sends(result, link, &sends)),
        utilisation,
        is_priced: link.price > 0.0,
    });
    let uplinks = result.uplink_uses().into_iter().map(|uplink| {
        let way = if uplink.is_down { "down" } else { "up" };
        Carrier {
            kind: KINDS[2],
            words: format!("the uplink of {}, {} Mbps {way}", uplink.node, uplink.capacity_mbps),
            utilisation: uplink.utilisation(),
            is_priced: uplink.price > 0.0,
        }
    });
    links.chain(uplinks).collect()
}

/// `if_cut` ends the first line if there are more than `most`.
fn listed(
    label: &'static str,
    carriers: &[Carrier],
    most: usize,
    if_cut: &str,
) -> Vec<(&'static str, String)> {
    let counts = KINDS.map(|kind| (carriers.iter().filter(|own| own.kind == kind).count(), kind));
    let counts = counts
        .into_iter()
        .filter(|&(count, kind)| count > 0 || (carriers.is_empty() && kind == KINDS[0]));
    let counts: Vec<String> = counts.map(|(count, kind)| counted(count, kind)).collect();
    let heading =
        format!("{}{}:", counts.join(", "), if carriers.len() > most { if_cut } else { "" });
    let line =
        |own: &Carrier| ("", format!("  {}, {:.1}% utilised", own.words, 100.0 * own.utilisation));
    [(label, heading)].into_iter().chain(carriers.iter().take(most).map(line)).collect()
}

fn how_it_sends(result: &ScheduleRecord, link: &LinkRecord, sends: &[(SendRecord, f64)]) -> String {
    if link.wired {
        return link
            .limit_mbps()
            .map_or("a wire with no limit".to_owned(), |mbps| format!("a wire of {mbps} Mbps"));
    }
    if sends.is_empty() {
        return format!("{} Mbps", link.rate_mbps);
    }
    let [rates, backoffs, channels, antennas] = choices(result, sends);
    let power =
        if backoffs == "0" { "full power".to_owned() } else { format!("{backoffs} dB down") };
    let antennas = if antennas.is_empty() { antennas } else { format!(", antenna {antennas}") };
    format!("{rates} Mbps, {power}, channel {channels}{antennas}")
}
