//! Rasters that join up into one surface.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use crate::grid::{Cell, Grid, curve_through};
use crate::{Degrees, Missing, Raster, TerrainError, files};

/// In points. Shorter stretches of a path are not split, and each point looks for its own raster.
const SHORTEST_STRETCH: usize = 16;

/// Heights above sea level. Where rasters overlap, the finest that has no void there is used.
#[derive(Clone, Debug, PartialEq)]
pub struct Terrain {
    /// Finest first.
    rasters: Vec<Raster>,
    names: Vec<String>,
}

/// A path as a quadratic curve in degrees: its start, the point that pulls on it, and its end.
pub(crate) type Curve = [Degrees; 3];

impl Terrain {
    /// The terrain of these rasters.
    pub fn new(mut rasters: Vec<Raster>) -> Self {
        rasters.sort_by(|one, other| {
            one.grid.spacing_meters().total_cmp(&other.grid.spacing_meters())
        });
        Self { rasters, names: Vec::new() }
    }

    /// Reads SRTM `.hgt` tiles and GeoTIFFs, in degrees or projected. Either kind may be gzipped, or in a
    /// zip or tar archive. Whatever is guessed gets one warning.
    ///
    /// # Errors
    /// If a file is of another kind, is damaged or has an unknown projection, or all have over 2^28
    /// samples together.
    pub fn read(paths: &[impl AsRef<Path>]) -> Result<Self, TerrainError> {
        let mut rasters = Vec::new();
        let mut names = Vec::new();
        let mut doubted: BTreeMap<String, BTreeSet<&Path>> = BTreeMap::new();
        for path in paths.iter().map(AsRef::as_ref) {
            let doubts = files::read(path, &mut rasters)
                .map_err(|cause| TerrainError::File { path: path.to_owned(), cause })?;
            for doubt in doubts {
                doubted.entry(doubt).or_default().insert(path);
            }
            names.push(path.file_name().unwrap_or_default().to_string_lossy().into_owned());
        }
        for (doubt, mut paths) in doubted {
            let first = paths.pop_first().unwrap_or(Path::new("")).display();
            match paths.len() {
                0 => tracing::warn!("{first}: {doubt}"),
                others => tracing::warn!("{first} and {others} more: {doubt}"),
            }
        }
        Ok(Self { names, ..Self::new(rasters) })
    }

    /// The names of the files that it was read from, without their folders.
    pub fn file_names(&self) -> &[String] {
        &self.names
    }

    /// Metres above sea level, bilinear between the samples.
    ///
    /// # Errors
    /// If the place is off the rasters, or in a void.
    pub fn height(&self, at: Degrees) -> Result<f64, Missing> {
        let mut is_void = false;
        for raster in &self.rasters {
            let cell = raster.grid.cell(at);
            let overhang = raster.overhang(cell);
            let plain = if overhang <= 0.0 { raster.between(cell) } else { f64::NAN };
            if !plain.is_nan() {
                return Ok(plain);
            }
            if overhang <= raster.grid.edge() {
                match self.at_an_edge(raster, cell) {
                    Some(height) => return Ok(height),
                    None => is_void = true,
                }
            }
        }
        Err(if is_void { Missing::Void(at) } else { self.off_tiles(at) })
    }

    /// In metres, of the finest raster near `curve`.
    pub(crate) fn spacing_along(&self, curve: Curve) -> f64 {
        self.finest_near(curve).map_or(f64::INFINITY, |(raster, _)| raster.grid.spacing_meters())
    }

