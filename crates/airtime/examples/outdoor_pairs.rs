//! Traces outdoor pairs with only the kinds of path that a general ray tracer has too, and prints the
//! scene and the signals as JSON for `xtask/tools/compare_sionna.py`.
//!
//! Usage: `outdoor_pairs` for a street canyon with cross streets, or `outdoor_pairs BUILDINGS LAT LON`
//! for the real buildings within 200 m of a point.
#![allow(clippy::print_stdout, reason = "this is a command-line tool")]

use std::time::Instant;

use airtime::formats::{Projection, read_buildings};
use airtime::radio::{NodeId, Position, Radio};
use airtime::urban::{Building, Scene, Settings, trace};
use anyhow::{Result, bail};
use rand::{RngExt, SeedableRng};

const HALF_SIDE: f64 = 200.0;
const SITES: usize = 30;

fn main() -> Result<()> {
    let buildings = match &std::env::args().skip(1).collect::<Vec<_>>()[..] {
        [] => canyon(),
        [path, lat, lon] => {
            let (scene, _) =
                read_buildings(path.as_ref(), Some(Projection::new(lat.parse()?, lon.parse()?)))?;
            let is_near =
                |building: &&Building| building.middle().iter().all(|axis| axis.abs() < HALF_SIDE);
            scene
                .buildings()
                .iter()
                .filter(is_near)
                .filter(|b| b.base == 0.0 && b.top > 6.0)
                .cloned()
                .collect()
        }
        _ => bail!("usage: outdoor_pairs [BUILDINGS LAT LON]"),
    };
    let scene = Scene::new(buildings)?;
    let is_built = |x, y| scene.buildings().iter().any(|building| building.covers([x, y]));
    let is_street = |site: &Position| {
        [(0.0, 0.0), (3.0, 0.0), (-3.0, 0.0), (0.0, 3.0), (0.0, -3.0)]
            .iter()
            .all(|(x, y)| !is_built(site.x + x, site.y + y))
    };
    let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(0);
    let anywhere = || {
        Position::new(
            rng.random_range(-150.0..150.0),
            rng.random_range(-100.0..100.0),
            rng.random_range(1.5..5.0),
        )
    };
    let sites: Vec<Position> =
        std::iter::repeat_with(anywhere).take(100_000).filter(is_street).take(SITES).collect();

    let mut settings = Settings::default();
    (settings.roof_diffraction, settings.penetration) = (false, false);
    let started = Instant::now();
    let signals = trace(&scene, &Radio::default(), &sites, &settings)?;
    let seconds = started.elapsed().as_secs_f64();
    let nodes = || (0..sites.len() as u32).map(NodeId);
    let json = serde_json::json!({
        "buildings": scene.buildings().iter().map(|building| (&building.rings, building.top)).collect::<Vec<_>>(),
        "sites": sites.iter().map(|site| [site.x, site.y, site.z]).collect::<Vec<_>>(),
        "signals": nodes().map(|a| nodes().map(|b| signals.signal(a, b).0).collect()).collect::<Vec<Vec<_>>>(),
        "seconds": seconds,
    });
    println!("{json}");
    Ok(())
}

/// A street 20 m wide between two rows of four blocks.
fn canyon() -> Vec<Building> {
    let block = |west: f64, near: f64| {
        let (east, far) = (west + 80.0, 12.0 * near);
        Building::new(vec![vec![[west, near], [east, near], [east, far], [west, far]]], 0.0, 30.0)
    };
    [-190.0, -90.0, 10.0, 110.0]
        .into_iter()
        .flat_map(|west| [block(west, 10.0), block(west, -10.0)])
        .collect()
}
