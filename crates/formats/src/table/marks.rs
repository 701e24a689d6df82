//! Whether `2.048` is two or two thousand, in a column whose sizes say nothing about that.

use std::cell::Cell;

use super::Table;
use super::number::DecimalMark::{self, Comma, Point};
use super::number::{Marks, quantity};
use crate::error::warn;
use crate::limits::MOST_COLUMNS;

impl Table<'_> {
    /// As [`quantity`](Self::quantity), but the other numbers of `column` have their say, and then
    /// those of the table. The first number that this changes, or leaves in doubt, gets a warning.
    pub(crate) fn quantity_in<'t>(&self, column: usize, text: &'t str) -> Option<(f64, &'t str)> {
        let usual = self.quantity(text);
        if quantity(text, Some(Point)) == quantity(text, Some(Comma)) {
            return usual;
        }
        let marks = self.marks.get_or_init(|| Marks::of(self));
        let (of_column, of_table) = (marks.columns.get(column).and_then(only), only(&marks.table));
        // Text between commas is seldom written with decimal commas, and a workbook's numbers never.
        let mark = of_column.or(of_table.filter(|&mark| mark == Comma && self.delimiter != b','));
        let read = mark.map_or(usual, |mark| quantity(text, Some(mark)));
        let is_in_doubt = mark.is_none()
            && text.contains('.')
            && (self.delimiter == b';' || of_table == Some(Comma));
        if let Some((number, _)) = read.filter(|_| read != usual || is_in_doubt)
            && !marks.is_said.replace(true)
        {
            let is_whole = mark.is_some_and(|mark| (mark == Comma) == text.contains('.'));
            let meaning = if is_whole { "thousands" } else { "decimals, and not thousands" };
            warn(
                self.path,
                format_args!(
                    "the mark in {text:?} is taken to set off {meaning}, so it is {number}"
                ),
            );
        }
        read
    }
}

impl Marks {
    fn of(table: &Table<'_>) -> Self {
        let mut columns = vec![[false; 2]; MOST_COLUMNS];
        for row in table.records() {
            for (shown, cell) in columns.iter_mut().zip(&row) {
                if let Some(mark) = DecimalMark::shown_by([cell]) {
                    shown[usize::from(mark == Comma)] = true;
                }
            }
        }
        let table = [0, 1].map(|mark| columns.iter().any(|shown| shown[mark]));
        Self { columns, table, is_said: Cell::new(false) }
    }
}

fn only(shown: &[bool; 2]) -> Option<DecimalMark> {
    match shown {
        [true, false] => Some(Point),
        [false, true] => Some(Comma),
        _ => None,
    }
}