    /// Sets `heights` to those at evenly spaced points of `curve`, with NaN in voids.
    pub(crate) fn sample(&self, curve: Curve, heights: &mut [f64]) -> Result<(), Missing> {
        let step = ((heights.len() - 1) as f64).recip();
        let places = (0..).map(|place: i32| f64::from(place) * step);
        let holder = self
            .finest_near(curve)
            .filter(|(raster, cells)| cells.iter().all(|&cell| raster.overhang(cell) <= 0.0));
        match holder {
            Some((raster, cells)) => {
                let mut has_voids = false;
                for (height, t) in heights.iter_mut().zip(places.clone()) {
                    *height = raster.between(point_of(cells, t));
                    has_voids |= height.is_nan();
                }
                if !has_voids {
                    return Ok(());
                }
            }
            // Most of a path across several rasters is in long stretches that lie within one.
            None if heights.len() > SHORTEST_STRETCH => {
                let (count, half) = (heights.len(), heights.len() / 2);
                let (first, second) = heights.split_at_mut(half);
                let part =
                    |from: usize, to: usize| stretch(curve, from as f64 * step, to as f64 * step);
                self.sample(part(0, half - 1), first)?;
                return self.sample(part(half, count - 1), second);
            }
            None => heights.fill(f64::NAN),
        }
        let degrees = curve.map(|at| [at.latitude, at.longitude]);
        for (height, t) in heights.iter_mut().zip(places).filter(|(height, _)| height.is_nan()) {
            let [latitude, longitude] = point_of(degrees, t);
            *height = match self.height(Degrees::new(latitude, longitude)) {
                Err(Missing::Void(_)) => f64::NAN,
                other => other?,
            };
        }
        Ok(())
    }

    /// A tile of Copernicus lacks the samples on its south and east edges, which are the first of the
    /// next tiles. So the last half cell of a square degree is not in the tile that is named for it.
    #[cold]
    fn off_tiles(&self, at: Degrees) -> Missing {
        let next = |raster: &Raster| {
            let cell = raster.grid.cell(at);
            let is_beside =
                matches!(raster.grid, Grid::Even { .. }) && raster.overhang(cell) <= 1.001;
            is_beside.then(|| raster.grid.place(cell.map(|axis| axis.round() + 0.25)))
        };
        match self.rasters.iter().filter_map(next).find(|next| next.tile_name() != at.tile_name()) {
            Some(next) => Missing::PastEdge { at, next },
            None => Missing::OffTiles(at),
        }
    }

    fn finest_near(&self, curve: Curve) -> Option<(&Raster, [Cell; 3])> {
        let mut placed = self.rasters.iter().map(|raster| (raster, raster.grid.curve(curve)));
        placed.find(|(raster, cells)| raster.is_near(cells))
    }

    /// Bilinear at the rim of a raster or of a void. A corner beyond the raster comes from its neighbour.
    /// `None` if most of the weight is on voids.
    fn at_an_edge(&self, raster: &Raster, [row, column]: Cell) -> Option<f64> {
        let mut sum = 0.0;
        let mut known = 0.0;
        for [down, right] in [[0.0, 0.0], [0.0, 1.0], [1.0, 0.0], [1.0, 1.0]] {
            let corner = [row.floor() + down, column.floor() + right];
            let holder = |other: &Raster| {
                let cell = other.grid.cell(raster.grid.place(corner));
                (other.overhang(cell) <= other.grid.edge()).then(|| other.nearest(cell))
            };
            let beyond =
                (raster.overhang(corner) > 0.0).then(|| self.rasters.iter().find_map(holder));
            let height = beyond.flatten().unwrap_or_else(|| raster.nearest(corner));
            if !height.is_nan() {
                let weight = (1.0 - (row - corner[0]).abs()) * (1.0 - (column - corner[1]).abs());
                sum += weight * height;
                known += weight;
            }
        }
        (known >= 0.5).then(|| sum / known)
    }
}

/// The part of `curve` between two shares of its length.
fn stretch(curve: Curve, from: f64, to: f64) -> Curve {
    let degrees = curve.map(|at| [at.latitude, at.longitude]);
    let points = [from, 0.5 * (from + to), to].map(|t| point_of(degrees, t));
    curve_through(points).map(|[latitude, longitude]| Degrees::new(latitude, longitude))
}

#[inline]
fn point_of([start, pull, end]: [[f64; 2]; 3], t: f64) -> [f64; 2] {
    [0, 1].map(|axis| {
        let bend = start[axis] - 2.0 * pull[axis] + end[axis];
        start[axis] + t * (2.0 * (pull[axis] - start[axis]) + t * bend)
    })
}
