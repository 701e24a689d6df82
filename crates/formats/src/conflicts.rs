//! Tables of the pairs of links that conflict: `from,to,other_from,other_to`.

use airtime_radio::{LinkGraph, NodeId};

use crate::table::{Column, FROM, Field, Grid, Ids, Layout, Row, TO, Table, TableOptions};
use crate::{InputError, Nodes, Source};

const FIELDS: &[&Field] = &[&FROM, &TO, &OTHER_FROM, &OTHER_TO];

const OTHER_FROM: Field = Field {
    name: "other_from",
    plain: &["otherfrom", "othersource", "from2", "source2"],
    suggests: |_| false,
    unit: None,
};
const OTHER_TO: Field = Field {
    name: "other_to",
    plain: &["otherto", "othertarget", "to2", "target2"],
    suggests: |_| false,
    unit: None,
};

/// The conflicts of a table.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ConflictTable {
    /// Each is two links, by their ends, in the file's order. There may be none.
    pub pairs: Vec<[[NodeId; 2]; 2]>,
}

impl ConflictTable {
    /// The roles that [`TableOptions`] can give to columns.
    pub fn roles() -> Vec<&'static str> {
        FIELDS.iter().map(|field| field.role()).collect()
    }
}

/// Reads pairs of the links of `graph` from delimited text or `.xlsx`. Under headings that are not known, the
/// columns that hold nodes are taken in their order.
///
/// # Errors
/// With all the rows that name an unknown node, or two nodes that have no link.
pub fn conflicts_from(
    source: &Source,
    nodes: &Nodes,
    graph: &LinkGraph,
    options: &TableOptions,
) -> Result<ConflictTable, InputError> {
    let ids = Ids::new(nodes);
    let table = Table::open(source, &|cell| options.is_heading(cell, FIELDS, &ids))?;
    let mut layout = Layout::new(&table, FIELDS, options, &ids)?.of_any_length();
    let holds_nodes = |grid: &Grid<'_>, at: usize| {
        let is_index = grid.headings[at].name.is_empty() || grid.headings[at].is(&["id"]);
        !is_index && grid.is_mostly(at, |cell| ids.knows(cell))
    };
    let mut column = |field: &Field| {
        let found = layout.certain(field)?.or_else(|| layout.guess_any(field, holds_nodes));
        found.ok_or_else(|| layout.missing(field))
    };
    let columns = [[column(&FROM)?, column(&TO)?], [column(&OTHER_FROM)?, column(&OTHER_TO)?]];
    layout.warn_of_others(|_| false);
    let mut pairs = Vec::new();
    layout.read(|row| {
        let [one, other] = columns.map(|ends| link_in(row, ends, &ids, graph));
        pairs.extend(one?.zip(other?).map(<[_; 2]>::from));
        Ok(())
    })?;
    ids.warn_of_spellings(source.name());
    Ok(ConflictTable { pairs })
}

/// `None` if one of its ends is left out.
fn link_in(
    row: &Row<'_>,
    columns: [Column; 2],
    ids: &Ids<'_>,
    graph: &LinkGraph,
) -> Result<Option<[NodeId; 2]>, InputError> {
    let Some([from, to]) = ids.in_cells(row, columns)? else { return Ok(None) };
    if graph.rate(from, to).is_none() {
        let [from, to] = [from, to].map(|node| ids.nodes.id(node));
        return Err(row.error(format_args!(
            "the table of links has no wireless link between {from:?} and {to:?}; list it there, or remove this row"
        )));
    }
    Ok(Some([from, to]))
}
