//! Tables of flows between any nodes: `from,to` and optionally `demand`.

use std::collections::HashMap;
use std::fmt::Display;
use std::path::{Path, PathBuf};

use airtime_radio::NodeId;

use crate::table::{DEMANDS, Table};
use crate::{InputError, Nodes, Source};

const FROM: &[&str] = &["from", "source", "src", "sender", "origin"];
const TO: &[&str] = &["to", "destination", "dst", "dest", "target", "receiver", "sink"];
const DEMAND: &[&str] = &["demand", "weight", "demand_mbps"];

/// The flows of a table.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FlowTable {
    /// Sources, destinations and demands, in the file's order. Rows of demand 0 are left out.
    pub pairs: Vec<(NodeId, NodeId, f64)>,
    path: PathBuf,
    lines: Vec<u64>,
}

impl FlowTable {
    /// An error about the row that joins two nodes, in this order or else in the other.
    pub fn error_about(&self, from: NodeId, to: NodeId, cause: impl Display) -> InputError {
        let row_of = |ends| self.pairs.iter().position(|&(from, to, _)| (from, to) == ends);
        match row_of((from, to)).or_else(|| row_of((to, from))).and_then(|row| self.lines.get(row))
        {
            Some(&line) => InputError::at(&self.path, line, cause),
            None => InputError::new(&self.path, cause),
        }
    }
}

/// Reads flows from delimited text or `.xlsx`. An empty demand is 1.
///
/// # Errors
/// If a node is unknown, a flow ends where it starts, a demand or the sum of those of
/// one pair is out of range, or no flow is left.
pub fn read_flows(path: &Path, nodes: &Nodes) -> Result<FlowTable, InputError> {
    flows_from(&path.into(), nodes)
}

/// As [`read_flows`], from a file or from memory.
///
/// # Errors
/// As [`read_flows`].
pub fn flows_from(source: &Source, nodes: &Nodes) -> Result<FlowTable, InputError> {
    let path = source.name();
    let table = Table::open(source, &[FROM, TO, DEMAND])?;
    let mut rows = table.rows()?.limited();
    let header = rows.header()?;
    header.check_columns(header.cells().count())?;
    let ends = [header.require(FROM)?, header.require(TO)?];
    let demands = header.find(DEMAND)?;
    header.warn_of_others(&[FROM, TO, DEMAND]);
    let mut flows = FlowTable { pairs: Vec::new(), path: path.to_owned(), lines: Vec::new() };
    let mut sums: HashMap<_, f64> = HashMap::new();
    while let Some(row) = rows.next()? {
        let from = row.node(ends[0], nodes)?;
        let to = row.node(ends[1], nodes)?;
        if from == to {
            return Err(row.error(format_args!("this flow starts and ends at {:?}", nodes.id(to))));
        }
        let given = demands.filter(|&column| !row.is_blank(column));
        let demand = given.map_or(Ok(1.0), |column| row.demand(column))?;
        if demand > 0.0 {
            let sum = sums.entry((from, to)).or_default();
            *sum += demand;
            if !DEMANDS.contains(sum) {
                return Err(row.error(format_args!(
                    "the demands from {:?} to {:?} add up to {sum:e} here, and the limit is 1e9; scale them all down",
                    nodes.id(from),
                    nodes.id(to)
                )));
            }
            flows.pairs.push((from, to, demand));
            flows.lines.push(row.line);
        }
    }
    if flows.pairs.is_empty() {
        return Err(InputError::new(path, "has no flow with a demand above 0"));
    }
    Ok(flows)
}
