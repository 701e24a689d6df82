//! The links that were built: a table with `from,to`, a NetJSON graph, or meshviewer's map.

mod graph;
mod kind;
mod merge;
mod reader;

use std::fmt::Display;
use std::path::PathBuf;

use airtime_radio::{Antenna, BuiltLink};

use self::reader::{FIELDS, Reader};
use crate::nodes::json;
use crate::plan_tables::LINK_COLUMNS;
use crate::table::{Faults, Ids, Layout, Place, Table, TableOptions, is_workbook};
use crate::text::{bytes_of, decode};
use crate::{InputError, Nodes, Source};

/// The links of a file.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LinkTable {
    /// In the order of their first rows. Two nodes have at most one wired link. A wireless one is
    /// here in both directions only if each has its own signal.
    pub links: Vec<BuiltLink>,
    path: PathBuf,
    places: Vec<Place>,
}

impl LinkTable {
    /// The roles that [`TableOptions`] can give to columns.
    pub fn roles() -> Vec<&'static str> {
        FIELDS.iter().map(|field| field.role()).collect()
    }

    /// An error about the row of the link at this place in [`links`](Self::links).
    pub fn error_about(&self, link: usize, cause: impl Display) -> InputError {
        match self.places.get(link) {
            Some(place) => place.error(&self.path, cause),
            None => InputError::new(&self.path, cause),
        }
    }

    /// Names several faults together. Each is a place in [`links`](Self::links), and a cause.
    ///
    /// # Errors
    /// If there is any.
    pub fn refuse(
        &self,
        faults: impl IntoIterator<Item = (usize, impl Display)>,
    ) -> Result<(), InputError> {
        Faults::of(faults.into_iter().map(|(link, cause)| self.error_about(link, cause)))
    }
}

/// Reads links from delimited text, `.xlsx` or JSON. A radio's name stands for the first of
/// `antennas` that has it at that node. Rows that name a node that is [left out](Nodes::without)
/// are passed over.
///
/// ```
/// use airtime_formats::{NodeOptions, Source, TableOptions, links_from, node_table_from};
///
/// let sites = Source::bytes("sites", "id,x,y\nSilo,0,0\nBarn,90,0\n");
/// let nodes = node_table_from(&sites, &NodeOptions::default())?.nodes;
/// let links = Source::bytes("links", "Site A,Site B\nSilo,Barn\nbarn,silo\n");
/// assert_eq!(links_from(&links, &nodes, &[], &TableOptions::default())?.links.len(), 1);
/// # Ok::<(), airtime_formats::InputError>(())
/// ```
///
/// # Errors
/// With all the rows that have an unknown node, radio or kind, the same node at both ends, a bad
/// capacity or signal, or a radio or a signal on a wire.
pub fn links_from(
    source: &Source,
    nodes: &Nodes,
    antennas: &[Antenna],
    options: &TableOptions,
) -> Result<LinkTable, InputError> {
    let path = source.name();
    let ids = Ids::new(nodes);
    let is_heading = |cell: &str| options.is_heading(cell, FIELDS, &ids);
    let bytes = bytes_of(source)?;
    let (table, is_graph) = if is_workbook(&bytes) {
        (Table::of_workbook(path, &bytes, &is_heading)?, false)
    } else {
        match decode(path, bytes)? {
            text if json::is_json(&text) => {
                let named: Vec<&str> = options.chosen_names().collect();
                (graph::table(path, &text, &ids, &named)?, true)
            }
            text => (Table::of_plain_text(path, text, &is_heading)?, false),
        }
    };
    let mut layout = Layout::new(&table, FIELDS, options, &ids)?;
    let mut reader = Reader::new(&mut layout, &ids, antennas)?;
    if layout.grid.rows.is_empty() {
        return Err(InputError::new(path, "has a header but no links"));
    }
    let is_of_a_plan = layout.grid.begins_with(LINK_COLUMNS);
    let is_for_people = |name: &str| is_of_a_plan && LINK_COLUMNS.split(',').any(|own| own == name);
    layout.warn_of_others(|heading| is_graph || is_for_people(&heading.name));
    layout.read(|row| reader.read(row))?;
    ids.warn_of_spellings(path);
    let (links, places) = reader.merger.finish(path);
    Ok(LinkTable { links, path: path.to_owned(), places })
}
