//! A provider's network as it is built: listed links, wires, and named radios in two bands.

use std::fmt::Write;
use std::path::PathBuf;

use anyhow::Result;

use super::context::{Bench, NO_GOAL};
use super::draws::Draws;
use super::results::{measured, saved};
use crate::checker::verdict;
use crate::measure::Run;

const FLAGS: &str = "--uplinks uplink --antennas antennas.csv --links links.csv";
const TERRAIN: &str = "--propagation terrain";
const SEEDS: std::ops::Range<u64> = 1..6;
/// Of the first twelve, the one whose bound takes longest to prove.
const SLOW_SEED: u64 = 10;
/// In metres: between the hubs of the grid, and from a hub to its farthest home.
const SPACING: f64 = 1500.0;
const RANGE: f64 = 700.0;
const HOMES_PER_HUB: usize = 9;
/// Of each kind of radio: its preset, and the channels that it draws from.
const DISH: (&str, &[u32]) = ("802.11ac-80", &[100, 116, 132, 149]);
const SECTORS: [(&str, &[u32]); 3] =
    [("802.11ac-40", &[36, 44]), ("802.11ac-40", &[52, 60]), ("802.11n", &[1, 6, 11])];

pub(super) fn run(bench: &mut Bench) -> Result<()> {
    bench.heading();
    let mut runs = Vec::new();
    for seed in SEEDS {
        runs.push(scheduled(bench, 10, seed, TERRAIN)?);
    }
    let megabytes = runs.iter().map(|run| run.megabytes).fold(0.0, f64::max);
    runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    let [median, worst] = [runs.len() / 2, runs.len() - 1].map(|place| &runs[place]);
    bench.row(
        "1,000 sites, 1,500 radios and 1,200 links",
        &format!("median {}; at worst {}", measured(median)?, measured(worst)?),
        ("10 s, 1 GB", worst.seconds <= 10.0 && megabytes <= 1000.0),
        ("2 s", median.seconds <= 2.0),
    );
    let run = scheduled(bench, 10, SLOW_SEED, TERRAIN)?;
    bench.row("one whose proof is slow", &measured(&run)?, NO_GOAL, NO_GOAL);
    let run = scheduled(bench, 10, SLOW_SEED, &format!("{TERRAIN} --time-limit 10"))?;
    let in_time = ("10 s", run.seconds <= 10.0);
    bench.row("the same with `--time-limit 10`", &measured(&run)?, in_time, NO_GOAL);
    for flags in ["--traffic both --rates adaptive", "--objective proportional", "--routing joint"]
    {
        let run = scheduled(bench, 10, SEEDS.start, &format!("{TERRAIN} {flags} --time-limit 10"))?;
        bench.row(&format!("the first with `{flags}`, 10 s"), &measured(&run)?, NO_GOAL, NO_GOAL);
    }
    let run = scheduled(bench, 32, SEEDS.start, "")?;
    bench.row("10,240 sites, by two-ray", &measured(&run)?, NO_GOAL, NO_GOAL);
    Ok(())
}

fn scheduled(bench: &Bench, side: usize, seed: u64, flags: &str) -> Result<Run> {
    let folder = Tables::new(side, seed)?.write(bench)?;
    let run =
        Run::of(bench.schedule_in(&folder, &format!("{FLAGS} {flags}")).current_dir(&folder))?;
    verdict(&mut bench.airtime("verify", Some(&saved(bench, &run)?), "--time-limit 5"))?;
    Ok(run)
}

/// Hubs on a rough grid. Each has three sectors and nine homes, and dishes or fibre to the hubs beside it. One in
/// ten is a gateway. With ten hubs a side there are 1,000 sites, 1,500 radios and 1,200 links, 120 of them wired.
struct Tables {
    nodes: String,
    antennas: String,
    links: String,
    random: Draws,
}

