//! From the points of a sweep to the parts of a chart.

use std::collections::HashSet;

use airtime_report::{Axis, Chart, Mark, Series};
use airtime_runner::{Estimate, JobRow, Point, PointRows};

pub(crate) type Figure = fn(&JobRow) -> Option<f64>;

pub(crate) const NODES: Figure = |row| Some(row.nodes.into());

pub(crate) fn distinct(points: &[&PointRows], parameter: fn(&Point) -> u32) -> Vec<u32> {
    points
        .iter()
        .map(|rows| parameter(&rows.point))
        .collect::<std::collections::BTreeSet<_>>()
        .into_iter()
        .collect()
}

pub(crate) fn by_size(title: &str, y: Axis, points: &[&PointRows]) -> Option<Chart> {
    let sizes: Vec<f64> =
        distinct(points, |point| point.nodes).into_iter().map(f64::from).collect();
    (!sizes.is_empty()).then(|| Chart::new(title, Axis::logarithmic("Nodes").with_ticks(sizes), y))
}

/// The means, in the order of `x`.
pub(crate) fn marks(points: &[&PointRows], x: Figure, y: Figure) -> Vec<Mark> {
    marks_by(points, x, |point| point.mean(y))
}

/// Any estimate of each point, in the order of the mean of `x`.
pub(crate) fn marks_by(
    points: &[&PointRows],
    x: Figure,
    estimate: impl Fn(&PointRows) -> Option<Estimate>,
) -> Vec<Mark> {
    let mut pairs: Vec<_> =
        points.iter().filter_map(|point| point.mean(x).zip(estimate(point))).collect();
    pairs.sort_by(|a, b| a.0.value.total_cmp(&b.0.value));
    pairs.into_iter().map(|(x, y)| Mark::new(x.value, y.value).between(y.low, y.high)).collect()
}

/// Returns whether there was anything to add.
pub(crate) fn add(chart: &mut Chart, label: &str, style: usize, marks: Vec<Mark>) -> bool {
    (!marks.is_empty()).then(|| chart.series.push(Series::measured(label, style, marks))).is_some()
}

pub(crate) fn noted(mut chart: Chart, note: &str, points: &[&PointRows]) -> Option<Chart> {
    chart.series.first()?;
    let counts = || points.iter().map(|point| point.count("finished"));
    let (fewest, most) = (counts().min()?, counts().max()?);
    let topologies = if fewest == most { most.to_string() } else { format!("{fewest} to {most}") };
    chart.notes.extend([
        note.to_owned(),
        format!("Topologies per point: {topologies}. Bars are bootstrap 95% intervals."),
    ]);
    match points.iter().map(|point| point.rows.len()).sum::<usize>() - counts().sum::<usize>() {
        0 => {}
        count => chart.notes.push(format!(
            "Jobs left out because they timed out, failed or have not run: {count}."
        )),
    }
    Some(chart)
}

/// The points that differ only in size, ascending, under a label. It names the kind of network too, if
/// the sweep has several.
pub(crate) fn curves(
    all: &[PointRows],
    label_of: fn(&Point) -> String,
) -> Vec<(String, Vec<&PointRows>)> {
    let points = || all.iter().map(|rows| &rows.point);
    let is_fixed = |count| points().any(|at| at.gateways == count && !at.has_default_gateways());
    let has_default_curve = points().any(|point| !is_fixed(point.gateways));
    // A point may lie both on the curve of a fixed count of gateways and on that of the default.
    let networks = |point: &Point| {
        let Point { propagation, max_neighbors, rate_mbps, gateways, .. } = point;
        let network = format!("{propagation}, cap {max_neighbors}, {rate_mbps} Mbps");
        let fixed = is_fixed(*gateways).then(|| format!("{network}, {gateways} gateways"));
        fixed
            .into_iter()
            .chain((has_default_curve && point.has_default_gateways()).then_some(network))
    };
    let networks_vary = points().flat_map(networks).collect::<HashSet<_>>().len() > 1;
    let mut curves: Vec<(String, Vec<&PointRows>)> = Vec::new();
    for rows in all {
        for network in networks(&rows.point) {
            let label = match networks_vary {
                true => format!("{network}: {}", label_of(&rows.point)),
                false => label_of(&rows.point),
            };
            match curves.iter_mut().find(|(known, _)| *known == label) {
                Some((_, own)) => own.push(rows),
                None => curves.push((label, vec![rows])),
            }
        }
    }
    for (_, own) in &mut curves {
        own.sort_by_key(|rows| rows.point.nodes);
    }
    curves
}
