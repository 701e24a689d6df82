//! A square of signals: each row is a transmitter, and each column a receiver.

use std::collections::{HashMap, HashSet};

use airtime_radio::NodeId;

use super::SignalOptions;
use super::level::Level;
use super::sample::{Form, Sample};
use super::scale::Scale;
use super::survey::Survey;
use crate::table::{Ids, Row, Table, is_blank, key};
use crate::{InputError, Nodes};

/// A lower number along the top is a signal.
const LEAST_ID: f64 = -9.0;
/// A table that lacks more is not even a damaged matrix.
const MOST_MISSING_CELLS: usize = 1_000_000;
/// So many of its last columns may hold remarks.
const MOST_REMARKS: usize = 8;

/// None if the table is no matrix.
pub(super) fn read(
    table: &Table<'_>,
    nodes: &Nodes,
    options: &SignalOptions,
) -> Result<Option<Survey>, InputError> {
    let mut reader = table.rows()?;
    let mut rows: Vec<Row<'_>> = Vec::new();
    while let Some(row) = reader.next()? {
        let is_title = rows.is_empty() && row.cells().count() == 1;
        if !is_title {
            rows.push(row.clone());
        }
        let width = rows.first().map_or(0, Row::width);
        // Each cell takes a byte at least.
        if rows.len() > 2 * width || rows.len() * width > table.text().len() + MOST_MISSING_CELLS {
            return Ok(None);
        }
    }
    let remarks = cut_off_remarks(table, &mut rows, nodes);
    let survey = read_square(table, &rows, nodes, options)?;
    if survey.is_some() && !remarks.is_empty() {
        let cause =
            format_args!("these columns hold no signals, and are not used: {}", remarks.join(", "));
        tracing::warn!("{}", rows[0].error(cause));
    }
    Ok(survey)
}

/// Drops the last columns that belong to no node and hold words, and returns what to call them.
fn cut_off_remarks(table: &Table<'_>, rows: &mut [Row<'_>], nodes: &Nodes) -> Vec<String> {
    let Some((header, body)) = rows.split_first() else { return Vec::new() };
    let (ids, side) = (Ids::new(nodes), keys(&body.iter().map(Row::first).collect::<Vec<_>>()));
    let holds_remarks = |&place: &usize| {
        let name = header.raw(place);
        let cells = || body.iter().map(|row| row.raw(place)).filter(|cell| !is_blank(cell));
        let is_words =
            |cell: &&str| table.quantity(cell).is_none() && Level::of(table, cell).is_err();
        let words = cells().filter(is_words).count();
        let is_node = ids.knows(name) || side.contains(&key(name)) || table.number(name).is_some();
        !is_node
            && (2 * words > cells().count()
                || cells().count() == 0 && place > body.len() && name.contains(char::is_alphabetic))
    };
    let width = rows.iter().map(|row| row.cells().count()).max().unwrap_or(0);
    let places: Vec<usize> =
        (3..width).rev().take(MOST_REMARKS).take_while(holds_remarks).collect();
    let called = |&place: &usize| match header.raw(place) {
        "" => format!("column {}", place + 1),
        name => format!("{name:?}"),
    };
    let names = places.iter().rev().map(called).collect();
    if let Some(&width) = places.last() {
        rows.iter_mut().for_each(|row| row.truncate(width));
    }
    names
}

fn read_square(
    table: &Table<'_>,
    rows: &[Row<'_>],
    nodes: &Nodes,
    options: &SignalOptions,
) -> Result<Option<Survey>, InputError> {
    let Some((header, body)) = rows.split_first() else { return Ok(None) };
    let side: Vec<&str> = body.iter().map(Row::first).collect();
    if let Some(top) = ids_along_the_top(table, header, body, &side) {
        if nodes.is_empty() {
            check_same_ids(header, &top, &side)?;
        }
        let has_corner = top.len() < header.cells().count();
        let scale = if has_corner { Scale::under(header, 0, options) } else { Scale::Dbm };
        return read_cells(table, body, 1, [&top, &side], scale).map(Some);
    }
    if !is_bare_square(table, rows) {
        return Ok(None);
    }
    let ids: Vec<String> = match (nodes.len(), rows.len()) {
        (0, size) => (1..=size).map(|number| number.to_string()).collect(),
        (count, size) if count == size => {
            (0..count as u32).map(|at| nodes.id(NodeId(at)).to_owned()).collect()
        }
        (count, size) => {
            return Err(header.error(format_args!(
                "this matrix has no ids and {size} rows, but there are {count} nodes"
            )));
        }
    };
    let ids: Vec<&str> = ids.iter().map(String::as_str).collect();
    read_cells(table, rows, 0, [&ids, &ids], Scale::Dbm).map(Some)
}

/// None unless most of them are down the side too. The corner cell may be left out.
fn ids_along_the_top<'a>(
    table: &Table<'_>,
    header: &'a Row<'_>,
    body: &[Row<'_>],
    side: &[&str],
) -> Option<Vec<&'a str>> {
    let cells: Vec<&str> = header.cells().collect();
    // The first row and column of a symmetric matrix with no ids agree too.
    let is_signal = |cell: &&str| match Level::of(table, cell) {
        Ok(Level::Heard(dbm)) => dbm < LEAST_ID,
        level => level == Ok(Level::Silent),
    };
    let ids = &cells[1..];
    if ids.iter().any(is_signal) || ids.iter().collect::<HashSet<_>>().len() < ids.len().min(2) {
        return None;
    }
    let side = keys(side);
    let top = &cells[usize::from(cells.len() > body.len())..];
    if !body.is_empty() && top.len() == body.len() && keys(top) == side {
        return Some(top.to_vec());
    }
    let top = &cells[usize::from(header.width() >= body.first()?.width())..];
    let common = keys(top).intersection(&side).count();
    (common >= 2 && 2 * common > top.len().max(side.len())).then(|| top.to_vec())
}

