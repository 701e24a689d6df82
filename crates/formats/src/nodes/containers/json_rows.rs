//! JSON that is a table: a list of rows, as in `[["Silo", 44.5, -101.25], ...]`.

use std::path::Path;

use serde_json::Value;

use super::json::{LIST_NAMES, is_position};
use super::records::cell;
use crate::table::{Place, Table, line_of};

/// The header is the first row, or the `columns` beside the list, or there is none.
pub(super) fn table<'a>(path: &'a Path, root: &Value) -> Option<Table<'a>> {
    let mut names = LIST_NAMES.iter().chain(&["data", "rows", "values"]);
    let list = names.find_map(|name| root.get(name)).unwrap_or(root).as_array()?;
    let rows: Vec<&Vec<Value>> = list.iter().map(Value::as_array).collect::<Option<_>>()?;
    let is_name = |value: &Value| value.as_str().is_some_and(|it| !it.contains(char::is_numeric));
    let (header, rows) = match (root["columns"].as_array(), &rows[..]) {
        (_, []) => return None,
        (None, [first, rest @ ..]) if first.iter().all(is_name) => (Some(*first), rest),
        (columns, all) => (columns, all),
    };
    let is_nested = rows.iter().copied().flatten().any(Value::is_object);
    if is_nested || (header.is_none() && list.iter().all(is_position) && !are_numbered(rows)) {
        return None;
    }
    // With no header, an empty line keeps each row at its place.
    let lines = [header].into_iter().chain(rows.iter().copied().map(Some));
    let text = lines.map(|row| line_of(row.into_iter().flatten().map(cell))).collect();
    let places = (0..rows.len()).map(|place| Place::Item("node", place)).collect();
    Some(Table::of_records(path, text, places))
}

/// Whether the first of three numbers counts the rows, and so is no coordinate.
fn are_numbered(rows: &[&Vec<Value>]) -> bool {
    let counts_from = |start: u64| {
        let is_at = |(row, at): (&&Vec<Value>, u64)| row.len() == 3 && row[0] == at;
        rows.iter().zip(start..).all(is_at)
    };
    rows.len() > 1 && (counts_from(0) || counts_from(1))
}
