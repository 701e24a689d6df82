//! From the coordinates in a file to metres, and the mistakes that only show among all nodes.

use airtime_radio::Position;

use crate::median::median_point;
use crate::table::Table;
use crate::{InputError, Nodes, Projection};

/// A node gets a warning beyond this many metres from the middle, if that is also many times as
/// far as three in four are.
const STRAY_METERS: f64 = 20_000.0;
const STRAY_RATIO: f64 = 20.0;

/// `lines` has the line of each node. In degrees, `x` comes as the longitude and `y` as the latitude.
pub(crate) fn place(
    nodes: &mut Nodes,
    in_degrees: bool,
    table: &Table<'_>,
    lines: &[u64],
) -> Result<(), InputError> {
    let Some(middle) = nodes.positions().and_then(middle) else { return Ok(()) };
    let positions = nodes.positions_mut();
    let is_zero: Vec<bool> = positions.iter().map(|at| (at.x, at.y) == (0.0, 0.0)).collect();
    let stray = |node: usize, kilometers: &str| {
        let cause = match is_zero[node] {
            true => format!(
                "this node is at 0,0, {kilometers} km from most of the others; is its position missing?"
            ),
            false => {
                format!("this node is {kilometers} km from most of the others; check its position")
            }
        };
        table.error(lines[node], cause)
    };
    let projection = in_degrees.then(|| Projection::new(middle.y, middle.x));
    if let Some(projection) = projection {
        for (node, site) in positions.iter_mut().enumerate() {
            let meters = projection.to_meters(site.y, site.x);
            let (east, north) = meters.ok_or_else(|| stray(node, "over 500"))?;
            // Whole millimetres keep results short, and the same under any maths library.
            (site.x, site.y) = ((east * 1e3).round() / 1e3, (north * 1e3).round() / 1e3);
        }
    }

    let middle = if in_degrees { Position::new(0.0, 0.0, 0.0) } else { middle };
    let away = |site: &Position| (site.x - middle.x).hypot(site.y - middle.y);
    let mut distances: Vec<(f64, usize)> = positions.iter().map(away).zip(0..).collect();
    distances.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let last = distances.len() - 1;
    let ((farthest, node), (usual, _)) = (distances[last], distances[last * 3 / 4]);
    let could_be_degrees = (1.0..=180.0).contains(&middle.x.abs().max(middle.y.abs()));
    if could_be_degrees && farthest > 0.0 && farthest < 0.5 {
        let cause =
            "all x,y are within a metre, and look like degrees; name the columns lon and lat";
        return Err(table.error(lines[0], cause));
    }
    if farthest > STRAY_METERS.max(STRAY_RATIO * usual) {
        tracing::warn!("{}", stray(node, &format!("{:.0}", farthest / 1e3)));
    }
    if let Some(projection) = projection {
        nodes.set_projection(projection);
    }
    Ok(())
}

/// The median of each axis, which on a tie avoids a node at 0,0.
fn middle(positions: &[Position]) -> Option<Position> {
    let points = || positions.iter().map(|site| [site.x, site.y]);
    let median = match positions {
        [_, _] => median_point(points().filter(|&point| point != [0.0, 0.0])),
        _ => None,
    };
    let [x, y] = median.or_else(|| median_point(points()))?;
    Some(Position::new(x, y, 0.0))
}
