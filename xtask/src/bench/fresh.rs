//! Generated networks that nothing was tuned on, by the median and the worst over their seeds. A peer is
//! compared on those of 512 nodes.

use std::ops::RangeInclusive;

use anyhow::Result;

use super::results::peer_figures;
use super::{Bench, NO_GOAL};
use crate::measure::{Run, gap, median, number};

const SEEDS: RangeInclusive<u64> = 7001..=7020;

pub(super) fn run(bench: &mut Bench) -> Result<()> {
    bench.heading();
    on_shortest_paths(bench)?;
    with_default_flags(bench)
}

/// The networks of 2,048 nodes that are still open after 3 s, against what 45 s gives: by the earlier
/// release if there is one.
pub(super) fn open(bench: &mut Bench) -> Result<()> {
    bench.heading();
    let mut shortfalls = Vec::new();
    for seed in SEEDS {
        let folder = bench.generated(2048, seed)?;
        let within =
            |limit| bench.schedule_in(&folder, &format!("--routing shortest --time-limit {limit}"));
        let early = Run::of(&mut within(3))?.json()?;
        if early["status"] == "time-limit" {
            let mut long =
                bench.earlier.as_ref().map_or(within(45), |earlier| earlier.command(&within(45)));
            let late = Run::of(&mut long)?.json()?;
            shortfalls.push(100.0 * (1.0 - number(&early["value"]) / number(&late["value"])));
        }
    }
    let (shortfall, worst) = if shortfalls.is_empty() { (0.0, 0.0) } else { spread(&shortfalls) };
    let measured =
        format!("{} open; {shortfall:.2}% short, at worst {worst:.2}%", shortfalls.len());
    let work = "2,048 nodes, `--routing shortest --time-limit 3`";
    bench.row(work, &measured, NO_GOAL, ("the value of 45 s", worst <= 0.1));
    Ok(())
}

/// The median and the greatest.
fn spread(values: &[f64]) -> (f64, f64) {
    (median(values.to_vec()), values.iter().copied().fold(f64::NEG_INFINITY, f64::max))
}

fn on_shortest_paths(bench: &mut Bench) -> Result<()> {
    for limit in [5, 2] {
        let flags = format!("--routing shortest --time-limit {limit}");
        let (mut seconds, mut gaps) = (Vec::new(), Vec::new());
        for seed in SEEDS {
            let folder = bench.generated(2048, seed)?;
            let run = bench.timed(&mut bench.schedule_in(&folder, &flags))?;
            gaps.push(100.0 * gap(&run.json()?));
            seconds.push(run.seconds);
        }
        let within = |widest: f64| gaps.iter().filter(|&&gap| gap <= widest).count();
        let ((time, longest), (gap, widest)) = (spread(&seconds), spread(&gaps));
        let measured = format!(
            "{time:.2} s, at worst {longest:.1}; gap {gap:.2}%, at worst {widest:.2}%; of {}, {} within 0.1% and {} within 1%",
            gaps.len(),
            within(0.1),
            within(1.0)
        );
        let (required, target) = match limit {
            5 => (("two in three within 0.1%", 3 * within(0.1) >= 2 * gaps.len()), NO_GOAL),
            _ => (NO_GOAL, ("all within 1%", widest <= 1.0)),
        };
        bench.row(&format!("2,048 nodes, `{flags}`"), &measured, required, target);
    }
    Ok(())
}

fn with_default_flags(bench: &mut Bench) -> Result<()> {
    let flags = ["", "--time-limit 3"];
    let mut ours = [const { Vec::new() }; 2];
    let mut theirs = vec![Vec::new(); bench.peers.len()];
    for seed in SEEDS {
        let folder = bench.generated(512, seed)?;
        for (flags, runs) in flags.iter().zip(&mut ours) {
            let run = bench.timed(&mut bench.schedule_in(&folder, flags))?;
            let result = run.json()?;
            runs.push([number(&result["value"]), run.seconds, 100.0 * gap(&result)]);
        }
        for ((name, command), runs) in bench.peers.iter().zip(&mut theirs) {
            runs.push(peer_figures(name, command, &folder)?);
        }
    }
    for (flags, runs) in flags.iter().zip(&ours) {
        let [(value, _), (time, longest), (gap, widest)] =
            [0, 1, 2].map(|figure| spread(&runs.iter().map(|run| run[figure]).collect::<Vec<_>>()));
        let measured = format!(
            "{value:.4} Mbps; {time:.1} s, at worst {longest:.1}; gap {gap:.2}%, at worst {widest:.2}%"
        );
        let work = if flags.is_empty() { "default flags".to_owned() } else { format!("`{flags}`") };
        bench.row(&format!("512 nodes, {work}"), &measured, NO_GOAL, NO_GOAL);
        for ((name, _), peer) in bench.peers.clone().iter().zip(&theirs) {
            let losses: Vec<f64> = runs
                .iter()
                .zip(peer)
                .map(|(own, other)| 100.0 * (1.0 - own[0] / other[0]))
                .collect();
            let ((loss, worst), (time, longest)) =
                (spread(&losses), spread(&peer.iter().map(|run| run[1]).collect::<Vec<_>>()));
            let lower = losses.iter().filter(|&&loss| loss > 0.1).count();
            let measured = format!(
                "{:+.1}%, at worst {:+.1}%, lower on {lower}; {name} took {time:.1} s, at worst {longest:.1}",
                -loss, -worst
            );
            let goal = ("no lower", loss <= 0.0);
            let (required, target) =
                if flags.is_empty() { (goal, NO_GOAL) } else { (NO_GOAL, goal) };
            bench.row(&format!("its throughput against {name}"), &measured, required, target);
        }
    }
    Ok(())
}
