//! A table of nodes in memory, where columns are judged by their cells as well as their names.

use std::cell::RefCell;
use std::fmt::Display;

use super::heading::Heading;
use super::origin::Container;
use super::vocabulary::ID;
use super::{NodeOptions, Role};
use crate::InputError;
use crate::error::warn;
use crate::limits::{MOST_CELLS, too_many_cells};
use crate::table::{Column, Row, Table, is_among, is_blank};

pub(super) struct Grid<'a> {
    pub(super) table: &'a Table<'a>,
    pub(super) container: Container,
    pub(super) options: &'a NodeOptions,
    /// If there is none, this is the first row, and the columns are named by number.
    pub(super) header: Row<'a>,
    pub(super) has_header: bool,
    pub(super) headings: Vec<Heading>,
    pub(super) rows: Vec<Row<'a>>,
    guesses: RefCell<Vec<String>>,
}

/// What the caller says about a role.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Choice {
    Guess,
    NoColumn,
    Column(usize),
}

impl<'a> Grid<'a> {
    pub(super) fn new(
        table: &'a Table<'a>,
        container: Container,
        options: &'a NodeOptions,
    ) -> Result<Self, InputError> {
        let mut reader = table.rows()?.limited();
        let header = reader.header()?;
        let is_data = |cell: &&str| super::angle::parse(cell).is_some();
        let has_header = table.known_columns >= 2
            || container != Container::Table
            || header.cells().filter(is_data).count() < 2
            || header.cells().any(|cell| Heading::new(cell).is(ID));
        let columns = if has_header { header.cells().count() } else { header.width() };
        header.check_columns(columns)?;
        let headings = match has_header {
            true => header.cells().map(Heading::new).collect(),
            false => (1..=columns).map(|number| Heading::new(&number.to_string())).collect(),
        };
        let mut rows = Vec::from_iter((!has_header).then(|| header.clone()));
        while let Some(row) = reader.next()? {
            if rows.len() * columns >= MOST_CELLS {
                return Err(row.error(too_many_cells()));
            }
            // Files that were joined end to end repeat their header.
            if !(has_header && row.cells().eq(header.cells())) {
                rows.push(row.clone());
            }
        }
        Ok(Self {
            table,
            container,
            options,
            header,
            has_header,
            headings,
            rows,
            guesses: RefCell::default(),
        })
    }

    /// The name that the caller gives for a role, which is `Some(None)` for no column.
    pub(super) fn chosen_name(&self, role: Role) -> Option<Option<&'a str>> {
        let choice = self.options.columns.iter().rfind(|choice| choice.role == role)?;
        Some(choice.column.as_deref())
    }

    pub(super) fn choice(&self, role: Role) -> Result<Choice, InputError> {
        match self.chosen_name(role) {
            None => Ok(Choice::Guess),
            Some(None) => Ok(Choice::NoColumn),
            Some(Some(name)) => self.named(name).map(Choice::Column),
        }
    }

    /// The column that the caller calls `name`.
    pub(super) fn named(&self, name: &str) -> Result<usize, InputError> {
        match self.has_header {
            true => Ok(self.header.chosen(name, "")?.place()),
            false => self.exactly(name).ok_or_else(|| {
                self.header.error(format_args!(
                    "there is no header, so name a column by its number from 1, and not as {name:?}"
                ))
            }),
        }
    }

    pub(super) fn exactly(&self, name: &str) -> Option<usize> {
        self.headings.iter().position(|heading| heading.name == name)
    }

    /// The columns whose role is open: those of the file's author that the caller has not named.
    pub(super) fn open_columns(&self) -> impl Iterator<Item = (usize, &Heading)> {
        let chosen = self.options.columns.iter().filter_map(|choice| choice.column.as_deref());
        let chosen: Vec<&str> = chosen.collect();
        let is_open = move |(_, heading): &(usize, &Heading)| {
            !heading.is_reserved() && !is_among(&heading.name, &chosen)
        };
        self.headings.iter().enumerate().filter(is_open)
    }

    /// The open column under the earliest of `names`.
    pub(super) fn plain(&self, names: &[&str]) -> Result<Option<usize>, InputError> {
        let ranked = self
            .open_columns()
            .filter_map(|(place, heading)| Some((heading.rank_in(names)?, place)));
        let mut ranked: Vec<(usize, usize)> = ranked.collect();
        ranked.sort_unstable();
        match ranked[..] {
            [(rank, one), (next, other), ..] if rank == next => {
                let (one, other) = (self.name(one), self.name(other));
                Err(self.header.error(format_args!(
                    "both {one:?} and {other:?} could be the {} column; rename one",
                    names[0]
                )))
            }
            _ => Ok(ranked.first().map(|&(_, place)| place)),
        }
    }

    pub(super) fn name(&self, column: usize) -> &str {
        &self.headings[column].name
    }

    /// One for each row, unchecked.
    pub(super) fn cells(&self, column: usize) -> impl Iterator<Item = &str> {
        self.rows.iter().map(move |row| row.raw(column))
    }

    pub(super) fn filled(&self, column: usize) -> impl Iterator<Item = &str> {
        self.cells(column).filter(|cell| !is_blank(cell))
    }

    /// Whether more than half of the cells that are filled pass the test.
    pub(super) fn is_mostly(&self, column: usize, passes: impl Fn(&str) -> bool) -> bool {
        let lead = self.filled(column).take(1000).map(|cell| if passes(cell) { 1 } else { -1 });
        lead.sum::<i32>() > 0
    }

    /// Notes a guess, as words that follow "it is taken that".
    pub(super) fn guess(&self, what: impl Display) {
        self.guesses.borrow_mut().push(what.to_string());
    }

    /// Runs `attempt`, and returns its guesses in place of noting them.
    pub(super) fn tentatively<T>(&self, attempt: impl FnOnce() -> T) -> (T, Vec<String>) {
        let before = self.guesses.borrow().len();
        (attempt(), self.guesses.borrow_mut().split_off(before))
    }

    /// Notes the guesses of an attempt that is kept.
    pub(super) fn adopt(&self, guesses: Vec<String>) {
        self.guesses.borrow_mut().extend(guesses);
    }

    /// Says all guesses in one line.
    pub(super) fn warn_of_guesses(&self) {
        let guesses = self.guesses.borrow();
        if !guesses.is_empty() {
            self.warn(self.with_hint(format_args!("guessed that {}", guesses.join("; that "))));
        }
    }

    pub(super) fn warn(&self, what: impl Display) {
        warn(self.table.path(), what);
    }

    /// Counts some rows, and says where the first few are.
    pub(super) fn warn_of_rows(&self, rows: &[usize], what: impl Display) {
        let places: Vec<String> =
            rows.iter().take(3).map(|&row| self.table.place(self.rows[row].line)).collect();
        let count = rows.len();
        let all = self.rows.len();
        let more = if rows.len() > 3 { ", ..." } else { "" };
        if count > 0 {
            self.warn(format_args!("{what}: {count} of {all} ({}{more})", places.join(", ")));
        }
    }

    pub(super) fn with_hint(&self, message: impl Display) -> String {
        match &self.options.hint {
            Some(hint) => format!("{message} ({hint})"),
            None => message.to_string(),
        }
    }
}

/// The cell of `row` in `column`, unless it is a formula with no value.
pub(super) fn cell<'r>(row: &'r Row<'_>, column: usize) -> Result<&'r str, InputError> {
    row.cell(Column::new(column, ""))
}