impl Tables {
    fn new(side: usize, seed: u64) -> Result<Self> {
        let mut tables = Self {
            nodes: "id,x,y,z,gateway,uplink\n".into(),
            antennas: "node,name,aim,azimuth_deg,gain_dbi,beamwidth_deg,peers,radio,channel\n"
                .into(),
            links: "from,to,from_radio,to_radio,kind,capacity_mbps\n".into(),
            random: Draws(seed),
        };
        for hub in 0..side * side {
            let place = [hub % side, hub / side]
                .map(|line| SPACING * (line as f64 + 0.4 * tables.random.draw()));
            tables.add_hub(hub, place)?;
        }
        let is_inside = |&(hub, step): &(usize, usize)| {
            hub + step < side * side && (step == side || (hub + 1) % side > 0)
        };
        let straight = (0..side * side).flat_map(|hub| [(hub, 1), (hub, side)]).filter(is_inside);
        let slanted = (0..side * side).map(|hub| (hub, side + 1)).filter(is_inside).step_by(2);
        for (number, (hub, step)) in straight.chain(slanted).take(21 * side * side / 10).enumerate()
        {
            tables.add_backbone(hub, hub + step, number % 7 < 2)?;
        }
        Ok(tables)
    }

    fn add_hub(&mut self, hub: usize, [x, y]: [f64; 2]) -> Result<()> {
        let gateway = if hub % 10 == (3 * (hub / 10) + 2) % 10 { "1,2000" } else { "0," };
        writeln!(self.nodes, "h{hub},{x:.1},{y:.1},30,{gateway}")?;
        let turn = 120.0 * self.random.draw();
        for (sector, (radio, channels)) in SECTORS.into_iter().enumerate() {
            let azimuth = turn + 120.0 * sector as f64;
            let channel = self.pick(channels);
            writeln!(self.antennas, "h{hub},s{sector},,{azimuth:.0},16,100,,{radio},{channel}")?;
            for home in (sector..HOMES_PER_HUB).step_by(SECTORS.len()) {
                let (east, north) =
                    (azimuth + 90.0 * (self.random.draw() - 0.5)).to_radians().sin_cos();
                let distance = 100.0 + (RANGE - 100.0) * self.random.draw();
                let id = format!("h{hub}-{home}");
                writeln!(
                    self.nodes,
                    "{id},{:.1},{:.1},8,0,",
                    x + distance * east,
                    y + distance * north
                )?;
                writeln!(self.antennas, "{id},panel,h{hub},,16,40,,{radio},{channel}")?;
                writeln!(self.links, "h{hub},{id},s{sector},panel,,")?;
            }
        }
        // Two homes of a sector share a cable, or hear each other.
        match hub % 10 {
            0..6 => writeln!(self.links, "h{hub}-2,h{hub}-5,,,ethernet,100")?,
            6..9 => writeln!(self.links, "h{hub}-2,h{hub}-5,panel,panel,,")?,
            _ => {}
        }
        Ok(())
    }

    fn add_backbone(&mut self, hub: usize, other: usize, is_fibre: bool) -> Result<()> {
        if is_fibre {
            return Ok(writeln!(self.links, "h{hub},h{other},,,fibre,1000")?);
        }
        let (radio, channel) = (DISH.0, self.pick(DISH.1));
        for (here, there) in [(hub, other), (other, hub)] {
            writeln!(self.antennas, "h{here},to-h{there},h{there},,25,10,1,{radio},{channel}")?;
        }
        Ok(writeln!(self.links, "h{hub},h{other},to-h{other},to-h{hub},,")?)
    }

    fn pick(&mut self, channels: &[u32]) -> u32 {
        channels[(self.random.draw() * channels.len() as f64) as usize]
    }

    fn write(&self, bench: &Bench) -> Result<PathBuf> {
        let folder = bench.workspace.scratch("built")?;
        for (name, text) in
            [("nodes", &self.nodes), ("antennas", &self.antennas), ("links", &self.links)]
        {
            std::fs::write(folder.join(name).with_extension("csv"), text)?;
        }
        Ok(folder)
    }
}

#[test]
fn the_network_has_the_stated_size() {
    let Tables { nodes, antennas, links, .. } = Tables::new(10, 1).unwrap();
    assert_eq!(
        [&nodes, &antennas, &links].map(|table| table.lines().count() - 1),
        [1000, 1500, 1200]
    );
    assert_eq!(links.matches("fibre").count() + links.matches("ethernet").count(), 120);
}
