//! Square cells that list the walls and the buildings in them.

use crate::Building;
use crate::vector::{Vector, bounds};

const SMALLEST_CELL: f64 = 16.0;
const MOST_CELLS_ACROSS: f64 = 1000.0;
/// The cells may list so many things, beyond a few for each wall.
const SPARE_ENTRIES: f64 = 5e6;

#[derive(Clone, Copy, Debug)]
struct Wall {
    start: Vector,
    end: Vector,
    building: u32,
}

/// Where a line passes through a wall.
#[derive(Clone, Copy)]
pub(crate) struct Crossing {
    /// Metres along the line.
    pub(crate) at: f64,
    /// Of the angle from the wall's normal.
    pub(crate) cosine: f64,
    pub(crate) building: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct Grid {
    origin: Vector,
    cell: f64,
    columns: usize,
    rows: usize,
    walls: Vec<Vec<Wall>>,
    buildings: Vec<Vec<u32>>,
}

impl Grid {
    pub(crate) fn new(buildings: &[Building]) -> Self {
        let (low, high) =
            bounds(buildings.iter().flat_map(Building::walls).map(|(start, _)| start));
        let origin = low - Vector::new(1.0, 1.0);
        let size = high - low + Vector::new(2.0, 2.0);
        let cell = cell_for(buildings, size);
        let (columns, rows) = ((size.x / cell) as usize + 1, (size.y / cell) as usize + 1);
        let empty = columns * rows;
        let mut grid = Self {
            origin,
            cell,
            columns,
            rows,
            walls: vec![Vec::new(); empty],
            buildings: vec![Vec::new(); empty],
        };
        for (shape, building) in buildings.iter().zip(0..) {
            for cell in grid.cells_around(shape.bounds()) {
                grid.buildings[cell].push(building);
            }
            for (start, end) in shape.walls() {
                let cells = grid.cells_around(bounds([start, end].into_iter()));
                for cell in cells {
                    grid.walls[cell].push(Wall { start, end, building });
                }
            }
        }
        grid
    }

    pub(crate) fn buildings_near(&self, point: Vector) -> &[u32] {
        let (column, row) = self.cell_of(point);
        &self.buildings[row * self.columns + column]
    }

    /// Replaces `found` with the walls between `from` and `to`, nearest first.
    pub(crate) fn crossings(&self, from: Vector, to: Vector, found: &mut Vec<Crossing>) {
        found.clear();
        let length = (to - from).length();
        let direction = (to - from) * length.recip();
        // The distance at which the line meets the next grid line on one axis, and between such lines.
        let axis = |offset: f64, direction: f64, cell: usize| match direction {
            0.0 => (f64::INFINITY, 0.0),
            _ => (
                ((cell + usize::from(direction > 0.0)) as f64 * self.cell - offset) / direction,
                self.cell / direction.abs(),
            ),
        };
        let offset = from - self.origin;
        let reach = |offset: f64, direction: f64, cells: usize| {
            (-offset / direction).min((cells as f64 * self.cell - offset) / direction)
        };
        let mut entered = reach(offset.x, direction.x, self.columns)
            .max(reach(offset.y, direction.y, self.rows))
            .max(0.0);
        if entered.is_nan() || entered >= length {
            return;
        }
        let (mut column, mut row) = self.cell_of(from + direction * entered);
        let ((mut next_x, step_x), (mut next_y, step_y)) =
            (axis(offset.x, direction.x, column), axis(offset.y, direction.y, row));
        while entered < length && column < self.columns && row < self.rows {
            let left = next_x.min(next_y).min(length);
            let before = found.len();
            for wall in &self.walls[row * self.columns + column] {
                let (start, end) = (wall.start - from, wall.end - from);
                let (start_side, end_side) = (direction.cross(start), direction.cross(end));
                if (start_side > 0.0) != (end_side > 0.0) {
                    let at = start.cross(end) / (end_side - start_side);
                    // A wall is listed in several cells, and counts in the one where it is met.
                    if entered <= at && at < left {
                        let cosine = (end_side - start_side).abs() / (end - start).length();
                        found.push(Crossing { at, cosine, building: wall.building });
                    }
                }
            }
            found[before..].sort_unstable_by(|a, b| a.at.total_cmp(&b.at));
            entered = entered.max(left);
            if next_x < next_y {
                (column, next_x) =
                    (column.wrapping_add_signed(direction.x.signum() as isize), next_x + step_x);
            } else {
                (row, next_y) =
                    (row.wrapping_add_signed(direction.y.signum() as isize), next_y + step_y);
            }
        }
    }

    /// The nearest cell, for a point outside.
    fn cell_of(&self, point: Vector) -> (usize, usize) {
        let offset = (point - self.origin) * self.cell.recip();
        ((offset.x as usize).min(self.columns - 1), (offset.y as usize).min(self.rows - 1))
    }

    fn cells_around(&self, (low, high): (Vector, Vector)) -> impl Iterator<Item = usize> + use<> {
        let margin = Vector::new(1e-3, 1e-3);
        let (west, south) = self.cell_of(low - margin);
        let (east, north) = self.cell_of(high + margin);
        let columns = self.columns;
        (south..=north).flat_map(move |row| (west..=east).map(move |column| row * columns + column))
    }
}

/// The side of a cell. A wall is listed all over its bounding box, so many long ones need large cells.
fn cell_for(buildings: &[Building], size: Vector) -> f64 {
    let walls = buildings.iter().flat_map(Building::walls).map(|(start, end)| end - start);
    let outlines = buildings.iter().map(Building::bounds).map(|(low, high)| high - low);
    let spans: Vec<Vector> = walls.chain(outlines).collect();
    let entries = |cell: f64| -> f64 {
        spans.iter().map(|span| (span.x.abs() / cell + 1.0) * (span.y.abs() / cell + 1.0)).sum()
    };
    let mut cell = SMALLEST_CELL.max(size.x.max(size.y) / MOST_CELLS_ACROSS);
    while entries(cell) > SPARE_ENTRIES + 8.0 * spans.len() as f64 {
        cell *= 2.0;
    }
    cell
}
