//! Inputs that a host program holds in memory, in place of files and columns.

use std::collections::HashSet;
use std::path::Path;

use airtime::formats::{InputError, NodeTable, Nodes};
use airtime::radio::{Dbm, Meters, NodeId, Position, Reading, Signals};

/// Each part that is there replaces what the command line names. Errors name the part.
#[derive(Debug, Default)]
pub struct Given {
    /// Each node's `x,y` or `x,y,z` in metres. The nodes are named by their numbers, from 0.
    pub positions: Option<Vec<Vec<f64>>>,
    /// A square of dBm, with a row for each transmitter. NaN is no reading, and the diagonal is ignored.
    pub signals: Option<Vec<f64>>,
    /// The gateways.
    pub gateways: Option<Pick>,
    /// The nodes that may become gateways.
    pub candidates: Option<Pick>,
    /// By node.
    pub demands: Option<Vec<f64>>,
}

/// Some of the nodes.
#[derive(Debug)]
pub enum Pick {
    /// By their ids.
    Ids(Vec<String>),
    /// By a mark for each node.
    Mask(Vec<bool>),
}

impl Pick {
    fn among(&self, nodes: &Nodes) -> Result<Vec<NodeId>, String> {
        let ids = match self {
            Self::Ids(ids) => ids,
            Self::Mask(mask) if mask.len() == nodes.len() => {
                return Ok((0..)
                    .map(NodeId)
                    .zip(mask)
                    .filter(|(_, mark)| **mark)
                    .map(|(node, _)| node)
                    .collect());
            }
            Self::Mask(mask) => {
                return Err(format!(
                    "has {} marks, but there are {} nodes",
                    mask.len(),
                    nodes.len()
                ));
            }
        };
        let mut seen = HashSet::new();
        let node = |id: &String| match nodes.find(id) {
            Some(node) if seen.insert(node) => Ok(node),
            Some(_) => Err(format!("{id:?} is listed twice; a mask must hold booleans")),
            None => Err(format!("{id:?} is not one of the nodes")),
        };
        ids.iter().map(node).collect()
    }
}

impl Given {
    /// Nodes with no `z` stand at `height`.
    pub(super) fn nodes(&self, height: Meters) -> Result<Option<NodeTable>, InputError> {
        let Some(positions) = &self.positions else { return Ok(None) };
        let mut table = NodeTable::default();
        for (number, axes) in positions.iter().enumerate() {
            let position = match axes[..] {
                [x, y] => Position::new(x, y, height.0),
                [x, y, z] => Position::new(x, y, z),
                _ => return Err(about("nodes", "each needs x,y or x,y,z")),
            };
            let node = push_numbered(&mut table.nodes, number, Some(position))?;
            if axes.len() == 2 {
                table.nodes.mark_default_height(node);
            }
        }
        Ok(Some(table))
    }

    /// If there are no nodes yet, the rows become them.
    pub(super) fn signals(&self, nodes: &mut Nodes) -> Result<Option<Signals>, InputError> {
        let Some(matrix) = &self.signals else { return Ok(None) };
        let side = matrix.len().isqrt();
        if nodes.is_empty() {
            (0..side).try_for_each(|number| push_numbered(nodes, number, None).map(drop))?;
        }
        if matrix.len() != nodes.len() * nodes.len() {
            return Err(about(
                "rss",
                format_args!("has {side} rows, but there are {} nodes", nodes.len()),
            ));
        }
        let reading = |(place, &dbm): (usize, &f64)| {
            let [from, to] = [place / side, place % side].map(|node| NodeId(node as u32));
            (from != to && !dbm.is_nan()).then(|| Reading::new(from, to, Dbm(dbm)))
        };
        let readings = matrix.iter().enumerate().filter_map(reading);
        Signals::measured(side, readings).map(Some).map_err(|cause| about("rss", cause))
    }

    /// Sets the gateways, the candidates and the demands.
    pub(super) fn mark(&self, table: &mut NodeTable) -> Result<(), InputError> {
        let found = |part: &str, pick: &Option<Pick>| {
            pick.as_ref()
                .map(|pick| pick.among(&table.nodes).map_err(|cause| about(part, cause)))
                .transpose()
        };
        let gateways = found("gateways", &self.gateways)?;
        table.candidates = found("candidates", &self.candidates)?.or(table.candidates.take());
        gateways.inspect(|gateways| table.nodes.set_gateways(gateways));
        if let Some(demands) = &self.demands {
            let is_sound = |demand: &f64| *demand == 0.0 || (1e-9..=1e9).contains(demand);
            if demands.len() != table.nodes.len() || !demands.iter().all(is_sound) {
                let count = table.nodes.len();
                return Err(about(
                    "demands",
                    format_args!("each of the {count} nodes needs one, of 0 or from 1e-9 to 1e9"),
                ));
            }
            table.demands.clone_from(demands);
        }
        Ok(())
    }
}

fn push_numbered(
    nodes: &mut Nodes,
    number: usize,
    position: Option<Position>,
) -> Result<NodeId, InputError> {
    nodes.push(&number.to_string(), position, false).map_err(|cause| about("nodes", cause))
}

fn about(part: &str, cause: impl std::fmt::Display) -> InputError {
    InputError::new(Path::new(part), cause)
}
