//! One path from a gateway to each router, after section 4.2 of Wang and Bohacek (WICON 2008).
//!
//! Candidate links are all ordered pairs that have a rate, except those that end at a gateway.
//! [`Mesh`] routes any other flows, and knows of channels and antennas.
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
mod cliques;
mod max_flow;
mod mesh;
mod mesh_split;
mod path_program;
mod relaxation;
mod route;
mod shortest;
mod single_path;
mod split;
mod trees;

pub use airtime_deadline::Deadline;
pub use airtime_network::Flow;
pub use balance::balance_routes;
pub use mesh::Mesh;
pub use mesh_split::{NamedLimit, RouteBound, Sharing};
pub use route::{Method, Routes, RoutingError, Settings, route};
pub use split::{Fairness, SplitFlow, cheapest_paths, split_flows};
