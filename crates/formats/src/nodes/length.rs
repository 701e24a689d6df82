//! Lengths, in the unit of their cell or else of their column.

use super::grid::Grid;
use super::vocabulary::{METERS_PER_FOOT, meters_in};
use crate::InputError;
use crate::table::{Column, DecimalMark, Row, quantity};

const FARTHEST_METERS: f64 = 1e9;

/// A reader of columns that are written alike.
pub(super) struct Lengths<'a> {
    grid: &'a Grid<'a>,
    mark: Option<DecimalMark>,
    unit: f64,
}

impl<'a> Lengths<'a> {
    pub(super) fn of(grid: &'a Grid<'a>, columns: &[usize]) -> Self {
        let cells = || columns.iter().flat_map(|&column| grid.filled(column));
        let mut mark = DecimalMark::shown_by(cells());
        let is_open = |cell: &&str| {
            grid.table.quantity(cell).is_none()
                && quantity(cell, Some(DecimalMark::Point)).is_some()
        };
        if let Some(open) = cells().find(is_open).filter(|_| mark.is_none()) {
            // Decimals would be written in the small numbers too, and call for another delimiter.
            let has_small_numbers = cells().any(|cell| {
                cell.parse::<i32>().is_ok_and(|whole| (1..1000).contains(&whole.unsigned_abs()))
            });
            if grid.table.delimiter() == b',' || has_small_numbers {
                grid.guess(format_args!("the comma in {open:?} sets off thousands"));
                mark = Some(DecimalMark::Point);
            }
        }
        let unit = columns.iter().find_map(|&column| grid.headings[column].unit());
        Self { grid, mark, unit: unit.unwrap_or(1.0) }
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
