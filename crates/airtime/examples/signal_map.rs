//! Draws the signal of one lamppost over the generated downtown, as in `docs/urban.md`.
//!
//! Usage: `signal_map FILE.png`.

use airtime::formats::write_atomically;
use airtime::radio::{Position, Radio};
use airtime::urban::{City, trace_from};
use anyhow::{Context, Result};

const PIXELS: u32 = 708;
const METERS_PER_PIXEL: f64 = 2.0;
const STRONGEST_DBM: f64 = -45.0;
const WEAKEST_DBM: f64 = -135.0;
/// Five stops along the viridis colour map.
const COLORS: [[f64; 3]; 5] = [
    [68.0, 1.0, 84.0],
    [59.0, 82.0, 139.0],
    [33.0, 145.0, 140.0],
    [94.0, 201.0, 98.0],
    [253.0, 231.0, 37.0],
];
const INDOORS: u8 = 255;

fn main() -> Result<()> {
    let path = std::env::args_os().nth(1).context("usage: signal_map FILE.png")?;
    let city = City::default();
    let scene = city.scene()?;
    let off_centre = |site: &Position| (site.x - 650.0).hypot(site.y - 700.0);
    let is_indoors = |site: &Position| {
        scene.buildings().iter().any(|building| building.covers([site.x, site.y]))
    };
    let lampposts = scene.sites().into_iter().filter(|site| !is_indoors(site));
    let transmitter = lampposts
        .min_by(|a, b| off_centre(a).total_cmp(&off_centre(b)))
        .context("there is no lamppost")?;

    let meters = |pixel: u32| (f64::from(pixel) + 0.5) * METERS_PER_PIXEL;
    let points: Vec<Position> = (0..PIXELS)
        .rev()
        .flat_map(|y| (0..PIXELS).map(move |x| Position::new(meters(x), meters(y), 1.5)))
        .collect();
    let outdoors: Vec<Position> =
        points.iter().copied().filter(|point| !is_indoors(point)).collect();
    let mut signals =
        trace_from(&scene, &Radio::default(), transmitter, &outdoors, &city.tracing)?.into_iter();
    let level = |dbm: f64| {
        (254.0 * ((dbm - WEAKEST_DBM) / (STRONGEST_DBM - WEAKEST_DBM)).clamp(0.0, 1.0)) as u8
    };
    let pixel = |point| {
        if is_indoors(point) { INDOORS } else { signals.next().map_or(0, |signal| level(signal.0)) }
    };
    let pixels: Vec<u8> = points.iter().map(pixel).collect();

    let color = |level: u8| {
        let place = f64::from(level) / 255.0 * 4.0;
        [0, 1, 2].map(|channel| {
            (COLORS[place as usize][channel] * (1.0 - place.fract())
                + COLORS[place as usize + 1][channel] * place.fract()) as u8
        })
    };
    Ok(write_atomically(path.as_ref(), |file| {
        let mut encoder = png::Encoder::new(file, PIXELS, PIXELS);
        encoder.set_color(png::ColorType::Indexed);
        encoder.set_palette((0..INDOORS).flat_map(color).chain([225; 3]).collect::<Vec<u8>>());
        Ok(encoder.write_header()?.write_image_data(&pixels)?)
    })?)
}
