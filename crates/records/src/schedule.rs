//! The result of `airtime schedule`.

use std::collections::{BTreeMap, HashMap};
use std::io::{self, BufWriter, Write};

use airtime_network::{Flow, Nodes, Projection};
use airtime_radio::{Build, Decibels, Equipment, Rates};
use serde::{Deserialize, Serialize};

use crate::built::BuildRecord;
use crate::equipment::{AntennaRecord, PatternRecord, SendRecord, antennas_on};
use crate::error::RecordError;
use crate::graph::GraphRecord;
use crate::parts::{
    FlowRecord, FrameRecord, LinkRecord, NodeRecord, RoutingRecord, Seconds, SlotRecord,
    TerrainRecord, UrbanRecord,
};
use crate::placement::PlacementRecord;
use crate::proof::ProofRecord;
use crate::radio::RadioRecord;
use crate::traffic::TrafficRecord;

/// The version of a [`ScheduleRecord`] whose radios have no choices.
pub const RESULT_FORMAT: u32 = 1;
/// The version of one that says how each link sends.
pub const RADIOS_FORMAT: u32 = 2;
/// The version of one that is held to a [build](BuildRecord), is of a [graph](GraphRecord), or has several
/// kinds of radio or channels that overlap. It [may or may not](ScheduleRecord::has_sends) have what format 2
/// has. It is the newest that this crate reads.
pub const BUILT_FORMAT: u32 = 3;

/// A schedule with its bound, and all that is needed to check them.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ScheduleRecord {
    /// [`RESULT_FORMAT`], [`RADIOS_FORMAT`] or [`BUILT_FORMAT`].
    pub format: u32,
    /// `optimal`, `within-gap`, `time-limit` or `interrupted`.
    pub status: String,
    /// If the gap is wider than was asked for, what ended the search: `time-limit`, `signal`, `stall`
    /// or `settled`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub stopped_by: Option<String>,
    /// The gap that was asked for.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub wanted_gap: Option<f64>,
    /// `max-min`, `proportional` or `sum`.
    pub objective: String,
    /// `summed` or `pairwise`.
    pub interference: String,
    /// Whether acknowledgements interfere.
    pub acks: bool,
    /// The objective's value, in Mbps.
    pub value: f64,
    /// No schedule on these routes, or under `joint` on any, has a greater value. It is for top rates
    /// unless rates are adaptive.
    pub bound: f64,
    /// The scheduling method: `auto` or `paper`.
    #[serde(default)]
    pub method: String,
    /// Where the routes came from.
    pub routing: RoutingRecord,
    /// The radio of every node.
    #[serde(default)]
    pub radio: RadioRecord,
    /// In format 2, `fixed` or `adaptive`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rates: Option<String>,
    /// In format 2, the steps below full power, from 0.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub backoff_db: Vec<f64>,
    /// In format 2, the number of channels.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub channels: Option<u32>,
    /// In format 2, the number of plain radios at a node with no antenna.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub radios: Option<u32>,
    /// In format 2, the radios with antennas of their own.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub antennas: Option<Vec<AntennaRecord>>,
    /// The patterns that those name.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub patterns: BTreeMap<String, PatternRecord>,
    /// In format 3, the radios that those have of their own.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub antenna_radios: Vec<RadioRecord>,
    /// In format 3, what the network was held to.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub build: Option<BuildRecord>,
    /// In format 3, the links and their conflicts, if those were given in place of signals.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub graph: Option<GraphRecord>,
    /// The ids of the nodes that were left out.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub without: Vec<String>,
    /// Under measured signals, the places that those had among all nodes, ascending. A matrix with no ids
    /// has rows for them there.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub without_places: Vec<u32>,
    /// What was routed, unless that is one flow down to each router, or the routes were given.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub traffic: Option<TrafficRecord>,
    /// The propagation model's name, `measured` or `graph`.
    #[serde(default = "two_ray")]
    pub propagation: String,
    /// The seed of the shadowing and of the heuristics.
    #[serde(default)]
    pub seed: u64,
    /// The city, under urban propagation.
    #[serde(default)]
    pub urban: Option<UrbanRecord>,
    /// The ground, under terrain propagation.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub terrain: Option<TerrainRecord>,
    /// How the gateways were found, if for throughput or in addition to marked ones.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub placement: Option<PlacementRecord>,
    /// Where x and y are zero, if the nodes came in degrees.
    #[serde(default)]
    pub origin: Option<Projection>,
    /// Every node.
    pub nodes: Vec<NodeRecord>,
    /// The routers that have a demand and no path: from a gateway, or to one if their traffic needs that.
    pub unreachable: Vec<String>,
    /// The links that the flows use, and under `joint` any others that have a price.
    pub links: Vec<LinkRecord>,
    /// The flows.
    pub flows: Vec<FlowRecord>,
    /// The schedule.
    pub slots: Vec<SlotRecord>,
    /// What shows that the prices prove the bound, where a search could not.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub proof: Option<ProofRecord>,
    /// What rounding to a TDMA frame gives, if that was asked for.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub frame: Option<FrameRecord>,
    /// Wall-clock times.
    pub seconds: Seconds,
}

pub(crate) fn two_ray() -> String {
    airtime_radio::Propagation::TwoRay.name().to_owned()
}

impl ScheduleRecord {
    /// `bound / value - 1`.
    pub fn gap(&self) -> f64 {
        self.bound / self.value - 1.0
    }

    /// The Mbps that the flows put on each link.
    pub fn link_loads(&self) -> Vec<f64> {
        let places: HashMap<[&String; 2], usize> =
            self.links.iter().map(|link| [&link.from, &link.to]).zip(0..).collect();
        let mut loads = vec![0.0; self.links.len()];
        for flow in &self.flows {
            for &link in flow.path.array_windows().filter_map(|hop| places.get(&hop.each_ref())) {
                loads[link] += flow.rate_mbps;
            }
        }
        loads
    }

