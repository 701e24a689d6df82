//! Where the samples of a raster lie on the earth.

use crate::Degrees;
use crate::degrees::wrapped;
use crate::lattice::Lattice;

const METERS_PER_DEGREE: f64 = 111_200.0;
/// A lattice's step spans about so many cells, which puts it within a thousandth of a cell of the truth.
const CELLS_PER_STEP: usize = 16;
const MOST_STEPS: usize = 128;
/// In cells. A lattice that is further out is of too much of the globe.
const TOLERANCE: f64 = 0.1;

/// A row and a column of a raster, which may lie between its samples or beyond them.
pub(crate) type Cell = [f64; 2];

#[derive(Clone, PartialEq)]
pub(crate) enum Grid {
    /// Along the parallels and meridians of WGS 84.
    Even { north_west: Degrees, spacing: Degrees, half_width: f64 },
    /// Projected, rotated, or on another datum.
    Mapped(Box<Mapping>),
}

/// Its places are a latitude, and a longitude that does not jump within the raster.
#[derive(Clone, PartialEq)]
pub(crate) struct Mapping {
    cells: Lattice,
    places: Lattice,
    middle_longitude: f64,
    spacing_meters: f64,
}

impl Grid {
    /// The grid of `size` rows and columns on which `place` and `cell` lead one way and the other.
    /// `None` if they fail on it, or bend too much to be followed.
    pub(crate) fn mapped(
        size: [usize; 2],
        place: impl Fn(Cell) -> Option<Degrees>,
        cell: impl Fn(Degrees) -> Option<Cell>,
    ) -> Option<Self> {
        let steps = ((size[0] * size[1]).isqrt() / CELLS_PER_STEP).clamp(2, MOST_STEPS);
        let middle = size.map(|count| 0.5 * (count as f64 - 1.0));
        let centre = place(middle)?;
        let beside = |at: Degrees| {
            [at.latitude, centre.longitude + wrapped(at.longitude - centre.longitude)]
        };
        let bounds = [[-0.5; 2], size.map(|count| count as f64 - 0.5)];
        let places = Lattice::new(bounds, steps, |cell| place(cell).map(beside))?;
        let cells =
            Lattice::new(places.range(), steps, |[north, east]| cell(Degrees::new(north, east)))?;
        let [north, east] = beside(place([middle[0] + 1.0, middle[1]])?);
        let across = (east - centre.longitude) * libm::cos(centre.latitude.to_radians());
        let spacing_meters = METERS_PER_DEGREE * libm::hypot(north - centre.latitude, across);
        let mapping = Mapping { cells, places, middle_longitude: centre.longitude, spacing_meters };
        let grid = Self::Mapped(Box::new(mapping));
        let is_true_at = |shares: [f64; 2]| {
            let wanted = [0, 1].map(|axis| 2.0 * shares[axis] * middle[axis]);
            place(wanted).map(|at| grid.cell(at)).is_some_and(|found| {
                libm::hypot(found[0] - wanted[0], found[1] - wanted[1]) < TOLERANCE
            })
        };
        let shares = [0.0, 0.27, 0.51, 0.83, 1.0];
        let is_true =
            shares.iter().all(|&down| shares.iter().all(|&right| is_true_at([down, right])));
        is_true.then_some(grid)
    }

    /// From one row to the next.
    pub(crate) fn spacing_meters(&self) -> f64 {
        match self {
            Self::Even { spacing, .. } => spacing.latitude * METERS_PER_DEGREE,
            Self::Mapped(mapping) => mapping.spacing_meters,
        }
    }

    /// How many cells beyond its outermost samples a raster reaches: half a cell, and room for error.
    pub(crate) fn edge(&self) -> f64 {
        match self {
            Self::Even { .. } => 0.5 + 1e-6,
            Self::Mapped(_) => 0.5 + TOLERANCE,
        }
    }

    #[inline]
    pub(crate) fn cell(&self, at: Degrees) -> Cell {
        let within_half_a_turn = |east: f64, middle: f64| match (east - middle).abs() > 180.0 {
            true => wrapped(east - middle) + middle,
            false => east,
        };
        match self {
            Self::Even { north_west, spacing, half_width } => {
                let east = within_half_a_turn(at.longitude - north_west.longitude, *half_width);
                let south = north_west.latitude - at.latitude;
                [south / spacing.latitude, east / spacing.longitude]
            }
            Self::Mapped(mapping) => {
                let longitude = within_half_a_turn(at.longitude, mapping.middle_longitude);
                mapping.cells.at([at.latitude, longitude])
            }
        }
    }

    pub(crate) fn place(&self, [row, column]: Cell) -> Degrees {
        match self {
            Self::Even { north_west, spacing, .. } => Degrees::new(
                north_west.latitude - row * spacing.latitude,
                north_west.longitude + column * spacing.longitude,
            ),
            Self::Mapped(mapping) => {
                let [latitude, longitude] = mapping.places.at([row, column]);
                Degrees::new(latitude, longitude)
            }
        }
    }

    /// The same quadratic curve among the cells: its start, the point that pulls on it, and its end.
    #[inline]
    pub(crate) fn curve(&self, [start, pull, end]: [Degrees; 3]) -> [Cell; 3] {
        if let Self::Even { .. } = self {
            return [start, pull, end].map(|at| self.cell(at));
        }
        // The pulling point is not on the curve, so a map that bends must be asked for the middle.
        let halfway = Degrees::new(
            0.25 * (start.latitude + end.latitude) + 0.5 * pull.latitude,
            0.25 * (start.longitude + end.longitude) + 0.5 * pull.longitude,
        );
        curve_through([start, halfway, end].map(|at| self.cell(at)))
    }
}

/// The start, the pulling point and the end of the quadratic curve through three points.
pub(crate) fn curve_through([start, halfway, end]: [[f64; 2]; 3]) -> [[f64; 2]; 3] {
    [start, [0, 1].map(|axis| 2.0 * halfway[axis] - 0.5 * (start[axis] + end[axis])), end]
}
