//! Wireless networks that an installer can build: which links to put up, one path for each flow, and one channel and
//! one aim for each radio.
//!
//! In every [`Plan`] a link has one radio at each end, on one channel. No two radios of a node overlap, none has more
//! than its peers, and one with a single peer points at it. [`design`] anneals whatever is open.
//!
//! ```
//! use airtime_blueprint::conflict::Airspace;
//! use airtime_blueprint::radio::{NodeId, Position, Radio, Signals};
//! use airtime_blueprint::{Access, Channels, Settings, design};
//!
//! let radio = Radio::default();
//! let signals = Signals::two_ray(&radio, &[0.0, 90.0, -90.0].map(|x| Position::new(x, 0.0, 1.5)))?;
//! let world = Airspace::new(&radio, &signals, None, &Default::default(), Default::default())?;
//! let mut settings = Settings::default();
//! settings.access = Access::Polled { efficiency: 0.5 };
//! settings.equipment.radios = 2;
//! settings.channels = Channels::List(vec![1, 6, 11]);
//! let outcome = design(&world, &[NodeId(0)], &settings)?;
//! assert_eq!(outcome.plan.radios.len(), 4); // each router has a radio of the gateway's to itself
//! assert_eq!((outcome.value.0, outcome.bound.0), (27.0, 27.0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Polled access
//!
//! A *cell* is a radio and its peers, and is a star. One member sends at a time, and cells are not in step. So a
//! receiver bears the loudest member of every other cell on an overlapping channel, all summed. A link runs at the
//! highest rate, up to its top rate, that this leaves.
//!
//! ```text
//! value = efficiency / (the greatest sum, in any cell, of demand / rate)
//! ```
//!
//! No wire or uplink carries more than its capacity, either.
//!
//! # Contention
//!
//! The value is the sustained rate of [a simulation](airtime_simulator), on a seed that the search did not see.
//!
//! Work runs on the current rayon pool, and progress goes out as `tracing` events.

mod access;
mod assessment;
mod carriage;
mod ceiling;
mod changes;
mod cost;
mod design;
mod error;
mod inventory;
mod lack;
mod layout;
mod outcome;
mod plan;
mod polled;
mod search;
mod settings;
mod site;
mod undo;
mod unserved;

pub use airtime_conflict as conflict;
pub use airtime_deadline::{Deadline, Interrupt};
pub use airtime_network::{Route, Traffic};
pub use airtime_radio as radio;

pub use self::access::Access;
pub use self::assessment::{Assessment, LinkUse};
pub use self::changes::Change;
pub use self::design::design;
pub use self::error::{BlueprintError, Flaw};
pub use self::outcome::{Ending, Outcome, Service};
pub use self::plan::{Mounted, Plan};
pub use self::settings::{Channels, Settings};
pub use self::unserved::{Bystander, Lack, Unserved};
