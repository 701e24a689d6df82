//! The terrain model's errors, and its time for all pairs of many sites.

use std::fmt::Write;
use std::path::Path;

use anyhow::Result;

use super::{Bench, NO_GOAL};
use crate::measure::Run;
use crate::terrain_paths::{self, REQUIRED, TILE};

pub(super) fn run(bench: &mut Bench) -> Result<()> {
    let Some(reference) = bench.reference.clone() else {
        println!("\nThis group needs the terrain in --reference DIR.");
        return Ok(());
    };
    bench.heading();
    let (errors, hold) = terrain_paths::compare(&bench.workspace, &reference)?;
    bench.row("the reference code's paths", &errors, (REQUIRED, hold), NO_GOAL);

    for across in [20.0, 40.0] {
        all_pairs(bench, &reference.join(TILE), across)?;
    }
    Ok(())
}

fn all_pairs(bench: &mut Bench, tile: &Path, kilometers_across: f64) -> Result<()> {
    let folder = bench.workspace.scratch("terrain")?;
    let sites = folder.join("sites.csv");
    std::fs::write(&sites, sunflower(1000, kilometers_across / 2.0)?)?;
    let mut rss = bench.airtime("rss", Some(&sites), "--propagation terrain --threads 2");
    rss.arg("-o").arg(folder.join("rss.csv")).arg("--terrain").arg(tile);
    let runs = (0..5).map(|_| Run::of(&mut rss)).collect::<Result<_>>()?;
    let Run { seconds, megabytes, .. } = Run::median(runs);
    bench.row(
        &format!("all pairs of 1,000 sites, {kilometers_across} km across, written as CSV"),
        &format!("{seconds:.1} s, {megabytes:.0} MB"),
        ("30 s, 1 GB", seconds <= 30.0 && megabytes <= 1000.0),
        ("3 s", seconds <= 3.0),
    );
    Ok(())
}

/// Sites spread evenly over a disc in the tile's foothills.
fn sunflower(count: u32, kilometers: f64) -> Result<String> {
    let mut text = String::from("id,lat,lon,height\n");
    for site in 0..count {
        let radius = kilometers * (f64::from(site) / f64::from(count)).sqrt();
        let (north, east) = (2.399_963 * f64::from(site)).sin_cos();
        let latitude = 51.3 + radius * north / 111.2;
        let longitude = -114.6 + radius * east / 69.7;
        writeln!(text, "{site},{latitude:.5},{longitude:.5},10")?;
    }
    Ok(text)
}
