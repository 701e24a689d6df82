//! The one reader of delimited text.

use std::fmt::Display;
use std::path::Path;

use csv::StringRecord;

use crate::{InputError, read_text};

pub(crate) struct Table<'a> {
    path: &'a Path,
    text: String,
    delimiter: u8,
}

impl<'a> Table<'a> {
    /// The delimiter is the commonest of comma, semicolon and tab on the first line that has any.
    pub(crate) fn open(path: &'a Path) -> Result<Self, InputError> {
        let text = read_text(path)?;
        let first = text.lines().find(|line| line.contains([',', ';', '\t'])).unwrap_or_default();
        let unquoted = || first.split('"').step_by(2).flat_map(str::bytes);
        let count = |delimiter: &u8| unquoted().filter(|byte| byte == delimiter).count();
        let delimiter = [b'\t', b';', b','].into_iter().max_by_key(count).unwrap_or(b',');
        Ok(Self { path, text, delimiter })
    }

    /// The rows that are not empty, with their cells trimmed.
    pub(crate) fn rows(&self) -> Rows<'_> {
        let mut builder = csv::ReaderBuilder::new();
        builder.delimiter(self.delimiter).has_headers(false).flexible(true);
        let row = Row { table: self, cells: StringRecord::new(), line: 0 };
        Rows { reader: builder.from_reader(self.text.as_bytes()), row, width: None }
    }
}

pub(crate) struct Rows<'a> {
    reader: csv::Reader<&'a [u8]>,
    row: Row<'a>,
    width: Option<usize>,
}

impl<'a> Rows<'a> {
    /// Takes the next row as the header. Later rows may not be wider.
    pub(crate) fn header(&mut self) -> Result<Row<'a>, InputError> {
        let path = self.row.table.path;
        let header = self.next()?.ok_or_else(|| InputError::new(path, "is empty"))?.clone();
        self.width = Some(header.cells.len());
        Ok(header)
    }

    pub(crate) fn next(&mut self) -> Result<Option<&Row<'a>>, InputError> {
        let row = &mut self.row;
        loop {
            let start = self.reader.position().clone();
            if !self.reader.read_record(&mut row.cells).map_err(|cause| row.error(cause))? {
                return Ok(None);
            }
            // The reader's position is that of any blank lines before the row.
            let raw = &row.table.text.as_bytes()
                [start.byte() as usize..self.reader.position().byte() as usize];
            row.line = start.line() + raw.iter().take_while(|&&byte| byte == b'\n').count() as u64;
            let runs_to_the_end = self.reader.position().byte() as usize == row.table.text.len();
            if runs_to_the_end
                && row.cells.iter().next_back().is_some_and(|cell| cell.ends_with('\n'))
            {
                return Err(row.error("a quotation mark opens here and never closes"));
            }
            match (row.filled(), self.width) {
                (0, _) => {}
                (filled, Some(width)) if filled > width => {
                    return Err(row.error(format_args!(
                        "there are {filled} cells under a header of {width}; quote any cell that holds the delimiter"
                    )));
                }
                _ => return Ok(Some(row)),
            }
        }
    }
}

/// A column's place, and its name for messages.
#[derive(Clone, Copy)]
pub(crate) struct Column {
    place: usize,
    name: &'static str,
}

#[derive(Clone)]
pub(crate) struct Row<'a> {
    table: &'a Table<'a>,
    cells: StringRecord,
    pub(crate) line: u64,
}

impl Row<'_> {
    pub(crate) fn error(&self, cause: impl Display) -> InputError {
        InputError::at(self.table.path, self.line, cause)
    }

    /// The cells up to the last that is not empty.
    pub(crate) fn cells(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().take(self.filled()).map(str::trim)
    }

    /// In a header, the column under any of `names`, ignoring case, spaces and punctuation.
    /// The first name is the plain form.
    pub(crate) fn find(&self, names: &[&'static str]) -> Result<Option<Column>, InputError> {
        let bare = |name: &str| name.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
        let is_wanted =
            |(_, cell): &(usize, &str)| names.iter().any(|name| bare(name) == bare(cell));
        let mut found = self.cells().enumerate().filter(is_wanted);
        match (found.next(), found.next()) {
            (Some((_, one)), Some((_, other))) => Err(self.error(format_args!(
                "both {one:?} and {other:?} could be the {} column; rename one",
                names[0]
            ))),
            (only, _) => Ok(only.map(|(place, _)| Column { place, name: names[0] })),
        }
    }

    pub(crate) fn require(&self, names: &[&'static str]) -> Result<Column, InputError> {
        self.find(names)?.ok_or_else(|| self.missing(names[0]))
    }

    pub(crate) fn missing(&self, column: &str) -> InputError {
        let present =
            self.cells().take(12).map(|cell| format!("{cell:.40}")).collect::<Vec<_>>().join(", ");
        self.error(format_args!(
            "there is no {column} column; add one to the header, which has: {present}"
        ))
    }

    /// The cell, which may be empty.
    pub(crate) fn cell(&self, column: Column) -> &str {
        self.cells.get(column.place).unwrap_or_default().trim()
    }

    pub(crate) fn text(&self, column: Column) -> Result<&str, InputError> {
        let empty =
            || self.error(format_args!("{} is empty; fill it in or remove the row", column.name));
        Some(self.cell(column)).filter(|cell| !cell.is_empty()).ok_or_else(empty)
    }

    pub(crate) fn number(&self, column: Column) -> Result<f64, InputError> {
        let cell = self.text(column)?;
        self.parse_number(cell).ok_or_else(|| {
            self.error(format_args!("{} is {cell:?}, which is not a number", column.name))
        })
    }

    /// A finite number. A decimal comma is taken only where semicolons are the delimiter.
    pub(crate) fn parse_number(&self, text: &str) -> Option<f64> {
        let respelt = || {
            let text = text.trim().replace('\u{2212}', "-");
            (if self.table.delimiter == b';' { text.replace(',', ".") } else { text }).parse()
        };
        text.parse::<f64>().or_else(|_| respelt()).ok().filter(|number| number.is_finite())
    }

    fn filled(&self) -> usize {
        self.cells.len() - self.cells.iter().rev().take_while(|cell| cell.trim().is_empty()).count()
    }
}
