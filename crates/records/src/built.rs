//! What format 3 adds to a result: the links that exist, the uplinks and the relays.

use airtime_network::Nodes;
use airtime_radio::{Build, BuiltLink, Dbm, Mbps, Medium, NodeId};
use serde::{Deserialize, Serialize};

use crate::error::RecordError;

/// A [`Build`] as it stands in results.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct BuildRecord {
    /// The only links that may carry traffic, if they were listed. Beside a graph, only its wires.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub links: Option<Vec<BuiltLinkRecord>>,
    /// The uplinks that have a limit. Only those of gateways count.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub uplinks: Vec<UplinkRecord>,
    /// The ids of the only nodes that forward beside the gateways, if not all do.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub relays: Option<Vec<String>>,
    /// Wireless links with a lower top rate were left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min_rate_mbps: Option<f64>,
}

/// One row of the table of links.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct BuiltLinkRecord {
    /// The id of one end.
    pub from: String,
    /// That of the other.
    pub to: String,
    /// Whether it is a wire.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub wired: bool,
    /// Of a wire, each way, if it has a limit.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub capacity_mbps: Option<f64>,
    /// The radio that it names at `from`, as a place in the result's `antennas`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub from_antenna: Option<u32>,
    /// The same at `to`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub to_antenna: Option<u32>,
    /// The signal that was measured on it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rss_dbm: Option<f64>,
}

/// A node's wire to the outside.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct UplinkRecord {
    /// The node's id.
    pub node: String,
    /// Each way.
    pub capacity_mbps: f64,
    /// In the proof of the bound, the price of traffic that starts at the node.
    #[serde(default)]
    pub down_price: f64,
    /// That of traffic that ends there.
    #[serde(default)]
    pub up_price: f64,
}

impl BuildRecord {
    /// The record of a build among `nodes`. Its uplinks have no prices yet.
    pub fn of(build: &Build, nodes: &Nodes) -> Self {
        let id = |node: NodeId| nodes.id(node).to_owned();
        let link = |link: &BuiltLink| {
            let mut record =
                BuiltLinkRecord { from: id(link.from), to: id(link.to), ..Default::default() };
            match link.medium {
                Medium::Wireless { radios, signal } => {
                    [record.from_antenna, record.to_antenna] = radios;
                    record.rss_dbm = signal.map(|signal| signal.0);
                }
                Medium::Wired { capacity } => {
                    record.wired = true;
                    record.capacity_mbps = capacity.map(|capacity| capacity.0);
                }
                _ => {}
            }
            record
        };
        let uplink = |&(node, Mbps(capacity_mbps)): &(NodeId, Mbps)| UplinkRecord {
            node: id(node),
            capacity_mbps,
            ..Default::default()
        };
        Self {
            links: build.links.as_ref().map(|links| links.iter().map(link).collect()),
            uplinks: build.uplinks.iter().map(uplink).collect(),
            relays: build.relays.as_ref().map(|relays| relays.iter().copied().map(id).collect()),
            min_rate_mbps: build.min_rate.map(|least| least.0),
        }
    }

    /// The build among `nodes`.
    ///
    /// # Errors
    /// If it names a node that is not one of them.
    pub fn among(&self, nodes: &Nodes) -> Result<Build, RecordError> {
        let node = |id: &String| nodes.find(id).ok_or_else(|| RecordError::unknown(id, "nodes"));
        let link = |link: &BuiltLinkRecord| {
            let medium = match link.wired {
                true => Medium::Wired { capacity: link.capacity_mbps.map(Mbps) },
                false => Medium::Wireless {
                    radios: [link.from_antenna, link.to_antenna],
                    signal: link.rss_dbm.map(Dbm),
                },
            };
            Ok::<_, RecordError>(BuiltLink::new(node(&link.from)?, node(&link.to)?, medium))
        };
        let uplink = |uplink: &UplinkRecord| Ok((node(&uplink.node)?, Mbps(uplink.capacity_mbps)));
        let mut build = Build::default();
        build.links =
            self.links.as_ref().map(|links| links.iter().map(link).collect()).transpose()?;
        build.uplinks = self.uplinks.iter().map(uplink).collect::<Result<_, RecordError>>()?;
        build.relays =
            self.relays.as_ref().map(|relays| relays.iter().map(node).collect()).transpose()?;
        build.min_rate = self.min_rate_mbps.map(Mbps);
        Ok(build)
    }
}
