//! Airtime's files: nodes, signals, routes, buildings, radios, graphs and results.
//!
//! Every error names the file, the line where there is one, and the cause. Every file is written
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

mod atomic;
mod buildings;
mod destination;
mod error;
mod export;
mod geojson;
mod graph;
mod guard;
mod median;
mod node_file;
mod placement;
mod points;
mod radio;
mod radio_file;
mod result;
mod routes;
mod signals;
mod table;
mod text;

pub use airtime_network::{Nodes, NodesError, Projection, Route, RouteSource};
pub use atomic::{abandon_writes, write_atomically};
pub use buildings::read_buildings;
pub use error::{InputError, OutputError};
pub use export::{write_geojson, write_slots};
pub use graph::{GraphFile, Weights, read_graph, write_metis};
pub use guard::{Guard, GuardError, Recognizer};
pub use node_file::{read_nodes, write_nodes};
pub use radio::{RadioRecord, RateRecord};
pub use radio_file::read_radio;
pub use result::{
    FlowRecord, FrameRecord, LinkRecord, NodeRecord, RESULT_FORMAT, RoutingRecord, ScheduleRecord,
    Seconds, SlotRecord, UrbanRecord, read_result,
};
pub use routes::read_routes;
pub use signals::{read_signals, write_signals};
pub use text::{parse_toml, read_text};
