//! From a wireless mesh network to a provably optimal schedule, in one call.
//!
//! ```
//! use airtime::formats::Nodes;
//! use airtime::radio::{Position, Propagation, Radio};
//! use airtime::{Network, Settings};
//!
//! let mut nodes = Nodes::new();
//! nodes.push("gateway", Some(Position::new(0.0, 0.0, 1.5)), true)?;
//! nodes.push("east", Some(Position::new(90.0, 0.0, 1.5)), false)?;
//! nodes.push("west", Some(Position::new(-90.0, 0.0, 1.5)), false)?;
//! let network = Network::modelled(nodes, Radio::default(), Propagation::TwoRay, 0)?;
//!
//! let result = airtime::schedule(&network, &Settings::default())?;
//! assert_eq!(result.status, "optimal");
//! assert!((result.value - 27.0).abs() < 1e-9); // two links of 54 Mbps take turns
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Each step is a crate of its own, and is re-exported here. Work runs on the current rayon pool,
//! and progress goes out as `tracing` events. The default feature `cli` builds the `airtime` command;
//! a library needs none of it.

// The command line is written against the public API, as any other program would be.
#[cfg(feature = "cli")]
extern crate self as airtime;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod error;
mod export;
mod hills;
mod network;
mod record;
mod schedule;
mod stated;
mod verify;

pub use airtime_conflict as conflict;
pub use airtime_deadline::{Deadline, Interrupt};
pub use airtime_formats as formats;
pub use airtime_mwis as mwis;
pub use airtime_planner as planner;
pub use airtime_planner::{Routing, Settings};
pub use airtime_radio as radio;
pub use airtime_routing as routing;
pub use airtime_scheduler as scheduler;
pub use airtime_terrain as terrain;
pub use airtime_topology as topology;
pub use airtime_urban as urban;
pub use error::Error;
pub use export::{TdmaFrame, problem_of, tdma_frame};
pub use network::Network;
pub use schedule::schedule;
pub use verify::{Audit, Claim, Evidence, Verdict, audit, network_of, verify};
