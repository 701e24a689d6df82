//! The `links` of a NetJSON graph or of meshviewer's map, as a table.

use std::collections::HashMap;
use std::path::Path;

use serde_json::Value;

use crate::InputError;
use crate::error::warn;
use crate::limits::{MOST_ROWS, too_many_rows};
use crate::nodes::json;
use crate::table::{Ids, Table};

const ENDS: [&str; 2] = ["source", "target"];
/// What a graph knows its nodes by. Its links use the first that a node has.
const NAMES: [&str; 5] = ["node_id", "id", "label", "hostname", "name"];

/// The fields in `named` are sure to be columns.
pub(super) fn table<'a>(
    path: &'a Path,
    text: &str,
    ids: &Ids<'_>,
    named: &[&str],
) -> Result<Table<'a>, InputError> {
    let mut root = json::parse(path, text)?;
    if let Some(graphs) = root.get_mut("collection").and_then(Value::as_array_mut) {
        let [graph] = &mut graphs[..] else {
            return Err(InputError::new(path, "is a collection of graphs; give just one of them"));
        };
        root = graph.take();
    }
    let key = ["links", "edges"].into_iter().find(|key| root.get(key).is_some());
    let list =
        key.and_then(|key| root.get_mut(key)).map(Value::take).unwrap_or_else(|| root.take());
    let Value::Array(mut links) = list else {
        return Err(InputError::new(path, "is JSON with no list of links"));
    };
    if links.len() > MOST_ROWS {
        return Err(InputError::new(path, too_many_rows()));
    }
    let aliases = aliases(root["nodes"].as_array().map_or(&[], Vec::as_slice), ids);
    let mut absent = Vec::new();
    let mut is_kept = vec![true; links.len()];
    for (link, is_kept) in links.iter_mut().zip(&mut is_kept) {
        for end in ENDS {
            let Some(end) = link.get_mut(end) else { continue };
            let Some((id, alias)) = text_of(end).and_then(|id| aliases.get_key_value(&id)) else {
                continue;
            };
            match alias {
                Some(alias) => *end = alias.as_str().into(),
                None if std::mem::take(is_kept) => absent.push(id),
                None => {}
            }
        }
    }
    if let Some(id) = absent.first() {
        let count = absent.len();
        warn(
            path,
            format_args!(
                "links to servers and to nodes that are offline or have no position are left out: {count}, such as to {id:?}"
            ),
        );
    }
    if !is_kept.contains(&true) {
        return Err(InputError::new(path, "has no links among the nodes"));
    }
    let kept = links.iter().enumerate().filter(|&(place, _)| is_kept[place]);
    Ok(json::objects(path, "link", kept, named))
}

/// For the graph's ids that are no node's: the name under which the node is known, or none if it
/// cannot have become one.
fn aliases(nodes: &[Value], ids: &Ids<'_>) -> HashMap<String, Option<String>> {
    let has_positions = nodes.iter().any(json::is_placed);
    let uses_ids = nodes.iter().any(|node| names_of(node).next().is_some_and(|id| ids.knows(&id)));
    let alias = |node: &Value| {
        let mut names = names_of(node);
        let id = names.next().filter(|id| !ids.knows(id))?;
        let is_off = node["is_online"] == false || node["is_gateway"] == true;
        // A name may be shared, so it counts only where the ids are not the ones that are used.
        let alias = names.find(|name| ids.knows(name)).filter(|_| !uses_ids);
        let is_absent = is_off || has_positions && !json::is_placed(node);
        (alias.is_some() || is_absent).then_some((id, alias))
    };
    nodes.iter().filter_map(alias).collect()
}

fn names_of(node: &Value) -> impl Iterator<Item = String> {
    NAMES.iter().filter_map(|name| text_of(node.get(name)?))
}

fn text_of(value: &Value) -> Option<String> {
    let number = || value.as_number().map(ToString::to_string);
    value.as_str().filter(|text| text.len() <= 1000).map(str::to_owned).or_else(number)
}
