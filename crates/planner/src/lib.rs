//! Gateways, routes and a schedule for a network: whatever alternates routing and scheduling.
//!
//! ```
//! use airtime_planner::{Settings, plan};
//! use airtime_radio::{NodeId, Position, Radio, Signals};
//!
//! let radio = Radio::default();
//! let signals = Signals::two_ray(&radio, &[0.0, 90.0, -90.0].map(|x| Position::new(x, 0.0, 1.5)))?;
//! let plan = plan(&radio, &signals, None, &[NodeId(0)], &Settings::default())?;
//! assert_eq!(plan.routes.paths, [[NodeId(0), NodeId(1)], [NodeId(0), NodeId(2)]]);
//! assert!((plan.solution.value.0 - 27.0).abs() < 1e-9); // two links of 54 Mbps take turns
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod auto;
mod balanced;
mod ceiling;
mod context;
mod earlier;
mod error;
mod joint;
mod open;
mod outcome;
mod plan;
mod planner;
mod policy;
mod refiner;
mod run;
mod settings;
mod siting;
mod start;

pub use error::PlanError;
pub use outcome::{Routes, router_value, traffic_value};
pub use plan::{Plan, gateways, plan};
pub use settings::{Placement, Routing, Settings};
pub use siting::{Service, Siting};
pub use start::Start;
