//! The one reader of tables. Sheets and the points of maps become delimited text first.

mod boxes;
mod cells;
mod faults;
mod field;
mod grid;
mod ids;
mod layout;
mod marks;
mod number;
mod row;
mod sheet;
mod spaces;
mod unit;

use std::cell::OnceCell;
use std::fmt::Display;
use std::path::Path;

use self::cells::{HEADER_LINES, IsKnown};
pub(crate) use self::cells::{Vocabulary, is_among, is_blank, is_silence, line_of};
pub(crate) use self::faults::{Faults, Remarks};
pub use self::field::TableOptions;
pub(crate) use self::field::{FROM, Field, TO, is_of_end};
pub(crate) use self::grid::Grid;
pub(crate) use self::ids::{Ids, is_hardware_address, key, without};
pub(crate) use self::layout::Layout;
use self::number::Marks;
pub(crate) use self::number::{DecimalMark, quantity};
pub(crate) use self::row::{Column, Row};
use self::sheet::Sheet;
pub(crate) use self::sheet::is_workbook;
use self::spaces::Spaced;
pub(crate) use self::unit::{DIPOLE, Unit};
pub(crate) use crate::error::Place;
use crate::error::warn;
use crate::kind::refuse_markup;
use crate::text::{bytes_of, decode};
use crate::{InputError, Source};

/// On a tie the last wins, as commas also occur in numbers and titles.
const DELIMITERS: [u8; 3] = [b',', b';', b'\t'];

pub(crate) struct Table<'a> {
    path: &'a Path,
    text: String,
    delimiter: u8,
    /// How many lines stand above the header.
    title_lines: usize,
    /// How many of the header's cells are known names.
    pub(crate) known_columns: usize,
    /// If the file is no table, the place of each row in it.
    places: Option<Vec<Place>>,
    /// Looked for only when a number needs it.
    decimal_mark: OnceCell<Option<DecimalMark>>,
    marks: OnceCell<Marks>,
}

impl<'a> Table<'a> {
    /// Opens delimited text, or the first of a workbook's visible sheets with the most known columns.
    pub(crate) fn open(source: &'a Source, is_known: IsKnown<'_>) -> Result<Self, InputError> {
        let path = source.name();
        let bytes = bytes_of(source)?;
        match is_workbook(&bytes) {
            true => Self::of_workbook(path, &bytes, is_known),
            false => Self::of_plain_text(path, decode(path, bytes)?, is_known),
        }
    }

    pub(crate) fn of_plain_text(
        path: &'a Path,
        text: String,
        is_known: IsKnown<'_>,
    ) -> Result<Self, InputError> {
        refuse_markup(path, &text)?;
        let drawn = boxes::as_commas(&text).map(|cells| Self::of_text(path, cells, is_known));
        let plain = Self::of_text(path, text, is_known);
        // The box may be only a banner above the table.
        Ok(drawn.filter(|drawn| drawn.known_columns >= plain.known_columns).unwrap_or(plain))
    }

    pub(crate) fn of_workbook(
        path: &'a Path,
        bytes: &[u8],
        is_known: IsKnown<'_>,
    ) -> Result<Self, InputError> {
        let sheets = sheet::sheets_as_text(path, bytes)?.into_iter();
        let mut tables: Vec<_> = sheets
            .map(|Sheet { name, is_hidden, text }| {
                (name, is_hidden, Self::of_text(path, text, is_known))
            })
            .collect();
        tables.sort_by_key(|(_, is_hidden, table)| {
            (*is_hidden, std::cmp::Reverse(table.known_columns))
        });
        let mut tables = tables.into_iter();
        let (name, is_hidden, best) =
            tables.next().ok_or_else(|| InputError::new(path, "is empty"))?;
        let called = |name: &str, is_hidden| {
            format!("{}sheet {name:?}", if is_hidden { "hidden " } else { "" })
        };
        let read = called(&name, is_hidden);
        match tables.find(|(_, _, rival)| rival.known_columns >= 2) {
            Some((rival, is_hidden, _)) => {
                warn(
                    path,
                    format_args!("{read} is read, and {} is not", called(&rival, is_hidden)),
                );
            }
            None if is_hidden => {
                warn(path, format_args!("{read} is read, as no visible one has cells"))
            }
            None => {}
        }
        Ok(best)
    }

    /// A header and one line for each of these places.
    pub(crate) fn of_records(path: &'a Path, text: String, places: Vec<Place>) -> Self {
        Self { places: Some(places), ..Self::new(path, text, b',') }
    }

