//! The points of an ESRI shapefile, with their attributes.

mod attributes;
mod layer;

use std::io::Cursor;
use std::path::Path;

use airtime_crs::{System, vertical_unit_in_wkt};
use shapefile::{NO_DATA, Shape, ShapeReader};

use self::attributes::Attributes;
use self::layer::{Layer, are_points, is_shp};
use crate::error::warn;
use crate::geojson::feature_error;
use crate::heading::Heading;
use crate::kind::{SHAPEFILE_MARK, zipped_names};
use crate::limits::{MOST_CELLS, MOST_ROWS, too_many_cells, too_many_rows};
use crate::nodes::origin::{POINT_LAT, POINT_LON, THIRD_COORDINATE};
use crate::table::{Place, Table, line_of};
use crate::vocabulary::{METERS_PER_FOOT, X, Y};
use crate::{InputError, Source};

/// In bytes. A byte of an attribute may become three, and the table is held twice.
const MOST_TEXT: usize = 128 << 20;

/// East, north and up, in the layer's own system. The third is 0 if it is not given.
type Point = [f64; 3];

pub(super) fn is_shapefile(bytes: &[u8]) -> bool {
    bytes.starts_with(SHAPEFILE_MARK)
        || zipped_names(bytes).is_some_and(|names| names.iter().any(|name| is_shp(name)))
}

/// One row for each point. Of a shape's several points, only the first has its attributes.
pub(super) fn table(source: &Source, bytes: Vec<u8>) -> Result<Table<'_>, InputError> {
    let path = source.name();
    let layer = match zipped_names(&bytes) {
        Some(names) => Layer::zipped(path, &bytes, &names)?,
        None => Layer::beside(source, bytes)?,
    };
    let shapes = shapes(path, &layer)?;
    let attributes = attributes(path, &layer, &shapes)?;
    let names: Vec<&str> = attributes.iter().flat_map(Attributes::names).collect();
    let axes = Axes::of(path, layer.system.as_deref())?;
    axes.warn_of_feet(path, &names, shapes.iter().flatten().any(|point| point[2] != 0.0));
    // With no system the points are the columns x and y, so attributes of those names make way.
    let is_kept = |name: &&str| {
        let heading = Heading::new(name);
        axes.system.is_some() || !(heading.is(X) || heading.is(Y))
    };
    let kept: Vec<usize> = (0..names.len()).filter(|&column| is_kept(&names[column])).collect();

    let mut text = line_of(kept.iter().map(|&column| names[column]).chain(axes.names()));
    let mut places = Vec::new();
    for (place, points) in shapes.iter().enumerate() {
        let cells = attributes.as_ref().map_or(Some(Vec::new()), |table| table.cells(place));
        let Some(mut cells) = cells else { continue };
        // A shape with no point is a node with no position.
        for point in points.iter().map(Some).chain(points.is_empty().then_some(None)) {
            let position = point.map(|&point| axes.cells(point)).transpose();
            let position = position.map_err(|cause| feature_error(path, place, cause))?;
            let own = kept.iter().map(|&column| cells.get(column).map_or("", String::as_str));
            text += &line_of(own.chain(position.unwrap_or_default().iter().map(String::as_str)));
            places.push(Place::Item("feature", place));
            cells.clear();
            if text.len() > MOST_TEXT {
                let cause =
                    "has over 128 MiB of attributes; remove the columns that are not needed";
                return Err(InputError::new(path, cause));
            }
        }
    }
    Ok(Table::of_records(path, text, places))
}

/// The points of each shape.
fn shapes(path: &Path, layer: &Layer) -> Result<Vec<Vec<Point>>, InputError> {
    let damaged = |cause: shapefile::Error| {
        InputError::new(path, format_args!("is a damaged ESRI shapefile: {cause}"))
    };
    let bytes = || Cursor::new(&layer.shapes[..]);
    let mut in_order = ShapeReader::new(bytes()).map_err(damaged)?;
    let kind = in_order.header().shape_type;
    if !are_points(kind) {
        let cause =
            format_args!("is an ESRI shapefile of the type {kind}, and nodes must be points");
        return Err(InputError::new(path, cause));
    }
    // Editing leaves old shapes in the file, and only the index knows which count.
    let index = layer.index.as_deref().map(Cursor::new);
    let all: Box<dyn Iterator<Item = _>> =
        match index.and_then(|index| ShapeReader::with_shx(bytes(), index).ok()) {
            Some(mut indexed) => Box::new((0..).map_while(move |at| indexed.read_nth_shape(at))),
            None => Box::new(in_order.iter_shapes()),
        };
    let mut shapes = Vec::new();
    let mut rows = 0;
    for shape in all {
        let points = points_of(shape.map_err(damaged)?)
            .ok_or_else(|| feature_error(path, shapes.len(), "this is not a point"))?;
        rows += points.len().max(1);
        if rows > MOST_ROWS {
            return Err(InputError::new(path, too_many_rows()));
        }
        shapes.push(points);
    }
    Ok(shapes)
}

