//! The flows that have been read so far.

use std::collections::HashMap;

use airtime_radio::{DEMANDS, NodeId};

use crate::limits::MOST_ROWS;
use crate::table::Row;
use crate::{InputError, Nodes};

pub(super) struct Tally<'a> {
    nodes: &'a Nodes,
    pub(super) pairs: Vec<(NodeId, NodeId, f64)>,
    pub(super) lines: Vec<u64>,
    sums: HashMap<[NodeId; 2], f64>,
}

impl<'a> Tally<'a> {
    pub(super) fn new(nodes: &'a Nodes) -> Self {
        Self { nodes, pairs: Vec::new(), lines: Vec::new(), sums: HashMap::new() }
    }

    /// A demand of 0 is no flow.
    pub(super) fn add(
        &mut self,
        row: &Row<'_>,
        ends: [NodeId; 2],
        demand: f64,
    ) -> Result<(), InputError> {
        if demand == 0.0 {
            return Ok(());
        }
        if self.pairs.len() == MOST_ROWS {
            return Err(row.error(format_args!("the limit is {MOST_ROWS} flows")));
        }
        let sum = self.sums.entry(ends).or_default();
        *sum += demand;
        if !DEMANDS.contains(sum) {
            let [from, to] = ends.map(|node| self.nodes.id(node));
            return Err(row.error(format_args!(
                "the demands from {from:?} to {to:?} add up to {sum:e} here, and the limit is 1e9; scale them all down"
            )));
        }
        self.pairs.push((ends[0], ends[1], demand));
        self.lines.push(row.line);
        Ok(())
    }
}
