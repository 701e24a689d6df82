//! The rows of a table, and their cells.

use std::fmt::Display;
use std::ops::RangeInclusive;

use airtime_radio::{DEMANDS, Mbps};
use csv::StringRecord;

use super::Table;
use super::cells::{is_among, is_blank};
use super::sheet::UNCALCULATED;
use super::unit::Unit;
use crate::InputError;
use crate::error::Place;
use crate::heading::Heading;
use crate::limits::{MOST_COLUMNS, MOST_ROWS, too_many_rows};

/// What a wire may carry, in Mbps.
const CAPACITIES: RangeInclusive<f64> = 1e-6..=1e9;
const NO_LIMIT: &[&str] = &["inf", "infinite", "infinity", "unlimited", "no limit"];

pub(crate) struct Rows<'a> {
    text: &'a str,
    reader: csv::Reader<&'a [u8]>,
    row: Row<'a>,
    width: Option<usize>,
    /// How many more rows may be read.
    room: usize,
}

impl Table<'_> {
    /// The rows from the header on that are not empty.
    pub(crate) fn rows(&self) -> Result<Rows<'_>, InputError> {
        let title = || self.text.split_inclusive('\n').take(self.title_lines);
        for (line, number) in title().zip(1..).filter(|(line, _)| !line.starts_with(['{', '#'])) {
            let cells = line.split(char::from(self.delimiter));
            if cells.filter(|cell| self.number(cell).is_some()).count() >= 2 {
                return Err(self.error(number, "this looks like data, but is above the header"));
            }
        }
        Ok(Rows::new(self, title().map(str::len).sum()))
    }

    /// The same, with no titles even above a header that is not known.
    pub(crate) fn rows_below_titles(&self) -> Result<Rows<'_>, InputError> {
        let mut ahead = self.rows()?;
        let mut titles = 0;
        while self.known_columns < 2
            && let Some(row) = ahead.next()?
        {
            if row.cells().count() > 1 {
                let mut rows = self.rows()?;
                (0..titles).try_for_each(|_| rows.next().map(drop))?;
                return Ok(rows);
            }
            titles += 1;
        }
        self.rows()
    }
}

impl<'a> Rows<'a> {
    fn new(table: &'a Table<'a>, start: usize) -> Self {
        let text = &table.text[start..];
        let mut builder = csv::ReaderBuilder::new();
        builder.delimiter(table.delimiter).has_headers(false).flexible(true);
        let row = Row { table, cells: StringRecord::new(), filled: 0, line: 0 };
        Self {
            text,
            reader: builder.from_reader(text.as_bytes()),
            row,
            width: None,
            room: usize::MAX,
        }
    }

    /// For a reader that keeps much for each row. A header is one more.
    pub(crate) fn limited(self) -> Self {
        Self { room: MOST_ROWS + 1, ..self }
    }

    pub(super) fn unlimited(self) -> Self {
        Self { room: usize::MAX, ..self }
    }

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
            let raw = &self.text.as_bytes()
                [start.byte() as usize..self.reader.position().byte() as usize];
            let blank_lines = raw.iter().take_while(|&&byte| byte == b'\n').count();
            row.line = start.line() + (row.table.title_lines + blank_lines) as u64;
            let runs_to_the_end = self.reader.position().byte() as usize == self.text.len();
            if runs_to_the_end
                && row.cells.iter().next_back().is_some_and(|cell| cell.ends_with('\n'))
            {
                return Err(row.error("a quotation mark opens here and never closes"));
            }
            let empty = row.cells.iter().rev().take_while(|cell| cell.trim().is_empty());
            row.filled = row.cells.len() - empty.count();
            if row.filled > 0 {
                self.room = self.room.checked_sub(1).ok_or_else(|| row.error(too_many_rows()))?;
                row.check(self.width)?;
                return Ok(Some(row));
            }
        }
    }
}

/// A column's place, and its name for messages.
#[derive(Clone, Copy)]
pub(crate) struct Column {
    place: usize,
    name: &'static str,
    /// That of its bare numbers, if its heading names one.
    unit: &'static str,
}

impl Column {
    pub(crate) fn new(place: usize, name: &'static str) -> Self {
        Self { place, name, unit: "" }
    }

