//! A table in memory, where columns are judged by their cells as well as their names.

use std::cell::RefCell;
use std::fmt::Display;

use super::Table;
use super::cells::is_blank;
use super::row::{Row, Rows};
use crate::InputError;
use crate::error::warn;
use crate::heading::Heading;
use crate::limits::{MOST_CELLS, too_many_cells};

pub(crate) struct Grid<'a> {
    pub(crate) table: &'a Table<'a>,
    /// If there is none, this is the first row, and the columns are named by number.
    pub(crate) header: Row<'a>,
    pub(crate) has_header: bool,
    pub(crate) headings: Vec<Heading>,
    /// All of them, or the first few.
    pub(crate) rows: Vec<Row<'a>>,
    /// For each column, whether its role may still be guessed.
    is_open: Vec<bool>,
    /// How the user can choose a column.
    hint: Option<&'a str>,
    guesses: RefCell<Vec<String>>,
}

impl<'a> Grid<'a> {
    /// With no rows yet but `header`, if that is one.
    pub(crate) fn new(
        table: &'a Table<'a>,
        header: Row<'a>,
        has_header: bool,
        hint: Option<&'a str>,
    ) -> Result<Self, InputError> {
        let columns = if has_header { header.cells().count() } else { header.width() };
        header.check_columns(columns)?;
        let headings = match has_header {
            true => header.cells().map(Heading::new).collect(),
            false => (1..=columns).map(|number| Heading::new(&number.to_string())).collect(),
        };
        let rows = Vec::from_iter((!has_header).then(|| header.clone()));
        let (is_open, guesses) = (vec![true; columns], RefCell::default());
        Ok(Self { table, header, has_header, headings, rows, is_open, hint, guesses })
    }

    /// Until it has `most`.
    pub(crate) fn read_rows(
        &mut self,
        reader: &mut Rows<'a>,
        most: usize,
    ) -> Result<(), InputError> {
        while self.rows.len() < most
            && let Some(row) = reader.next()?
        {
            if self.rows.len() * self.headings.len() >= MOST_CELLS {
                return Err(row.error(too_many_cells()));
            }
            if !self.is_header(row) {
                self.rows.push(row.clone());
            }
        }
        Ok(())
    }

    /// Files that were joined end to end repeat their header.
    pub(crate) fn is_header(&self, row: &Row<'_>) -> bool {
        self.has_header && row.cells().eq(self.header.cells())
    }

    /// Keeps some columns from being guessed at.
    pub(crate) fn close_if(&mut self, is_settled: impl Fn(usize, &Heading) -> bool) {
        for (column, heading) in self.headings.iter().enumerate() {
            self.is_open[column] &= !is_settled(column, heading);
        }
    }

