//! The result of `airtime schedule`. Later versions may add fields, and readers pass over those
//! they do not know.

mod equipment;
mod placement;
mod proof;
mod traffic;

use std::collections::{BTreeMap, HashMap};
use std::io::{self, Write};
use std::path::Path;

use serde::{Deserialize, Serialize};

pub use self::equipment::{AntennaRecord, PatternRecord, RecordError, SendRecord};
pub use self::placement::{AddedGatewayRecord, PlacementRecord, ServiceRecord};
pub use self::proof::ProofRecord;
pub use self::traffic::TrafficRecord;
use crate::{InputError, Projection, RadioRecord, RouteSource, read_text};

/// The version of a [`ScheduleRecord`] whose radios have no choices.
pub const RESULT_FORMAT: u32 = 1;
/// The version of one that says how each link sends, and the newest that this crate reads.
pub const RADIOS_FORMAT: u32 = 2;

/// A schedule with its bound, and all that is needed to check them.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ScheduleRecord {
    /// [`RESULT_FORMAT`] or [`RADIOS_FORMAT`].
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
    /// What was routed, unless that is one flow down to each router, or the routes were given.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub traffic: Option<TrafficRecord>,
    /// The propagation model's name, or `measured`.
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
    /// The routers that lack a path from a gateway, or to one if their traffic needs that.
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

fn two_ray() -> String {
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
            let hops = flow.path.array_windows().filter_map(|hop| places.get(&hop.each_ref()));
            hops.for_each(|&link| loads[link] += flow.rate_mbps);
        }
        loads
    }

    /// The share of the time for which each link may transmit, summed over its radios.
    pub fn link_airtimes(&self) -> Vec<f64> {
        let mut airtimes = vec![0.0; self.links.len()];
        for slot in &self.slots {
            let known = slot.links.iter().filter(|&&link| (link as usize) < self.links.len());
            known.for_each(|&link| airtimes[link as usize] += slot.share);
        }
        airtimes
    }

    /// Writes the record as one line of JSON.
    pub fn write_json(&self, mut output: impl Write) -> io::Result<()> {
        let mut json = serde_json::to_vec(self)?;
        json.push(b'\n');
        output.write_all(&json)
    }
}

