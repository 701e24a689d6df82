//! What a wireless mesh delivers, packet by packet, on fixed routes.
//!
//! Flows offer packets as Poisson arrivals, and links get the air by 802.11's DCF or in slots, as the [`Mac`]
//! says. A frame is decoded if its SINR, against all other frames summed, stays at its rate's threshold.
//! [`simulate`] runs one load, or finds the *sustained rate*: the greatest load at which every flow delivers
//! 95% of its packets. [`ns3_program`] writes the same network for ns-3.
//!
//! ```
//! use airtime_simulator::conflict::Airspace;
//! use airtime_simulator::radio::{Equipment, Mbps, NodeId, Position, Radio, Signals};
//! use airtime_simulator::{Scenario, Settings, simulate};
//!
//! let radio = Radio::default();
//! let signals = Signals::two_ray(&radio, &[0.0, 90.0].map(|x| Position::new(x, 0.0, 1.5)))?;
//! let airspace = Airspace::new(&radio, &signals, None, &Equipment::default(), Default::default())?;
//! let scenario = Scenario::on_paths(&airspace, &[vec![NodeId(0), NodeId(1)]])?;
//!
//! let mut settings = Settings::default();
//! settings.load = Some(Mbps(50.0));
//! // At 54 Mbps, 12,000 bits take 248 µs, the ACK and the gaps 78, and the backoff 67.5.
//! let delivered = simulate(&scenario, &settings)?.run.delivered();
//! assert!((delivered.0 - 12_000.0 / 393.5).abs() < 0.1);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The same seed gives the same result, on any number of threads of the current rayon pool.

mod air;
mod csma;
mod engine;
mod error;
mod ledger;
mod ns3;
mod occupancy;
mod run;
mod scenario;
mod settings;
mod simulation;
mod slotted;
mod sustained;
mod testbed;
mod trial;

pub use airtime_conflict as conflict;
pub use airtime_deadline::{Deadline, Interrupt};
pub use airtime_radio as radio;

pub use self::error::SimulationError;
pub use self::ns3::{Ns3Program, ns3_program};
pub use self::occupancy::Occupancy;
pub use self::run::{DELIVERY, FlowCount, LinkCount, Run, Spoiler};
pub use self::scenario::Scenario;
pub use self::settings::{Mac, Policy, Settings};
pub use self::simulation::{Simulation, simulate};
pub use self::sustained::Sustained;
pub use self::testbed::Testbed;
