//! A sweep's table, CSV and figures, from its store alone.

use std::fmt::Write;
use std::path::PathBuf;

use airtime::formats::write_atomically;
use airtime_report::{Axis, Chart, Mark, Series};
use airtime_runner::{Estimate, Point, PointSummary, Store, summarize, write_csv};

use super::Output;

/// The paper's fits of eq. (8), seconds = A n^B + T0, as (model, log10 A, B).
const PAPER_FITS: [(&str, f64, f64); 2] = [("two-ray", -6.7, 1.85), ("shadowing", -6.1, 1.75)];
const PAPER_START_UP_SECONDS: f64 = 0.0095;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The folder of a sweep
    #[arg(value_name = "DIR", default_value = "sweeps/quick")]
    folder: PathBuf,
}

pub(super) fn run(arguments: &Arguments) -> anyhow::Result<Output> {
    report(&Store::open(&arguments.folder)?)
}

pub(super) fn report(store: &Store) -> anyhow::Result<Output> {
    let points = summarize(store)?;
    let mut text = table(&points)?;
    let path = store.folder().join("jobs.csv");
    write_csv(store, &path)?;
    writeln!(text, "Wrote {}", path.display())?;
    if let Some(chart) = figure_1(&points) {
        let (path, svg) = (store.folder().join("figure-1.svg"), chart.to_svg()?);
        write_atomically(&path, |file| file.write_all(svg.as_bytes()))?;
        writeln!(text, "Wrote {}", path.display())?;
    } else {
        writeln!(
            text,
            "No Figure 1: it needs finished jobs at 6 neighbours, 24 Mbps and one gateway per 16 nodes"
        )?;
    }
    Ok(text.into())
}

fn table(points: &[PointSummary]) -> Result<String, std::fmt::Error> {
    let mut text =
        "propagation  nodes  neighbours  Mbps  gateways  finished  degree  rounds  ms per MWIS\n"
            .to_owned();
    let mean = |estimate: Option<Estimate>, scale: f64| {
        estimate.map_or("-".to_owned(), |e| format!("{:.1}", e.mean * scale))
    };
    for summary in points {
        let Point { propagation, nodes, max_neighbors, rate_mbps, gateways, .. } = &summary.point;
        let (degree, rounds) = (mean(summary.mean_degree, 1.0), mean(summary.rounds, 1.0));
        let (finished, pricing) = (summary.finished, mean(summary.pricing_seconds, 1e3));
        write!(text, "{propagation:<11}{nodes:>7}{max_neighbors:>12}{rate_mbps:>6}{gateways:>10}")?;
        write!(text, "{finished:>10}{degree:>8}{rounds:>8}{pricing:>13}")?;
        for (count, what) in [
            (summary.timed_out, "timed out"),
            (summary.failed, "failed"),
            (summary.missing, "not run"),
        ] {
            if count > 0 {
                write!(text, "  ({count} {what})")?;
            }
        }
        text.push('\n');
    }
    Ok(text)
}

/// The time of one MWIS against the number of nodes.
fn figure_1(points: &[PointSummary]) -> Option<Chart> {
    let is_default = |point: &Point| {
        point.max_neighbors == 6
            && point.rate_mbps == 24.0
            && point.gateways == (point.nodes / 16).max(1)
    };
    let mut points: Vec<&PointSummary> =
        points.iter().filter(|summary| is_default(&summary.point)).collect();
    points.sort_by_key(|summary| summary.point.nodes);
    let drawn = || points.iter().filter_map(|summary| Some((summary, summary.pricing_seconds?)));
    let mut sizes: Vec<f64> = drawn().map(|(summary, _)| f64::from(summary.point.nodes)).collect();
    sizes.dedup();
    let (smallest, largest) = (*sizes.first()?, *sizes.last()?);

    let (x, y) = (
        Axis::logarithmic("Nodes").with_ticks(sizes),
        Axis::logarithmic("Mean time of ILP (6), seconds"),
    );
    let mut chart = Chart::new("Figure 1: the time to solve one MWIS", x, y);
    for (style, (model, log_a, b)) in PAPER_FITS.into_iter().enumerate() {
        let ours = drawn().filter(|(summary, _)| summary.point.propagation == model);
        let marks: Vec<Mark> = ours
            .map(|(summary, time)| {
                Mark::new(f64::from(summary.point.nodes), time.mean).between(time.low, time.high)
            })
            .collect();
        if !marks.is_empty() {
            let sizes =
                (0..=40).map(|step| smallest * (largest / smallest).powf(f64::from(step) / 40.0));
            let fit =
                sizes.map(|n| Mark::new(n, 10f64.powf(log_a) * n.powf(b) + PAPER_START_UP_SECONDS));
            chart.series.push(Series::measured(&format!("{model}: measured, HiGHS"), style, marks));
            chart.series.push(Series::curve(
                &format!("{model}: the paper's fit, 2008 hardware"),
                style,
                fit.collect(),
            ));
        }
    }
    let counts = || drawn().map(|(summary, _)| summary.finished);
    let (fewest, most) = (counts().min()?, counts().max()?);
    let topologies = if fewest == most { most.to_string() } else { format!("{fewest} to {most}") };
    chart.notes.push(
        "6 neighbours, 24 Mbps, one gateway per 16 nodes. Means over the rounds of Algorithm 1."
            .to_owned(),
    );
    chart
        .notes
        .push(format!("Topologies per point: {topologies}. Bars are bootstrap 95% intervals."));
    match points
        .iter()
        .map(|summary| summary.timed_out + summary.failed + summary.missing)
        .sum::<usize>()
    {
        0 => {}
        count => chart.notes.push(format!(
            "Jobs left out because they timed out, failed or have not run: {count}."
        )),
    }
    Some(chart)
}
