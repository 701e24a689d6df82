//! The tuned path beside the paper's method, LP (7), and the generator.

use anyhow::{Result, ensure};

use super::{Bench, NO_GOAL};
use crate::measure::{Run, number};

const TURNS: usize = 5;

pub(super) fn run(bench: &mut Bench) -> Result<()> {
    bench.heading();
    against_the_paper(bench)?;

    let mut max_flow = bench.schedule(
        "sparse-2048",
        false,
        "--routing max-flow --interference pairwise --time-limit 300",
    );
    let Run { seconds, megabytes, .. } =
        Run::median((0..3).map(|_| bench.timed(&mut max_flow)).collect::<Result<_>>()?);
    let required = ("10 s, 1 GB", seconds <= 10.0 && megabytes <= 1000.0);
    bench.row(
        "LP (7) on `sparse-2048`",
        &format!("{seconds:.1} s, {megabytes:.0} MB"),
        required,
        ("2 s", seconds <= 2.0),
    );

    let mut generate =
        bench.airtime("generate", None, "--nodes 2048 --gateways 128 --threads 2 -o");
    generate.arg(bench.workspace.scratch("bench")?);
    let seconds =
        Run::median((0..TURNS).map(|_| Run::of(&mut generate)).collect::<Result<_>>()?).seconds;
    let work = "generating 2,048 nodes with 128 gateways";
    bench.row(work, &format!("{seconds:.2} s"), ("5 s", seconds <= 5.0), ("1 s", seconds <= 1.0));
    Ok(())
}

fn against_the_paper(bench: &mut Bench) -> Result<()> {
    let flags = [
        "--method paper --interference pairwise",
        "--interference summed",
        "--interference pairwise",
    ];
    let mut runs = [const { Vec::new() }; 3];
    for _ in 0..TURNS {
        for (flags, runs) in flags.iter().zip(&mut runs) {
            let run = bench.timed(bench.schedule("sparse-2048", true, flags).args([
                "--gap",
                "0",
                "--time-limit",
                "300",
            ]))?;
            let result = run.json()?;
            ensure!(
                result["status"] == "optimal",
                "{flags} stopped at {}",
                number(&result["value"])
            );
            runs.push(run);
        }
    }
    let [paper, summed, pairwise] = runs.map(Run::median);
    let measured = format!("optimal, {:.2} s, {:.0} MB", paper.seconds, paper.megabytes);
    bench.row(
        "`sparse-2048`, given routes, the paper's method, pairwise",
        &measured,
        NO_GOAL,
        NO_GOAL,
    );
    for (model, run) in [("summed", summed), ("pairwise", pairwise)] {
        let measured = format!("optimal, {:.3} s, {:.0} MB", run.seconds, run.megabytes);
        let required = ("300 MB", run.megabytes <= 300.0);
        bench.row(&format!("the same, tuned, {model}"), &measured, required, NO_GOAL);
    }
    Ok(())
}