/// With no nodes to go by, a typo or a row of totals would become a node.
fn check_same_ids(header: &Row<'_>, top: &[&str], side: &[&str]) -> Result<(), InputError> {
    let only_in = |ids: &[&str], others: &[&str]| {
        let others = keys(others);
        ids.iter().find(|id| !others.contains(&key(id))).map(|id| format!("{id:?}"))
    };
    let faults = [(only_in(top, side), "row"), (only_in(side, top), "column")];
    let faults = faults.map(|(id, line)| Some(format!("{} has no {line}", id?)));
    let faults: Vec<String> = faults.into_iter().flatten().collect();
    if faults.is_empty() {
        return Ok(());
    }
    Err(header.error(format_args!(
        "{}; a matrix has the same ids along the top and down the side",
        faults.join(" and ")
    )))
}

/// A list with no header can be square too, but has ids where a matrix has signals.
fn is_bare_square(table: &Table<'_>, rows: &[Row<'_>]) -> bool {
    let is_plain = |cell| table.number(cell).is_some() || Level::of(table, cell).is_ok();
    let is_signal = |cell: &str| table.number(cell).is_none_or(|number| number < 0.0);
    let has_signal = |row: &Row<'_>, count| row.cells().take(count).any(is_signal);
    let is_numbered_pair =
        |row: &Row<'_>| !has_signal(row, 2) && row.cells().nth(1) != Some(row.first());
    let is_list =
        rows.iter().all(is_numbered_pair) && rows.iter().any(|row| has_signal(row, usize::MAX));
    !is_list && rows.iter().all(|row| row.width() == rows.len() && row.cells().all(is_plain))
}

/// Each row starts with so many `labels`.
fn read_cells(
    table: &Table<'_>,
    rows: &[Row<'_>],
    labels: usize,
    [top, side]: [&[&str]; 2],
    scale: Scale,
) -> Result<Survey, InputError> {
    let mut survey = Survey::default();
    survey.form = Form::Matrix;
    survey.scale = scale;
    let columns: Vec<u32> = top.iter().map(|id| survey.place(id)).collect();
    let mut by_key = HashMap::new();
    for (id, &place) in top.iter().zip(&columns) {
        survey.apart.extend(by_key.insert(key(id), place).map(|other| [other, place]));
    }
    // Whether anything is heard above the diagonal, and below it.
    let mut is_used = [false; 2];
    for (row, id) in rows.iter().zip(side) {
        if row.cells().count() > labels + top.len() || row.width() < labels + top.len() {
            let found = row.width() - labels;
            let wanted = top.len();
            return Err(row.error(format_args!("there are {found} signals for {wanted} nodes")));
        }
        let from = survey.place(id);
        let diagonal = if top.contains(id) { from } else { *by_key.get(&key(id)).unwrap_or(&from) };
        for (cell, &to) in row.cells().skip(labels).zip(&columns).filter(|(_, to)| **to != diagonal)
        {
            let level = survey.level(table, row, cell).filter(|&level| level != Level::Unknown);
            let Some(level) = level else { continue };
            is_used[usize::from(to < diagonal)] |= level.dbm().is_some();
            survey.samples.push(Sample { ends: [from, to], level, delivery: None, line: row.line });
        }
    }
    if is_used != [true; 2] {
        // The zeros only pad a triangle, and do not silence the way back.
        let count = survey.samples.len();
        survey.samples.retain(|sample| sample.level != Level::Zero);
        if survey.samples.len() < count {
            let guess = "one triangle is filled in, so it holds both ways, and 0 is no signal";
            tracing::warn!("{}", rows[0].error(guess));
        }
    }
    Ok(survey)
}

fn keys(ids: &[&str]) -> HashSet<String> {
    ids.iter().map(|id| key(id)).collect()
}
