//! The simulator's speed: beside ns-3, and in finding a sustained rate.

use std::path::Path;

use anyhow::Result;

use super::{Bench, NO_GOAL};
use crate::measure::{Run, median, number};
use crate::ns3::{Case, Judge, packets};

const SEEDS: [u64; 5] = [2211, 2212, 2213, 2214, 2215];
const LARGE_SEEDS: usize = 3;
/// The packets whose cost is measured.
const PACKETS: f64 = 1e6;
const MEGABITS: f64 = 0.012;

/// One network's search, and its cost for each packet on one thread.
struct Search {
    run: Run,
    microseconds: f64,
}

pub(super) fn run(bench: &mut Bench) -> Result<()> {
    bench.heading();
    beside_ns3(bench)?;
    let of_size = |nodes, seeds: &[u64]| -> Result<Vec<Search>> {
        seeds.iter().map(|&seed| search(bench, &bench.generated(nodes, seed)?)).collect()
    };
    let (small, large) = (of_size(128, &SEEDS)?, of_size(2048, &SEEDS[..LARGE_SEEDS])?);
    let spread = |searches: &[Search], figure: fn(&Search) -> f64| {
        let figures = || searches.iter().map(figure);
        [median(figures().collect()), figures().fold(0.0, f64::max)]
    };

    let [seconds, worst] = spread(&small, |it| it.run.seconds);
    let measured = format!("{seconds:.2} s, at worst {worst:.2} s");
    bench.row(
        "The sustained rate of 128 nodes",
        &measured,
        ("10 s", worst <= 10.0),
        ("1 s", seconds <= 1.0),
    );

    let ([seconds, worst], [_, most]) =
        (spread(&large, |it| it.run.seconds), spread(&large, |it| it.run.megabytes));
    let measured = format!("{seconds:.1} s, at worst {worst:.1} s; {most:.0} MB");
    bench.row(
        "The same of 2,048 nodes",
        &measured,
        ("1 GB", most <= 1000.0),
        ("60 s", seconds <= 60.0),
    );

    let [[least, _], [cost, worst]] = [&small, &large].map(|all| spread(all, |it| it.microseconds));
    let (ratio, worst) = (cost / least, worst / least);
    let measured =
        format!("{cost:.2} µs against {least:.2}: {ratio:.1} times, at worst {worst:.1}");
    bench.row(
        "A packet's cost at 2,048 nodes, against 128",
        &measured,
        ("4 times", worst <= 4.0),
        NO_GOAL,
    );
    Ok(())
}

/// The time of each whole process, in turns.
fn beside_ns3(bench: &mut Bench) -> Result<()> {
    let judge = Judge::build(&bench.workspace, bench.airtime.clone())?;
    let folder = bench.workspace.scratch("beside-ns3")?;
    Run::of(bench.schedule("sparse-128", true, "").arg("-o").arg(folder.join("result.json")))?;
    let case = Case::new(&judge, folder, "--load 0.25 --seconds 4")?;
    let in_turn = |seed: &u64| {
        let ours = (0..5).map(|_| case.ours(&format!("--seed {seed}"))).collect::<Result<_>>()?;
        Ok([Run::median(ours).seconds, case.theirs(&format!("0.25 4 {seed}"))?.seconds])
    };
    let pairs = SEEDS[..3].iter().map(in_turn).collect::<Result<Vec<_>>>()?;
    let ratios = || pairs.iter().map(|[ours, theirs]| theirs / ours);
    let (ratio, worst) = (median(ratios().collect()), ratios().fold(f64::INFINITY, f64::min));
    let [ours, theirs] = [0, 1].map(|side| median(pairs.iter().map(|pair| pair[side]).collect()));
    bench.row(
        "`sparse-128` at 0.25 Mbps for 4 s, against ns-3",
        &format!(
            "{ours:.3} s against {theirs:.1} s: {ratio:.0} times as fast, at worst {worst:.0}"
        ),
        ("300 times", worst >= 300.0),
        ("2,000 times", ratio >= 2000.0),
    );
    Ok(())
}

fn search(bench: &Bench, folder: &Path) -> Result<Search> {
    let result = folder.join("result.json");
    Run::of(bench.schedule_in(folder, "--routing shortest --time-limit 3 -o").arg(&result))?;
    let simulate = |flags: &str| Run::of(&mut bench.airtime("simulate", Some(&result), flags));
    let run = simulate("--json --threads 2")?;
    let found = run.json()?;
    let seconds = PACKETS * MEGABITS / number(&found["delivered_mbps"]);
    let fixed = simulate(&format!(
        "--json --threads 1 --load {} --seconds {seconds}",
        found["sustained_mbps"]
    ))?;
    let delivered: f64 = packets(&fixed.json()?).map(|[_, delivered]| delivered).sum();
    Ok(Search { run, microseconds: 1e6 * fixed.seconds / delivered })
}
