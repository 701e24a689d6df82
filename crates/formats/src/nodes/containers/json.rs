//! Lists of nodes in JSON: plain ones, meshviewer's, and whatever else keeps one object for each.

use std::path::Path;

use serde_json::Value;

use super::geojson;
use super::records::{Record, cell, table_of};
use crate::InputError;
use crate::geojson::Crs;
use crate::heading::Heading;
use crate::limits::{MOST_ROWS, refuse_dense_json, too_many_rows};
use crate::nodes::origin::Container;
use crate::table::{Place, Table, is_among};

/// How far down the list may be, and the fields of a node within it.
const DEPTH: usize = 4;
/// No name this long has a role, and a field's name repeats those of the objects around it.
const LONGEST_NAME: usize = 100;
pub(super) const LIST_NAMES: &[&str] = &["nodes", "sites", "routers", "devices", "stations"];

/// A node's key, if the list is an object, and the node.
type Items<'a> = Vec<(Option<&'a str>, &'a Value)>;

/// A table may start with a bracket too, as in `[id],[x],[y]`.
pub(crate) fn is_json(text: &str) -> bool {
    let text = text.trim_start();
    let in_list = text.strip_prefix('[').map(str::trim_start);
    text.starts_with('{') || in_list.is_some_and(|rest| rest.starts_with(['{', '[', ']', '"']))
}

pub(crate) fn parse(path: &Path, text: &str) -> Result<Value, InputError> {
    let malformed = |error: serde_json::Error| {
        InputError::at(path, error.line() as u64, format_args!("this is not valid JSON: {error}"))
    };
    refuse_dense_json(path, text)?;
    // Several values are JSON Lines.
    let values = serde_json::Deserializer::from_str(text).into_iter();
    let values: Vec<Value> = values.collect::<Result<_, _>>().map_err(malformed)?;
    Ok(<[Value; 1]>::try_from(values).map_or_else(Value::Array, |[only]| only))
}

pub(super) fn nodes(path: &Path, root: &Value) -> Result<(Vec<Record>, Container), InputError> {
    if root["type"] == "Topology" {
        return Err(InputError::new(path, "is TopoJSON; export the layer as GeoJSON"));
    }
    let features = root["features"].as_array().or(root.as_array());
    let features = features.map_or(std::slice::from_ref(root), Vec::as_slice);
    let is_feature = |item: &Value| {
        item["geometry"]["type"].is_string()
            && (item.get("properties").is_some() || !root.is_array())
            || matches!(item["type"].as_str(), Some("Point" | "MultiPoint" | "GeometryCollection"))
    };
    if features.iter().any(is_feature) {
        return Ok((geojson::points(path, features, &Crs::of(path, root))?, Container::GeoJson));
    }

    let mut lists = Vec::new();
    find_lists(root, "", DEPTH, &mut lists);
    let best = lists.into_iter().rev().max_by_key(|(name, items)| {
        let has_positions = records(items).take(1000).any(|record| has_position(&record));
        (has_positions, is_among(name, LIST_NAMES), items.len())
    });
    let (_, items) = best.ok_or_else(|| InputError::new(path, "is JSON with no list of nodes"))?;
    if items.len() > MOST_ROWS {
        return Err(InputError::new(path, too_many_rows()));
    }
    Ok((records(&items).collect(), Container::Json))
}

/// A row for each of some objects, which messages call by `noun` and their place in their list.
pub(crate) fn objects<'a, 'v>(
    path: &'a Path,
    noun: &'static str,
    items: impl Iterator<Item = (usize, &'v Value)>,
    named: &[&str],
) -> Table<'a> {
    let record = |(place, item)| {
        let mut record = Record::new(Place::Item(noun, place));
        flatten(item, "", DEPTH, &mut record);
        // GeoJSON and NetJSON keep what is not their own in there.
        for (name, _) in &mut record.fields {
            *name = name.trim_start_matches("properties.").to_owned();
        }
        record
    };
    table_of(path, &items.map(record).collect::<Vec<_>>(), named)
}

/// Whether the object of a node gives its position.
pub(crate) fn is_placed(node: &Value) -> bool {
    let mut record = Record::new(Place::Line(0));
    flatten(node, "", DEPTH, &mut record);
    record.fields.retain(|(_, value)| !value.is_empty());
    has_position(&record)
}

/// Arrays of objects or of positions, and objects that hold only those, with the key of each.
fn find_lists<'a>(
    value: &'a Value,
    name: &'a str,
    depth: usize,
    lists: &mut Vec<(&'a str, Items<'a>)>,
) {
    let items: Items<'a> = match value {
        Value::Array(items) => items.iter().map(|item| (None, item)).collect(),
        Value::Object(items) => items.iter().map(|(key, item)| (Some(&**key), item)).collect(),
        _ => return,
    };
    if depth > 0 {
        for (key, item) in items.iter().filter(|(key, _)| key.is_some() || items.len() == 1) {
            find_lists(item, key.unwrap_or(name), depth - 1, lists);
        }
    }
    let is_node = |item: &Value| item.is_object() || is_position(item);
    let mut filled = items.iter().filter(|(_, item)| !item.is_null()).peekable();
    if filled.peek().is_some() && filled.all(|(_, item)| is_node(item)) {
        lists.push((name, items));
    }
}

fn records<'a>(items: &'a Items<'_>) -> impl Iterator<Item = Record> + 'a {
    items.iter().enumerate().map(|(place, &(key, item))| {
        let mut record = Record::new(Place::Item("node", place));
        flatten(item, if item.is_object() { "" } else { "position" }, DEPTH, &mut record);
        if let Some(key) = key {
            record.add("node key", key);
        }
        record
    })
}

/// A field within another is named as in `location.latitude`.
fn flatten(value: &Value, name: &str, depth: usize, record: &mut Record) {
    match value {
        Value::Object(fields) if depth > 0 => {
            for (key, value) in
                fields.iter().filter(|(key, _)| name.len() + key.len() < LONGEST_NAME)
            {
                let dot = if name.is_empty() { "" } else { "." };
                flatten(value, &format!("{name}{dot}{key}"), depth - 1, record);
            }
        }
        Value::Array(axes) if is_position(value) => {
            record.add(
                name,
                format_args!("[{}]", axes.iter().map(cell).collect::<Vec<_>>().join(", ")),
            );
        }
        Value::Object(_) | Value::Array(_) => {}
        _ => record.add(name, cell(value)),
    }
}

pub(super) fn is_position(value: &Value) -> bool {
    let is_number = |axis: &Value| {
        axis.is_number() || axis.as_str().is_some_and(|text| text.parse::<f64>().is_ok())
    };
    value
        .as_array()
        .is_some_and(|axes| matches!(axes.len(), 2 | 3) && axes[..2].iter().all(is_number))
}

fn has_position(record: &Record) -> bool {
    record.fields.iter().any(|(name, _)| Heading::new(name).may_be_coordinate())
}
