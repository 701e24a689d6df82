//! The column that names the nodes.

use std::collections::HashSet;

use super::points::Positions;
use crate::InputError;
use crate::nodes::Role;
use crate::nodes::grid::{Choice, Grid};
use crate::nodes::heading::Heading;
use crate::nodes::origin::{Container, OWN_ID};
use crate::nodes::vocabulary::*;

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
    // Rows with no id, and ids at a second place. A row that merely repeats is no flaw.
    let flaws = |column: usize| {
        let id = |row: usize| grid.rows[row].raw(column);
        let point = |row: usize| {
            positions
                .and_then(|positions| positions.points[row])
                .map(|point| point.map(f64::to_bits))
        };
        let named = || rows.iter().copied().filter(|&row| !id(row).is_empty());
        let ids: HashSet<&str> = named().map(id).collect();
        let sites: HashSet<_> = named().map(|row| (id(row), point(row))).collect();
        let is_named = grid.headings[column].is(ID);
        let repeats =
            if positions.is_some() || is_named { sites.len() } else { named().count() } - ids.len();
        rows.len() - named().count() + repeats
    };
    let is_free =
        |column: &usize| positions.is_none_or(|positions| !positions.columns.contains(column));
    let mut named: Vec<usize> = grid
        .open_columns()
        .filter(|(_, heading)| heading.may_be_id())
        .map(|(column, _)| column)
        .filter(is_free)
        .collect();
    named.sort_by_key(|&column| rank(&grid.headings[column]));
    let own = grid.exactly(OWN_ID);
    if let Some(own) = own {
        // Other files may know a feature by its own id or its number, so only a plain name beats those.
        let is_numbered = grid.cells(own).zip(&grid.rows).all(|(id, row)| {
            grid.table.place(row.line).strip_prefix("feature ") == id.split('-').next()
        });
        let is_complete = |column: usize| grid.cells(column).all(|cell| !cell.is_empty());
        named
            .retain(|&column| grid.headings[column].is(ID) && (is_numbered || is_complete(column)));
    }
    let with_few = |most: usize| {
        named
            .iter()
            .copied()
            .find(|&column| flaws(column) <= most.min(rows.len().saturating_sub(1)))
    };
    let is_words = |&column: &usize| {
        let heading = &grid.headings[column];
        let is_flags =
            heading.is_about_gateways() || heading.is_about_height() || heading.is_type();
        let is_numbers = grid.is_mostly(column, |cell| grid.table.quantity(cell).is_some());
        let is_short = grid.cells(column).all(|cell| cell.len() <= 60);
        !is_flags && is_short && (column == 0 || !is_numbers) && flaws(column) == 0
    };
    let any_words = || {
        let is_table = matches!(grid.container, Container::Table | Container::Json);
        grid.open_columns()
            .map(|(column, _)| column)
            .filter(|column| is_table && is_free(column))
            .find(is_words)
    };
    let plain = with_few((rows.len() / 10).max(1)).filter(|&column| grid.headings[column].is(ID));
    let column = plain
        .or_else(|| with_few(0))
        .or_else(|| with_few(rows.len() / 2))
        .or(own)
        .or_else(any_words);

    let plain_ones = || named.iter().filter(|&&other| grid.headings[other].is(ID)).count();
    match column {
        Some(column)
            if named.first() == Some(&column)
                && (grid.headings[column].is(&["id"])
                    || grid.headings[column].is(ID) && plain_ones() == 1) => {}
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
