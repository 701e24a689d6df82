//! One grid of heights, in degrees.

use std::fmt;

use crate::degrees::wrapped;
use crate::{Degrees, TerrainError};

/// From below the Dead Sea to above Everest, in metres. Other values mark voids, or a sea floor.
const EARTHLY_HEIGHTS: std::ops::RangeInclusive<f32> = -500.0..=9_000.0;

/// Heights above sea level at evenly spaced latitudes and longitudes.
#[derive(Clone, PartialEq)]
pub struct Raster {
    north_west: Degrees,
    spacing: Degrees,
    columns: usize,
    rows: usize,
    /// NaN in a void.
    heights: Vec<f32>,
}

/// A row and a column of a raster, which may lie between its samples or beyond them.
pub(crate) type Cell = [f64; 2];

impl Raster {
    /// A raster whose first sample is at `north_west`. `heights` are in metres, row by row from the north.
    /// One that no land has, such as NaN or -32768, is a void.
    ///
    /// # Errors
    /// Unless the heights fill at least two rows of two columns, and the grid lies on the globe.
    pub fn new(
        north_west: Degrees,
        spacing: Degrees,
        columns: usize,
        mut heights: Vec<f32>,
    ) -> Result<Self, TerrainError> {
        let rows = heights.len() / columns.max(1);
        if rows < 2 || columns < 2 || rows * columns != heights.len() {
            return Err(TerrainError::BadRaster {
                reason: "needs at least two whole rows of two heights",
            });
        }
        let south = north_west.latitude - spacing.latitude * (rows - 1) as f64;
        let is_on_the_globe = spacing.latitude > 1e-9
            && spacing.longitude > 1e-9
            && north_west.latitude <= 91.0
            && south >= -91.0
            && north_west.longitude.abs() <= 361.0
            && spacing.longitude * (columns - 1) as f64 <= 361.0;
        if !is_on_the_globe {
            return Err(TerrainError::BadRaster {
                reason: "is not in degrees of latitude and longitude",
            });
        }
        for height in heights.iter_mut().filter(|height| !EARTHLY_HEIGHTS.contains(*height)) {
            *height = f32::NAN;
        }
        Ok(Self { north_west, spacing, columns, rows, heights })
    }

    pub(crate) fn samples(&self) -> usize {
        self.heights.len()
    }

    /// From north to south.
    pub(crate) fn spacing_meters(&self) -> f64 {
        self.spacing.latitude * 111_200.0
    }

    pub(crate) fn cell(&self, at: Degrees) -> Cell {
        let half_width = 0.5 * self.spacing.longitude * (self.columns - 1) as f64;
        let mut east = at.longitude - self.north_west.longitude;
        if (east - half_width).abs() > 180.0 {
            east = wrapped(east - half_width) + half_width;
        }
        let south = self.north_west.latitude - at.latitude;
        [south / self.spacing.latitude, east / self.spacing.longitude]
    }

    pub(crate) fn place(&self, [row, column]: Cell) -> Degrees {
        Degrees::new(
            self.north_west.latitude - row * self.spacing.latitude,
            self.north_west.longitude + column * self.spacing.longitude,
        )
    }

    /// How many cells `cell` lies beyond the outermost samples, which is negative within them.
    pub(crate) fn overhang(&self, [row, column]: Cell) -> f64 {
        let beyond = |at: f64, count: usize| (-at).max(at - (count - 1) as f64);
        beyond(row, self.rows).max(beyond(column, self.columns))
    }

    /// Whether the box around `cells` comes within a cell of the samples.
    pub(crate) fn is_near(&self, cells: &[Cell]) -> bool {
        [self.rows, self.columns].into_iter().enumerate().all(|(axis, count)| {
            cells.iter().any(|cell| cell[axis] >= -1.0)
                && cells.iter().any(|cell| cell[axis] <= count as f64)
        })
    }

    /// The sample nearest to `cell`, which is NaN in a void.
    pub(crate) fn nearest(&self, [row, column]: Cell) -> f64 {
        let row = (row.round() as usize).min(self.rows - 1);
        let column = (column.round() as usize).min(self.columns - 1);
        self.heights[row * self.columns + column].into()
    }

    /// Bilinear, for a cell within the samples. NaN beside a void.
    #[inline]
    pub(crate) fn between(&self, [row, column]: Cell) -> f64 {
        let top = (row as i32 as usize).min(self.rows - 2);
        let left = (column as i32 as usize).min(self.columns - 2);
        let east = column - f64::from(left as i32);
        let along = |row: usize| {
            let pair = &self.heights[row * self.columns + left..][..2];
            f64::from(pair[0]) + f64::from(pair[1] - pair[0]) * east
        };
        let upper = along(top);
        upper + (along(top + 1) - upper) * (row - f64::from(top as i32))
    }
}

impl fmt::Debug for Raster {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Raster({} x {} from {})", self.columns, self.rows, self.north_west)
    }
}
