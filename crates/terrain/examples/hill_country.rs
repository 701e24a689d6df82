//! Writes the made-up hills of `data/hills` as a GeoTIFF, at the path that it is given.

use std::error::Error;
use std::fs::File;

use tiff::encoder::{Compression, DeflateLevel, Predictor, TiffEncoder, colortype};
use tiff::tags::Tag;

/// In the open Atlantic, so that nobody takes them for real hills.
const NORTH_WEST: [f64; 2] = [44.06, -30.0];
const SPACING: [f64; 2] = [1.5 / 3600.0, 2.0 / 3600.0];
const COLUMNS: u32 = 200;
const ROWS: u32 = 144;

/// Kilometres east and south of the corner, the half-widths along those axes, and the height in metres.
const HILLS: [[f64; 5]; 6] = [
    [4.3, 2.9, 1.5, 0.6, 170.0],
    [1.9, 2.6, 1.3, 0.55, 110.0],
    [7.0, 3.3, 0.9, 0.7, 140.0],
    [2.4, 6.6, 2.2, 0.7, 120.0],
    [7.6, 6.3, 1.2, 0.8, 90.0],
    [5.0, -0.3, 3.5, 0.7, 130.0],
];

fn height(east: f64, south: f64) -> f64 {
    // Bending the axes gives the hills spurs and side valleys.
    let x = east + 0.16 * (2.3 * south + 1.0).sin() + 0.05 * (6.1 * south + 2.0 * east).sin();
    let y = south + 0.14 * (2.9 * east).sin() + 0.05 * (7.3 * east - 1.7 * south).sin();
    let hill = |[at_x, at_y, wide, deep, high]: [f64; 5]| {
        high * (-((x - at_x) / wide).powi(2) - ((y - at_y) / deep).powi(2)).exp()
    };
    210.0
        + 4.0 * east
        + 3.0 * (3.1 * x).sin() * (2.7 * y).cos()
        + HILLS.map(hill).iter().sum::<f64>()
}

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args().nth(1).ok_or("name the file to write")?;
    let kilometers = [SPACING[0] * 111.1, SPACING[1] * 80.15];
    let sample = |place: u32| {
        let east = f64::from(place % COLUMNS) * kilometers[1];
        let south = f64::from(place / COLUMNS) * kilometers[0];
        height(east, south).round() as i16
    };
    let mut encoder = TiffEncoder::new(File::create(path)?)?
        .with_compression(Compression::Deflate(DeflateLevel::Best))
        .with_predictor(Predictor::Horizontal);
    let mut image = encoder.new_image::<colortype::GrayI16>(COLUMNS, ROWS)?;
    let tie = [0.0, 0.0, 0.0, NORTH_WEST[1], NORTH_WEST[0], 0.0];
    image.encoder().write_tag(Tag::ModelTiepointTag, &tie[..])?;
    image.encoder().write_tag(Tag::ModelPixelScaleTag, &[SPACING[1], SPACING[0], 0.0][..])?;
    // Geographic, with a point for each sample, on WGS 84.
    let keys: [u16; 16] = [1, 1, 0, 3, 1024, 0, 1, 2, 1025, 0, 1, 2, 2048, 0, 1, 4326];
    image.encoder().write_tag(Tag::GeoKeyDirectoryTag, &keys[..])?;
    Ok(image.write_data(&(0..COLUMNS * ROWS).map(sample).collect::<Vec<_>>())?)
}
