//! The column that names the nodes.

use std::collections::{HashMap, HashSet};

use super::points::Positions;
use super::sectors;
use crate::InputError;
use crate::heading::Heading;
use crate::nodes::Role;
use crate::nodes::grid::{Choice, Grid};
use crate::nodes::origin::{Container, OWN_ID};
use crate::vocabulary::*;

/// The column that tells `rows` apart, or none if they are to be numbered.
pub(in crate::nodes) fn find(
    grid: &Grid<'_>,
    rows: &[usize],
    positions: Option<&Positions>,
) -> Result<Option<usize>, InputError> {
    match grid.choice(Role::Id)? {
        Choice::Column(column) => return Ok(Some(column)),
        Choice::NoColumn => return Ok(None),
        Choice::Guess => {}
    }
    let judge = Judge { grid, rows, positions };
    let own = grid.exactly(OWN_ID);
    let named = judge.named_as_ids(own);
    let column = judge
        .of_sites(&named)
        .or_else(|| judge.soundest(&named))
        .or(own)
        .or_else(|| judge.any_words());
    match column {
        Some(column) if goes_without_saying(grid, column, &named) => {}
        Some(column) if Some(column) == own && named.is_empty() => {}
        Some(column) if grid.has_header => {
            grid.guess(format_args!("{:?} is the id", grid.name(column)))
        }
        Some(column) => grid.guess(format_args!("column {} is the id", column + 1)),
        None if positions.is_none() => {
            return Err(grid.header.error(grid.with_hint(grid.header.missing("id").cause)));
        }
        None => grid.guess("no column is the id, so the nodes are numbered from 1"),
    }
    Ok(column)
}

struct Judge<'a> {
    grid: &'a Grid<'a>,
    rows: &'a [usize],
    positions: Option<&'a Positions>,
}

impl Judge<'_> {
    /// The columns whose names suggest ids, likeliest first. `own` holds the ids of features.
    fn named_as_ids(&self, own: Option<usize>) -> Vec<usize> {
        let grid = self.grid;
        let mut named: Vec<usize> =
            self.free_columns().filter(|&column| grid.headings[column].may_be_id()).collect();
        named.sort_by_key(|&column| rank(&grid.headings[column]));
        if let Some(own) = own {
            // Other files may know a feature by its own id or its number, so only a plain name beats those.
            let is_numbered = grid.cells(own).zip(&grid.rows).all(|(id, row)| {
                grid.table.place(row.line).strip_prefix("feature ") == id.split('-').next()
            });
            let is_complete = |column: usize| grid.cells(column).all(|cell| !cell.is_empty());
            named.retain(|&column| {
                grid.headings[column].is(ID) && (is_numbered || is_complete(column))
            });
        }
        named
    }

    /// Where each row is an antenna, the ids of sites repeat, and those that do not are the antennas'.
    fn of_sites(&self, named: &[usize]) -> Option<usize> {
        let grid = self.grid;
        let groups_rows = |&column: &usize| {
            let mut firsts = HashMap::new();
            let is_by_first = |&row: &usize| {
                let id = grid.rows[row].raw(column);
                let first = *firsts.entry(id).or_insert(row);
                !id.is_empty() && sectors::are_close(self.positions, first, row)
            };
            self.rows.iter().all(is_by_first) && firsts.len() < self.rows.len()
        };
        let of_sites = self
            .free_columns()
            .filter(|&column| grid.headings[column].is_just(NODE_WORDS, &[ID_WORDS, NAME_WORDS]));
        let is_wanted = grid.options.lists_antennas && self.positions.is_some();
        let likeliest = named.first().copied().filter(|_| sectors::are_listed(grid));
        likeliest.into_iter().chain(of_sites.filter(|_| is_wanted)).find(groups_rows)
    }

    /// A plain name with a few flaws comes before any name with none, and that before one with many.
    fn soundest(&self, named: &[usize]) -> Option<usize> {
        let count = self.rows.len();
        let with_flaws_up_to = |most: usize| {
            named
                .iter()
                .copied()
                .find(|&column| self.flaws(column) <= most.min(count.saturating_sub(1)))
        };
        with_flaws_up_to((count / 10).max(1))
            .filter(|&column| self.grid.headings[column].is(ID))
            .or_else(|| with_flaws_up_to(0))
            .or_else(|| with_flaws_up_to(count / 2))
    }

    /// The first column of short words that all differ, under any name.
    fn any_words(&self) -> Option<usize> {
        let grid = self.grid;
        let is_words = |&column: &usize| {
            let heading = &grid.headings[column];
            let is_flags =
                heading.is_about_gateways() || heading.is_about_height() || heading.is_type();
            let is_numbers = grid.is_mostly(column, |cell| grid.table.quantity(cell).is_some());
            let is_short = grid.cells(column).all(|cell| cell.len() <= 60);
            !is_flags && is_short && (column == 0 || !is_numbers) && self.flaws(column) == 0
        };
        let is_table = !matches!(grid.container, Container::GeoJson | Container::Xml);
        self.free_columns().filter(|_| is_table).find(is_words)
    }

    /// The open columns that give no position.
    fn free_columns(&self) -> impl Iterator<Item = usize> {
        let taken = self.positions.map_or(&[][..], |positions| &positions.columns);
        self.grid.open_columns().map(|(column, _)| column).filter(|column| !taken.contains(column))
    }

    /// Rows with no id, and ids at a second place. A row that merely repeats is no flaw.
    fn flaws(&self, column: usize) -> usize {
        let id = |row: usize| self.grid.rows[row].raw(column);
        let point = |row: usize| Some(self.positions?.points[row]?.map(f64::to_bits));
        let named = || self.rows.iter().copied().filter(|&row| !id(row).is_empty());
        let ids: HashSet<&str> = named().map(id).collect();
        let sites = match self.positions.is_some() || self.grid.headings[column].is(ID) {
            true => named().map(|row| (id(row), point(row))).collect::<HashSet<_>>().len(),
            false => named().count(),
        };
        self.rows.len() - named().count() + sites - ids.len()
    }
}

/// Whether `column` is the likeliest of `named`, under a plain name that has no rival.
fn goes_without_saying(grid: &Grid<'_>, column: usize, named: &[usize]) -> bool {
    let is_plain = |column: usize| grid.headings[column].is(ID);
    let has_no_rival = named.iter().filter(|&&other| is_plain(other)).count() == 1;
    named.first() == Some(&column)
        && (grid.headings[column].is(&["id"]) || is_plain(column) && has_no_rival)
}

/// The lowest is the likeliest.
fn rank(heading: &Heading) -> (usize, bool, bool, bool, usize) {
    let is_of_node = heading.has(NODE_WORDS) || heading.word_count() == 1;
    (
        heading.rank_in(ID).unwrap_or(ID.len()),
        heading.is(ROW_NUMBERS),
        !is_of_node,
        !heading.has(&["id"]),
        heading.word_count(),
    )
}
