//! Where the rows and columns of a GeoTIFF lie.

use std::io::{Read, Seek};

use airtime_crs::{GeoKeys, System};
use tiff::tags::Tag;

use super::tiff_file::TiffFile;
use crate::grid::{Cell, Grid};
use crate::{Degrees, Raster};

pub(super) const TO_DEGREES: &str =
    "convert it, as with `gdalwarp -t_srs EPSG:4326 -dstnodata -9999 in.tif out.tif`";
/// In degrees, about 3 m. Modern datums are this close to WGS 84, and are taken for it.
const SLIGHT_SHIFT: f64 = 3e-5;

/// Each is east and north in the file's own system.
pub(super) struct Placement {
    /// Of the first sample.
    first: [f64; 2],
    per_row: [f64; 2],
    per_column: [f64; 2],
}

impl Placement {
    pub(super) fn of(
        file: &mut TiffFile<impl Read + Seek>,
        keys: &GeoKeys,
    ) -> Result<Self, String> {
        let matrix = file.numbers(Tag::ModelTransformationTag)?;
        let tie = file.numbers(Tag::ModelTiepointTag)?;
        let scale = file.numbers(Tag::ModelPixelScaleTag)?;
        let mut placement = match (&matrix[..], &tie[..], &scale[..]) {
            (_, &[column, row, _, east, north, _, ..], &[width, height, ..]) => Self {
                first: [east - column * width, north + row * height],
                per_row: [0.0, -height],
                per_column: [width, 0.0],
            },
            (&[width, lean, _, east, rise, height, _, north, ..], ..) => {
                Self { first: [east, north], per_row: [lean, height], per_column: [width, rise] }
            }
            ([], [], _) => {
                return Err("is a plain TIFF, which does not say where it lies".to_owned());
            }
            _ => return Err(format!("is placed by control points; {TO_DEGREES}")),
        };
        if !keys.is_pixel_a_point() {
            placement.first = placement.point([0.5, 0.5]);
        }
        Ok(placement)
    }

    /// `heights` are in the file's order.
    pub(super) fn raster(
        &self,
        system: &System,
        columns: usize,
        mut heights: Vec<f32>,
    ) -> Result<Raster, String> {
        let rows = heights.len() / columns.max(1);
        if !self.is_even(system) {
            let grid = self.grid(system, [rows, columns])?;
            return Raster::on(grid, columns, heights).map_err(|error| error.to_string());
        }
        let mut north_west = Degrees::new(self.first[1], self.first[0]);
        let northward = self.per_row[1];
        if northward > 0.0 {
            heights.reverse();
            for row in heights.chunks_mut(columns.max(1)) {
                row.reverse();
            }
            north_west.latitude += northward * (rows as f64 - 1.0);
        }
        let spacing = Degrees::new(northward.abs(), self.per_column[0]);
        Raster::new(north_west, spacing, columns, heights).map_err(|error| error.to_string())
    }

    /// Whether it runs along the parallels and meridians of WGS 84.
    fn is_even(&self, system: &System) -> bool {
        let is_shifted = system.to_degrees(self.first).is_some_and(|[east, north]| {
            let across =
                libm::remainder(east - self.first[0], 360.0) * libm::cos(north.to_radians());
            libm::hypot(across, north - self.first[1]) > SLIGHT_SHIFT
        });
        let is_upright = self.per_row[0] == 0.0 && self.per_column[1] == 0.0;
        system.meters_per_unit().is_none() && is_upright && !is_shifted
    }

    fn grid(&self, system: &System, size: [usize; 2]) -> Result<Grid, String> {
        let place = |cell: Cell| {
            let [longitude, latitude] = system.to_degrees(self.point(cell))?;
            Some(Degrees::new(latitude, longitude))
        };
        let cell =
            |at: Degrees| Some(self.cell(system.coordinates_of([at.longitude, at.latitude])?));
        Grid::mapped(size, place, cell).ok_or_else(|| {
            format!(
                "lies beyond the reach of its coordinate system {}, or covers too much of the globe; crop it, or {TO_DEGREES}",
                system.name()
            )
        })
    }

    fn point(&self, [row, column]: Cell) -> [f64; 2] {
        [0, 1].map(|axis| {
            self.first[axis] + row * self.per_row[axis] + column * self.per_column[axis]
        })
    }

    fn cell(&self, point: [f64; 2]) -> Cell {
        let cross = |one: [f64; 2], other: [f64; 2]| one[0] * other[1] - one[1] * other[0];
        let offset = [0, 1].map(|axis| point[axis] - self.first[axis]);
        let area = cross(self.per_row, self.per_column);
        [cross(offset, self.per_column) / area, cross(self.per_row, offset) / area]
    }
}
