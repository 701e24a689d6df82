//! The simulator beside ns-3, on generated networks.

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::{Context, Result};
use serde_json::Value;

use super::Bench;
use crate::measure::{Run, median, number};
use crate::ns3::{Case, Judge, packets};
use crate::process::on_two_threads;

const FIRST_SEED: usize = 2401;
const MEGABITS: f64 = 0.012;
/// A network that has all but collapsed would run for ever.
const MOST_SECONDS: f64 = 60.0;
/// Where hidden senders can lock each other out, a run's total is largely luck. So ns-3 is run until, by the spread
/// of our seeds, the standard error of its mean is this part of the error that is allowed.
const LUCK: f64 = 1.0 / 3.0;
const MOST_RUNS: f64 = 64.0;
/// The seeds of ours that show the spread, and those that are averaged for each run of ns-3.
const PILOT_SEEDS: u32 = 24;
const SEEDS_PER_RUN: u32 = 9;
/// With more nodes than this, ns-3 is too slow to find a sustained rate.
const MOST_FOR_SUSTAINED: usize = 32;
/// It takes so many trials, each this much above the last if that held, and otherwise below.
const STAIRS: usize = 6;
const STAIR: f64 = 1.04;

/// The nodes, the most neighbours of each, the traffic, and the channels.
type Network = (usize, usize, &'static str, usize);
const NETWORKS: [Network; 10] = [
    (128, 6, "down", 1),
    (96, 12, "down", 3),
    (64, 6, "up", 1),
    (48, 12, "both", 1),
    (32, 6, "down", 1),
    (28, 6, "both", 3),
    (24, 12, "up", 1),
    (20, 6, "up", 3),
    (16, 12, "both", 1),
    (16, 6, "down", 1),
];

struct Variant {
    name: &'static str,
    radio: &'static str,
    /// The rate at which generated nodes are neighbours.
    rate: u32,
    flags: &'static str,
    /// What ns-3 delivers at each load, and the least time for which it runs. Aggregates make for long spells
    /// of luck.
    packets: f64,
    seconds: f64,
    /// The errors that are allowed in totals, and in the sustained rate: required, and the target.
    percents: [[f64; 2]; 2],
}

const VARIANTS: [Variant; 3] = [
    Variant {
        name: "802.11g",
        radio: "802.11g",
        rate: 24,
        flags: "",
        packets: 8000.0,
        seconds: 0.0,
        percents: [[5.0, 2.0], [10.0, 5.0]],
    },
    Variant {
        name: "`--rts`",
        radio: "802.11g",
        rate: 24,
        flags: "--rts",
        packets: 3000.0,
        seconds: 0.0,
        percents: [[15.0, 5.0]; 2],
    },
    Variant {
        name: "802.11n",
        radio: "802.11n",
        rate: 26,
        flags: "",
        packets: 3000.0,
        seconds: 12.0,
        percents: [[15.0, 5.0]; 2],
    },
];

/// Ours over ns-3's, less 1, in percent.
struct Errors {
    totals: [f64; 3],
    sustained: Option<f64>,
}

pub(super) fn plain(bench: &mut Bench) -> Result<()> {
    run(bench, &VARIANTS[0])
}

pub(super) fn with_rts(bench: &mut Bench) -> Result<()> {
    run(bench, &VARIANTS[1])
}

pub(super) fn with_aggregates(bench: &mut Bench) -> Result<()> {
    run(bench, &VARIANTS[2])
}

fn run(bench: &mut Bench, variant: &Variant) -> Result<()> {
    let judge = Judge::build(&bench.workspace, bench.airtime.clone())?;
    let places: Vec<usize> = (0..NETWORKS.len()).collect();
    bench.heading();
    let (workspace, airtime) = (&bench.workspace, &bench.airtime);
    let errors = on_two_threads(&places, |&place| {
        let folder = workspace.scratch(&format!("agreement-{place}"))?;
        prepare(airtime, &folder, place, variant)?;
        compare(&Case::new(&judge, folder, variant.flags)?, NETWORKS[place], variant)
    })?;
    let mut row = |work: &str, errors: Vec<f64>, [required, target]: [f64; 2]| {
        let sizes: Vec<f64> = errors.iter().map(|error| error.abs()).collect();
        let worst = sizes.iter().copied().fold(0.0, f64::max);
        let mean = mean(&errors);
        let measured = format!("{:.1}%, at worst {worst:.1}%; mean {mean:+.1}%", median(sizes));
        let goals = [required, target].map(|most| format!("within {most}%"));
        let work = format!("{}: {work}", variant.name);
        bench.row(&work, &measured, (&goals[0], worst <= required), (&goals[1], worst <= target));
    };
    for (place, load) in ["a light load", "a middling load", "an overload"].iter().enumerate() {
        let totals = errors.iter().map(|own| own.totals[place]).collect();
        row(&format!("delivered at {load}"), totals, variant.percents[0]);
    }
    let sustained = errors.iter().filter_map(|own| own.sustained).collect();
    row("sustained rate", sustained, variant.percents[1]);
    Ok(())
}

/// Writes the `result.json` of a network on shortest paths. With several channels, each hop from a gateway has
/// the next, and each node a radio for each of its own.
fn prepare(airtime: &Path, folder: &Path, place: usize, variant: &Variant) -> Result<()> {
    let (nodes, neighbors, traffic, channels) = NETWORKS[place];
    let Variant { radio, rate, .. } = variant;
    let run = |line: String| {
        let mut command = std::process::Command::new(airtime);
        command.args(line.split_whitespace()).args(["--quiet", "--threads", "1", "--radio", radio]);
        Run::of(command.current_dir(folder))
    };
    let seed = FIRST_SEED + place;
    run(format!(
        "generate --nodes {nodes} --max-neighbors {neighbors} --rate {rate} --seed {seed} -o ."
    ))?;
    let tree =
        run("schedule nodes.csv --routing shortest --time-limit 2 --json".to_owned())?.json()?;
    let (mut routes, mut radios, mut gateways) = (String::new(), BTreeSet::new(), Vec::new());
    for flow in tree["flows"].as_array().context("no flows")? {
        let mut path: Vec<&str> =
            flow["path"].as_array().into_iter().flatten().filter_map(Value::as_str).collect();
        gateways.extend((!gateways.contains(&path[0])).then_some(path[0]));
        let first = gateways.iter().position(|&gateway| gateway == path[0]).unwrap_or(0);
        for (hop, depth) in path.windows(2).zip(first..) {
            radios
                .extend(hop.iter().map(|node| format!("{node},{}\n", 1 + 5 * (depth % channels))));
        }
        for way in ["down", "up"] {
            routes.extend([way, "both"].contains(&traffic).then(|| path.join(",") + "\n"));
            path.reverse();
        }
    }
    std::fs::write(folder.join("routes.csv"), routes)?;
    std::fs::write(
        folder.join("radios.csv"),
        String::from_iter(["node,channel\n".to_owned()].into_iter().chain(radios)),
    )?;
    let antennas = if channels > 1 { "--antennas radios.csv" } else { "" };
    run(format!("schedule nodes.csv --routes routes.csv {antennas} --time-limit 2 -o result.json"))
        .map(drop)
}

/// The light load is the sustained rate, the overload the ceiling, and the middling one their geometric mean.
fn compare(case: &Case<'_>, network: Network, variant: &Variant) -> Result<Errors> {
    let found = case.ours("")?.json()?;
    let [sustained, ceiling] = ["sustained_mbps", "ceiling_mbps"].map(|name| number(&found[name]));
    let loads = [sustained, (sustained * ceiling).sqrt(), ceiling];
    let [light, middling, over] = loads.map(|load| total_error(case, load, variant));
    let theirs = (network.0 <= MOST_FOR_SUSTAINED).then(|| their_sustained(case, sustained));
    let errors = Errors {
        totals: [light?, middling?, over?],
        sustained: theirs.transpose()?.map(|theirs| 100.0 * (sustained / theirs - 1.0)),
    };
    eprintln!("{network:?}: {:+.1?}, {:+.1?}", errors.totals, errors.sustained);
    Ok(errors)
}

/// We are offered the load that ns-3's arrivals happened to come to.
fn total_error(case: &Case<'_>, load: f64, variant: &Variant) -> Result<f64> {
    let delivered = |flags: String| Ok(number(&case.ours(&flags)?.json()?["delivered_mbps"]));
    let guess: Result<f64> = delivered(format!("--load {load}"));
    let seconds = (variant.packets * MEGABITS / guess?).clamp(variant.seconds, MOST_SECONDS);
    let ours = |load: f64, seeds: u32| -> Result<Vec<f64>> {
        let flags = |seed| format!("--load {load} --seconds {seconds} --seed {seed}");
        (0..seeds).map(flags).map(delivered).collect()
    };
    let spread = spread(&ours(load, PILOT_SEEDS)?);
    let runs =
        (spread / (LUCK * variant.percents[0][0])).powi(2).ceil().clamp(1.0, MOST_RUNS) as u32;
    let (mut offered, mut theirs) = (Vec::new(), Vec::new());
    for seed in 1..=runs {
        let run = case.theirs(&format!("{load} {seconds} {seed}"))?.json()?;
        offered.extend(packets(&run).map(|[offered, _]| offered));
        theirs.push(number(&run["delivered_mbps"]));
    }
    let load = mean(&offered) * MEGABITS / seconds;
    let [ours, theirs] = [mean(&ours(load, SEEDS_PER_RUN * runs)?), mean(&theirs)];
    eprintln!(
        "{load:.3} Mbps a flow: ours {ours:.3}, with a spread of {spread:.0}%; ns-3 {theirs:.3} in {runs} runs"
    );
    Ok(if ours == theirs { 0.0 } else { 100.0 * (ours / theirs - 1.0) })
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// The standard deviation, in percent of the mean.
fn spread(values: &[f64]) -> f64 {
    let middle = mean(values).max(f64::MIN_POSITIVE);
    let squares: Vec<f64> =
        values.iter().map(|value| ((value - middle) / middle).powi(2)).collect();
    100.0 * mean(&squares).sqrt()
}

/// The load at which half of the trials hold, by the mean of the stairs from the first turn on. Each has 1,000 packets a flow.
fn their_sustained(case: &Case<'_>, start: f64) -> Result<f64> {
    let mut loads = vec![start];
    let mut turns = Vec::new();
    // A climb in one direction has not found it yet.
    while turns.len() < STAIRS || (turns.len() < 40 && turns.iter().all(|&up| up == turns[0])) {
        let load = loads[turns.len()];
        let words = format!("{load} {} {}", 1000.0 * MEGABITS / load, loads.len());
        let holds =
            packets(&case.theirs(&words)?.json()?).all(|[offered, got]| got >= 0.95 * offered);
        turns.push(holds);
        loads.push(if holds { load * STAIR } else { load / STAIR });
    }
    let later = &loads[turns.iter().position(|&up| up != turns[0]).unwrap_or(turns.len())..];
    Ok(mean(&Vec::from_iter(later.iter().map(|load| load.ln()))).exp())
}
