//! The nodes at which a row stands: one by its id, or all that have some value, as in `kind=tower`.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::collections::HashMap;

use airtime_radio::NodeId;

use crate::Nodes;
use crate::label::bare;
use crate::table::{Ids, key};

/// The nodes under each value of a column. Those that are left out leave only their value.
type ByValue = HashMap<String, Vec<NodeId>>;

pub(super) struct Places<'a> {
    pub(super) ids: Ids<'a>,
    /// The columns of the table of sites, by their bare headings.
    headings: HashMap<String, usize>,
    columns: Vec<OnceCell<ByValue>>,
}

impl<'a> Places<'a> {
    pub(super) fn new(nodes: &'a Nodes) -> Self {
        let mut places =
            Self { ids: Ids::new(nodes), headings: HashMap::new(), columns: Vec::new() };
        for (column, (heading, _)) in nodes.whole().columns().enumerate() {
            places.headings.entry(bare(heading)).or_insert(column);
            places.columns.push(OnceCell::new());
        }
        places
    }

    pub(super) fn knows(&self, cell: &str) -> bool {
        self.ids.knows(cell) || cell.split_once('=').is_some_and(|(name, _)| self.has_column(name))
    }

    /// Whether the table of sites has a column of this name.
    pub(super) fn has_column(&self, name: &str) -> bool {
        self.headings.contains_key(&bare(name))
    }

    /// Fails with what is wrong.
    pub(super) fn find(&self, cell: &str) -> Result<Cow<'_, [NodeId]>, String> {
        if let Some(node) = self.ids.find(cell) {
            return Ok(node.into_iter().collect());
        }
        let unknown = || format!("{cell:?} is not one of the nodes");
        let (name, value) = cell.split_once('=').ok_or_else(unknown)?;
        let (name, value) = (name.trim(), value.trim());
        let column = self.headings.get(&bare(name));
        let &column =
            column.ok_or_else(|| format!("{}, and they have no column {name:?}", unknown()))?;
        let by_value = self.columns[column].get_or_init(|| self.by_value(column));
        by_value
            .get(&key(value))
            .map(Cow::from)
            .ok_or_else(|| format!("no node has {value:?} under {name:?}"))
    }

    fn by_value(&self, column: usize) -> ByValue {
        let (nodes, whole) = (self.ids.nodes, self.ids.nodes.whole());
        let cells = whole.columns().nth(column).into_iter().flat_map(|(_, cells)| cells);
        let mut by_value = ByValue::new();
        for (cell, node) in cells.zip((0..whole.len() as u32).map(NodeId)) {
            by_value.entry(key(cell)).or_default().extend(nodes.find(whole.id(node)));
        }
        by_value
    }
}