    /// The same for those that the caller has named.
    pub(crate) fn close_named<'n>(&mut self, names: impl Iterator<Item = &'n str>) {
        let named: Vec<usize> = names.filter_map(|name| self.named(name).ok()).collect();
        self.close_if(|column, _| named.contains(&column));
    }

    /// The column that the caller calls `name`, which may be its number from 1.
    pub(crate) fn named(&self, name: &str) -> Result<usize, InputError> {
        match self.has_header {
            true => self.header.chosen(name, "").map(|column| column.place()).or_else(|error| {
                let number = name.parse().ok().filter(|at| (1..=self.headings.len()).contains(at));
                number.map(|number| number - 1).ok_or(error)
            }),
            false => self.exactly(name).ok_or_else(|| {
                self.header.error(format_args!(
                    "there is no header, so name a column by its number from 1, and not as {name:?}"
                ))
            }),
        }
    }

    pub(crate) fn exactly(&self, name: &str) -> Option<usize> {
        self.headings.iter().position(|heading| heading.name == name)
    }

    /// Whether its first headings are just those of this line of a CSV file.
    pub(crate) fn begins_with(&self, header: &str) -> bool {
        let own = self.headings.iter().map(|heading| heading.name.as_str());
        own.take(header.split(',').count()).eq(header.split(','))
    }

    /// The columns whose role may still be guessed.
    pub(crate) fn open_columns(&self) -> impl Iterator<Item = (usize, &Heading)> {
        self.headings.iter().enumerate().filter(|&(column, _)| self.is_open[column])
    }

    /// The open column under the earliest of `names`.
    pub(crate) fn plain(&self, names: &[&str]) -> Result<Option<usize>, InputError> {
        Ok(self.ranked(names[0], |_, heading| heading.rank_in(names))?.first().copied())
    }

    /// The open columns that have a `rank` for `role`, lowest first. A tie for that is an error.
    pub(crate) fn ranked(
        &self,
        role: &str,
        rank: impl Fn(usize, &Heading) -> Option<usize>,
    ) -> Result<Vec<usize>, InputError> {
        let ranked = self.open_columns().filter_map(|(at, heading)| Some((rank(at, heading)?, at)));
        let mut ranked: Vec<(usize, usize)> = ranked.collect();
        ranked.sort_unstable();
        match ranked[..] {
            [(rank, one), (next, other), ..] if rank == next => {
                let (one, other) = (self.name(one), self.name(other));
                Err(self.header.error(format_args!(
                    "both {one:?} and {other:?} could be the {role} column; rename one"
                )))
            }
            _ => Ok(ranked.into_iter().map(|(_, place)| place).collect()),
        }
    }

    pub(crate) fn name(&self, column: usize) -> &str {
        &self.headings[column].name
    }

    /// One for each row, unchecked.
    pub(crate) fn cells(&self, column: usize) -> impl Iterator<Item = &str> {
        self.rows.iter().map(move |row| row.raw(column))
    }

    pub(crate) fn filled(&self, column: usize) -> impl Iterator<Item = &str> {
        self.cells(column).filter(|cell| !is_blank(cell))
    }

    /// Whether more than half of the cells that are filled pass the test.
    pub(crate) fn is_mostly(&self, column: usize, passes: impl Fn(&str) -> bool) -> bool {
        let lead = self.filled(column).take(1000).map(|cell| if passes(cell) { 1 } else { -1 });
        lead.sum::<i32>() > 0
    }

    /// Notes a guess, as words that follow "it is taken that".
    pub(crate) fn guess(&self, what: impl Display) {
        self.guesses.borrow_mut().push(what.to_string());
    }

    /// Runs `attempt`, and returns its guesses in place of noting them.
    pub(crate) fn tentatively<T>(&self, attempt: impl FnOnce() -> T) -> (T, Vec<String>) {
        let before = self.guesses.borrow().len();
        (attempt(), self.guesses.borrow_mut().split_off(before))
    }

    /// Notes the guesses of an attempt that is kept.
    pub(crate) fn adopt(&self, guesses: Vec<String>) {
        self.guesses.borrow_mut().extend(guesses);
    }

    /// Says all guesses in one line.
    pub(crate) fn warn_of_guesses(&self) {
        let guesses = self.guesses.borrow();
        if !guesses.is_empty() {
            self.warn(self.with_hint(format_args!("guessed that {}", guesses.join("; that "))));
        }
    }

    pub(crate) fn warn(&self, what: impl Display) {
        warn(self.table.path(), what);
    }

    /// Counts some rows, and says where the first few are.
    pub(crate) fn warn_of_rows(&self, rows: &[usize], what: impl Display) {
        let places: Vec<String> =
            rows.iter().take(3).map(|&row| self.table.place(self.rows[row].line)).collect();
        let count = rows.len();
        let all = self.rows.len();
        let more = if rows.len() > 3 { ", ..." } else { "" };
        if count > 0 {
            self.warn(format_args!("{what}: {count} of {all} ({}{more})", places.join(", ")));
        }
    }

    pub(crate) fn with_hint(&self, message: impl Display) -> String {
        match self.hint {
            Some(hint) => format!("{message} ({hint})"),
            None => message.to_string(),
        }
    }
}
