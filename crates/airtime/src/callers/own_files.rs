//! How each output of an earlier run is told from a file of the user's, by the start of its text.

use airtime_formats::{LINK_COLUMNS, RADIO_COLUMNS, ROUTER_COLUMNS, SIDE_FILE_MARK};

pub(crate) fn is_result(head: &str) -> bool {
    head.starts_with("{\"format\":") && head.contains("\"objective\":")
}

pub(crate) fn is_simulation(head: &str) -> bool {
    head.starts_with("{\"format\":") && head.contains(",\"kind\":\"simulation\",")
}

pub(crate) fn is_plan(head: &str) -> bool {
    head.starts_with("{\"format\":") && head.contains(",\"kind\":\"plan\",")
}

pub(crate) fn is_radios(head: &str) -> bool {
    head.starts_with(RADIO_COLUMNS)
}

pub(crate) fn is_links(head: &str) -> bool {
    head.starts_with(LINK_COLUMNS)
}

pub(crate) fn is_side_file(head: &str) -> bool {
    head.lines().next().is_some_and(|line| line.ends_with(SIDE_FILE_MARK))
}

/// The program is there to be changed. Whoever takes that line out keeps their copy.
pub(crate) fn is_of_ns3(head: &str) -> bool {
    head.lines().take(2).any(|line| line.contains(" Written by Airtime. "))
}

pub(crate) fn is_schedule_page(head: &str) -> bool {
    head.starts_with("<!doctype html>") && head.contains("<title>Airtime: ")
}

pub(crate) fn is_slots(head: &str) -> bool {
    head.starts_with("slot,start,share,from,to,rate_mbps")
}

pub(crate) fn is_routers(head: &str) -> bool {
    head.strip_prefix(ROUTER_COLUMNS).is_some_and(|rows| rows.starts_with('\n'))
}

pub(crate) fn is_geojson(head: &str) -> bool {
    head.starts_with("{\"features\":[{\"geometry\":") && head.contains("\"unreachable\":")
}

/// Google Earth drops the comment when it saves, so a file that was edited there counts as the user's.
pub(crate) fn is_kml(head: &str) -> bool {
    head.starts_with("<?xml ") && head.contains("\n<!-- Written by Airtime -->\n<kml ")
}

pub(crate) fn is_metis(head: &str) -> bool {
    let header: Vec<&str> = head.lines().next().unwrap_or_default().split(' ').collect();
    matches!(header[..], [vertices, edges, "10"] if vertices.parse::<u64>().is_ok() && edges.parse::<u64>().is_ok())
}

/// Generated nodes are numbered in order, and their positions are written with every digit.
pub(crate) fn is_generated_nodes(head: &str) -> bool {
    let is_ours = |(line, number): (&str, usize)| match line.split(',').collect::<Vec<_>>()[..] {
        [id, x, y, z, "0" | "1"] => {
            id == format!("n{number}") && [x, y, z].into_iter().all(is_computed)
        }
        _ => false,
    };
    head.strip_prefix("id,x,y,z,gateway\n")
        .is_some_and(|rows| whole_lines(rows).zip(0..).all(is_ours))
}

/// A survey has the same header, but seldom a hundredth of a decibel in most rows.
pub(crate) fn is_computed_signals(head: &str) -> bool {
    let Some(rows) = head.strip_prefix("from,to,rss_dbm\n") else { return false };
    let values = || whole_lines(rows).filter_map(|line| line.rsplit(',').next());
    let is_fine =
        |value: &&str| value.split_once('.').is_some_and(|(_, decimals)| decimals.len() > 1);
    values().all(is_computed) && 2 * values().filter(is_fine).count() >= values().count()
}

pub(crate) fn is_figure(head: &str) -> bool {
    let is_plot = head.starts_with("<svg width=") && head.contains("\nFigure ");
    is_plot || (head.starts_with("<!doctype html>") && head.contains("<title>Airtime sweep"))
}

pub(crate) fn is_job_rows(head: &str) -> bool {
    head.starts_with("propagation,nodes,max_neighbors,")
}

pub(crate) fn is_round_rows(head: &str) -> bool {
    head.starts_with("job,round,")
}

pub(crate) fn is_baseline(head: &str) -> bool {
    head.starts_with('{') && head.contains("\"figures\": {")
}

/// Whether a number is spelt as Airtime writes it: with a point, and no spare zero.
fn is_computed(number: &str) -> bool {
    let spare_zero = number.ends_with('0') && !number.ends_with(".0");
    number.parse::<f64>().is_ok() && (number.contains('e') || (number.contains('.') && !spare_zero))
        || number == "-inf"
}

/// The head may end within a line.
fn whole_lines(text: &str) -> impl Iterator<Item = &str> {
    text.split_inclusive('\n').filter_map(|line| line.strip_suffix('\n'))
}
