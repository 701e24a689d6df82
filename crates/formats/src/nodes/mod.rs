//! Files of nodes: `id`, then `x,y` in metres or `lat,lon`, and optionally `z` and `gateway`.

mod options;
mod placement;
mod points;

use std::path::Path;

use airtime_radio::{Meters, NodeId, Position};

pub use self::options::{ColumnChoice, ColumnChoiceError, NodeOptions, NodeTable, Role};
use self::placement::place;
use self::points::table_of_points;
use crate::buildings::METERS_PER_FOOT;
use crate::table::{Column, Row, Table};
use crate::{InputError, Nodes, NodesError, OutputError, write_atomically};

const FARTHEST_METERS: f64 = 1e9;

const ID: &[&str] =
    &["id", "name", "node", "site", "label", "site id", "node id", "site name", "node name"];
const X: &[&str] = &["x", "x_m", "easting"];
const Y: &[&str] = &["y", "y_m", "northing"];
const LON: &[&str] = &["lon", "lng", "long", "longitude", "lon_deg"];
const LAT: &[&str] = &["lat", "latitude", "lat_deg"];
const HEIGHT: &[&str] = &["z", "z_m", "height", "height_m", "antenna height", "antenna height_m"];
const HEIGHT_IN_FEET: &[&str] = &["z_ft", "height_ft", "antenna height_ft"];
/// Taken only where there is no height.
const ALTITUDE: &[&str] = &["altitude", "altitude_m", "alt", "elevation", "elevation_m", "ele"];
const GATEWAY: &[&str] = &["gateway", "is_gateway", "gw"];

/// Reads nodes from delimited text, `.xlsx` or GeoJSON points. Those with no `z` stand at `height`.
/// Degrees become metres around the median node.
///
/// # Errors
/// If a column is missing or ambiguous, an id repeats, or a value is not what its column needs.
pub fn read_nodes(path: &Path, height: Meters) -> Result<Nodes, InputError> {
    Ok(read_node_table(path, &NodeOptions { height, ..NodeOptions::default() })?.nodes)
}

/// As [`read_nodes`], with each node's demand from `column`. Only a gateway's may be empty, and is then 0.
///
/// # Errors
/// As [`read_nodes`], and if that column is missing or a demand is negative.
pub fn read_nodes_and_demands(
    path: &Path,
    height: Meters,
    column: &str,
) -> Result<(Nodes, Vec<f64>), InputError> {
    let options =
        NodeOptions { height, demands: Some(column.to_owned()), ..NodeOptions::default() };
    read_node_table(path, &options).map(|table| (table.nodes, table.demands))
}

/// As [`read_nodes`], with the columns that `options` name.
///
/// # Errors
/// As [`read_nodes`], and if such a column is missing.
pub fn read_node_table(path: &Path, options: &NodeOptions) -> Result<NodeTable, InputError> {
    let (height, demand_name) = (options.height, options.demands.as_deref());
    let mut table = Table::open(path, &[ID, X, Y, LON, LAT, HEIGHT, GATEWAY])?;
    if table.text().trim_start().starts_with('{') {
        let heights = [HEIGHT, HEIGHT_IN_FEET, ALTITUDE];
        table = table_of_points(
            path,
            table.text(),
            &[ID],
            &heights,
            &[GATEWAY, demand_name.as_slice(), options.candidates.as_deref().as_slice()],
        )?;
    }
    let mut rows = table.rows()?;
    let header = rows.header()?;
    let layout = Layout::of(&header)?;
    let demand_column = demand_name.map(|name| header.chosen(name, "the demand")).transpose()?;
    let candidate_column =
        options.candidates.as_ref().map(|name| header.chosen(name, "the candidate"));
    let candidate_column = candidate_column.transpose()?;
    let mut candidates = Vec::new();
    let mut nodes = Nodes::new();
    let mut lines = Vec::new();
    let mut demands = Vec::new();
    while let Some(row) = rows.next()? {
        if let Some(column) = demand_column {
            let is_left_out = row.is_blank(column) && layout.is_gateway(row)?;
            demands.push(if is_left_out { 0.0 } else { row.demand(column)? });
        }
        if is_yes(row, candidate_column)? {
            candidates.push(NodeId(nodes.len() as u32));
        }
        let position = layout.position(row, height)?;
        match nodes.push(row.text(layout.id)?, position, layout.is_gateway(row)?) {
            Ok(_) => lines.push(row.line),
            Err(NodesError::RepeatedId { id, first }) => {
                let place = table.place(lines[first.index()]);
                return Err(row.error(format_args!(
                    "the id {id:?} is on {place} too; give each node its own"
                )));
            }
            Err(other) => return Err(row.error(other)),
        }
    }
    if nodes.is_empty() {
        return Err(InputError::new(path, "has a header but no nodes"));
    }
    place(&mut nodes, layout.in_degrees, &table, &lines)?;
    Ok(NodeTable { nodes, demands, candidates: candidate_column.map(|_| candidates) })
}

