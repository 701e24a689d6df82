//! The paper's Figures 1 to 5, and a sixth that compares the solvers. Each is drawn if the sweep has its points.

use airtime_report::{Axis, Chart, Mark, Series};
use airtime_runner::{Point, PointRows};

use crate::paper::{self, MODELS};
use crate::plotting::{Figure, NODES, add, by_size, distinct, marks, marks_by, noted};
use crate::study::Study;
use crate::{access, radios, setups};

const PRICING: Figure = |row| row.mean_pricing_s;
const DEGREE: Figure = |row| row.mean_degree;
const SECONDS: &str = "Mean time of ILP (6), seconds";

type Plot = fn(&Study) -> Option<Chart>;

pub(crate) const ALL: [(&str, Plot); 12] = [
    ("1", growth),
    ("2a", |study| by_cap(study, "Figure 2a: 128 nodes", 128)),
    ("2b", |study| by_cap(study, "Figure 2b: 512 nodes", 512)),
    ("2c", |study| by_cap(study, "Figure 2c: 1,024 nodes", 1024)),
    ("3", by_rate),
    ("4", slopes),
    ("5", degrees),
    ("6", solvers),
    ("7a", radios::throughput),
    ("7b", radios::gaps),
    ("8", access::sustained),
    ("9", setups::values),
];

fn by_cap(study: &Study, title: &str, nodes: u32) -> Option<Chart> {
    let title = format!("{title}, as the neighbour cap varies");
    against_degree(study, &title, nodes, |point| point.nodes == nodes && point.rate_mbps == 24.0)
}

fn by_rate(study: &Study) -> Option<Chart> {
    let title = "Figure 3: 512 nodes, as the target rate varies";
    against_degree(study, title, 512, |point| point.nodes == 512 && point.max_neighbors == 6)
}

fn growth(study: &Study) -> Option<Chart> {
    let points = select(study, Point::is_baseline);
    let mut chart =
        by_size("Figure 1: the time to solve one MWIS", Axis::logarithmic(SECONDS), &points)?;
    for model in &MODELS {
        let own = select(study, |point| point.is_baseline() && point.propagation == model.name);
        if add(
            &mut chart,
            &format!("{}: measured, HiGHS", model.name),
            model.style,
            marks(&own, NODES, PRICING),
        ) {
            let theirs =
                over_sizes(&own, |n| 10f64.powf(model.log10_a) * n.powf(model.b) + paper::T0);
            chart.series.push(Series::curve(
                &format!("{}: the paper's fit, 2008 hardware", model.name),
                model.style,
                theirs,
            ));
        }
        for (_, fits) in study.fits.iter().filter(|(fitted, _)| fitted.name == model.name) {
            chart.series.push(Series::fit(
                model.style,
                over_sizes(&own, |n| fits.a.value * n.powf(fits.b.value) + fits.t0.value),
            ));
        }
    }
    noted(
        chart,
        "6 neighbours, 24 Mbps, one gateway per 16 nodes. Thin lines are our fits of (8).",
        &points,
    )
}

fn against_degree(
    study: &Study,
    title: &str,
    nodes: u32,
    is_wanted: impl Fn(&Point) -> bool,
) -> Option<Chart> {
    let points = select(study, |point| point.propagation == "urban" && is_wanted(point));
    let mut chart = Chart::new(
        title,
        Axis::linear("Mean degree of the conflict graph"),
        Axis::logarithmic(SECONDS),
    );
    for (style, gateways) in distinct(&points, |point| point.gateways).into_iter().enumerate() {
        let own: Vec<_> =
            points.iter().copied().filter(|own| own.point.gateways == gateways).collect();
        if own.len() > 1 {
            add(&mut chart, &format!("{gateways} gateways"), style, marks(&own, DEGREE, PRICING));
        }
    }
    let degrees = || points.iter().filter_map(|point| Some(point.mean(DEGREE)?.value));
    let (least, most) = (degrees().reduce(f64::min)?, degrees().reduce(f64::max)?);
    let line = |k: f64, t0: f64| {
        (0..=40)
            .map(|step| least + (most - least) * f64::from(step) / 40.0)
            .map(|x| Mark::new(x, t0 + k * x))
            .collect()
    };
    chart.series.first()?;
    for (_, fits) in study.fits.iter().filter(|(model, _)| model.name == "urban") {
        let own = fits.k.iter().filter(|(size, k)| *size == nodes && k.value > 0.0);
        chart.series.extend(own.map(|(_, k)| Series::fit(6, line(k.value, fits.t0.value))));
    }
    let theirs = paper::K.iter().filter(|(size, _)| *size == nodes);
    chart.series.extend(
        theirs
            .map(|&(_, k)| Series::curve("the paper's fit, 2008 hardware", 6, line(k, paper::T0))),
    );
    noted(
        chart,
        "Urban propagation. The thin line is our fit of (10) to all points of this size.",
        &points,
    )
}