/// Defines a part of the result, with a constructor, since other crates cannot name all its fields.
/// The constructor's signature is released, so new fields go under `later`, and start at their defaults.
macro_rules! record {
    (
        $(#[$doc:meta])* $name:ident { $($(#[$field_doc:meta])* $field:ident: $kind:ty,)* }
        $(later { $($(#[$later_doc:meta])* $later:ident: $later_kind:ty,)* })?
    ) => {
        $(#[$doc])*
        #[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
        #[non_exhaustive]
        pub struct $name {
            $($(#[$field_doc])* pub $field: $kind,)*
            $($($(#[$later_doc])* #[serde(default)] pub $later: $later_kind,)*)?
        }

        impl $name {
            /// The record from these fields. Any others have their defaults.
            pub fn new($($field: $kind),*) -> Self {
                Self { $($field,)* $($($later: Default::default(),)*)? }
            }
        }
    };
}

record! {
    /// Where the routes came from.
    RoutingRecord {
        /// `given`, `max-flow`, `shortest`, `balanced` or `joint`.
        method: String,
        /// The F of LP (7) in Mbps, if it was solved.
        value: Option<f64>,
    }
}

impl RoutingRecord {
    /// The method as a type, if this version knows it.
    pub fn source(&self) -> Option<RouteSource> {
        self.method.parse().ok()
    }
}

record! {
    /// The city of urban propagation.
    UrbanRecord {
        /// The area of the generated downtown, or null for real buildings.
        downtown_km2: Option<f64>,
        /// The seed of the generated downtown.
        downtown_seed: u64,
        /// The most wall reflections on a path.
        reflections: usize,
    }
}

record! {
    /// The ground of terrain propagation.
    TerrainRecord {
        /// Whether it was a smooth earth, with no terrain.
        smooth: bool,
        /// The names of the terrain's files, without their folders.
        files: Vec<String>,
    }
}

record! {
    /// A node.
    NodeRecord {
        /// Its name.
        id: String,
        /// Metres east, if known.
        x_m: Option<f64>,
        /// Metres north, if known.
        y_m: Option<f64>,
        /// Metres above the ground, if known.
        z_m: Option<f64>,
        /// Whether it is a gateway.
        gateway: bool,
    } later {
        /// Metres from sea level up to the ground, if there was terrain.
        #[serde(skip_serializing_if = "Option::is_none")]
        ground_m: Option<f64>,
    }
}

record! {
    /// A link.
    LinkRecord {
        /// The transmitter's id.
        from: String,
        /// The receiver's id.
        to: String,
        /// Its top rate.
        rate_mbps: f64,
        /// Its price in the proof of the bound.
        price: f64,
    }
}

record! {
    /// A flow.
    FlowRecord {
        /// The ids of the nodes along it.
        path: Vec<String>,
        /// Its throughput.
        rate_mbps: f64,
    } later {
        /// Its demand, if that is not 1 and the objective divides this flow's rate by it.
        #[serde(skip_serializing_if = "Option::is_none")]
        demand: Option<f64>,
    }
}

record! {
    /// Links that transmit together.
    SlotRecord {
        /// Their share of the time.
        share: f64,
        /// Places in the result's `links`, from 0.
        links: Vec<u32>,
    } later {
        /// In format 2, how each of `links` sends. A link may then repeat.
        #[serde(skip_serializing_if = "Vec::is_empty")]
        sends: Vec<SendRecord>,
    }
}

record! {
    /// The schedule rounded to equal slots.
    FrameRecord {
        /// The number of slots.
        slots: usize,
        /// The objective's value under that frame, in Mbps.
        value: f64,
    } later {
        /// The frame's distinct slots, each with a share of so many whole slots.
        #[serde(skip_serializing_if = "Vec::is_empty")]
        sets: Vec<SlotRecord>,
        /// For each slot in turn, its place in `sets`.
        #[serde(skip_serializing_if = "Vec::is_empty")]
        order: Vec<u32>,
        /// No frame of so many slots has a greater value.
        #[serde(skip_serializing_if = "Option::is_none")]
        bound: Option<f64>,
        /// `optimal`, `within-gap`, `time-limit` or `interrupted`.
        #[serde(skip_serializing_if = "Option::is_none")]
        status: Option<String>,
        /// If the result's own prices do not prove that bound, a price for each link that does. No
        /// slot's sum of rate times price is above 1.
        #[serde(skip_serializing_if = "Vec::is_empty")]
        prices: Vec<f64>,
        /// How many slots a packet takes to cross its path, over all flows and moments.
        #[serde(skip_serializing_if = "Option::is_none")]
        mean_delay_slots: Option<f64>,
        /// The most that it takes.
        #[serde(skip_serializing_if = "Option::is_none")]
        worst_delay_slots: Option<u64>,
        /// If some link has no slot, a number of slots that is enough for each to have one.
        #[serde(skip_serializing_if = "Option::is_none")]
        enough_slots: Option<usize>,
    }
}

record! {
    /// Wall-clock seconds.
    Seconds {
        /// Choosing gateways and routes.
        routing: f64,
        /// Scheduling and verifying.
        scheduling: f64,
        /// Everything up to writing the result.
        total: f64,
    }
}

/// Reads a result.
///
/// # Errors
/// If it is not JSON, lacks a field, or has a format that this version does not know.
pub fn read_result(path: &Path) -> Result<ScheduleRecord, InputError> {
    #[derive(Deserialize)]
    struct Versioned {
        format: u32,
    }
    let text = read_text(path)?;
    let malformed = |error: serde_json::Error| {
        InputError::at(
            path,
            error.line() as u64,
            format_args!("this is not a result of `airtime schedule`: {error}"),
        )
    };
    match serde_json::from_str::<Versioned>(&text).map_err(malformed)?.format {
        1..=RADIOS_FORMAT => serde_json::from_str(&text).map_err(malformed),
        other => Err(InputError::new(
            path,
            format_args!(
                "has format {other}, and this version reads up to {RADIOS_FORMAT}; upgrade Airtime"
            ),
        )),
    }
}
