//! Nodes as CSV: `id`, then `x,y` in metres or `lat,lon`, and optionally `z` and `gateway`.

use std::path::Path;

use airtime_radio::{Meters, NodeId, Position};

use crate::table::{Column, Row, Table};
use crate::{InputError, Nodes, NodesError, OutputError, Projection, write_atomically};

const FARTHEST_METERS: f64 = 1e9;

/// Reads nodes. Those with no `z` stand at `height`. Degrees become metres around the median node.
///
/// # Errors
/// If a column is missing, an id repeats, or a value is not what its column needs.
pub fn read_nodes(path: &Path, height: Meters) -> Result<Nodes, InputError> {
    let table = Table::open(path)?;
    let mut rows = table.rows();
    let layout = Layout::of(&rows.header()?)?;
    let (mut nodes, mut lines) = (Nodes::new(), Vec::new());
    while let Some(row) = rows.next()? {
        let position = layout.position(row, height)?;
        match nodes.push(row.text(layout.id)?, position, layout.is_gateway(row)?) {
            Ok(_) => lines.push(row.line),
            Err(NodesError::RepeatedId { id, first }) => {
                let line = lines[first.index()];
                return Err(row.error(format_args!(
                    "the id {id:?} is on line {line} too; give each node its own"
                )));
            }
            Err(other) => return Err(row.error(other)),
        }
    }
    if nodes.is_empty() {
        return Err(InputError::new(path, "has a header but no nodes"));
    }
    if layout.in_degrees {
        project(&mut nodes).map_err(|node| {
            let cause = "this node is over 500 km from most of the others; check its lat and lon";
            InputError::at(path, lines[node], cause)
        })?;
    }
    Ok(nodes)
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
    height: Option<Column>,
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
        let id = header
            .find(&["id"])?
            .map_or_else(|| header.require(&["id", "site id", "node id"]), Ok)?;
        let meters = pair(&["x", "x_m"], &["y", "y_m"])?;
        let degrees = pair(&["lon", "longitude"], &["lat", "latitude"])?;
        if meters.is_some() && degrees.is_some() {
            return Err(header.error(
                "there are both x,y and lat,lon columns; rename the pair that is not meant",
            ));
        }
        Ok(Self {
            id,
            east_north: meters.or(degrees),
            in_degrees: degrees.is_some(),
            height: header.find(&["z", "z_m"])?,
            gateway: header.find(&["gateway"])?,
        })
    }

    /// In degrees, `x` is the longitude and `y` the latitude until they are projected.
    fn position(
        &self,
        row: &Row<'_>,
        default_height: Meters,
    ) -> Result<Option<Position>, InputError> {
        let Some((east, north)) = self.east_north else { return Ok(None) };
        let height = self.height.filter(|&column| !row.cell(column).is_empty());
        let z = height.map_or(Ok(default_height.0), |column| row.number(column))?;
        let (x, y) = (row.number(east)?, row.number(north)?);
        if self.in_degrees && (y.abs() > 90.0 || x.abs() > 360.0) {
            return Err(row.error(format_args!(
                "lat {y} and lon {x} are not degrees; for metres, name the columns x and y"
            )));
        }
        if [x, y, z].iter().any(|axis| axis.abs() > FARTHEST_METERS) {
            return Err(row.error("a coordinate is over a million kilometres"));
        }
        Ok(Some(Position::new(x, y, z)))
    }

    fn is_gateway(&self, row: &Row<'_>) -> Result<bool, InputError> {
        let cell = self.gateway.map_or("", |column| row.cell(column));
        match cell.to_lowercase().as_str() {
            "1" | "1.0" | "true" | "yes" | "y" | "x" => Ok(true),
            "" | "0" | "0.0" | "false" | "no" | "n" => Ok(false),
            _ => Err(row.error(format_args!(
                "gateway is {cell:?}; write 1 for a gateway and 0 for a router"
            ))),
        }
    }
}

/// Fails with the place of a node that is too far away.
fn project(nodes: &mut Nodes) -> Result<(), usize> {
    let projection =
        Projection::at_median(nodes.positions.iter().map(|site| [site.x, site.y])).ok_or(0usize)?;
    for (place, site) in nodes.positions.iter_mut().enumerate() {
        let (east, north) = projection.to_meters(site.y, site.x).ok_or(place)?;
        // Whole millimetres keep results short, and the same under any maths library.
        (site.x, site.y) = ((east * 1e3).round() / 1e3, (north * 1e3).round() / 1e3);
    }
    nodes.projection = Some(projection);
    Ok(())
}