fn points_of(shape: Shape) -> Option<Vec<Point>> {
    let mut points = match shape {
        Shape::NullShape => Vec::new(),
        Shape::Point(at) => vec![[at.x, at.y, 0.0]],
        Shape::PointM(at) => vec![[at.x, at.y, 0.0]],
        Shape::PointZ(at) => vec![[at.x, at.y, at.z]],
        Shape::Multipoint(all) => all.points().iter().map(|at| [at.x, at.y, 0.0]).collect(),
        Shape::MultipointM(all) => all.points().iter().map(|at| [at.x, at.y, 0.0]).collect(),
        Shape::MultipointZ(all) => all.points().iter().map(|at| [at.x, at.y, at.z]).collect(),
        _ => return None,
    };
    // An empty point is written as NaN, or as a huge negative number.
    points.retain(|&[x, y, _]| x > NO_DATA && y > NO_DATA);
    for [.., z] in &mut points {
        *z = if *z > NO_DATA { *z } else { 0.0 };
    }
    Some(points)
}

fn attributes<'a>(
    path: &Path,
    layer: &'a Layer,
    shapes: &[Vec<Point>],
) -> Result<Option<Attributes<'a>>, InputError> {
    let Some(bytes) = &layer.attributes else {
        warn(path, "there is no .dbf with it, so the nodes have only their positions");
        return Ok(None);
    };
    let table = Attributes::read(path, bytes, layer.code_page.as_deref())?;
    let (records, count) = (table.count(), shapes.len());
    if records != count {
        let cause = format_args!("has {count} shapes, but its .dbf has {records} records");
        return Err(InputError::new(path, cause));
    }
    let rows: usize = shapes.iter().map(|points| points.len().max(1)).sum();
    match rows * table.names().count() > MOST_CELLS {
        true => Err(InputError::new(path, too_many_cells())),
        false => Ok(Some(table)),
    }
}

/// What the coordinates of the points mean.
struct Axes {
    system: Option<System>,
    /// The metres in the unit of the third, if that is given.
    vertical_unit: Option<f64>,
}

impl Axes {
    /// `text` is that of the `.prj`.
    fn of(path: &Path, text: Option<&str>) -> Result<Self, InputError> {
        let system = text.map(System::from_wkt).transpose().map_err(|unknown| {
            InputError::new(path, format_args!("{unknown}; export the layer in WGS 84 (EPSG:4326)"))
        })?;
        let unsaid =
            "there is no .prj with it, so its coordinates are judged as columns x and y would be";
        if let Some(doubt) = system.as_ref().map_or(Some(unsaid.to_owned()), System::doubt) {
            warn(path, doubt);
        }
        Ok(Self { system, vertical_unit: text.and_then(vertical_unit_in_wkt) })
    }

    fn names(&self) -> [&'static str; 3] {
        match self.system {
            Some(_) => [POINT_LON, POINT_LAT, THIRD_COORDINATE],
            None => ["x", "y", THIRD_COORDINATE],
        }
    }

    fn cells(&self, [x, y, z]: Point) -> Result<[String; 3], String> {
        let [east, north] = match &self.system {
            Some(system) => system.to_degrees([x, y]).ok_or_else(|| {
                format!("[{x:?}, {y:?}] is nowhere in {}; is the .prj right?", system.name())
            })?,
            None => [x, y],
        };
        let up = z * self.vertical_unit.or(self.feet()).unwrap_or(1.0);
        // So many decimals are finer than any survey, and are never taken for thousands.
        Ok([format!("{east:.10}"), format!("{north:.10}"), format!("{up:.6}")])
    }

    /// The metres in the map's unit, if that is a foot.
    fn feet(&self) -> Option<f64> {
        let meters = self.system.as_ref()?.meters_per_unit();
        meters.filter(|meters| (meters - METERS_PER_FOOT).abs() < 1e-3)
    }

    /// On a map in feet, heights with no unit may be in either.
    fn warn_of_feet(&self, path: &Path, names: &[&str], has_thirds: bool) {
        if self.feet().is_none() {
            return;
        }
        if has_thirds && self.vertical_unit.is_none() {
            warn(
                path,
                "the third coordinates have no unit, and are taken to be in feet as the map is",
            );
        }
        let mut headings = names.iter().map(|name| Heading::new(name));
        if let Some(bare) = headings.find(|it| it.is_about_height() && it.unit().is_none()) {
            let name = bare.name;
            warn(
                path,
                format_args!(
                    "the map is in feet, but bare numbers under {name:?} are taken for metres; if they are feet, end that name in _ft"
                ),
            );
        }
    }
}
