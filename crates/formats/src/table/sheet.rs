//! The sheets of an `.xlsx` workbook, as text with one line for each row.

use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::path::Path;

use calamine::{Data, Reader, SheetVisible, Xlsx, XlsxError};
use zip::ZipArchive;

use super::cells::line_of;
use crate::InputError;
use crate::kind::{ZIP_MARK, zipped_names};
use crate::limits::{expands_too_far, expansion_limit};

/// The format's own limits.
const MOST_ROWS_AND_COLUMNS: (u32, u32) = (1 << 20, 1 << 14);

/// Stands for a formula with no stored value, and is followed by the cell's name. XML cannot hold it.
pub(super) const UNCALCULATED: char = '\u{ffff}';

pub(super) struct Sheet {
    pub(super) name: String,
    pub(super) is_hidden: bool,
    pub(super) text: String,
}

/// A zip archive that is too damaged to list is likeliest to have been one.
pub(crate) fn is_workbook(bytes: &[u8]) -> bool {
    let is_part = |name: &String| {
        name.to_lowercase().ends_with("workbook.xml")
            || name.contains("worksheets/") && name.ends_with(".xml")
    };
    bytes.starts_with(ZIP_MARK) && zipped_names(bytes).is_none_or(|names| names.iter().any(is_part))
}

/// The sheets that are not empty.
pub(super) fn sheets_as_text(path: &Path, bytes: &[u8]) -> Result<Vec<Sheet>, InputError> {
    let unreadable = |cause: &dyn std::fmt::Display| {
        let advice = "save it as .xlsx with no password, or as CSV";
        InputError::new(path, format_args!("is not an .xlsx workbook ({cause}); {advice}"))
    };
    let limit = expansion_limit(bytes.len());
    if expanded_size(bytes, limit).map_err(|cause| unreadable(&cause))? > limit {
        return Err(expands_too_far(path, limit));
    }
    let mut workbook = Xlsx::new(Rationed::new(bytes)).map_err(|cause| unreadable(&cause))?;
    let mut sheets = Vec::new();
    let mut room = limit as usize;
    for calamine::Sheet { name, visible, .. } in workbook.sheets_metadata().to_vec() {
        match sheet_as_text(&mut workbook, &name, room) {
            Ok(Some(text)) if text.is_empty() => {}
            Ok(Some(text)) => {
                room = room.saturating_sub(text.len());
                sheets.push(Sheet { name, is_hidden: visible != SheetVisible::Visible, text });
            }
            Ok(None) => return Err(expands_too_far(path, limit)),
            Err(XlsxError::NotAWorksheet(_)) => {}
            Err(cause) => return Err(unreadable(&cause)),
        }
    }
    Ok(sheets)
}

/// An archive that can be read only a few times over, as any number of sheets may name one part.
struct Rationed<'a>(io::Take<Cursor<&'a [u8]>>);

impl<'a> Rationed<'a> {
    fn new(bytes: &'a [u8]) -> Self {
        Self(Cursor::new(bytes).take(8 * bytes.len() as u64 + (64 << 10)))
    }
}

impl Read for Rationed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.0.limit() {
            0 => Err(io::Error::other("its sheets share their cells")),
            _ => self.0.read(buffer),
        }
    }
}

impl Seek for Rationed<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.0.get_mut().seek(to)
    }
}

/// Counted by expanding, as the sizes that an archive declares may be false.
fn expanded_size(bytes: &[u8], limit: u64) -> io::Result<u64> {
    let mut archive = ZipArchive::new(Cursor::new(bytes))?;
    let mut size = 0;
    for place in 0..archive.len() {
        size += io::copy(&mut archive.by_index(place)?.take(limit + 1 - size), &mut io::sink())?;
    }
    Ok(size)
}

/// None if the text would be longer than `room`.
fn sheet_as_text(
    workbook: &mut Xlsx<Rationed<'_>>,
    name: &str,
    room: usize,
) -> Result<Option<String>, XlsxError> {
    let mut reader = workbook.worksheet_cells_reader(name)?;
    let mut text = String::new();
    let mut row = 0;
    let mut cells = Vec::new();
    let mut spent = 0;
    while let Some(cell) = reader.next_cell_with_formula_metadata()? {
        let (down, across) = cell.pos;
        let value = Data::from(cell.value);
        if value == Data::Empty && cell.formula.is_none() {
            continue;
        }
        if down < row || down >= MOST_ROWS_AND_COLUMNS.0 || across >= MOST_ROWS_AND_COLUMNS.1 {
            return Err(XlsxError::Unexpected("a cell is out of order or out of range"));
        }
        if down > row {
            // A sheet stores no empty cells, so rows keep the width of those above them.
            text += &(line_of(cells.iter_mut().map(std::mem::take))
                + &"\n".repeat((down - row - 1) as usize));
            spent += cells.len();
        }
        row = down;
        let value = match value {
            Data::Empty => format!("{UNCALCULATED}{}{}", column_name(across), down + 1),
            value => value.to_string(),
        };
        let across = across as usize;
        spent += value.len() + across.saturating_sub(cells.len());
        if spent > room {
            return Ok(None);
        }
        cells.resize(cells.len().max(across + 1), String::new());
        cells[across] = value;
    }
    Ok(Some(if cells.is_empty() { text } else { text + &line_of(cells) }))
}

/// A, B, ..., Z, AA and so on, for a column from 0.
fn column_name(across: u32) -> String {
    let before = if across < 26 { String::new() } else { column_name(across / 26 - 1) };
    format!("{before}{}", char::from(b'A' + (across % 26) as u8))
}
