//! The maps of Freifunk's meshviewer. What they call a gateway is a server at the far end of tunnels,
//! and the mesh leaves the air at the routers that dial it.

use std::collections::HashSet;
use std::path::Path;

use serde_json::Value;

use super::records::Record;
use crate::InputError;
use crate::error::warn;
use crate::nodes::{NodeOptions, Role};

const ID: &str = "node_id";
const IS_GATEWAY: &str = "is_gateway";
/// A node's id, and whether it is online: as meshviewer has them, and as the older `nodes.json` does.
const ONLINE: [[&str; 2]; 2] = [[ID, "is_online"], ["nodeinfo.node_id", "flags.online"]];

/// Leaves out the nodes that are offline and the servers, and marks the routers that have a tunnel.
/// Any other list of nodes stays as it is.
pub(super) fn keep_the_mesh(
    path: &Path,
    root: &Value,
    records: &mut Vec<Record>,
    options: &NodeOptions,
) -> Result<(), InputError> {
    let tunnelled = ends_of(root, "vpn");
    let radios = ends_of(root, "wifi");
    let is_among =
        |node: &Record, ids: &HashSet<&str>| node.get(ID).is_some_and(|id| ids.contains(id));
    let is_flagged = |node: &Record| node.get(IS_GATEWAY) == Some("true");
    let has_tunnels = records.iter().any(|node| is_among(node, &tunnelled));

    let mut news = Vec::new();
    let mut leave_out = |kind: &str, is_of_kind: &dyn Fn(&Record) -> bool| {
        let count = records.extract_if(.., |node| is_of_kind(node)).count();
        news.extend((count > 0).then(|| format!("{kind} are left out: {count}")));
    };
    leave_out("nodes that are offline", &is_offline);
    leave_out("the VPN's servers, marked is_gateway,", &|node| {
        has_tunnels && is_flagged(node) && !is_among(node, &radios)
    });
    if records.is_empty() && !news.is_empty() {
        return Err(InputError::new(path, format_args!("no node is left; {}", news.join("; "))));
    }
    let is_chosen = options.columns.iter().any(|choice| choice.role == Role::Gateway);
    if has_tunnels && options.guesses_gateways && !is_chosen {
        for node in records {
            let is_gateway = is_flagged(node) || is_among(node, &tunnelled);
            // Each node's `gateway` is the id of its server.
            node.fields.retain(|(name, _)| name != IS_GATEWAY && name != "gateway");
            node.add(IS_GATEWAY, is_gateway);
        }
        news.insert(0, "the gateways are the nodes with a link of type vpn".to_owned());
    }
    if !news.is_empty() {
        warn(path, news.join("; "));
    }
    Ok(())
}

fn is_offline(node: &Record) -> bool {
    ONLINE.iter().any(|[id, online]| node.get(id).is_some() && node.get(online) == Some("false"))
}

/// The ids at either end of the links of one type.
fn ends_of<'a>(root: &'a Value, kind: &str) -> HashSet<&'a str> {
    let is_of_kind =
        |link: &&Value| link["type"].as_str().is_some_and(|own| own.eq_ignore_ascii_case(kind));
    let links = root["links"].as_array().into_iter().flatten().filter(is_of_kind);
    links.flat_map(|link| [&link["source"], &link["target"]]).filter_map(Value::as_str).collect()
}
