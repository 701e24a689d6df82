//! What a wireless mesh delivers, packet by packet, on fixed routes.

mod air;
mod csma;
mod engine;
mod error;
mod ledger;
mod run;
mod scenario;
mod settings;
mod simulation;
mod slotted;
mod sustained;
mod trial;

pub use airtime_conflict as conflict;
pub use airtime_deadline::{Deadline, Interrupt};
pub use airtime_radio as radio;

pub use self::error::SimulationError;
pub use self::run::{FlowCount, LinkCount, Run, Spoiler};
pub use self::scenario::Scenario;
pub use self::settings::{Mac, Policy, Settings};
pub use self::simulation::{Simulation, simulate};
pub use self::sustained::Sustained;
pub use self::trial::DELIVERY;
