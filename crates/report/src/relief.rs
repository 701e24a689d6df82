//! The ground, packed small enough for a page: a grid of heights, and the profile of each link.

use std::collections::BTreeMap;

use airtime_radio::{Meters, Position};
use airtime_terrain::{EFFECTIVE_EARTH_RADIUS, Ground, diffraction_loss};
use serde_json::{Value, json};

use crate::numbered::Numbered;

/// The grid has the shape of the map in a wide window.
const COLUMNS: usize = 432;
const ROWS: usize = 240;
/// The grid's size over that of the nodes' box.
const MARGIN: f64 = 1.3;
const LEAST_CELL_METERS: f64 = 3.0;
/// With so many steps from valley to peak, most differences between neighbours take one letter.
const LEVELS: f64 = 1500.0;
/// All profiles together keep about this many points, and each one between these two numbers.
const PROFILE_POINTS: usize = 60_000;
const POINTS_EACH: [usize; 2] = [12, 300];

/// Heights round the nodes, in rows from the north-west. Level 0 is unknown ground, and level 1 is
/// `lowest`. `None` for a smooth earth.
pub(crate) fn height_grid(ground: &Ground, positions: &[[f64; 2]]) -> Option<Value> {
    if ground.is_smooth() {
        return None;
    }
    let [west, east] = range(positions.iter().map(|at| at[0]))?;
    let [south, north] = range(positions.iter().map(|at| at[1]))?;
    let cell = MARGIN * ((east - west) / COLUMNS as f64).max((north - south) / ROWS as f64);
    let cell = cell.max(LEAST_CELL_METERS);
    let left = (west + east - cell * COLUMNS as f64) / 2.0;
    let top = (south + north + cell * ROWS as f64) / 2.0;
    let height = |place: usize| {
        let [across, down] =
            [place % COLUMNS, place / COLUMNS].map(|count| cell * (count as f64 + 0.5));
        ground.elevation(left + across, top - down).map(|height| height.0)
    };
    let heights: Vec<Option<f64>> = (0..COLUMNS * ROWS).map(height).collect();
    let [lowest, highest] = range(heights.iter().flatten().copied())?;
    let step = ((highest - lowest) / LEVELS).max(0.01);
    let level = |height: &Option<f64>| {
        height.map_or(0, |height| 1 + ((height - lowest) / step).round() as i64)
    };
    Some(json!({
        "left": left, "top": top, "cell": cell, "columns": COLUMNS, "rows": ROWS,
        "lowest": lowest, "highest": highest, "step": step, "levels": packed(heights.iter().map(level)),
    }))
}

/// Under the two nodes' places, the lesser first: the loss, and some points of the profile, as their
/// places in it and their heights in decimetres. A wire has none. `wavelengths` has those of the links that have
/// their own.
pub(crate) fn profiles(
    ground: &Ground,
    numbered: &Numbered,
    wavelengths: &[Option<Meters>],
) -> Value {
    let result = numbered.result;
    let links =
        numbered.ends.iter().zip(wavelengths).zip(&result.links).filter(|(_, link)| !link.wired);
    let pairs: BTreeMap<[usize; 2], Option<Meters>> =
        links.map(|((&[a, b], &own), _)| ([a.min(b), a.max(b)], own)).collect();
    let most = (PROFILE_POINTS / pairs.len().max(1)).clamp(POINTS_EACH[0], POINTS_EACH[1]);
    let position = |node: usize| {
        let node = result.nodes.get(node)?;
        Some(Position::new(node.x_m?, node.y_m?, node.z_m?))
    };
    let profile = |([from, to], wavelength): ([usize; 2], Option<Meters>)| {
        let ends = [position(from)?, position(to)?];
        let profile = ground.profile(ends[0], ends[1]).ok()?;
        let loss = diffraction_loss(
            &profile,
            ends.map(|end| Meters(end.z)),
            wavelength.unwrap_or(Meters(result.radio.wavelength_m)),
        );
        let heights: Vec<f64> = profile.heights().to_vec();
        let kept = tightest_points(&heights, profile.length().0, ends.map(|end| end.z), most);
        let own = json!({
            "loss": (10.0 * loss.0).round() / 10.0,
            "places": packed(kept.iter().map(|&place| place as i64)),
            "heights": packed(kept.iter().map(|&place| (10.0 * heights[place]).round() as i64)),
        });
        Some((format!("{from} {to}"), own))
    };
    pairs.into_iter().filter_map(profile).collect()
}

/// Both ends, and from each of at most `most` stretches between them the point that reaches furthest
/// into the Fresnel zone. So thinning neither hides the worst obstacle nor invents one.
fn tightest_points(heights: &[f64], length: f64, masts: [f64; 2], most: usize) -> Vec<usize> {
    if heights.len() <= most {
        return (0..heights.len()).collect();
    }
    let last = heights.len() - 1;
    let clearance = |place: &usize| {
        let along = *place as f64 / last as f64;
        let sight = (1.0 - along) * (heights[0] + masts[0]) + along * (heights[last] + masts[1]);
        let bulge = along * (1.0 - along) * length * length / (2.0 * EFFECTIVE_EARTH_RADIUS.0);
        (sight - bulge - heights[*place]) / (along * (1.0 - along)).sqrt()
    };
    let inner: Vec<usize> = (1..last).collect();
    let tightest = inner.chunks(inner.len().div_ceil(most)).filter_map(|stretch| {
        stretch.iter().copied().min_by(|a, b| clearance(a).total_cmp(&clearance(b)))
    });
    [0].into_iter().chain(tightest).chain([last]).collect()
}

fn range(numbers: impl Iterator<Item = f64>) -> Option<[f64; 2]> {
    numbers.map(|number| [number; 2]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
}

/// Each number's difference from the one before, in letters of five bits, as in an encoded polyline.
fn packed(numbers: impl Iterator<Item = i64>) -> String {
    let mut text = String::new();
    let mut previous = 0;
    for number in numbers {
        let difference = number - std::mem::replace(&mut previous, number);
        let mut bits = (difference << 1) ^ (difference >> 63);
        while bits >= 32 {
            text.push(char::from(63 + 32 + (bits & 31) as u8));
            bits >>= 5;
        }
        text.push(char::from(63 + bits as u8));
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thinning_keeps_the_ends_and_a_narrow_ridge() {
        let mut heights = vec![100.0; 1001];
        heights[617] = 140.0;
        let kept = tightest_points(&heights, 10_000.0, [10.0, 30.0], 12);
        assert_eq!((kept.len(), kept[0], kept[13]), (14, 0, 1000));
        assert!(kept.contains(&617) && kept.is_sorted(), "{kept:?}");
    }
}
