//! A plan, with all that is needed to check it.

use std::collections::BTreeMap;

use airtime_network::{Nodes, Projection};
use airtime_radio::Antenna;
use serde::{Deserialize, Serialize};

use super::parts::{
    ChangeRecord, HardwareRecord, PlanLinkRecord, PlanRadioRecord, RivalRecord, UnservedRecord,
};
use crate::equipment::{AntennaRecord, PatternRecord, antennas_on};
use crate::error::RecordError;
use crate::parts::{FlowRecord, NodeRecord, TerrainRecord, UrbanRecord};
use crate::radio::RadioRecord;
use crate::schedule::two_ray;
use crate::traffic::TrafficRecord;

/// The version of a [`PlanRecord`].
pub const PLAN_FORMAT: u32 = 1;

/// A network that can be built: its radios with their channels and aims, its links, and its routes. Fields that a
/// [`ScheduleRecord`](crate::ScheduleRecord) has too mean the same here.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PlanRecord {
    /// [`PLAN_FORMAT`].
    pub format: u32,
    /// [`PlanRecord::KIND`].
    pub kind: String,
    /// `csma` or `polled`.
    pub mac: String,
    /// Under `polled`, the share of the raw rate that the gear delivers.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub efficiency: Option<f64>,
    /// What each unit of demand gets, in Mbps.
    pub value: f64,
    /// No plan on this hardware that serves these flows has a greater value.
    pub bound: f64,
    /// If the last simulation was cut short, what the value is from: `short-trials`, or `search`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rough: Option<String>,
    /// Under `csma`, what each seed of that simulation found, ascending.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub seeds_mbps: Vec<f64>,
    /// What ended the search: `settled`, `time-limit` or `signal`. With `nothing-open` there was none.
    #[serde(default)]
    pub stopped_by: String,
    /// What the usual rule gives.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub usual: Option<RivalRecord>,
    /// What the plan gives that this was started from.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub start: Option<RivalRecord>,
    /// What differs from that plan, if there was one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub changes: Option<Vec<ChangeRecord>>,
    /// Whether the routes were given.
    #[serde(default)]
    pub routes_given: bool,
    /// The plain radio.
    #[serde(default)]
    pub radio: RadioRecord,
    /// The propagation model's name, or `measured`.
    #[serde(default = "two_ray")]
    pub propagation: String,
    /// The seed of the shadowing, of the search and of the last simulation.
    #[serde(default)]
    pub seed: u64,
    /// The city, under urban propagation.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub urban: Option<UrbanRecord>,
    /// The ground, under terrain propagation.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub terrain: Option<TerrainRecord>,
    /// Where x and y are zero, if the nodes came in degrees.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub origin: Option<Projection>,
    /// The ids of the nodes that were left out.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub without: Vec<String>,
    /// Under measured signals, the places that those had among all nodes.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub without_places: Vec<u32>,
    /// What was asked for, unless that is one flow down to each router.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub traffic: Option<TrafficRecord>,
    /// Every node.
    pub nodes: Vec<NodeRecord>,
    /// The ids of the routers that have a demand and are not served.
    pub unreachable: Vec<String>,
    /// What each of those lacks.
    #[serde(default)]
    pub unserved: Vec<UnservedRecord>,
    /// Those that are needed.
    pub radios: Vec<PlanRadioRecord>,
    /// One for each direction that is in use.
    pub links: Vec<PlanLinkRecord>,
    /// Those that are served.
    pub flows: Vec<FlowRecord>,
    /// What there was to build with.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub hardware: Option<HardwareRecord>,
    /// The patterns that radios name.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub patterns: BTreeMap<String, PatternRecord>,
    /// The radios that they have of their own.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub antenna_radios: Vec<RadioRecord>,
    /// Wall-clock seconds, up to writing it.
    #[serde(default)]
    pub seconds: f64,
}

impl PlanRecord {
    /// What tells it from other results.
    pub const KIND: &str = "plan";

    /// Whether an access radio hands out turns.
    pub fn is_polled(&self) -> bool {
        self.mac == "polled"
    }

    /// The units of demand that it serves.
    pub fn demand(&self) -> f64 {
        self.flows.iter().map(|flow| flow.demand.unwrap_or(1.0)).sum()
    }

    /// The record of an antenna among `nodes`. Its pattern and its radio are filed in the plan.
    pub fn file_antenna(&mut self, antenna: &Antenna, nodes: &Nodes) -> AntennaRecord {
        AntennaRecord::of(antenna, nodes, &mut self.patterns, &mut self.antenna_radios)
    }

    /// Some of its antennas, on `nodes`.
    ///
    /// # Errors
    /// If one names what does not exist, or a pattern or a radio is out of range.
    pub fn antennas_on<'a>(
        &self,
        antennas: impl IntoIterator<Item = &'a AntennaRecord>,
        nodes: &Nodes,
    ) -> Result<Vec<Antenna>, RecordError> {
        antennas_on(antennas, nodes, &self.patterns, &self.antenna_radios)
    }

    /// For each radio, the ids of the nodes that it is linked with, in the order of the links.
    pub fn peers(&self) -> Vec<Vec<&str>> {
        let mut peers = vec![Vec::new(); self.radios.len()];
        for link in &self.links {
            for (radio, peer) in [(link.from_radio, &*link.to), (link.to_radio, &*link.from)] {
                let own = radio.and_then(|radio| peers.get_mut(radio as usize));
                own.filter(|own| !own.contains(&peer)).into_iter().for_each(|own| own.push(peer));
            }
        }
        peers
    }

    /// For each radio, a name that no other at its node has. One that has no label is known by its place.
    pub fn labels(&self) -> Vec<String> {
        let label = |(place, radio): (usize, &PlanRadioRecord)| {
            let kind = radio.antenna.name.as_deref().unwrap_or("radio");
            radio.label.clone().unwrap_or_else(|| format!("{kind} #{place}"))
        };
        self.radios.iter().enumerate().map(label).collect()
    }
}
