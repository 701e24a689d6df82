//! Where nodes can go in a scene: the paper's baseline set (section 4.1).

use std::collections::HashMap;

use airtime_radio::Position;

use crate::building::STOREY;
use crate::vector::Vector;
use crate::{Building, Scene};

const LAMPPOST_HEIGHT: f64 = 5.0;
const LAMPPOST_SPACING: f64 = 30.0;
/// A lamppost stands this far from a wall.
const PAVEMENT: f64 = 3.0;
/// An open space narrower than this is an alley, which has none.
const NARROWEST_STREET: f64 = 12.0;
const DESK_HEIGHT: f64 = 1.5;
const INDOOR_SPACING: f64 = 43.0;

impl Scene {
    /// Lampposts about 30 m apart along the streets, then sites about 43 m apart on every floor of
    /// every building, in whole decimetres.
    pub fn sites(&self) -> Vec<Position> {
        let site = |at: Vector, z: f64| {
            Position::new((at.x * 10.0).round() / 10.0, (at.y * 10.0).round() / 10.0, z)
        };
        let mut sites: Vec<Position> =
            self.lampposts().into_iter().map(|at| site(at, LAMPPOST_HEIGHT)).collect();
        let mut spaced = Spaced::new(INDOOR_SPACING / 4.0);
        let mut tallest_first: Vec<&Building> =
            self.buildings().iter().filter(|building| !building.is_raised()).collect();
        tallest_first.sort_by(|a, b| b.top.total_cmp(&a.top));
        for building in tallest_first {
            let is_its_own =
                |at: &Vector| building.covers([at.x, at.y]) && self.height_at(*at) <= building.top;
            for at in floor_plan(building).filter(is_its_own).filter(|&at| spaced.admits(at)) {
                let heights = (0..).map(|storey| f64::from(storey) * STOREY + DESK_HEIGHT);
                sites.extend(heights.take_while(|&z| z < building.top).map(|z| site(at, z)));
            }
        }
        sites
    }

    fn lampposts(&self) -> Vec<Vector> {
        let mut spaced = Spaced::new(LAMPPOST_SPACING);
        let mut posts = Vec::new();
        for (start, end) in self
            .buildings()
            .iter()
            .filter(|building| !building.is_raised())
            .flat_map(Building::walls)
        {
            let along = (end - start).unit();
            let steps = ((end - start).length() / 5.0).ceil();
            for step in 0..steps as u32 {
                let foot = start + (end - start) * ((f64::from(step) + 0.5) / steps);
                for out in [Vector::new(along.y, -along.x), Vector::new(-along.y, along.x)] {
                    let is_open =
                        |share: f64| self.height_at(foot + out * (share * NARROWEST_STREET)) == 0.0;
                    if [0.05, 0.25, 0.5, 0.75, 1.0].into_iter().all(is_open)
                        && spaced.admits(foot + out * PAVEMENT)
                    {
                        posts.push(foot + out * PAVEMENT);
                    }
                }
            }
        }
        posts
    }
}

/// The middles of equal cells over the building's bounds.
fn floor_plan(building: &Building) -> impl Iterator<Item = Vector> {
    let (low, high) = building.bounds();
    let middles = |from: f64, to: f64| {
        let cells = ((to - from) / INDOOR_SPACING).round().max(1.0);
        (0..cells as u32).map(move |cell| from + (to - from) * (f64::from(cell) + 0.5) / cells)
    };
    middles(low.x, high.x).flat_map(move |x| middles(low.y, high.y).map(move |y| Vector::new(x, y)))
}

/// Points that keep a least distance from each other.
struct Spaced {
    distance: f64,
    cells: HashMap<(i64, i64), Vec<Vector>>,
}

impl Spaced {
    fn new(distance: f64) -> Self {
        Self { distance, cells: HashMap::new() }
    }

    /// Takes the point if it is far enough from all those before.
    fn admits(&mut self, point: Vector) -> bool {
        let (column, row) =
            ((point.x / self.distance).floor() as i64, (point.y / self.distance).floor() as i64);
        let around =
            (column - 1..=column + 1).flat_map(|x| (row - 1..=row + 1).map(move |y| (x, y)));
        let is_free = around
            .filter_map(|cell| self.cells.get(&cell))
            .flatten()
            .all(|&other| (other - point).length() >= self.distance);
        if is_free {
            self.cells.entry((column, row)).or_default().push(point);
        }
        is_free
    }
}
