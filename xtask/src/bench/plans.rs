//! The value of plans, beside the usual rule and the ceiling.

use std::fmt::Write;
use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};
use serde_json::Value;

use super::context::Bench;
use super::draws::Draws;
use super::results::saved;
use crate::checker::verdict;
use crate::measure::{Run, median, number};
use crate::terrain_paths::TILE;

const MOST_MEGABYTES: f64 = 1000.0;
/// A network, its channels and radios, and the Mbps that it must reach on its routes.
const WIFI: [(&str, u32, u32, f64); 3] =
    [("small-28", 3, 2, 2.0), ("sparse-128", 3, 2, 0.7), ("sparse-128", 8, 3, 1.8)];
const FRESH_SEEDS: std::ops::Range<u64> = 2501..2511;
const POLLED: &str = "--antennas hardware.csv --radio radio.toml --demands units --propagation terrain --channels 8 --min-rate 120 --mac polled";
/// The towers of the large provider stand on a rough grid of so many columns and rows, and so many kilometres apart.
const GRID: [u32; 2] = [8, 5];
const SPACING: f64 = 5.0;

pub(super) fn wifi(bench: &mut Bench) -> Result<()> {
    bench.heading();
    for (network, channels, radios, least) in WIFI {
        let folder = bench.workspace.root.join("data/networks").join(network);
        let value = |flags: &str| {
            planned(
                bench,
                &folder,
                &format!("nodes.csv --channels {channels} --radios {radios} {flags}"),
            )
        };
        let [kept, quick, free] =
            ["--routes routes.csv", "--routes routes.csv --time-limit 3", ""].map(value);
        let (kept, quick, free) = (kept?, quick?, free?);
        let work = format!("`{network}`, {channels} channels, {radios} radios");
        let measured = format!("{}; in 3 s {:.3}", kept.in_words(), quick.value);
        let goal = format!("{least} Mbps");
        bench.row(
            &format!("{work}, on its routes"),
            &measured,
            (&goal, kept.value >= least),
            ("in 3 s", quick.value >= least),
        );
        let gain = free.value / kept.value;
        let measured = format!("{}; {:+.0}%", free.in_words(), 100.0 * (gain - 1.0));
        bench.row(
            "the same with routes free",
            &measured,
            ("no less", gain >= 1.0),
            ("25% more", gain >= 1.25),
        );
    }
    Ok(())
}

pub(super) fn fresh(bench: &mut Bench) -> Result<()> {
    bench.heading();
    let of = |nodes, seed, flags: &str| {
        planned(
            bench,
            &bench.generated(nodes, seed)?,
            &format!("nodes.csv --channels 3 --radios 2 {flags}"),
        )
    };
    let gains: Vec<f64> =
        FRESH_SEEDS.map(|seed| Ok(of(128, seed, "")?.gain())).collect::<Result<_>>()?;
    let large = of(512, FRESH_SEEDS.start, "--time-limit 60")?;
    let (worst, gain) = (gains.iter().copied().fold(f64::INFINITY, f64::min), median(gains));
    let measured = format!("{gain:.2} times the rule, at worst {worst:.2}");
    bench.row(
        "Ten fresh networks of 128 nodes",
        &measured,
        ("1.7 times", gain >= 1.7),
        ("3 times", gain >= 3.0),
    );
    let gain = large.gain();
    bench.row(
        "512 nodes, 60 s",
        &large.in_words(),
        ("above the rule", gain > 1.0),
        ("twice", gain >= 2.0),
    );
    Ok(())
}

