//! A matrix of traffic: each row is a source, and each column a destination.

use super::tally::Tally;
use crate::InputError;
use crate::error::warn;
use crate::heading::Heading;
use crate::table::{Column, Faults, Ids, Row, Table, Unit, is_among};
use crate::vocabulary::{FROM_WORDS, TO_WORDS};

const SUMS: &[&str] = &["total", "totals", "sum", "all", "summe", "gesamt", "grand total"];
/// Besides the usual ways to write nothing.
const NO_FLOW: &[&str] = &["", "x"];

/// Returns whether the table is such a matrix.
pub(super) fn read(
    table: &Table<'_>,
    ids: &Ids<'_>,
    flows: &mut Tally<'_>,
) -> Result<bool, InputError> {
    let mut rows = table.rows_below_titles()?.limited();
    let Some(header) = rows.next()?.cloned() else { return Ok(false) };
    let Some(first) = rows.next()?.cloned() else { return Ok(false) };
    // R writes no cell for the corner. A list with no header has as many cells in each row.
    let has_corner = !ids.knows(header.first());
    let top = || header.cells().skip(usize::from(has_corner));
    let known = top().take(1000).filter(|id| ids.knows(id)).count();
    let is_wide = has_corner || first.width() == header.width() + 1 && known == top().count();
    let is_number = |cell: &str| Column::new(0, "").measure(table, cell, Unit::Rate).is_some();
    let has_second_end = ids.knows(first.raw(1)) && !is_number(first.raw(1));
    if !is_wide || known < 2 || has_second_end {
        return Ok(false);
    }
    header.check_columns(top().count())?;

    let corner = Heading::new(if has_corner { header.first() } else { "" });
    let is_turned = corner
        .place_of(TO_WORDS)
        .zip(corner.place_of(FROM_WORDS))
        .is_some_and(|(to, from)| to < from);
    let lines = if is_turned { ["columns", "rows"] } else { ["rows", "columns"] };
    let others: Vec<&str> = top().filter(|id| !ids.knows(id)).collect();
    let unused = if others.is_empty() {
        String::new()
    } else {
        format!("; {others:?} is no node, and is not used")
    };
    warn(
        table.path(),
        format_args!(
            "is taken as a matrix of traffic, from its {} to its {}{unused}",
            lines[0], lines[1]
        ),
    );

    let ends: Vec<_> = top().map(|id| (id, ids.find(id))).collect();
    let mut read_row = |row: &Row<'_>| {
        if is_among(row.first(), SUMS) && !ids.knows(row.first()) {
            return Ok(());
        }
        let own = ids.in_cell(row, Column::new(0, "the source"))?;
        if row.cells().count() > ends.len() + 1 {
            return Err(row.error(format_args!(
                "there are more cells than the {} nodes along the top",
                ends.len()
            )));
        }
        for (&(id, other), place) in ends.iter().zip(1..row.width()) {
            let column = Column::new(place, "a demand").under(&corner, Unit::Rate);
            if row.is_blank(column) || is_among(row.raw(place), NO_FLOW) {
                continue;
            }
            match (own, other) {
                (Some(own), Some(Some(other))) if own != other => {
                    let ends = if is_turned { [other, own] } else { [own, other] };
                    flows.add(row, ends, row.demand(column)?)?;
                }
                (_, None) if is_number(row.raw(place)) && !is_among(id, SUMS) => {
                    return Err(header.error(format_args!("{id:?} is not one of the nodes")));
                }
                _ => {}
            }
        }
        Ok(())
    };
    let mut faults = Faults::default();
    read_row(&first).or_else(|fault| faults.add(fault))?;
    while let Some(row) = rows.next()? {
        read_row(row).or_else(|fault| faults.add(fault))?;
    }
    faults.finish().map(|()| true)
}
