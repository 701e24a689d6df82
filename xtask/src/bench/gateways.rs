//! Gateways placed for throughput, beside those placed by hops under the same time limit.

use std::path::Path;

use anyhow::Result;

use super::Bench;
use super::results::checked;
use crate::measure::{Run, median, number};

/// Nothing was tuned on these.
const SEEDS: std::ops::RangeInclusive<u64> = 8001..=8005;

pub(super) fn run(bench: &mut Bench) -> Result<()> {
    bench.heading();
    if let Some(reference) = bench.reference.clone() {
        let signals = reference.join("real/chicago-loop-signals.csv");
        let [hops, throughput] = both_ways(bench, &signals, "--gateways 24 --time-limit 60")?;
        bench.row(
            "Chicago's signals, 24 gateways, 60 s",
            &format!("{throughput:.4} Mbps; by hops {hops:.4}"),
            ("0.58, and no less than by hops", throughput >= hops.max(0.58)),
            ("0.70", throughput >= 0.7),
        );
    }
    let folder = bench.workspace.scratch("gateways")?;
    let mut gains = Vec::new();
    for seed in SEEDS {
        let flags = format!("--nodes 512 --seed {seed} -o");
        Run::of(bench.airtime("generate", None, &flags).arg(&folder))?;
        let flags = "--column gateway=none --gateways 32 --time-limit 30";
        let [hops, throughput] = both_ways(bench, &folder.join("nodes.csv"), flags)?;
        gains.push(100.0 * (throughput / hops - 1.0));
    }
    let least = gains.iter().copied().fold(f64::INFINITY, f64::min);
    let usual = median(gains);
    let measured = format!("{usual:+.1}% over hops, at worst {least:+.1}%");
    let work = "generated, 512 nodes, 32 gateways, 30 s";
    bench.row(work, &measured, ("never below hops", least >= 0.0), ("+15%", usual >= 15.0));
    Ok(())
}

fn both_ways(bench: &Bench, nodes: &Path, flags: &str) -> Result<[f64; 2]> {
    let value = |placement: &str| -> Result<f64> {
        let flags = format!("--json --threads 2 --placement {placement} {flags}");
        let run = checked(bench, bench.airtime("schedule", Some(nodes), &flags))?;
        Ok(number(&run.json()?["value"]))
    };
    Ok([value("hops")?, value("throughput")?])
}
