//! The traffic that a result's routes were found for.

use std::collections::BTreeMap;

use airtime_network::{Nodes, Traffic};
use airtime_radio::NodeId;
use serde::{Deserialize, Serialize};

use crate::error::RecordError;

/// A [`Traffic`] as it stands in results.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TrafficRecord {
    /// `down`, `up` or `both`.
    pub direction: String,
    /// By node id, the demands that are not 1.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub demands: BTreeMap<String, f64>,
    /// The source, destination and demand of each row of a table of flows.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub pairs: Vec<(String, String, f64)>,
}

impl TrafficRecord {
    /// The record of traffic among `nodes`.
    pub fn of(traffic: &Traffic, nodes: &Nodes) -> Self {
        let id = |node: NodeId| nodes.id(node).to_owned();
        let demands = (0..nodes.len() as u32).map(NodeId).zip(&traffic.demands);
        Self {
            direction: traffic.direction.name().to_owned(),
            demands: demands
                .filter(|(_, demand)| **demand != 1.0)
                .map(|(node, &demand)| (id(node), demand))
                .collect(),
            pairs: traffic
                .pairs
                .iter()
                .map(|&(from, to, demand)| (id(from), id(to), demand))
                .collect(),
        }
    }

    /// The traffic among `nodes`.
    ///
    /// # Errors
    /// If the direction or a node is unknown.
    pub fn among(&self, nodes: &Nodes) -> Result<Traffic, RecordError> {
        let node = |id: &String| nodes.find(id).ok_or_else(|| RecordError::unknown(id, "nodes"));
        let mut traffic = Traffic::default();
        traffic.direction = self
            .direction
            .parse()
            .map_err(|_| RecordError::unknown(&self.direction, "directions"))?;
        for (id, &demand) in &self.demands {
            traffic.demands.resize(nodes.len(), 1.0);
            traffic.demands[node(id)?.index()] = demand;
        }
        for (from, to, demand) in &self.pairs {
            traffic.pairs.push((node(from)?, node(to)?, *demand));
        }
        Ok(traffic)
    }
}
