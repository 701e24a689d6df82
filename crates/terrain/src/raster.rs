//! One grid of heights.

use std::fmt;

use crate::grid::{Cell, Grid};
use crate::{Degrees, TerrainError};

/// From below the Dead Sea to above Everest, in metres. Other values mark voids, or a sea floor.
const EARTHLY_HEIGHTS: std::ops::RangeInclusive<f32> = -500.0..=9_000.0;

/// Heights above sea level on a grid.
#[derive(Clone, PartialEq)]
pub struct Raster {
    pub(crate) grid: Grid,
    columns: usize,
    rows: usize,
    /// NaN in a void.
    heights: Vec<f32>,
}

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
        heights: Vec<f32>,
    ) -> Result<Self, TerrainError> {
        let half_width = 0.5 * spacing.longitude * (columns as f64 - 1.0);
        let raster = Self::on(Grid::Even { north_west, spacing, half_width }, columns, heights)?;
        let south = north_west.latitude - spacing.latitude * (raster.rows - 1) as f64;
        let is_on_the_globe = spacing.latitude > 1e-9
            && spacing.longitude > 1e-9
            && north_west.latitude <= 91.0
            && south >= -91.0
            && north_west.longitude.abs() <= 361.0
            && 2.0 * half_width <= 361.0;
        let reason = "is not in degrees of latitude and longitude";
        is_on_the_globe.then_some(raster).ok_or(TerrainError::BadRaster { reason })
    }

    pub(crate) fn on(
        grid: Grid,
        columns: usize,
        mut heights: Vec<f32>,
    ) -> Result<Self, TerrainError> {
        let rows = heights.len() / columns.max(1);
        if rows < 2 || columns < 2 || rows * columns != heights.len() {
            return Err(TerrainError::BadRaster {
                reason: "needs at least two whole rows of two heights",
            });
        }
        for height in heights.iter_mut().filter(|height| !EARTHLY_HEIGHTS.contains(*height)) {
            *height = f32::NAN;
        }
        Ok(Self { grid, columns, rows, heights })
    }

    pub(crate) fn samples(&self) -> usize {
        self.heights.len()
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
        write!(
            formatter,
            "Raster({} x {} from {})",
            self.columns,
            self.rows,
            self.grid.place([0.0; 2])
        )
    }
}