/// Writes nodes in the plain form, with positions in metres if they have them.
pub fn write_nodes(path: &Path, nodes: &Nodes) -> Result<(), OutputError> {
    write_atomically(path, |file| {
        let mut csv = csv::Writer::from_writer(file);
        let axes = nodes.positions().map_or(&[][..], |_| &["x", "y", "z"]);
        csv.write_record([&["id"], axes, &["gateway"]].concat())?;
        for node in (0..nodes.len() as u32).map(NodeId) {
            let (id, gateway) =
                (nodes.id(node), u8::from(nodes.gateways().binary_search(&node).is_ok()));
            match nodes.positions().map(|positions| positions[node.index()]) {
                Some(Position { x, y, z }) => csv.serialize((id, x, y, z, gateway))?,
                None => csv.serialize((id, gateway))?,
            }
        }
        csv.flush()
    })
}

struct Layout {
    id: Column,
    east_north: Option<(Column, Column)>,
    in_degrees: bool,
    /// With the metres in its unit.
    height: Option<(Column, f64)>,
    gateway: Option<Column>,
}

impl Layout {
    fn of(header: &Row<'_>) -> Result<Self, InputError> {
        let pair = |east: &[&'static str], north: &[&'static str]| match (
            header.find(east)?,
            header.find(north)?,
        ) {
            (None, Some(_)) => Err(header.missing(east[0])),
            (Some(_), None) => Err(header.missing(north[0])),
            (east, north) => Ok(east.zip(north)),
        };
        let id = header.require(ID)?;
        let meters = pair(X, Y)?;
        let degrees = pair(LON, LAT)?;
        if meters.is_some() && degrees.is_some() {
            return Err(header.error(
                "there are both x,y and lat,lon columns; rename the pair that is not meant",
            ));
        }
        let mut height = None;
        for (names, unit) in [(HEIGHT, 1.0), (HEIGHT_IN_FEET, METERS_PER_FOOT), (ALTITUDE, 1.0)] {
            if height.is_none() {
                height = header.find(names)?.map(|column| (column, unit));
            }
        }
        Ok(Self {
            id,
            east_north: meters.or(degrees),
            in_degrees: degrees.is_some(),
            height,
            gateway: header.find(GATEWAY)?,
        })
    }

    /// In degrees, `x` is the longitude and `y` the latitude until they are projected.
    fn position(
        &self,
        row: &Row<'_>,
        default_height: Meters,
    ) -> Result<Option<Position>, InputError> {
        let Some((east, north)) = self.east_north else { return Ok(None) };
        let height = self.height.filter(|&(column, _)| !row.is_blank(column));
        let z = height
            .map_or(Ok(default_height.0), |(column, unit)| row.number(column).map(|z| z * unit))?;
        let (x, y) = (row.number(east)?, row.number(north)?);
        if self.in_degrees && (y.abs() > 90.0 || x.abs() > 360.0) {
            return Err(row.error(format_args!(
                "lat {y} and lon {x} are not degrees in range; are they swapped? For metres, name the columns x and y"
            )));
        }
        if [x, y, z].iter().any(|axis| axis.abs() > FARTHEST_METERS) {
            return Err(row.error("a coordinate is over a million kilometres"));
        }
        Ok(Some(Position::new(x, y, z)))
    }

    fn is_gateway(&self, row: &Row<'_>) -> Result<bool, InputError> {
        is_yes(row, self.gateway)
    }
}

fn is_yes(row: &Row<'_>, column: Option<Column>) -> Result<bool, InputError> {
    let cell = column.map_or(Ok(""), |column| row.cell(column))?;
    match cell.to_lowercase().as_str() {
        "1" | "1.0" | "true" | "yes" | "y" | "t" | "x" | "\u{2713}" | "gateway" => Ok(true),
        "" | "0" | "0.0" | "false" | "no" | "n" | "f" | "-" | "router" => Ok(false),
        _ => Err(row
            .error(format_args!("gateway is {cell:?}; write 1 for a gateway and 0 for a router"))),
    }
}
