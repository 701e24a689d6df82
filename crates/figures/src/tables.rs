//! A sweep in numbers.

use airtime_runner::{Estimate, Point, PointRows};

use crate::access::{PERCENT_OF_OPTIMUM, SUSTAINED, access_of};
use crate::paper;
use crate::plotting::Figure;
use crate::radios::{BOUND, GAP_PERCENT, THROUGHPUT, choices_of};
use crate::setups::{VALUE, setup_of};
use crate::study::Study;

type Table = Vec<Vec<String>>;

/// Each table that has any rows, under its heading.
pub(crate) fn all(study: &Study) -> Vec<(&'static str, Table)> {
    let tables = [
        ("Points", points(study)),
        ("Radios, as means", radios(study)),
        ("Objectives, routings, interference and radios, as means", setups(study)),
        ("Ways of access, as means", access(study)),
        ("Fits of (8) and (9), with 95% intervals, and the paper's", growth(study)),
        ("Fits of (10), with 95% intervals, and the paper's", slopes(study)),
    ];
    tables.into_iter().filter(|(_, rows)| rows.len() > 1).collect()
}

pub(crate) fn markdown(rows: &Table) -> String {
    let width =
        |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..rows[0].len()).map(width).collect();
    let line = |cells: &Vec<String>| {
        cells
            .iter()
            .zip(&widths)
            .map(|(cell, width)| format!("| {cell:>width$} "))
            .collect::<String>()
            + "|\n"
    };
    let rule = widths.iter().map(|&width| "-".repeat(width)).collect();
    [&rows[0], &rule].into_iter().chain(&rows[1..]).map(line).collect()
}

fn header(names: &[&str]) -> Table {
    vec![names.iter().map(|&name| name.to_owned()).collect()]
}

const POINT: [&str; 6] = ["propagation", "nodes", "cap", "Mbps", "gateways", "jobs"];

/// The cells under [`POINT`].
fn point_cells(rows: &PointRows) -> [String; 6] {
    let lost =
        ["timed-out", "failed", "missing"].into_iter().filter(|outcome| rows.count(outcome) > 0);
    let jobs = lost.fold(rows.count("finished").to_string(), |text, outcome| {
        format!("{text}, {} {outcome}", rows.count(outcome))
    });
    let Point { propagation, nodes, max_neighbors, rate_mbps, gateways, .. } = &rows.point;
    [
        propagation.clone(),
        nodes.to_string(),
        max_neighbors.to_string(),
        rate_mbps.to_string(),
        gateways.to_string(),
        jobs,
    ]
}

fn mean(rows: &PointRows, figure: Figure, scale: f64, decimals: usize) -> String {
    rows.mean(figure).map_or("-".to_owned(), |mean| format!("{:.decimals$}", mean.value * scale))
}

fn points(study: &Study) -> Table {
    let row = |rows: &PointRows| {
        let means = [
            mean(rows, |row| row.mean_degree, 1.0, 1),
            mean(rows, |row| row.rounds, 1.0, 0),
            mean(rows, |row| row.mean_pricing_s, 1e3, 2),
            mean(rows, |row| row.mean_native_s, 1e3, 3),
            mean(rows, |row| row.dense_pricing_s, 1e3, 1),
        ];
        point_cells(rows).into_iter().chain(means).collect()
    };
    let names = ["degree", "rounds", "ILP (6), ms", "native, ms", "dense ILP, ms"];
    [header(&[&POINT[..], &names].concat()), study.points.iter().map(row).collect()].concat()
}