    /// Other comma-separated rows, each of which stands for one of this table's `lines`.
    pub(crate) fn rewritten(&self, text: String, lines: impl Iterator<Item = u64>) -> Self {
        let places = lines.map(|line| self.place_of(line).unwrap_or(Place::Line(line))).collect();
        let decimal_mark = self.find_decimal_mark().into();
        Self { decimal_mark, ..Self::of_records(self.path, text, places) }
    }

    fn new(path: &'a Path, text: String, delimiter: u8) -> Self {
        let (decimal_mark, marks) = Default::default();
        Self {
            path,
            text,
            delimiter,
            title_lines: 0,
            known_columns: 0,
            places: None,
            decimal_mark,
            marks,
        }
    }

    /// The header is the line with the most known names, under any delimiter. If no line has two,
    /// there is no title, and the delimiter is the one that most lines have. Spaces are the last resort.
    fn of_text(path: &'a Path, text: String, is_known: IsKnown<'_>) -> Self {
        let lines = || text.lines().take(HEADER_LINES);
        let lines_with = |delimiter: &u8| {
            let unquoted = |line: &str| {
                line.split('"').step_by(2).any(|part| part.as_bytes().contains(delimiter))
            };
            lines().filter(|line| unquoted(line)).count()
        };
        let commonest = DELIMITERS.into_iter().max_by_key(lines_with).filter(|d| lines_with(d) > 0);
        let says_delimiter = text.trim_start_matches('"').starts_with("sep=");
        let mut best = (1, usize::from(says_delimiter), commonest.unwrap_or(b','));
        for (place, line) in lines().enumerate() {
            for delimiter in DELIMITERS.into_iter().chain([b'|']) {
                let cells = line.split(char::from(delimiter)).take(1000);
                let known = cells.filter(|cell| is_known(cell)).count();
                if known > best.0 {
                    best = (known, place, delimiter);
                }
            }
        }
        let (known_columns, title_lines, delimiter) = best;
        let spaced =
            (known_columns < 2).then(|| spaces::as_tabs(&text, is_known, commonest.is_some()));
        match spaced.flatten() {
            Some(Spaced { text, title_lines, known_columns }) => {
                Self { title_lines, known_columns, ..Self::new(path, text, b'\t') }
            }
            None => Self { title_lines, known_columns, ..Self::new(path, text, delimiter) },
        }
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    pub(crate) fn path(&self) -> &Path {
        self.path
    }

    pub(crate) fn delimiter(&self) -> u8 {
        self.delimiter
    }

    pub(crate) fn error(&self, line: u64, cause: impl Display) -> InputError {
        match self.place_of(line) {
            Some(place) => place.error(self.path, cause),
            None if self.places.is_some() => InputError::new(self.path, cause),
            None => InputError::at(self.path, line, cause),
        }
    }

    /// Such as "line 3", for messages.
    pub(crate) fn place(&self, line: u64) -> String {
        match self.place_of(line).unwrap_or(Place::Line(line)) {
            Place::Line(line) => format!("line {line}"),
            Place::Item(noun, place) => format!("{noun} {}", place + 1),
        }
    }

    /// A finite number with no unit.
    pub(crate) fn number(&self, text: &str) -> Option<f64> {
        self.quantity(text).filter(|(_, unit)| unit.is_empty()).map(|(number, _)| number)
    }

    /// A finite number and its unit as written, such as `dBm`, which is empty if there is none.
    /// `1,234` could be whole, so it takes semicolons or the table's other numbers to settle it.
    pub(crate) fn quantity<'t>(&self, text: &'t str) -> Option<(f64, &'t str)> {
        let plain = text.parse().ok().filter(|number: &f64| number.is_finite());
        plain.map(|number| (number, "")).or_else(|| quantity(text, None)).or_else(|| {
            quantity(text, Some(DecimalMark::Point))?;
            quantity(text, *self.decimal_mark.get_or_init(|| self.find_decimal_mark()))
        })
    }

    fn find_decimal_mark(&self) -> Option<DecimalMark> {
        if self.delimiter == b';' {
            return Some(DecimalMark::Comma);
        }
        let cells = |row: csv::StringRecord| row.iter().map(str::to_owned).collect::<Vec<_>>();
        DecimalMark::shown_by(self.records().flat_map(cells))
    }

    /// All lines, titles too, as far as they can be read.
    fn records(&self) -> impl Iterator<Item = csv::StringRecord> {
        let mut builder = csv::ReaderBuilder::new();
        builder.delimiter(self.delimiter).has_headers(false).flexible(true);
        builder.from_reader(self.text.as_bytes()).into_records().map_while(Result::ok)
    }

    fn place_of(&self, line: u64) -> Option<Place> {
        self.places.as_ref()?.get(line.checked_sub(2)? as usize).copied()
    }
}
