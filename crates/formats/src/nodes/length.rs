//! Lengths, in the unit of their cell or else of their column.

use super::grid::Grid;
use crate::InputError;
use crate::table::{Column, DecimalMark, Row, quantity};
use crate::vocabulary::{HEIGHT_WORDS, METERS_PER_FOOT, meters_in};

const FARTHEST_METERS: f64 = 1e9;
/// A network is seldom narrower or wider than so many metres.
const NARROWEST: f64 = 2.0;
const WIDEST: f64 = 50_000.0;

/// A reader of columns that are written alike.
pub(super) struct Lengths<'a> {
    grid: &'a Grid<'a>,
    mark: Option<DecimalMark>,
    unit: f64,
}

impl<'a> Lengths<'a> {
    pub(super) fn of(grid: &'a Grid<'a>, columns: &[usize]) -> Self {
        let cells = columns.iter().flat_map(|&column| grid.filled(column));
        let mark = DecimalMark::shown_by(cells).or_else(|| likeliest_mark(grid, columns));
        let unit = columns.iter().find_map(|&column| grid.headings[column].unit());
        Self { grid, mark, unit: unit.or_else(|| unit_beside(grid, columns)).unwrap_or(1.0) }
    }

    /// Metres, if the cell of `column` is a length.
    pub(super) fn parse(&self, cell: &str, column: usize) -> Option<f64> {
        let cell = ["agl", "AGL"].iter().find_map(|datum| cell.strip_suffix(datum)).unwrap_or(cell);
        if let Some((feet, inches)) = cell.strip_suffix('"').and_then(|both| both.split_once('\''))
        {
            let [feet, inches] =
                [feet, inches].map(|part| part.trim().parse::<u16>().ok().map(f64::from));
            return Some((feet? + inches? / 12.0) * METERS_PER_FOOT);
        }
        let (number, unit) = match self.mark {
            Some(mark) => quantity(cell, Some(mark)),
            None => self.grid.table.quantity(cell),
        }?;
        let own_unit = self.grid.headings[column].unit().unwrap_or(self.unit);
        Some(number * if unit.is_empty() { own_unit } else { meters_in(unit)? })
    }

    /// Messages call the column `role`.
    pub(super) fn read(
        &self,
        row: &Row<'_>,
        column: usize,
        role: &'static str,
    ) -> Result<f64, InputError> {
        let cell = row.text(Column::new(column, role))?;
        match self.parse(cell, column) {
            Some(meters) if meters.abs() <= FARTHEST_METERS => Ok(meters),
            Some(_) => Err(row.error("a coordinate is over a million kilometres")),
            None => Err(row.error(match quantity(cell, Some(DecimalMark::Point)) {
                Some((_, "")) => format!("{role} is {cell:?}, which is not a number with one meaning; write it with a decimal point, or with no comma"),
                Some(_) => format!("{role} is {cell:?}, which is not a number of metres or feet"),
                None => format!("{role} is {cell:?}, which is not a number"),
            })),
        }
    }
}

/// If every mark has three digits after it, the reading that gives a network's size.
fn likeliest_mark(grid: &Grid<'_>, columns: &[usize]) -> Option<DecimalMark> {
    let number = |cell: &str, mark| quantity(cell, Some(mark)).map(|(number, _)| number);
    let cells = || columns.iter().flat_map(|&column| grid.filled(column));
    let open = cells()
        .find(|cell| number(cell, DecimalMark::Point) != number(cell, DecimalMark::Comma))?;
    let (decimals, thousands) = match open.contains(',') {
        true => (DecimalMark::Comma, DecimalMark::Point),
        false => (DecimalMark::Point, DecimalMark::Comma),
    };
    let width = |mark| {
        let width = |&column: &usize| {
            let numbers = || grid.filled(column).filter_map(|cell| number(cell, mark));
            numbers().fold(f64::MIN, f64::max) - numbers().fold(f64::MAX, f64::min)
        };
        columns.iter().map(width).fold(0.0, f64::max)
    };
    let is_huddled = width(decimals) < NARROWEST;
    let could_be_degrees =
        cells().filter_map(|cell| number(cell, decimals)).all(|size| size.abs() <= 180.0);
    let note = |mark| {
        let meaning = if mark == decimals { "decimals" } else { "thousands" };
        grid.guess(format_args!("the mark in {open:?} sets off {meaning}"));
    };
    let mark = match grid.table.quantity(open) {
        _ if width(thousands) == 0.0 => return None,
        Some(_) if columns.len() == 2 && is_huddled && !could_be_degrees => thousands,
        Some(_) => {
            // Where spreadsheets write semicolons, they also write a point between thousands.
            let is_doubtful = grid.table.delimiter() == b';' && decimals == DecimalMark::Point;
            if is_doubtful && columns.len() == 2 && !could_be_degrees {
                note(decimals);
            }
            return None;
        }
        // No land is ten thousand metres high.
        None if columns.len() == 1 && number(open, thousands) >= Some(1e4) => decimals,
        None if width(thousands) > WIDEST => decimals,
        None if is_huddled && could_be_degrees && grid.table.delimiter() != b',' => return None,
        None => thousands,
    };
    note(mark);
    Some(mark)
}

/// The metres in the unit that a column such as `units` gives, if it is the same in every row.
fn unit_beside(grid: &Grid<'_>, columns: &[usize]) -> Option<f64> {
    let about: &[&str] =
        if columns.len() == 1 { HEIGHT_WORDS } else { &["xy", "coord", "coordinate"] };
    grid.open_columns().find_map(|(column, heading)| {
        let is_for_these = heading.has(about) || (heading.word_count() == 1 && columns.len() == 2);
        let unit = grid
            .filled(column)
            .next()
            .filter(|_| heading.has(&["unit", "units"]) && is_for_these)?;
        let meters = meters_in(unit)
            .filter(|&meters| meters != 1.0 && grid.filled(column).all(|cell| cell == unit))?;
        grid.guess(format_args!(
            "{:?} gives the unit of {:?}",
            heading.name,
            grid.name(columns[0])
        ));
        Some(meters)
    })
}
