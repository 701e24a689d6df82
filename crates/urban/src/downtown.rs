//! A generated downtown: a grid of streets and avenues, blocks cut by alleys, and towers that rise
//! towards the centre.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::building::STOREY;
use crate::error::check_range;
use crate::{Building, Scene, UrbanError};

/// The mean distance between streets, in metres.
const PITCH: f64 = 140.0;
const ALLEY: f64 = 6.0;

/// From and to, along one axis.
type Span = (f64, f64);

impl Scene {
    /// A square downtown of this area, from the origin to the north-east. The paper's has 2 km2.
    ///
    /// # Errors
    /// If the area is not between 0.05 and 100 km2.
    pub fn downtown(square_kilometers: f64, seed: u64) -> Result<Self, UrbanError> {
        check_range("the area of the downtown in km2", square_kilometers, 0.05, 100.0)?;
        let side = 1000.0 * square_kilometers.sqrt();
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let (columns, rows) = (blocks_along(side, &mut rng), blocks_along(side, &mut rng));
        let mut buildings = Vec::new();
        for (&x, &y) in columns.iter().flat_map(|x| rows.iter().map(move |y| (x, y))) {
            let from_centre =
                ((x.0 + x.1 - side).powi(2) + (y.0 + y.1 - side).powi(2)).sqrt() / side;
            fill_block(x, y, (1.25 - 0.6 * from_centre).max(0.4), &mut rng, &mut buildings);
        }
        Self::new(buildings)
    }
}

/// The blocks between the streets along one axis. About one street in four is an avenue.
fn blocks_along(side: f64, rng: &mut ChaCha8Rng) -> Vec<Span> {
    let count = (side / PITCH).round() as u32;
    let mut street = |number: u32| {
        let shift = if number.is_multiple_of(count) { 0.0 } else { rng.random_range(-0.12..0.12) };
        let middle = (f64::from(number) + shift) * side / f64::from(count);
        let half = if rng.random_bool(0.25) { 16.0 } else { rng.random_range(9.0..13.0) };
        (middle - half, middle + half)
    };
    let streets: Vec<Span> = (0..=count).map(&mut street).collect();
    streets.array_windows().map(|[before, after]| (before.1, after.0)).collect()
}

/// Two rows of lots on either side of an alley, which runs either way.
fn fill_block(
    x: Span,
    y: Span,
    height_scale: f64,
    rng: &mut ChaCha8Rng,
    buildings: &mut Vec<Building>,
) {
    let runs_east = rng.random_bool(0.5);
    let (along, across) = if runs_east { (x, y) } else { (y, x) };
    let alley = across.0 + (across.1 - across.0) * rng.random_range(0.42..0.58);
    for row in [(across.0, alley - ALLEY / 2.0), (alley + ALLEY / 2.0, across.1)] {
        let lots = rng.random_range(2..=4);
        let mut border = |lot: u32| {
            let shift = if lot.is_multiple_of(lots) { 0.0 } else { rng.random_range(-0.2..0.2) };
            along.0 + (along.1 - along.0) * (f64::from(lot) + shift) / f64::from(lots)
        };
        for &[from, to] in (0..=lots).map(&mut border).collect::<Vec<f64>>().array_windows() {
            let (x, y) = if runs_east { ((from, to), row) } else { (row, (from, to)) };
            fill_lot(x, y, height_scale, rng, buildings);
        }
    }
}

/// A plaza, a low or middling building that fills the lot, or a tower set back on a podium.
fn fill_lot(
    x: Span,
    y: Span,
    height_scale: f64,
    rng: &mut ChaCha8Rng,
    buildings: &mut Vec<Building>,
) {
    let mut build = |inset: f64, storeys: f64| {
        let (west, east, south, north) = (x.0 + inset, x.1 - inset, y.0 + inset, y.1 - inset);
        let outline = vec![[west, south], [east, south], [east, north], [west, north]];
        buildings.push(Building::new(vec![outline], 0.0, STOREY * storeys.round().max(2.0)));
    };
    match rng.random_range(0..100) {
        0..6 => {}
        6..45 => build(0.0, rng.random_range(2.0..7.0)),
        45..85 => build(0.0, height_scale * rng.random_range(8.0..22.0)),
        _ => {
            build(0.0, rng.random_range(2.0..6.0));
            build(rng.random_range(2.0..4.0), height_scale * rng.random_range(25.0..65.0));
        }
    }
}