fn slopes(study: &Study) -> Option<Chart> {
    let points = select(study, |point| {
        study.fits.iter().any(|(_, fits)| fits.k.iter().any(|(nodes, _)| *nodes == point.nodes))
    });
    let mut chart = by_size(
        "Figure 4: the time per unit of degree",
        Axis::logarithmic("K of (10), seconds"),
        &points,
    )?;
    for (model, fits) in &study.fits {
        let positive = fits.k.iter().filter(|(_, k)| k.value > 0.0);
        let own = positive.map(|(nodes, k)| {
            Mark::new((*nodes).into(), k.value).between(k.low.max(k.value / 10.0), k.high)
        });
        if let (true, Some((alpha, beta))) = (
            add(
                &mut chart,
                &format!("{}: measured, HiGHS", model.name),
                model.style,
                own.collect(),
            ),
            fits.alpha.zip(fits.beta),
        ) {
            let theirs = over_sizes(&points, |n| model.alpha * n.powf(model.beta));
            chart.series.push(Series::curve(
                &format!("{}: the paper's fit, 2008 hardware", model.name),
                model.style,
                theirs,
            ));
            chart.series.push(Series::fit(
                model.style,
                over_sizes(&points, |n| alpha.value * n.powf(beta.value)),
            ));
        }
    }
    noted(chart, "Thin lines are our fits of (9).", &points)
}

fn degrees(study: &Study) -> Option<Chart> {
    let is_wanted = |point: &Point| {
        point.propagation == "urban" && point.rate_mbps == 24.0 && point.has_default_gateways()
    };
    let points = select(study, is_wanted);
    let mut chart = by_size(
        "Figure 5: the mean degree of the conflict graph",
        Axis::linear("Mean degree"),
        &points,
    )?;
    for (style, cap) in distinct(&points, |point| point.max_neighbors).into_iter().enumerate() {
        let own = select(study, |point| is_wanted(point) && point.max_neighbors == cap);
        add(&mut chart, &format!("at most {cap} neighbours"), style, marks(&own, NODES, DEGREE));
    }
    noted(chart, "Urban propagation, 24 Mbps, one gateway per 16 nodes.", &points)
}

fn solvers(study: &Study) -> Option<Chart> {
    let points = select(study, |point| point.is_baseline() && point.propagation == "two-ray");
    let mut chart = by_size("Figure 6: the solvers", Axis::logarithmic("Median seconds"), &points)?;
    // A run that was cut off would have taken longer than any that was not.
    let summed: Figure =
        |row| if row.has_closed_summed() { row.auto_summed_s } else { Some(f64::INFINITY) };
    let curves: [(&str, Figure); 6] = [
        ("whole schedule: the paper's method", |row| row.paper_s),
        ("whole schedule: tuned, summed", summed),
        ("whole schedule: tuned, pairwise", |row| row.auto_pairwise_s),
        ("one MWIS: ILP (5)", |row| row.mean_edges_s),
        ("one MWIS: ILP (6)", PRICING),
        ("one MWIS: native", |row| row.mean_native_s),
    ];
    for (style, (label, figure)) in curves.into_iter().enumerate() {
        let known_median =
            |rows: &PointRows| rows.median(figure).filter(|median| median.high.is_finite());
        add(&mut chart, label, style, marks_by(&points, NODES, known_median));
    }
    chart.notes.push(
        "Two-ray, as in Figure 1, on one thread. A whole schedule runs to the sweep's gap."
            .to_owned(),
    );
    noted(
        chart,
        "A size is left out if so many runs met their time limit that the median is in doubt.",
        &points,
    )
}

fn select(study: &Study, is_wanted: impl Fn(&Point) -> bool) -> Vec<&PointRows> {
    study.points.iter().filter(|rows| is_wanted(&rows.point)).collect()
}

fn over_sizes(points: &[&PointRows], curve: impl Fn(f64) -> f64) -> Vec<Mark> {
    let sizes = distinct(points, |point| point.nodes);
    let Some((&smallest, &largest)) = sizes.first().zip(sizes.last()) else { return Vec::new() };
    let size = |step: u32| {
        f64::from(smallest)
            * (f64::from(largest) / f64::from(smallest)).powf(f64::from(step) / 40.0)
    };
    (0..=40).map(size).map(|n| Mark::new(n, curve(n))).collect()
}
