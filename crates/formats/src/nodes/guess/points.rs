//! The position of each row, however its columns give it.

use crate::InputError;
use crate::nodes::grid::{Grid, cell};
use crate::nodes::origin::Container;
use crate::table::{Row, is_among, is_blank};

pub(in crate::nodes) struct Positions {
    /// East and north, for each row that has them.
    pub(in crate::nodes) points: Vec<Option<[f64; 2]>>,
    pub(in crate::nodes) in_degrees: bool,
    /// Third coordinates, if the positions are in one column.
    pub(in crate::nodes) thirds: Vec<Option<f64>>,
    pub(in crate::nodes) columns: Vec<usize>,
}

impl Positions {
    /// Reads two columns. A row has no position if either cell is blank, or neither has a digit.
    pub(super) fn of_columns(
        grid: &Grid<'_>,
        columns: [usize; 2],
        in_degrees: bool,
        point: impl Fn(&Row<'_>) -> Result<Option<[f64; 2]>, InputError>,
    ) -> Result<Self, InputError> {
        let is_missing = |row: &Row<'_>| {
            let cells = [cell(row, columns[0])?, cell(row, columns[1])?];
            let has_digit = cells.iter().any(|cell| cell.contains(|at: char| at.is_ascii_digit()));
            let is_cut_short = grid.container == Container::Table
                && columns.iter().any(|&column| column >= row.width());
            let is_unknown = |cell: &&str| {
                is_blank(cell)
                    || is_among(cell, &["tbd", "tbc", "unknown"])
                    || cell.starts_with(['#', '?'])
            };
            Ok(!has_digit || (cells.iter().any(is_unknown) && !is_cut_short))
        };
        let read = |row| if is_missing(row)? { Ok(None) } else { point(row) };
        let points: Vec<_> = grid.rows.iter().map(read).collect::<Result<_, InputError>>()?;
        if points.iter().all(Option::is_none) && !grid.options.has_signals {
            // With nothing left to read, the first row says why.
            grid.rows.first().map(&point).transpose()?;
        }
        Ok(Self { points, in_degrees, thirds: Vec::new(), columns: columns.to_vec() })
    }

    pub(super) fn count(&self) -> usize {
        self.points.iter().flatten().count()
    }

    pub(super) fn names(&self, grid: &Grid<'_>) -> String {
        self.columns
            .iter()
            .take(2)
            .map(|&column| format!("{:?}", grid.name(column)))
            .collect::<Vec<_>>()
            .join(" and ")
    }
}
