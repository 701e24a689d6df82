//! Figure 9: the value under each objective, routing, interference and radio that a grid names.

use airtime_report::{Axis, Chart};
use airtime_runner::Point;

use crate::plotting::{Figure, NODES, add, by_size, curves, marks, noted};
use crate::study::Study;

pub(crate) const VALUE: Figure = |row| row.value_mbps;

pub(crate) fn values(study: &Study) -> Option<Chart> {
    let points: Vec<_> = study.setups.iter().collect();
    // A sum of rates is orders of magnitude above the least of them.
    let y = Axis::logarithmic("Mean value of the objective, Mbps");
    let title = "Figure 9: the value, by objective, routing, interference and radio";
    let mut chart = by_size(title, y, &points)?;
    for (style, (label, own)) in curves(&study.setups, setup_of).into_iter().enumerate() {
        let marks = marks(&own, NODES, |row| VALUE(row).filter(|&value| value > 0.0));
        add(&mut chart, &label, style, marks);
    }
    noted(chart, "On one thread. All the curves of one radio have the same networks.", &points)
}

pub(crate) fn setup_of(point: &Point) -> String {
    let setup = point.setup.iter().map(ToString::to_string);
    setup.chain(point.choices.iter().map(ToString::to_string)).collect::<Vec<_>>().join("; ")
}
