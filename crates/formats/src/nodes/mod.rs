//! Files of nodes. A container becomes a table, its columns get roles, and its rows become nodes.

mod angle;
mod assembly;
mod containers;
mod ends;
mod grid;
mod guess;
mod length;
mod options;
mod origin;
mod pair;
mod placement;

use std::path::Path;

use airtime_radio::{Meters, NodeId, Position};

pub(crate) use self::containers::json;
use self::grid::Grid;
pub use self::options::{ColumnChoice, ColumnChoiceError, NodeOptions, NodeTable, Role};
use crate::{InputError, Nodes, OutputError, Source, write_atomically};

/// Reads nodes from delimited text, `.xlsx`, GeoJSON or other JSON, KML, KMZ, GPX or a shapefile. Degrees
/// become metres around the median node.
///
/// Columns that `options` do not name are found by their names and their cells, and one warning
/// says what was guessed. Others count the rows that have no position or that repeat.
///
/// ```
/// use airtime_formats::{NodeOptions, read_node_table};
///
/// let folder = tempfile::tempdir()?;
/// let path = folder.path().join("poles.csv");
/// std::fs::write(&path, "Pole;Where;Type\nP1;44.5N 101.25W;POP\nP2;44.501N 101.25W;DN\n")?;
/// let mut options = NodeOptions::default();
/// options.columns.push("id=Pole".parse()?);
/// let nodes = read_node_table(&path, &options)?.nodes;
/// assert_eq!((nodes.len(), nodes.id(nodes.gateways()[0])), (2, "P1"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If the file is of another kind, a column is missing, or a value is not what its column needs.
pub fn read_node_table(path: &Path, options: &NodeOptions) -> Result<NodeTable, InputError> {
    node_table_from(&path.into(), options)
}

/// As [`read_node_table`], from a file or from memory.
///
/// # Errors
/// As [`read_node_table`].
pub fn node_table_from(source: &Source, options: &NodeOptions) -> Result<NodeTable, InputError> {
    let (table, container) = containers::open(source, options)?;
    let grid = Grid::new(&table, container, options)?;
    let Some((sites, guesses)) = ends::as_sites(&grid) else { return assembly::assemble(&grid) };
    drop(grid);
    let grid = Grid::new(&sites, container, options)?;
    grid.adopt(guesses);
    assembly::assemble(&grid)
}

/// As [`read_node_table`], where nodes with no height stand at `height`. The caller may mean to
/// choose gateways, so none are [guessed](NodeOptions::guesses_gateways).
///
/// # Errors
/// As [`read_node_table`].
pub fn read_nodes(path: &Path, height: Meters) -> Result<Nodes, InputError> {
    Ok(read_node_table(path, &plain_options(height, None))?.nodes)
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
    let table = read_node_table(path, &plain_options(height, Some(column)))?;
    Ok((table.nodes, table.demands))
}

/// Writes nodes in the plain form, with positions in metres if they have them.
pub fn write_nodes(path: &Path, nodes: &Nodes) -> Result<(), OutputError> {
    write_atomically(path, |file| {
        let mut csv = csv::Writer::from_writer(file);
        let axes = nodes.positions().map_or(&[][..], |_| &["x", "y", "z"]);
        csv.write_record([&["id"], axes, &["gateway"]].concat())?;
        for node in (0..nodes.len() as u32).map(NodeId) {
            let id = nodes.id(node);
            let gateway = u8::from(nodes.gateways().binary_search(&node).is_ok());
            match nodes.positions().map(|positions| positions[node.index()]) {
                Some(Position { x, y, z }) => csv.serialize((id, x, y, z, gateway))?,
                None => csv.serialize((id, gateway))?,
            }
        }
        csv.flush()
    })
}

fn plain_options(height: Meters, demands: Option<&str>) -> NodeOptions {
    let demands = demands.map(str::to_owned);
    NodeOptions { height, demands, guesses_gateways: false, ..NodeOptions::default() }
}
