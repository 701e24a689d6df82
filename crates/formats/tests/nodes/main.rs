//! Files of nodes as people have them give the nodes of their plain twins.

mod columns;
mod containers;
mod damage;
mod ends;
mod heights;
mod maps;
mod positions;
mod printouts;

use std::io::{Cursor, Write};

use airtime_formats::{InputError, NodeOptions, NodeTable, Nodes, read_node_table};
use airtime_radio::NodeId;

/// Three sites, whose degrees are whole minutes and seconds.
const TWIN: &str = "id,lat,lon\nSilo,44.5,-101.25\nBarn,44.5025,-101.25\nMill,44.505,-101.2575\n";

fn read_with(bytes: impl AsRef<[u8]>, options: &NodeOptions) -> Result<NodeTable, InputError> {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(bytes.as_ref()).unwrap();
    read_node_table(file.path(), options).inspect_err(|error| assert_eq!(error.path, file.path()))
}

#[track_caller]
fn nodes_with(bytes: impl AsRef<[u8]>, options: &NodeOptions) -> Nodes {
    match read_with(&bytes, options) {
        Ok(table) => table.nodes,
        Err(error) => panic!("{error}\n{}", String::from_utf8_lossy(bytes.as_ref())),
    }
}

#[track_caller]
fn nodes(bytes: impl AsRef<[u8]>) -> Nodes {
    nodes_with(bytes, &NodeOptions::default())
}

fn choosing(choices: &[&str]) -> NodeOptions {
    let mut options = NodeOptions::default();
    options.columns = choices.iter().map(|choice| choice.parse().unwrap()).collect();
    options
}

#[track_caller]
fn check_error(bytes: impl AsRef<[u8]>, words: &str) {
    let error = read_with(bytes, &NodeOptions::default()).unwrap_err().to_string();
    assert!(error.contains(words), "{error}");
}

/// The two files put their nodes in the same places, on the earth if they are in degrees.
#[track_caller]
fn check_places(text: &str, twin: &str) {
    let (read, twin) = (nodes(text), nodes(twin));
    let numbers = |nodes: &Nodes| -> Vec<f64> {
        let origin = nodes.projection().into_iter().flat_map(|at| [at.latitude, at.longitude]);
        let sites = nodes.positions().unwrap_or_default().iter().flat_map(|at| [at.x, at.y, at.z]);
        sites.chain(origin.map(|degrees| degrees * 1e5)).collect()
    };
    let (read, twin) = (numbers(&read), numbers(&twin));
    let is_close =
        read.len() == twin.len() && read.iter().zip(&twin).all(|(a, b)| (a - b).abs() < 0.02);
    assert!(is_close, "{text}\n{read:?}\n{twin:?}");
}

fn ids(nodes: &Nodes) -> Vec<&str> {
    (0..nodes.len() as u32).map(|node| nodes.id(NodeId(node))).collect()
}

fn gateways(nodes: &Nodes) -> Vec<&str> {
    nodes.gateways().iter().map(|&node| nodes.id(node)).collect()
}

/// Each node's height above the ground, and any above sea level.
fn levels(nodes: &Nodes) -> Vec<(f64, Option<f64>)> {
    let sites = nodes.positions().unwrap().iter().zip((0..).map(NodeId));
    sites
        .map(|(at, node)| ((at.z * 1e4).round() / 1e4, nodes.altitude(node).map(|meters| meters.0)))
        .collect()
}

/// [`TWIN`] with further columns.
fn with_columns(header: &str, rows: [&str; 3]) -> String {
    TWIN.lines()
        .zip([header].iter().chain(&rows))
        .map(|(line, more)| format!("{line},{more}\n"))
        .collect()
}

fn zip(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}
