//! SRTM tiles: one square degree of big-endian 16-bit metres, named for its south-west corner.

use super::room::{Room, check_memory};
use crate::{Degrees, Raster};

/// Samples a third of an arcsecond apart.
pub(super) const MOST_BYTES: u64 = 2 * 10_801 * 10_801;

/// From a name in lower case that holds, say, `n51w115`.
pub(super) fn corner(name: &str) -> Result<Degrees, String> {
    let signed = |part: &[u8], [plus, minus]: [u8; 2]| {
        let digits = part[1..].iter().map(|&digit| char::from(digit).to_digit(10));
        let number =
            f64::from(digits.into_iter().try_fold(0, |sum, digit| Some(10 * sum + digit?))?);
        [(plus, number), (minus, -number)].into_iter().find(|&(letter, _)| letter == part[0])
    };
    let corner = name.as_bytes().windows(7).find_map(|word| {
        Some(Degrees::new(signed(&word[..3], *b"ns")?.1, signed(&word[3..], *b"ew")?.1))
    });
    corner
        .filter(|at| (-90.0..90.0).contains(&at.latitude) && at.longitude.abs() <= 180.0)
        .ok_or_else(|| {
            "does not say where it lies; a tile is named for its south-west corner, as N51W115.hgt is".to_owned()
        })
}

pub(super) fn read(south_west: Degrees, bytes: &[u8], room: Room) -> Result<Raster, String> {
    if bytes.len() as u64 > MOST_BYTES {
        return Err("is too large for a tile: it has over 10801 x 10801 samples".to_owned());
    }
    let side = (bytes.len() / 2).isqrt();
    if side < 2 || 2 * side * side != bytes.len() {
        return Err(format!(
            "has {} bytes, which is no square of heights, so it may be cut short; SRTM tiles have 1201 or 3601 samples a side, of 2 bytes",
            bytes.len()
        ));
    }
    room.admit(side, side)?;
    check_memory(4 * side * side)?;
    let heights = bytes.as_chunks().0.iter().map(|&pair| f32::from(i16::from_be_bytes(pair)));
    let step = ((side - 1) as f64).recip();
    let north_west = Degrees::new(south_west.latitude + 1.0, south_west.longitude);
    Raster::new(north_west, Degrees::new(step, step), side, heights.collect())
        .map_err(|error| error.to_string())
}
