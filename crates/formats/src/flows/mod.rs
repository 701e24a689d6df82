//! Tables of flows between any nodes: `from,to` and optionally `demand`, or a matrix.

mod matrix;
mod tally;

use std::fmt::Display;
use std::path::{Path, PathBuf};

use airtime_radio::NodeId;

use self::tally::Tally;
use crate::table::{FROM, Field, Ids, Layout, TO, Table, TableOptions, Unit};
use crate::vocabulary::DEMAND_WORDS;
use crate::{InputError, Nodes, Source};

const DEMAND: Field = Field {
    name: "demand",
    plain: &["demand", "weight", "demandmbps"],
    suggests: |it| it.is_rate(DEMAND_WORDS) && !it.is(&["flow"]),
    unit: Some(Unit::Rate),
};
const FIELDS: &[&Field] = &[&FROM, &TO, &DEMAND];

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
    /// The roles that [`TableOptions`] can give to columns.
    pub fn roles() -> Vec<&'static str> {
        FIELDS.iter().map(|field| field.role()).collect()
    }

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

/// Reads flows from delimited text or `.xlsx`. In a list an empty demand is 1, and in a matrix it
/// is no flow. Those of a node that is [left out](Nodes::without) are passed over.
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
    flows_with(source, nodes, &TableOptions::default())
}

/// As [`flows_from`], with the columns that `options` choose.
///
/// # Errors
/// As [`read_flows`], and if a chosen column is missing.
pub fn flows_with(
    source: &Source,
    nodes: &Nodes,
    options: &TableOptions,
) -> Result<FlowTable, InputError> {
    let path = source.name();
    let ids = Ids::new(nodes);
    let table = Table::open(source, &|cell| options.is_heading(cell, FIELDS, &ids))?;
    let mut flows = Tally::new(nodes);
    let may_be_matrix = table.known_columns < 2 && options.columns.is_empty();
    if !(may_be_matrix && matrix::read(&table, &ids, &mut flows)?) {
        read_list(Layout::new(&table, FIELDS, options, &ids)?, &ids, &mut flows)?;
    }
    ids.warn_of_spellings(path);
    if flows.pairs.is_empty() {
        let among =
            if nodes.whole().len() > nodes.len() { " among the nodes that are left" } else { "" };
        return Err(InputError::new(
            path,
            format_args!("has no flow with a demand above 0{among}"),
        ));
    }
    Ok(FlowTable { pairs: flows.pairs, path: path.to_owned(), lines: flows.lines })
}

fn read_list(
    mut layout: Layout<'_>,
    ids: &Ids<'_>,
    flows: &mut Tally<'_>,
) -> Result<(), InputError> {
    let ends = layout.ends(ids)?;
    let demands = layout.numbers(&DEMAND)?.or_else(|| layout.third_of_bare_rows(&DEMAND));
    layout.warn_of_others(|_| false);
    layout.read(|row| {
        let Some([from, to]) = ids.in_cells(row, ends)? else { return Ok(()) };
        if from == to {
            let id = ids.nodes.id(to);
            return Err(row.error(format_args!("this flow starts and ends at {id:?}")));
        }
        flows.add(
            row,
            [from, to],
            row.filled(demands).map_or(Ok(1.0), |column| row.demand(column))?,
        )
    })
}
