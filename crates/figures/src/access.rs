//! Figure 8: what each way of access sustains, beside the optimum that the paper computes.

use airtime_report::{Axis, Chart};
use airtime_runner::{Point, PointRows};

use crate::plotting::{Figure, NODES, add, by_size, curves, marks, noted};
use crate::radios::THROUGHPUT;
use crate::setups::setup_of;
use crate::study::Study;

pub(crate) const SUSTAINED: Figure = |row| row.sustained_mbps;
pub(crate) const PERCENT_OF_OPTIMUM: Figure =
    |row| Some(100.0 * row.sustained_mbps? / row.auto_summed_mbps?);

pub(crate) fn sustained(study: &Study) -> Option<Chart> {
    let points: Vec<_> = study.simulated.iter().collect();
    let y = Axis::linear("Mean throughput per router, Mbps");
    let mut chart =
        by_size("Figure 8: the optimum, and what each way of access sustains", y, &points)?;
    // Each way of access has the same networks, and so the same optimum.
    let mut optima: Vec<PointRows> = Vec::new();
    for rows in &study.simulated {
        let mut own = rows.clone();
        own.point.mac = None;
        optima.extend(optima.iter().all(|known| known.point != own.point).then_some(own));
    }
    let optima = curves(&optima, |point| with_radios("the optimum, at raw rates", point));
    let optima = optima.into_iter().map(|curve| (curve, THROUGHPUT));
    let simulated = curves(&study.simulated, access_of).into_iter().map(|curve| (curve, SUSTAINED));
    for (style, ((label, own), figure)) in optima.chain(simulated).enumerate() {
        add(&mut chart, &label, style, marks(&own, NODES, figure));
    }
    let has_setups = points.iter().any(|rows| rows.point.setup.is_some());
    let method = format!(
        "A simulated load is sustained if every flow delivers 95% of its packets of 1,500 bytes. All {}have the same routes.",
        if has_setups { "of one routing and radio " } else { "" }
    );
    noted(chart, &method, &points)
}

pub(crate) fn access_of(point: &Point) -> String {
    let name = match point.mac.as_deref().unwrap_or_default() {
        "csma" => "802.11",
        "frame" => "the optimal schedule, with overhead",
        name => name,
    };
    with_radios(name, point)
}

fn with_radios(label: &str, point: &Point) -> String {
    match setup_of(point).as_str() {
        "" => label.to_owned(),
        radios => format!("{label}; {radios}"),
    }
}
