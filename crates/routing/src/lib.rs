//! One path from a gateway to each router, after section 4.2 of Wang and Bohacek (WICON 2008).
//!
//! Candidate links are all ordered pairs that have a rate, except those that end at a gateway.
//! [`Mesh`] routes any other flows, and knows of channels, antennas, wires and relays.
//!
//! ```
//! use airtime_radio::{NodeId, Position, Radio, Signals};
//! use airtime_routing::{Method, Settings, route};
//!
//! let radio = Radio::default();
//! let sites = [0.0, 500.0, 1000.0, 9000.0].map(|x| Position::new(x, 0.0, 1.5));
//! let signals = Signals::two_ray(&radio, &sites)?;
//! let routes = route(&radio, &signals, &[NodeId(0)], &Settings::new(Method::MaxFlow))?;
//! assert_eq!(routes.paths[1], [NodeId(0), NodeId(1), NodeId(2)]);
//! assert_eq!(routes.unreachable, [NodeId(3)]);
//! // Two links of 12 Mbps take turns, and one of them carries both flows.
//! assert!((routes.value.unwrap().0 - 4.0).abs() < 1e-9);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod balance;
mod candidates;
mod carriers;
mod cliques;
mod conflicts;
mod detours;
mod error;
mod graph;
mod limits;
mod max_flow;
mod mesh;
mod paper;
mod program;
mod reach;
mod residual;
mod sharing;
mod shortest;
mod sketch;
mod split;
mod task;
mod tree;

pub use airtime_deadline::Deadline;
pub use airtime_network::Flow;
pub use candidates::Candidates;
pub use detours::{Patience, Trial};
pub use error::RoutingError;
pub use mesh::Mesh;
pub use paper::{Method, Routes, Settings, balance_routes, cheapest_paths, route, split_flows};
pub use reach::Reach;
pub use sharing::{Fairness, Sharing};
pub use split::{NamedLimit, RouteBound, SplitFlow};
