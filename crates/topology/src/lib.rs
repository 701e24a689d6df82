//! Random mesh networks and their gateways, after section 4.2 of Wang and Bohacek (WICON 2008).
//!
//! The same [`Settings`] give the same network, on any number of threads.
//!
//! ```
//! use airtime_radio::Radio;
//! use airtime_topology::{Settings, generate};
//!
//! let topology = generate(&Radio::default(), &Settings::new(64))?;
//! assert_eq!((topology.positions.len(), topology.gateways.len()), (64, 4));
//! let graph = &topology.neighbors;
//! assert!(graph.node_indices().all(|node| (1..=6).contains(&graph.neighbors(node).count())));
//! # Ok::<(), airtime_topology::TopologyError>(())
//! ```

mod error;
mod gateways;
mod generate;
mod growth;
mod islands;
mod neighbors;
mod placement;
mod sites;
mod traced;
mod urban;

pub use airtime_deadline::Deadline;
pub use error::TopologyError;
pub use gateways::{Placed, choose_gateways, place_gateways, place_gateways_on};
pub use generate::{Generator, Settings, Topology, generate};
pub use neighbors::neighbor_graph;
pub use sites::Sites;