pub(super) fn polled(bench: &mut Bench) -> Result<()> {
    let Some(reference) = bench.reference.as_deref().map(Path::canonicalize).transpose()? else {
        println!("\nThis group needs the terrain and the provider in --reference DIR.");
        return Ok(());
    };
    bench.heading();
    let (provider, tile) = (reference.join("networks/provider"), reference.join(TILE));
    let over_hills = |bench: &Bench, sites: &Path, flags: &str| {
        let mut command = bench.airtime("plan", Some(sites), &format!("{POLLED} {flags}"));
        Planned::by(bench, command.current_dir(&provider).arg("--terrain").arg(&tile), Some(&tile))
    };
    let [full, quick] =
        ["", "--time-limit 2"].map(|flags| over_hills(bench, Path::new("sites.csv"), flags));
    let (full, quick) = (full?, quick?);
    let is_enough = |plan: &Planned| plan.flows >= 77 && plan.total >= 1850.0;
    let measured = format!(
        "{}; {} homes, {:.0} Mbps; in 2 s {:.0}",
        full.in_words(),
        full.flows,
        full.total,
        quick.total
    );
    bench.row(
        "`provider`",
        &measured,
        ("77 homes, 1,850 Mbps", is_enough(&full)),
        ("in 2 s", is_enough(&quick)),
    );
    for gateways in [1, 4] {
        let sites = bench.workspace.scratch("provider")?.join("sites.csv");
        std::fs::write(&sites, large_provider(gateways)?)?;
        let plan = over_hills(bench, &sites, "--time-limit 60")?;
        let work = format!("1,000 homes and 40 towers, of which {gateways} with fibre, 60 s");
        let measured = format!("{}; {} homes", plan.in_words(), plan.flows);
        let target = ("within 10% of the ceiling", plan.value >= 0.9 * plan.bound);
        bench.row(&work, &measured, ("above the rule", plan.gain() > 1.0), target);
    }
    Ok(())
}

struct Planned {
    value: f64,
    usual: f64,
    bound: f64,
    total: f64,
    flows: usize,
    run: Run,
}

impl Planned {
    /// It fails unless the plan verifies, and was made within the memory.
    fn by(bench: &Bench, command: &mut Command, terrain: Option<&Path>) -> Result<Self> {
        let run = Run::of(command.args(["--json", "--threads", "2"]))?;
        let mut verify = bench.airtime("verify", Some(&saved(bench, &run)?), "");
        verdict(verify.args(terrain.iter().flat_map(|tile| [Path::new("--terrain"), tile])))?;
        ensure!(run.megabytes <= MOST_MEGABYTES, "a plan took {:.0} MB", run.megabytes);
        let plan: Value = run.json()?;
        let flows = plan["flows"].as_array().map_or(&[][..], Vec::as_slice);
        let [value, usual, bound] =
            [&plan["value"], &plan["usual"]["value"], &plan["bound"]].map(number);
        let total = flows.iter().map(|flow| number(&flow["rate_mbps"])).sum();
        Ok(Self { value, usual, bound, total, flows: flows.len(), run })
    }

    fn gain(&self) -> f64 {
        self.value / self.usual
    }

    fn in_words(&self) -> String {
        let Self { value, usual, bound, run, .. } = self;
        format!(
            "{value:.3} Mbps, {:.2} times the rule's {usual:.3}, {:.0}% of the ceiling; {:.1} s, {:.0} MB",
            self.gain(),
            100.0 * value / bound,
            run.seconds,
            run.megabytes
        )
    }
}

fn planned(bench: &Bench, folder: &Path, flags: &str) -> Result<Planned> {
    Planned::by(bench, bench.airtime("plan", None, flags).current_dir(folder), None)
}

/// Towers on a rough grid in the tile's foothills, and homes anywhere among them.
fn large_provider(gateways: u32) -> Result<String> {
    let mut text = String::from("id,lat,lon,height_m,gateway,kind,units\n");
    let mut draws = Draws(2501);
    let place = |east: f64, north: f64| {
        format!("{:.5},{:.5}", 51.35 + SPACING * north / 111.2, -114.7 + SPACING * east / 69.4)
    };
    for tower in 0..GRID[0] * GRID[1] {
        let [east, north] = [tower % GRID[0], tower / GRID[0]]
            .map(|line| f64::from(line) + 0.2 + 0.6 * draws.draw());
        let has_fibre = if gateways == 1 { tower == 20 } else { [9, 13, 26, 30].contains(&tower) };
        writeln!(text, "T{tower},{},30,{},tower,0", place(east, north), u8::from(has_fibre))?;
    }
    for home in 0..1000 {
        let [east, north] = GRID.map(|lines| f64::from(lines) * draws.draw());
        writeln!(
            text,
            "H{home},{},7,0,home,{}",
            place(east, north),
            1 << (3.0 * draws.draw()) as u32
        )?;
    }
    Ok(text)
}
