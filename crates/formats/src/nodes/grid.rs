//! A table of nodes in memory, with what the caller says about it.

use std::ops::Deref;

use super::origin::Container;
use super::{NodeOptions, Role};
use crate::InputError;
use crate::heading::Heading;
use crate::table::{self, Column, Row, Table};
use crate::vocabulary::ID;

pub(super) struct Grid<'a> {
    shared: table::Grid<'a>,
    pub(super) container: Container,
    pub(super) options: &'a NodeOptions,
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
        let mut shared = table::Grid::new(table, header, has_header, options.hint.as_deref())?;
        shared.read_rows(&mut reader, usize::MAX)?;
        shared.close_named(options.columns.iter().filter_map(|choice| choice.column.as_deref()));
        shared.close_if(|_, heading| heading.is_reserved());
        Ok(Self { shared, container, options })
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
}

impl<'a> Deref for Grid<'a> {
    type Target = table::Grid<'a>;

    fn deref(&self) -> &Self::Target {
        &self.shared
    }
}

/// The cell of `row` in `column`, unless it is a formula with no value.
pub(super) fn cell<'r>(row: &'r Row<'_>, column: usize) -> Result<&'r str, InputError> {
    row.cell(Column::new(column, ""))
}
