//! Tables of antennas, with one row for each radio.

mod columns;
mod files;
mod places;
mod pointing;
mod reader;

use std::path::{Path, PathBuf};

use airtime_radio::{Antenna, Position};

use self::columns::{Columns, FIELDS, Sense};
use self::files::Files;
use self::places::Places;
use self::pointing::Pointing;
use self::reader::Reader;
use crate::plan_tables::RADIO_COLUMNS;
use crate::table::{Layout, Table, TableOptions};
use crate::{InputError, Nodes, Source};

/// The antennas of a table.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct AntennaTable {
    /// In the file's order.
    pub antennas: Vec<Antenna>,
    /// The pattern files that were read for them.
    pub pattern_files: Vec<PathBuf>,
    /// The radio files that were read for them.
    pub radio_files: Vec<PathBuf>,
}

impl AntennaTable {
    /// The roles that [`TableOptions`] can give to columns.
    pub fn roles() -> Vec<&'static str> {
        FIELDS.iter().map(|field| field.role()).collect()
    }
}

/// Reads antennas from delimited text or `.xlsx`. Pattern files and radio files are looked for from
/// the table's folder. Rows of a node that is [left out](Nodes::without) are passed over.
///
/// # Errors
/// With all the rows that have an unknown node or aim, a number out of range, a file that is missing
/// or damaged, or a direction among nodes with no positions.
pub fn read_antennas(path: &Path, nodes: &Nodes) -> Result<AntennaTable, InputError> {
    antennas_from(&path.into(), nodes)
}

/// As [`read_antennas`], from a file or from memory. Patterns and radios may be
/// [attached](Source::with_attachment) under the names that the table gives them.
///
/// # Errors
/// As [`read_antennas`].
pub fn antennas_from(source: &Source, nodes: &Nodes) -> Result<AntennaTable, InputError> {
    antennas_with(source, nodes, nodes.positions(), &TableOptions::default())
}

/// As [`antennas_from`], with the columns that `options` choose. Missing azimuths and the sign of
/// the tilts are guessed from `positions`: the nodes' own, or those raised by the terrain.
///
/// # Errors
/// As [`read_antennas`], and if a chosen column is missing.
pub fn antennas_with(
    source: &Source,
    nodes: &Nodes,
    positions: Option<&[Position]>,
    options: &TableOptions,
) -> Result<AntennaTable, InputError> {
    let path = source.name();
    let places = Places::new(nodes);
    let table = Table::open(source, &|cell| options.is_heading(cell, FIELDS, &places.ids))?;
    let mut layout = Layout::new(&table, FIELDS, options, &places.ids)?;
    let columns = Columns::find(&mut layout, &places, |name| source.referred_to(name).is_ok())?;
    // A plan may need no radio, and leaves columns empty.
    let is_of_a_plan = layout.grid.begins_with(RADIO_COLUMNS);
    if layout.grid.rows.is_empty() && !is_of_a_plan {
        return Err(InputError::new(path, "has a header but no antennas"));
    }
    let is_site_list = layout.grid.headings.iter().all(|heading| places.has_column(&heading.name))
        && layout.grid.headings.len() == nodes.whole().columns().count();
    layout.warn_of_others(|heading| {
        (is_site_list && heading.may_have_role()) || (is_of_a_plan && heading.is(&["aim"]))
    });

    let is_sense_unsaid = columns.sense == Sense::Unsaid;
    let mut reader = Reader::new(&table, columns, &places, Files::beside(source));
    reader.leaves_open = options.leaves_open;
    reader.site_above = is_site_list.then(String::new);
    layout.read(|row| reader.read(row))?;
    let Reader { mut entries, files, guesses, .. } = reader;
    places.ids.warn_of_spellings(path);
    guesses.warn(path);
    if let Some(positions) = positions.or(nodes.positions()).filter(|all| all.len() == nodes.len())
    {
        let pointing = Pointing { path, nodes, positions };
        pointing.keep_lost_aims(&mut entries);
        pointing.turn_unaimed(&mut entries);
        pointing.judge_tilts(&mut entries, is_sense_unsaid);
    }
    Ok(AntennaTable {
        antennas: entries
            .into_iter()
            .flat_map(|it| std::iter::repeat_n(it.antenna, it.count))
            .collect(),
        pattern_files: files.patterns.paths,
        radio_files: files.radios.paths,
    })
}
