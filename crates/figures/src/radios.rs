//! Figure 7, which the paper could not draw: what each freedom of the radios gains, and how well that is proved.

use airtime_report::{Axis, Chart, Mark, Series};
use airtime_runner::{Point, PointRows};

use crate::plotting::{Figure, NODES, add, by_size, curves, marks, noted};
use crate::study::Study;

pub(crate) const THROUGHPUT: Figure = |row| row.auto_summed_mbps;
pub(crate) const BOUND: Figure = |row| row.auto_summed_bound_mbps;
pub(crate) const GAP_PERCENT: Figure = |row| Some(100.0 * row.auto_summed_gap?.max(0.0));
const METHOD: &str = "Max-min under summed interference, on one thread. All radios have the same networks and routes.";

pub(crate) fn throughput(study: &Study) -> Option<Chart> {
    let points: Vec<_> = study.radios.iter().collect();
    let y = Axis::linear("Mean throughput per router, Mbps");
    let mut chart = by_size("Figure 7a: throughput, as the radios get more choices", y, &points)?;
    for (style, (label, own)) in curves(&study.radios, choices_of).into_iter().enumerate() {
        let bound =
            |rows: &&PointRows| Some(Mark::new(rows.point.nodes.into(), rows.mean(BOUND)?.value));
        if add(&mut chart, &label, style, marks(&own, NODES, THROUGHPUT)) {
            chart.series.push(Series::fit(style, own.iter().filter_map(bound).collect()));
        }
    }
    chart.notes.push(METHOD.to_owned());
    noted(chart, "Thin lines are the means of the proved bounds.", &points)
}

pub(crate) fn gaps(study: &Study) -> Option<Chart> {
    let points: Vec<_> = study.radios.iter().collect();
    let y = Axis::linear("Mean gap, percent");
    let mut chart = by_size("Figure 7b: the gap left at the time limit", y, &points)?;
    for (style, (label, own)) in curves(&study.radios, choices_of).into_iter().enumerate() {
        add(&mut chart, &label, style, marks(&own, NODES, GAP_PERCENT));
    }
    noted(chart, METHOD, &points)
}

pub(crate) fn choices_of(point: &Point) -> String {
    point.choices.as_ref().map(ToString::to_string).unwrap_or_default()
}
