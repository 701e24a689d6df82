//! Optimal transmission schedules: problem (2) of Wang and Bohacek (WICON 2008).
//!
//! Each flow follows a path of links. A schedule gives each feasible set of links a share of the
//! time, and a link carries its rate times the shares of the sets that it is in. [`schedule`]
//! maximises the smallest flow rate, the geometric mean of the rates, or their sum. With
//! [`Problem::on_paths`] it also chooses rates, powers, channels and antennas.
//!
//! Every answer comes with link prices `p` that prove its bound. Let `W` be the greatest sum of
//! `rate * p` over feasible sets, and `q` each flow's sum of `p` along its path. Then
//!
//! ```text
//! max-min      <= W / sum(q)
//! proportional <= W / (flows * geometric mean of q)
//! sum          <= W / least q
//! ```
//!
//! [`verify`] and [`verify_bound`] check the two halves of an answer, or [`verify_proof`] the second if
//! it has a [`Proof`]. A [`Solver`] keeps its slots and prices from one set of routes to the next.
//! [`capacity`] chooses the routes too.
//! [`color`] schedules a conflict graph of your own, and [`best_slot`] finds the
//! heaviest single slot from a matrix of signals, as [`shannon`] does under Shannon rates.
//! The crates whose types these take are re-exported, so this one is all that you need.
//!
//! ```
//! use airtime_scheduler::conflict::{Interference, links_on_paths};
//! use airtime_scheduler::radio::{NodeId, Position, Radio, Signals};
//! use airtime_scheduler::{Problem, Settings, Status, schedule};
//!
//! // A gateway between two routers: two links of 54 Mbps must take turns.
//! let radio = Radio::default();
//! let signals = Signals::two_ray(&radio, &[0.0, 90.0, -90.0].map(|x| Position::new(x, 0.0, 1.5)))?;
//! let paths = [vec![NodeId(0), NodeId(1)], vec![NodeId(0), NodeId(2)]];
//! let (links, flows) = links_on_paths(&radio, &signals, &paths)?;
//! let problem = Problem::new(Interference::new(&signals, links, Default::default())?, flows)?;
//!
//! let solution = schedule(&problem, &Settings::default())?;
//! assert_eq!(solution.status, Status::Optimal);
//! assert!((solution.value.0 - 27.0).abs() < 1e-9);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod api;
mod core;
mod frames;
mod master;
mod model;
mod price;
mod race;
#[cfg(test)]
mod tests;
mod verify;
mod workers;

pub use self::api::anneal::anneal;
pub use self::api::best_slot::{BestSlot, SlotError, best_slot};
pub use self::api::bound_check::{verify_bound, verify_bound_beside, verify_proof};
pub use self::api::capacity::{Capacity, capacity};
pub use self::api::color::{ColorClass, Coloring, color};
pub use self::api::schedule::{schedule, schedule_from, schedule_with_rounds};
pub use self::api::solver::Solver;
pub use self::core::carriage::Carriage;
pub use self::core::error::{Fault, ScheduleError};
pub use self::core::problem::Problem;
pub use self::core::proof::Proof;
pub use self::core::roads::Freedom;
pub use self::core::schedule::{Schedule, Slot, Transmission};
pub use self::core::settings::{Method, OPTIMAL_GAP, Objective, Settings};
pub use self::core::solution::{Round, Solution};
pub use self::core::status::{BoundCheck, Status, Stop};
pub use self::frames::{Delay, WholeSlots, frame_bound, frame_delay, whole_slots};
pub use self::verify::schedule::verify;
pub use airtime_conflict as conflict;
pub use airtime_deadline::{Deadline, Interrupt};
pub use airtime_lp as lp;
pub use airtime_mwis as mwis;
pub use airtime_radio as radio;
pub use airtime_semidefinite as semidefinite;
pub use airtime_shannon as shannon;
