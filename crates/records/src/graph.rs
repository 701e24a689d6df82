//! What format 3 adds to the result of a network that was given as a graph.

use airtime_network::Nodes;
use airtime_radio::{LinkGraph, Mbps, NodeId};
use serde::{Deserialize, Serialize};

use crate::error::RecordError;

/// A [`LinkGraph`] as it stands in results.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct GraphRecord {
    /// Every wireless link, used or not, once for both directions.
    pub links: Vec<GraphLinkRecord>,
    /// Links conflict if fewer than so many others lie between them.
    pub conflict_hops: u32,
    /// The further pairs that conflict, as places in `links`.
    pub conflicts: Vec<[u32; 2]>,
}

/// A link of a graph.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct GraphLinkRecord {
    /// The id of one end.
    pub from: String,
    /// That of the other.
    pub to: String,
    /// The rate from the one to the other.
    pub rate_mbps: f64,
    /// That of the way back, if it differs.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub back_mbps: Option<f64>,
}

impl GraphRecord {
    /// The record of a graph among `nodes`.
    pub fn of(graph: &LinkGraph, nodes: &Nodes) -> Self {
        let ends: Vec<[NodeId; 2]> = graph.links().collect();
        let link = |&[from, to]: &[NodeId; 2]| {
            let [forth, back] = [graph.rate(from, to)?.0, graph.rate(to, from)?.0];
            let [from, to] = [from, to].map(|node| nodes.id(node).to_owned());
            let back_mbps = (back != forth).then_some(back);
            Some(GraphLinkRecord { from, to, rate_mbps: forth, back_mbps })
        };
        let mut conflicts = Vec::new();
        for (&own, place) in ends.iter().zip(0..) {
            let later = graph.listed_against(own).iter().filter(|&&rival| rival > own);
            let places = later.filter_map(|rival| ends.binary_search(rival).ok());
            conflicts.extend(places.map(|rival| [place, rival as u32]));
        }
        let links = ends.iter().filter_map(link).collect();
        Self { links, conflict_hops: graph.hops(), conflicts }
    }

    /// The graph among `nodes`.
    ///
    /// # Errors
    /// If it names a node or a link that does not exist, or a number is out of range.
    pub fn among(&self, nodes: &Nodes) -> Result<LinkGraph, RecordError> {
        let node = |id: &String| nodes.find(id).ok_or_else(|| RecordError::unknown(id, "nodes"));
        let mut ends = Vec::new();
        let mut ways = Vec::new();
        for link in &self.links {
            let [from, to] = [node(&link.from)?, node(&link.to)?];
            ends.push([from, to]);
            ways.push((from, to, Mbps(link.rate_mbps)));
            ways.push((to, from, Mbps(link.back_mbps.unwrap_or(link.rate_mbps))));
        }
        let mut places = self.conflicts.as_flattened().iter();
        if let Some(place) = places.find(|&&place| place as usize >= ends.len()) {
            return Err(RecordError::unknown(&place.to_string(), "places of the graph's links"));
        }
        let pairs = self.conflicts.iter().map(|pair| pair.map(|place| ends[place as usize]));
        Ok(LinkGraph::new(nodes.len(), ways, self.conflict_hops)?.with_conflicts(pairs)?)
    }
}
