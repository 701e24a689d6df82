//! Things with named fields, as the rows of a table.

use std::collections::HashMap;
use std::path::Path;

use serde_json::Value;

use crate::heading::Heading;
use crate::table::{Place, Table, is_among, line_of};

/// A file may name a new field in every record, so a table takes only so many of those that may
/// have a role, and so many of the others.
const MOST_COLUMNS: [usize; 2] = [96, 32];

pub(super) struct Record {
    pub(super) place: Place,
    pub(super) fields: Vec<(String, String)>,
}

impl Record {
    pub(super) fn new(place: Place) -> Self {
        Self { place, fields: Vec::new() }
    }

    /// Of two fields with one name, the first that is not empty holds.
    pub(super) fn add(&mut self, name: &str, value: impl ToString) {
        self.fields.push((name.to_owned(), value.to_string()));
    }

    pub(super) fn get(&self, name: &str) -> Option<&str> {
        self.fields.iter().find(|(own, _)| own == name).map(|(_, value)| value.as_str())
    }
}

/// The fields in `named` are sure to be columns.
pub(super) fn table_of<'a>(path: &'a Path, records: &[Record], named: &[&str]) -> Table<'a> {
    let mut header: Vec<&str> = Vec::new();
    let mut columns: HashMap<&str, Option<usize>> = HashMap::new();
    let mut room = MOST_COLUMNS;
    for (name, _) in records.iter().flat_map(|record| &record.fields) {
        columns.entry(name).or_insert_with(|| {
            let heading = Heading::new(name);
            if !(heading.is_reserved() || (header.len() < 1000 && is_among(name, named))) {
                let room = &mut room[usize::from(!heading.may_have_role())];
                *room = room.checked_sub(1)?;
            }
            header.push(name);
            Some(header.len() - 1)
        });
    }
    let mut text = line_of(&header);
    for record in records {
        let mut cells = vec![""; header.len()];
        for (name, value) in record.fields.iter().rev().filter(|(_, value)| !value.is_empty()) {
            if let Some(column) = columns[name.as_str()] {
                cells[column] = value;
            }
        }
        text += &line_of(cells);
    }
    Table::of_records(path, text, records.iter().map(|record| record.place).collect())
}

/// Text as it is, and anything else as JSON.
pub(super) fn cell(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        other => other.to_string(),
    }
}
