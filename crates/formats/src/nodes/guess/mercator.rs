//! Columns of x and y that are Web Mercator, as web maps export them, and not metres on the ground.
//!
//! Only the numbers' size tells it from a grid. Where no grid has such numbers they are converted.
//! Where one may, they stay metres: with a warning, unless they are those of UTM.

use std::ops::Range;

use airtime_crs::web_mercator::{CODES, to_degrees};

use super::points::Positions;
use crate::median::median_point;
use crate::nodes::Role;
use crate::nodes::grid::Grid;

/// In a column's name.
#[rustfmt::skip]
pub(super) const MERCATOR_WORDS: &[&str] =
    &["mercator", "merc", "webmercator", "webmerc", "3857", "102100", "900913"];
/// In the name of a column that gives the coordinate system.
const SYSTEM_WORDS: &[&str] = &["crs", "srs", "srid", "epsg", "wkid"];
/// In the name of a column that is on some grid.
const GRID_WORDS: &[&str] = &["utm", "plane", "lambert", "rechtswert", "grid", "local", "epsg"];

/// Longitudes and latitudes of land whose coordinates no grid in metres has. Asia and Europe are
/// not here: Gauss-Krüger zones and state planes have the same numbers.
const UNMISTAKABLE: [[Range<f64>; 2]; 4] = [
    [-170.0..-52.0, 7.0..72.0],
    [-92.0..-36.0, -56.0..7.0],
    [21.0..58.0, -35.0..-3.0],
    [95.0..180.0, -48.0..0.0],
];
const UTM: [Range<f64>; 2] = [1e5..9e5, 0.0..1e7];

/// Turns lengths into degrees if they are Web Mercator.
pub(super) fn settle(grid: &Grid<'_>, positions: &mut Positions) {
    let known = positions.points.iter().flatten().copied().filter(|&point| point != [0.0, 0.0]);
    let Some(middle) = median_point(known).filter(|_| !positions.in_degrees) else { return };
    let headings = || positions.columns.iter().map(|&column| &grid.headings[column]);
    let [lon, lat] = to_degrees(middle);
    let has_unit = headings().any(|heading| heading.unit().is_some_and(|unit| unit != 1.0));
    if has_unit || lon.abs() > 180.0 || lat.abs() > 85.06 {
        return;
    }
    let stated = match headings().any(|heading| heading.has(MERCATOR_WORDS)) {
        true => Some(true),
        false => stated_in_a_column(grid),
    };
    let is_chosen = [Role::X, Role::Y].iter().any(|&role| grid.chosen_name(role).is_some());
    let is_unmistakable = UNMISTAKABLE.iter().any(|land| is_within([lon, lat], land));
    let names = positions.names(grid);
    let place = format!("at lat {lat:.2}, lon {lon:.2}");
    if stated.unwrap_or(is_unmistakable && !is_chosen) {
        grid.guess(format_args!("{names} are Web Mercator (EPSG:3857), {place}"));
        for point in positions.points.iter_mut().flatten() {
            *point = to_degrees(*point);
        }
        positions.in_degrees = true;
    } else if stated.is_none()
        && (is_unmistakable || could_be(middle))
        && !headings().any(|heading| heading.has(GRID_WORDS))
    {
        let excess = 100.0 * (lat.to_radians().cos().recip() - 1.0);
        grid.guess(format_args!(
            "{names} are metres on the ground, though as Web Mercator {place} they would be {excess:.0}% too long (name them x_3857 and y_3857 if so)"
        ));
    }
}

/// Whether a column such as `SRID` says that they are, or gives another code.
fn stated_in_a_column(grid: &Grid<'_>) -> Option<bool> {
    let mut columns = grid.open_columns().filter(|(_, heading)| heading.has(SYSTEM_WORDS));
    columns.find_map(|(column, _)| {
        let cell = grid.filled(column).next()?;
        let code =
            cell.trim_start_matches(|at: char| at.is_alphabetic() || at == ':').parse().ok()?;
        grid.filled(column).all(|other| other == cell).then(|| CODES.contains(&code))
    })
}

/// Whether the mistake would matter, and the numbers are not UTM's in either order.
fn could_be([x, y]: [f64; 2]) -> bool {
    let is_far_out = y.abs() > 2e6 || (x.abs() > 3e6 && y.abs() > 1e6);
    is_far_out && !is_within([x, y], &UTM) && !is_within([y, x], &UTM)
}

fn is_within(point: [f64; 2], area: &[Range<f64>; 2]) -> bool {
    area[0].contains(&point[0]) && area[1].contains(&point[1])
}