    /// Each link's load over what it could carry alone. Where a result does not say, that is its top rate.
    pub fn link_utilisations(&self) -> Vec<f64> {
        let loads = self.links.iter().zip(self.link_loads());
        loads.map(|(link, load)| link.utilisation.unwrap_or(load / link.rate_mbps)).collect()
    }

    /// The flows of its traffic, and for each of its paths the place of that path's flow. Under joint routing
    /// a flow may have several. `None` if the paths are not those of the traffic among `nodes`.
    pub fn flows_of_paths(&self, nodes: &Nodes) -> Option<(Vec<Flow>, Vec<usize>)> {
        let traffic = self.traffic.as_ref().map(|traffic| traffic.among(nodes)).transpose().ok()?;
        let gateways =
            self.nodes.iter().filter(|node| node.gateway).map(|node| nodes.find(&node.id));
        let flows =
            traffic.unwrap_or_default().flows(nodes.len(), &gateways.collect::<Option<Vec<_>>>()?);
        let ends = self.flows.iter().map(|flow| {
            [flow.path.first()?, flow.path.last()?].into_iter().map(|id| nodes.find(id)).collect()
        });
        let places = Flow::places_of(&flows, &ends.collect::<Option<Vec<_>>>()?);
        Some((flows, places.into_iter().collect::<Option<_>>()?))
    }

    /// Whether each slot says how its links send.
    pub fn has_sends(&self) -> bool {
        self.format == RADIOS_FORMAT || (self.format == BUILT_FORMAT && self.rates.is_some())
    }

    /// The share of the time for which each link may transmit, summed over its radios.
    pub fn link_airtimes(&self) -> Vec<f64> {
        let mut airtimes = vec![0.0; self.links.len()];
        for slot in &self.slots {
            for &link in slot.links.iter().filter(|&&link| (link as usize) < self.links.len()) {
                airtimes[link as usize] += slot.share;
            }
        }
        airtimes
    }

    /// Writes the record as one line of JSON.
    pub fn write_json(&self, output: impl Write) -> io::Result<()> {
        let mut output = BufWriter::with_capacity(1 << 16, output);
        serde_json::to_writer(&mut output, self)?;
        output.write_all(b"\n")?;
        output.flush()
    }

    /// Records the radios of `nodes`, which makes this a result in format 2, or if they have radios of their own in
    /// format 3.
    pub fn set_equipment(&mut self, equipment: &Equipment, nodes: &Nodes) {
        self.rates = Some(equipment.rates.name().to_owned());
        self.backoff_db = equipment.steps().iter().map(|step| step.0).collect();
        self.channels = Some(equipment.channel_numbers().len() as u32);
        self.radios = Some(equipment.radios);
        self.patterns.clear();
        self.antenna_radios.clear();
        let record = |antenna| {
            AntennaRecord::of(antenna, nodes, &mut self.patterns, &mut self.antenna_radios)
        };
        self.antennas = Some(equipment.antennas.iter().map(record).collect());
        let is_built = self.build.is_some() || !self.antenna_radios.is_empty();
        self.format = if is_built { BUILT_FORMAT } else { RADIOS_FORMAT };
    }

    /// What the network was held to, among `nodes`.
    ///
    /// # Errors
    /// If it names a node that does not exist, or the format has no build.
    pub fn build_among(&self, nodes: &Nodes) -> Result<Build, RecordError> {
        match &self.build {
            Some(_) if self.format != BUILT_FORMAT => Err(RecordError::WrongFormat),
            Some(build) => build.among(nodes),
            None => Ok(Build::default()),
        }
    }

    /// The radios of a result that [has sends](Self::has_sends), on `nodes`, and otherwise `None`.
    ///
    /// # Errors
    /// If a field is missing, out of range, or names what does not exist.
    pub fn equipment(&self, nodes: &Nodes) -> Result<Option<Equipment>, RecordError> {
        let (name, channels, radios) = match (&self.rates, self.channels, self.radios) {
            (Some(name), Some(channels), Some(radios)) if self.has_sends() => {
                (name, channels, radios)
            }
            (None, None, None) if !self.has_sends() => return Ok(None),
            _ => return Err(RecordError::WrongFormat),
        };
        let antennas = self.antennas.iter().flatten();
        let antennas = antennas_on(antennas, nodes, &self.patterns, &self.antenna_radios)?;
        let mut equipment = Equipment::default();
        equipment.rates =
            Rates::from_name(name).ok_or_else(|| RecordError::unknown(name, "choices of rates"))?;
        equipment.backoffs =
            self.backoff_db.iter().filter(|step| **step != 0.0).copied().map(Decibels).collect();
        equipment.channels = channels;
        equipment.radios = radios;
        equipment.antennas = antennas;
        equipment.validate()?;
        Ok(Some(equipment))
    }

    /// For each link, the ways in which it sends, each with its share of the time. They are empty in format 1.
    pub fn link_sends(&self) -> Vec<Vec<(SendRecord, f64)>> {
        let mut all = vec![Vec::<(SendRecord, f64)>::new(); self.links.len()];
        for slot in &self.slots {
            for (&link, send) in slot.links.iter().zip(&slot.sends) {
                let Some(own) = all.get_mut(link as usize) else { continue };
                match own.iter_mut().find(|(known, _)| known == send) {
                    Some((_, share)) => *share += slot.share,
                    None => own.push((*send, slot.share)),
                }
            }
        }
        for own in &mut all {
            own.sort_by(|a, b| b.1.total_cmp(&a.1));
        }
        all
    }
}
