//! Compares the model with a table of paths and their losses, on the table's own profiles and on
//! those that are taken from the terrain. Prints the errors in decibels as JSON.
//!
//! Usage: `reference_paths PATHS.tsv TERRAIN...`
#![allow(clippy::print_stdout, reason = "this is a command-line tool")]

use std::collections::HashMap;
use std::error::Error;
use std::sync::Arc;

use airtime_radio::{Meters, NodeId, Position, Radio};
use airtime_terrain::{Ground, Interrupt, Profile, Projection, Terrain, diffraction_loss, signals};

type Outcome<T> = Result<T, Box<dyn Error>>;

fn main() -> Outcome<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let (table, files) =
        arguments.split_first().ok_or("usage: reference_paths PATHS.tsv TERRAIN...")?;
    let terrain = Arc::new(Terrain::read(files)?);
    let table = std::fs::read_to_string(table)?;
    let mut lines = table.lines().map(|line| line.split('\t'));
    let header = lines.next().ok_or("the table is empty")?;
    let errors = lines.map(|cells| errors(&header.clone().zip(cells).collect(), &terrain));
    let (on_profiles, mut from_terrain): (Vec<f64>, Vec<f64>) = errors.collect::<Outcome<_>>()?;
    from_terrain.sort_by(f64::total_cmp);
    let quantile =
        |share: f64| from_terrain[(share * (from_terrain.len() - 1) as f64).ceil() as usize];
    println!(
        r#"{{"paths": {}, "worst_on_profiles": {}, "median": {}, "ninetieth": {}, "worst": {}}}"#,
        on_profiles.len(),
        on_profiles.iter().copied().fold(0.0, f64::max),
        quantile(0.5),
        quantile(0.9),
        quantile(1.0),
    );
    Ok(())
}

/// Of the diffraction on the row's profile, and of the whole loss from the terrain.
fn errors(row: &HashMap<&str, &str>, terrain: &Arc<Terrain>) -> Outcome<(f64, f64)> {
    let cell = |name: &str| row.get(name).ok_or(format!("there is no {name}"));
    let number = |name: &str| -> Outcome<f64> { Ok(cell(name)?.parse()?) };
    let mut radio = Radio::default();
    radio.wavelength = Meters(299.792_458 / number("frequency_mhz")?);
    let antennas = [Meters(number("from_height_m")?), Meters(number("to_height_m")?)];
    let heights =
        cell("profile_m")?.split_whitespace().map(str::parse).collect::<Result<_, _>>()?;
    let profile = Profile::new(Meters(number("distance_m")?), heights)?;
    let diffraction = number("diffraction_db")?;
    let on_profile = diffraction_loss(&profile, antennas, radio.wavelength).0 - diffraction;

    let projection = Projection::new(number("from_lat")?, number("from_lon")?);
    let (x, y) =
        projection.to_meters(number("to_lat")?, number("to_lon")?).ok_or("a path is too long")?;
    let sites = [Position::new(0.0, 0.0, antennas[0].0), Position::new(x, y, antennas[1].0)];
    let signals =
        signals(&Ground::new(terrain.clone(), projection), &radio, &sites, &Interrupt::new())?;
    let loss = (radio.power - signals.signal(NodeId(0), NodeId(1))).0;
    Ok((on_profile.abs(), (loss - number("free_space_db")? - diffraction).abs()))
}