    /// With the unit that `heading` names.
    pub(crate) fn under(self, heading: &Heading, kind: Unit) -> Self {
        Self { unit: kind.named_in(heading).unwrap_or_default(), ..self }
    }

    pub(crate) fn has_unit(self) -> bool {
        !self.unit.is_empty()
    }

    /// The number of a cell in the unit of `kind`, if it has none or one of that kind.
    pub(crate) fn measure(self, table: &Table<'_>, cell: &str, kind: Unit) -> Option<f64> {
        kind.read(cell, self.unit, |text| table.quantity(text).map(|(it, unit)| (it, unit.into())))
    }

    pub(crate) fn place(self) -> usize {
        self.place
    }
}

pub(crate) struct Row<'a> {
    table: &'a Table<'a>,
    cells: StringRecord,
    /// The number of cells up to the last that is not empty.
    filled: usize,
    pub(crate) line: u64,
}

/// The reader's own row has buffers as large as the longest row so far, which a copy must not have.
impl Clone for Row<'_> {
    fn clone(&self) -> Self {
        let mut cells = StringRecord::with_capacity(self.cells.as_slice().len(), self.cells.len());
        cells.extend(self.cells.iter().map(str::trim));
        Self { cells, ..*self }
    }
}

impl Row<'_> {
    pub(crate) fn error(&self, cause: impl Display) -> InputError {
        self.table.error(self.line, cause)
    }

    pub(crate) fn place(&self) -> Place {
        self.table.place_of(self.line).unwrap_or(Place::Line(self.line))
    }

    /// The cells up to the last that is not empty.
    pub(crate) fn cells(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().take(self.filled).map(str::trim)
    }

    pub(crate) fn first(&self) -> &str {
        self.raw(0)
    }

    /// A cell to judge its column by, which may stand for a formula with no value.
    pub(crate) fn raw(&self, place: usize) -> &str {
        self.cells.get(place).unwrap_or_default().trim()
    }

    /// The number of cells, empty ones included.
    pub(crate) fn width(&self) -> usize {
        self.cells.len()
    }

    /// Drops the cells past the first `width`.
    pub(crate) fn truncate(&mut self, width: usize) {
        self.cells.truncate(width);
        let empty = self.cells.iter().rev().take_while(|cell| cell.trim().is_empty());
        self.filled = self.cells.len() - empty.count();
    }

    /// In a header of so many columns.
    pub(crate) fn check_columns(&self, count: usize) -> Result<(), InputError> {
        if count > MOST_COLUMNS {
            return Err(self.error(format_args!(
                "there are {count} columns, and the limit is {MOST_COLUMNS}"
            )));
        }
        Ok(())
    }

    pub(crate) fn has(&self, names: &[&str]) -> bool {
        self.cells().any(|cell| is_among(cell, names))
    }

    /// In a header, the column under any of `names`. The first is the plain form, and wins.
    pub(crate) fn find(&self, names: &[&'static str]) -> Result<Option<Column>, InputError> {
        let wanted = if self.has(&names[..1]) { &names[..1] } else { names };
        let mut found = self.cells().enumerate().filter(|(_, cell)| is_among(cell, wanted));
        match (found.next(), found.next()) {
            (Some((_, one)), Some((_, other))) => Err(self.error(format_args!(
                "both {one:?} and {other:?} could be the {} column; rename one",
                names[0]
            ))),
            (only, _) => Ok(only.map(|(place, _)| Column::new(place, names[0]))),
        }
    }

    /// In a header, the column that the user has named. Messages about its cells call it `role`.
    pub(crate) fn chosen(&self, name: &str, role: &'static str) -> Result<Column, InputError> {
        let places = |is_it: &dyn Fn(&str) -> bool| -> Vec<usize> {
            self.cells()
                .enumerate()
                .filter(|(_, cell)| is_it(cell))
                .map(|(place, _)| place)
                .collect()
        };
        match (&places(&|cell| cell == name)[..], &places(&|cell| is_among(cell, &[name]))[..]) {
            (&[place], _) | (_, &[place]) => Ok(Column::new(place, role)),
            (_, []) => Err(self.missing(name)),
            _ => Err(self.error(format_args!("two columns could be {name:?}; rename one"))),
        }
    }

    pub(crate) fn missing(&self, column: &str) -> InputError {
        let present =
            self.cells().take(12).map(|cell| format!("{cell:.40}")).collect::<Vec<_>>().join(", ");
        self.error(format_args!(
            "there is no {column} column; add one to the header, which has: {present}"
        ))
    }

    /// The cell, which may be empty.
    pub(crate) fn cell(&self, column: Column) -> Result<&str, InputError> {
        self.value_of(self.raw(column.place))
    }

    pub(crate) fn text(&self, column: Column) -> Result<&str, InputError> {
        let empty =
            || self.error(format_args!("{} is empty; fill it in or remove the row", column.name));
        Some(self.cell(column)?).filter(|cell| !cell.is_empty()).ok_or_else(empty)
    }

    pub(crate) fn number(&self, column: Column) -> Result<f64, InputError> {
        let cell = self.text(column)?;
        self.table.number(cell).ok_or_else(|| {
            self.error(format_args!("{} is {cell:?}, which is not a number", column.name))
        })
    }

    /// A number in the unit of `kind`, whichever of that kind its cell or its column has.
    pub(crate) fn measure(&self, column: Column, kind: Unit) -> Result<f64, InputError> {
        let cell = self.text(column)?;
        // Only rates run into the thousands often enough for `2.048` to be in doubt.
        let quantity = |text: &str| match kind {
            Unit::Rate => {
                self.table.quantity_in(column.place, text).map(|(it, unit)| (it, unit.into()))
            }
            _ => self.table.quantity(text).map(|(it, unit)| (it, unit.into())),
        };
        kind.read(cell, column.unit, quantity).ok_or_else(|| match self.table.quantity(cell) {
            Some(_) => {
                self.error(format_args!("{} is {cell:?}; give it {}", column.name, kind.wanted()))
            }
            None => self.error(format_args!("{} is {cell:?}, which is not a number", column.name)),
        })
    }

    /// The same, in a column that may be missing and a cell that may be blank.
    pub(crate) fn any_measure(
        &self,
        column: Option<Column>,
        kind: Unit,
    ) -> Result<Option<f64>, InputError> {
        self.filled(column).map(|column| self.measure(column, kind)).transpose()
    }

    /// The column, if there is one and its cell is not blank.
    pub(crate) fn filled(&self, column: Option<Column>) -> Option<Column> {
        column.filter(|&column| !self.is_blank(column))
    }

    /// Of a wire. None is no limit.
    pub(crate) fn capacity(&self, column: Column) -> Result<Option<Mbps>, InputError> {
        let cell = self.cell(column)?;
        if is_blank(cell) || cell == "\u{221e}" || is_among(cell, NO_LIMIT) {
            return Ok(None);
        }
        match self.measure(column, Unit::Rate)? {
            mbps if CAPACITIES.contains(&mbps) => Ok(Some(Mbps(mbps))),
            _ => Err(self.error(format_args!(
                "{} is {cell:?}; give from 1e-6 to 1e9 Mbps, or leave it empty for no limit",
                column.name
            ))),
        }
    }

    pub(crate) fn demand(&self, column: Column) -> Result<f64, InputError> {
        match self.measure(column, Unit::Rate)? {
            demand if demand == 0.0 || DEMANDS.contains(&demand) => Ok(demand),
            demand => Err(self.error(format_args!(
                "{} is {demand}; write 0 for no flow, or from 1e-9 to 1e9",
                column.name
            ))),
        }
    }

    pub(crate) fn is_blank(&self, column: Column) -> bool {
        self.cell(column).is_ok_and(is_blank)
    }

    /// `width` is the header's. With no header to choose columns by, every cell is read.
    fn check(&self, width: Option<usize>) -> Result<(), InputError> {
        match width {
            Some(width) if self.filled > width => Err(self.error(format_args!(
                "there are {} cells under a header of {width}; quote any cell that holds the delimiter",
                self.filled
            ))),
            Some(_) => Ok(()),
            None => self.cells().try_for_each(|cell| self.value_of(cell).map(drop)),
        }
    }

    fn value_of<'a>(&self, cell: &'a str) -> Result<&'a str, InputError> {
        match cell.strip_prefix(UNCALCULATED) {
            Some(name) => Err(self.error(format_args!(
                "cell {name} is a formula with no stored value; open the workbook in a spreadsheet and save it"
            ))),
            None => Ok(cell),
        }
    }
}
