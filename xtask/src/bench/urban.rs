//! Ray tracing among all sites, with no cache.

use anyhow::Result;

use super::Bench;
use crate::measure::Run;

pub(super) fn run(bench: &mut Bench) -> Result<()> {
    bench.heading();
    let (flags, folder) =
        ("--propagation urban --no-cache --threads 2", bench.workspace.scratch("bench")?);
    let mut generate = bench.airtime("generate", None, flags);
    let Run { seconds, megabytes, .. } =
        Run::of(generate.args(["--nodes", "32", "-o"]).arg(&folder))?;
    bench.row(
        "all pairs of the default downtown",
        &format!("{seconds:.1} s, {megabytes:.0} MB"),
        ("10 minutes, 2 GB", seconds <= 600.0 && megabytes <= 2000.0),
        ("1 minute", seconds <= 60.0),
    );
    let Some(real) = bench.reference.as_ref().map(|folder| folder.join("real")) else {
        return Ok(());
    };
    let mut rss = bench.airtime("rss", Some(&real.join("chicago-loop-poles.csv")), flags);
    rss.arg("--buildings").arg(real.join("chicago-loop-buildings.geojson"));
    let Run { seconds, megabytes, .. } = Run::of(rss.arg("-o").arg(folder.join("rss.csv")))?;
    bench.row(
        "all pairs of the 1,192 Chicago poles",
        &format!("{seconds:.1} s, {megabytes:.0} MB"),
        ("2 minutes", seconds <= 120.0),
        ("10 s", seconds <= 10.0),
    );
    Ok(())
}
