//! The links that were built: a table with `from,to`, a NetJSON graph, or meshviewer's map.

mod graph;
mod kind;
mod merge;
mod rated;
mod reader;

use std::fmt::Display;
use std::path::{Path, PathBuf};

use airtime_radio::{Antenna, BuiltLink};

use self::merge::Merger;
use self::rated::{RATE, RatedReader};
use self::reader::{FIELDS, Reader};
use crate::nodes::json;
use crate::plan_tables::LINK_COLUMNS;
use crate::table::{Faults, Field, Ids, Layout, Place, Table, TableOptions, is_workbook};
use crate::text::{bytes_of, decode};
use crate::{InputError, Nodes, Source};

/// The links of a file.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LinkTable {
    /// In the order of their first rows. Two nodes have at most one wired link. A wireless one is
    /// here in both directions only if each has its own signal, or its own row in a graph.
    pub links: Vec<BuiltLink>,
    path: PathBuf,
    places: Vec<Place>,
}

impl LinkTable {
    /// The roles that [`TableOptions`] can give to columns.
    pub fn roles() -> Vec<&'static str> {
        FIELDS.iter().chain([&&RATE]).map(|field| field.role()).collect()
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
    let ids = Ids::new(nodes);
    let (table, is_json) = open(source, FIELDS, options, &ids)?;
    let mut layout = Layout::new(&table, FIELDS, options, &ids)?;
    let mut reader = Reader::new(&mut layout, &ids, antennas)?;
    check_filled(&layout)?;
    let is_of_a_plan = layout.grid.begins_with(LINK_COLUMNS);
    let is_for_people = |name: &str| is_of_a_plan && LINK_COLUMNS.split(',').any(|own| own == name);
    layout.warn_of_others(|heading| is_json || is_for_people(&heading.name));
    layout.read(|row| reader.read(row))?;
    Ok(finish(reader.merger, &ids, source.name()))
}

/// As [`links_from`], for a network that is given as a graph. Each wireless link has its
/// [rate](BuiltLink::rate), and no radios or signal. If there are no nodes yet, those of the links become them.
///
/// # Errors
/// With all the rows that have an unknown node or kind, the same node at both ends, or a rate that is missing,
/// out of range, or not that of an earlier row.
pub fn rated_links_from(
    source: &Source,
    nodes: &mut Nodes,
    options: &TableOptions,
) -> Result<LinkTable, InputError> {
    let given = Ids::new(nodes);
    let (table, is_json) = open(source, rated::FIELDS, options, &given)?;
    if nodes.is_empty() {
        *nodes = rated::nodes_named(Layout::new(&table, rated::FIELDS, options, &given)?, &given)?;
    }
    let ids = Ids::new(nodes);
    let mut layout = Layout::new(&table, rated::FIELDS, options, &ids)?;
    let mut reader = RatedReader::new(&mut layout, &ids)?;
    check_filled(&layout)?;
    layout.warn_of_others(|_| is_json);
    layout.read(|row| reader.read(row))?;
    Ok(finish(reader.merger, &ids, source.name()))
}

/// The table, and whether it was JSON.
fn open<'a>(
    source: &'a Source,
    fields: &[&Field],
    options: &TableOptions,
    ids: &Ids<'_>,
) -> Result<(Table<'a>, bool), InputError> {
    let path = source.name();
    let is_heading = |cell: &str| options.is_heading(cell, fields, ids);
    let bytes = bytes_of(source)?;
    if is_workbook(&bytes) {
        return Ok((Table::of_workbook(path, &bytes, &is_heading)?, false));
    }
    Ok(match decode(path, bytes)? {
        text if json::is_json(&text) => {
            let named: Vec<&str> = options.chosen_names().collect();
            (graph::table(path, &text, ids, &named)?, true)
        }
        text => (Table::of_plain_text(path, text, &is_heading)?, false),
    })
}

fn check_filled(layout: &Layout<'_>) -> Result<(), InputError> {
    match layout.grid.rows.is_empty() {
        true => Err(InputError::new(layout.grid.table.path(), "has a header but no links")),
        false => Ok(()),
    }
}

fn finish(merger: Merger, ids: &Ids<'_>, path: &Path) -> LinkTable {
    ids.warn_of_spellings(path);
    let (links, places) = merger.finish(path);
    LinkTable { links, path: path.to_owned(), places }
}
