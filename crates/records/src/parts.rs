//! The plain parts of a result.

use airtime_network::RouteSource;
use serde::{Deserialize, Serialize};

use crate::equipment::SendRecord;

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
    } later {
        /// Whether it is a wire, which is in no slot. Its rate is then its capacity, or 1e6 if it has no limit.
        #[serde(skip_serializing_if = "std::ops::Not::not")]
        wired: bool,
        /// Its load over what it could carry alone. Older results lack it.
        #[serde(skip_serializing_if = "Option::is_none")]
        utilisation: Option<f64>,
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
