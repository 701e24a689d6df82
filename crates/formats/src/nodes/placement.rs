//! From degrees to metres, and the mistakes that only show among all nodes.

use super::grid::Grid;
use super::guess::points::Positions;
use crate::median::median_point;
use crate::{InputError, Projection};

/// A node gets a warning beyond this many metres from the middle, if that is also many times as
/// far as three in four are.
const STRAY_METERS: f64 = 20_000.0;
const STRAY_RATIO: f64 = 20.0;
/// Up to one node in so many may be off the plane. More than that are several networks.
const RARELY: usize = 5;

/// Takes away the positions that the plane does not reach. Those at 0,0 were never known, and the
/// rows of the others are returned.
pub(super) fn drop_strays(
    grid: &Grid<'_>,
    positions: &mut Positions,
) -> Result<Vec<usize>, InputError> {
    let known = || positions.points.iter().flatten().copied().filter(|&point| point != [0.0, 0.0]);
    let Some([lon, lat]) = median_point(known()).filter(|_| positions.in_degrees) else {
        return Ok(Vec::new());
    };
    let projection = Projection::new(lat, lon);
    let count = known().count();
    let mut strays = Vec::new();
    for (row, point) in positions.points.iter_mut().enumerate() {
        let lost = point.take_if(|[lon, lat]| projection.to_meters(*lat, *lon).is_none());
        strays.extend(lost.filter(|&point| point != [0.0, 0.0]).map(|_| row));
    }
    match strays.first() {
        Some(&row) if RARELY * strays.len() > count => Err(too_far(grid, row)),
        _ => Ok(strays),
    }
}

/// Turns `points`, which are those of `rows`, into metres around the median one.
pub(super) fn project(
    grid: &Grid<'_>,
    rows: &[usize],
    points: &mut [[f64; 2]],
) -> Result<Projection, InputError> {
    let [lon, lat] = middle(points);
    let projection = Projection::new(lat, lon);
    for (point, &row) in points.iter_mut().zip(rows) {
        let meters = projection.to_meters(point[1], point[0]).ok_or_else(|| too_far(grid, row))?;
        // Whole millimetres keep results short, and the same under any maths library.
        *point = <[f64; 2]>::from(meters).map(|axis| (axis * 1e3).round() / 1e3);
    }
    Ok(projection)
}

/// `points` are in metres.
pub(super) fn warn_of_a_far_node(grid: &Grid<'_>, rows: &[usize], points: &[[f64; 2]]) {
    // Of two nodes, neither is the odd one.
    if points.len() < 3 {
        return;
    }
    let [east, north] = middle(points);
    let mut distances: Vec<(f64, usize)> =
        points.iter().map(|[x, y]| (x - east).hypot(y - north)).zip(0..).collect();
    distances.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let Some(&(farthest, node)) = distances.last() else { return };
    if farthest > STRAY_METERS.max(STRAY_RATIO * distances[(distances.len() - 1) * 3 / 4].0) {
        let away = format!("{:.0} km from most of the others", farthest / 1e3);
        let cause = match points[node] == [0.0, 0.0] {
            true => format!("this node is at 0,0, {away}; is its position missing?"),
            false => format!("this node is {away}; check its position"),
        };
        tracing::warn!("{}", grid.rows[rows[node]].error(cause));
    }
}

fn too_far(grid: &Grid<'_>, row: usize) -> InputError {
    grid.rows[row].error("this node is over 500 km from most of the others; check its position")
}

/// The median of each axis, which on a tie avoids a node at 0,0.
fn middle(points: &[[f64; 2]]) -> [f64; 2] {
    let all = || points.iter().copied();
    let of_two = median_point(all().filter(|&point| points.len() == 2 && point != [0.0, 0.0]));
    of_two.or_else(|| median_point(all())).unwrap_or_default()
}