fn radios(study: &Study) -> Table {
    let row = |rows: &PointRows| {
        let cells = [
            choices_of(&rows.point),
            mean(rows, THROUGHPUT, 1.0, 3),
            mean(rows, BOUND, 1.0, 3),
            mean(rows, GAP_PERCENT, 1.0, 2),
            rows.rows.iter().filter(|row| row.has_closed_summed()).count().to_string(),
            mean(rows, |row| row.auto_summed_s, 1.0, 2),
        ];
        point_cells(rows).into_iter().chain(cells).collect()
    };
    let names =
        ["radios", "throughput, Mbps", "bound, Mbps", "gap, %", "jobs within the gap", "seconds"];
    [header(&[&POINT[..], &names].concat()), study.radios.iter().map(row).collect()].concat()
}

fn setups(study: &Study) -> Table {
    let row = |rows: &PointRows| {
        let cells = [
            setup_of(&rows.point),
            mean(rows, VALUE, 1.0, 3),
            mean(rows, |row| row.bound_mbps, 1.0, 3),
            mean(rows, |row| Some(row.bound_mbps? / row.value_mbps? - 1.0), 100.0, 2),
            mean(rows, |row| row.routing_s, 1.0, 2),
            mean(rows, |row| row.auto_summed_s.or(row.auto_pairwise_s), 1.0, 2),
        ];
        point_cells(rows).into_iter().chain(cells).collect()
    };
    let names = ["setup", "value, Mbps", "bound, Mbps", "gap, %", "routing, s", "scheduling, s"];
    [header(&[&POINT[..], &names].concat()), study.setups.iter().map(row).collect()].concat()
}

fn access(study: &Study) -> Table {
    let row = |rows: &PointRows| {
        let cells = [
            access_of(&rows.point),
            mean(rows, THROUGHPUT, 1.0, 3),
            mean(rows, SUSTAINED, 1.0, 3),
            mean(rows, PERCENT_OF_OPTIMUM, 1.0, 1),
            mean(rows, |row| row.proved_share, 100.0, 0),
            mean(rows, |row| row.simulating_s, 1.0, 2),
        ];
        point_cells(rows).into_iter().chain(cells).collect()
    };
    let names = [
        "access",
        "optimum, Mbps",
        "sustained, Mbps",
        "of the optimum, %",
        "slots proved, %",
        "seconds",
    ];
    [header(&[&POINT[..], &names].concat()), study.simulated.iter().map(row).collect()].concat()
}

fn growth(study: &Study) -> Table {
    let mut table = header(&["propagation", "parameter", "ours", "the paper's"]);
    for (model, fits) in &study.fits {
        let rows = [
            ("A, s", Some(fits.a), 10f64.powf(model.log10_a)),
            ("B", Some(fits.b), model.b),
            ("T0, s", Some(fits.t0), paper::T0),
            ("alpha, s", fits.alpha, model.alpha),
            ("beta", fits.beta, model.beta),
        ];
        let row = |(name, ours, theirs): (&str, Option<Estimate>, f64)| {
            Some(vec![model.name.to_owned(), name.to_owned(), interval(ours?), number(theirs)])
        };
        table.extend(rows.into_iter().filter_map(row));
    }
    table
}

fn slopes(study: &Study) -> Table {
    let mut table =
        header(&["propagation", "nodes", "K, s", "the paper's K", "best power of the degree"]);
    for (model, fits) in &study.fits {
        for &(nodes, k) in &fits.k {
            let theirs = paper::K
                .iter()
                .find(|(size, _)| *size == nodes && model.name == "urban")
                .map_or("-".to_owned(), |&(_, k)| number(k));
            let power = fits
                .degree_exponent
                .iter()
                .find(|(size, _)| *size == nodes)
                .map_or("-".to_owned(), |&(_, power)| interval(power));
            table.push(vec![model.name.to_owned(), nodes.to_string(), interval(k), theirs, power]);
        }
    }
    table
}

fn interval(estimate: Estimate) -> String {
    format!("{} ({} to {})", number(estimate.value), number(estimate.low), number(estimate.high))
}

fn number(value: f64) -> String {
    if value == 0.0 || value.abs() >= 0.01 { format!("{value:.2}") } else { format!("{value:.1e}") }
}
