//! Airtime's files: nodes, signals, routes, flows, links, conflicts, buildings, radios, antennas, graphs and results.
//!
//! Each reader takes a [`Source`], which is a file or bytes with a name, and has a `read_` form that
//! takes a path. Every error names the file, the line where there is one, and the cause. Every file is written
//! whole or not at all.
//!
//! ```
//! use airtime_radio::Meters;
//!
//! let folder = tempfile::tempdir()?;
//! let path = folder.path().join("nodes.csv");
//! std::fs::write(&path, "id,x,y,gateway\nroof,0,0,1\nmast,120,oops,0\n")?;
//! let error = airtime_formats::read_nodes(&path, Meters(1.5)).unwrap_err();
//! assert_eq!(error.line, Some(3));
//! assert!(error.to_string().ends_with("y is \"oops\", which is not a number"));
//! # Ok::<(), std::io::Error>(())
//! ```

mod antennas;
mod atomic;
mod buildings;
mod conflicts;
mod destination;
mod error;
mod export;
mod flows;
mod geojson;
mod graph;
mod guard;
mod heading;
mod kind;
mod kml_export;
mod kml_sectors;
mod label;
mod land_use;
mod limits;
mod links;
mod median;
mod nodes;
mod pattern;
mod plan_tables;
mod radio_file;
mod result;
mod roofs;
mod routers_export;
mod routes;
mod side_files;
mod signals;
mod source;
mod table;
mod text;
mod vocabulary;
mod xml;

pub use airtime_network::{
    Direction, Flow, Nodes, NodesError, Projection, Route, RouteSource, Traffic,
};
pub use airtime_records::{
    AddedGatewayRecord, AntennaRecord, BUILT_FORMAT, BuildRecord, BuiltLinkRecord, FlowCountRecord,
    FlowRecord, FrameRecord, GraphLinkRecord, GraphRecord, LinkCountRecord, LinkRecord, NodeRecord,
    PatternRecord, PlacementRecord, ProofRecord, RADIOS_FORMAT, RESULT_FORMAT, RadioRecord,
    RateRecord, RecordError, RoutingRecord, SIMULATION_FORMAT, ScheduleRecord, Seconds, SendRecord,
    ServiceRecord, SimulationRecord, SlotRecord, SpoilerRecord, StarvingRecord, TerrainRecord,
    TrafficRecord, UplinkRecord, UrbanRecord,
};
pub use airtime_records::{
    ChangeRecord, HardwareRecord, PLAN_FORMAT, PlanLinkRecord, PlanRadioRecord, PlanRecord,
    RivalRecord, StockRecord, Stored, TuningRecord, UnservedRecord,
};
pub use antennas::{AntennaTable, antennas_from, antennas_with, read_antennas};
pub use atomic::{abandon_writes, write_atomically};
pub use buildings::{buildings_from, read_buildings};
pub use conflicts::{ConflictTable, conflicts_from};
pub use error::{InputError, OutputError};
pub use export::{write_geojson, write_slots};
pub use flows::{FlowTable, flows_from, flows_with, read_flows};
pub use graph::{GraphFile, Weights, graph_from, read_graph, write_metis};
pub use guard::{Guard, GuardError, Recognizer};
pub use kml_export::{write_kml, write_plan_kml};
pub use links::{LinkTable, links_from, rated_links_from};
pub use nodes::{
    ColumnChoice, ColumnChoiceError, NodeOptions, NodeTable, Role, node_table_from,
    read_node_table, read_nodes, read_nodes_and_demands, write_nodes,
};
pub use plan_tables::{LINK_COLUMNS, RADIO_COLUMNS, SIDE_FILE_MARK, plan_tables};
pub use radio_file::{radio_from, read_radio};
pub use result::{plan_from, read_result, result_from, stored_from};
pub use roofs::place_among_buildings;
pub use routers_export::{ROUTER_COLUMNS, write_routers};
pub use routes::{read_routes, read_routes_in, routes_from};
pub use signals::{SignalOptions, read_signals, read_signals_with, signals_from, write_signals};
pub use source::Source;
pub use table::TableOptions;
pub use text::{parse_toml, read_text};
