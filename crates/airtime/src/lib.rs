//! From a wireless mesh network to a provably optimal schedule, in one call.
//!
//! ```
//! use airtime::{Rates, Request, Site, Status};
//!
//! let mut request = Request::new([
//!     Site::gateway("hall", [0.0, 0.0]),
//!     Site::router("farm", [90.0, 0.0]),
//!     Site::router("mill", [-90.0, 0.0]),
//! ]);
//! request.rates = Rates::Adaptive;
//! let answer = airtime::solve(&request)?;
//! if answer.status == Status::Optimal {
//!     println!("{}", answer.throughput);
//! }
//! assert!((answer.throughput.0 - 27.0).abs() < 1e-9); // two links of 54 Mbps take turns
//! # Ok::<(), airtime::RequestError>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | Give sites, signals, antennas, links, flows or routes as values, files or bytes | [`Request`], [`Input`] |
//! | Read the routes and slots | [`Answer::plan`] |
//! | Store an answer, and check it later | [`Answer::record`], [`formats`], [`verify`] |
//! | Find what Wi-Fi delivers, as the throughput is a ceiling | [`simulate`] |
//! | Choose links, channels and aims that can be built | [`plan`], [`PlanRequest`], [`audit_plan`] |
//! | Schedule one network many times, with its signals worked out once | [`Network`], [`schedule`] |
//!
//! Each step is a crate of its own, and is re-exported here. Work runs on the current rayon pool,
//! and progress and warnings go out as `tracing` events. The default feature `cli` builds the `airtime`
//! command; a library needs none of it.

// So that the command line names the library's items as any other program would.
#[cfg(feature = "cli")]
extern crate self as airtime;

mod answer;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod callers;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod error;
mod frame;
mod hills;
mod network;
mod plan;
mod record;
mod request;
mod simulate;
mod solve;
mod stated;
mod verify;

pub use airtime_blueprint as blueprint;
pub use airtime_conflict as conflict;
pub use airtime_deadline::{Deadline, Interrupt};
pub use airtime_formats as formats;
pub use airtime_mwis as mwis;
pub use airtime_planner as planner;
pub use airtime_planner::{Routing, Settings};
pub use airtime_radio as radio;
pub use airtime_radio::Rates;
pub use airtime_routing as routing;
pub use airtime_scheduler as scheduler;
pub use airtime_simulator as simulator;
pub use airtime_terrain as terrain;
pub use airtime_topology as topology;
pub use airtime_urban as urban;
pub use answer::{Answer, Status};
pub use error::Error;
pub use frame::{TdmaFrame, tdma_frame};
pub use network::Network;
pub use plan::{PlanAnswer, PlanRequest, plan};
pub use request::{Columns, Demands, Input, Pick, Request, RequestError, Site, Spelling, Uplinks};
pub use simulate::{scenario_of, simulate, simulate_plan};
pub use solve::{schedule, solve};
pub use stated::problem_of;
pub use verify::{Audit, Claim, Evidence, Verdict, audit, audit_plan, network_of, verify};
