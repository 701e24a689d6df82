//! Schedules, plans and simulations as they are stored: plain data with ids and units, apart from the working types.
//! Later versions may add fields, and readers pass over those that they do not know.
//!
//! ```
//! use airtime_records::{FlowRecord, LinkRecord, ScheduleRecord};
//!
//! let mut result = ScheduleRecord::default();
//! result.links.push(LinkRecord::new("hall".into(), "farm".into(), 54.0, 1.0));
//! result.flows.push(FlowRecord::new(vec!["hall".into(), "farm".into()], 27.0));
//! assert_eq!(result.link_loads(), [27.0]);
//! ```

mod built;
mod equipment;
mod error;
mod graph;
mod parts;
mod placement;
mod plan;
mod proof;
mod radio;
mod schedule;
mod shown;
mod simulation;
mod traffic;

pub use built::{BuildRecord, BuiltLinkRecord, UplinkRecord};
pub use equipment::{AntennaRecord, PatternRecord, SendRecord};
pub use error::RecordError;
pub use graph::{GraphLinkRecord, GraphRecord};
pub use parts::{
    FlowRecord, FrameRecord, LinkRecord, NodeRecord, RoutingRecord, Seconds, SlotRecord,
    TerrainRecord, UrbanRecord,
};
pub use placement::{AddedGatewayRecord, PlacementRecord, ServiceRecord};
pub use plan::{
    ChangeRecord, HardwareRecord, PLAN_FORMAT, PlanLinkRecord, PlanRadioRecord, PlanRecord,
    RivalRecord, StockRecord, Stored, TuningRecord, UnservedRecord,
};
pub use proof::ProofRecord;
pub use radio::{RadioRecord, RateRecord};
pub use schedule::{BUILT_FORMAT, RADIOS_FORMAT, RESULT_FORMAT, ScheduleRecord};
pub use shown::{CHANNEL_COLORS, UplinkUse};
pub use simulation::{
    FlowCountRecord, LinkCountRecord, SIMULATION_FORMAT, SimulationRecord, SpoilerRecord,
    StarvingRecord,
};
pub use traffic::TrafficRecord;
