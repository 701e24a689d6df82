//! The best slot under Shannon rates, also known as weighted sum-rate maximisation:
//!
//! ```text
//! maximise the sum of weight[i] * log2(1 + SINR[i] / gap),
//! where SINR[i] = power[i] * signal[i][i] / (noise + sum of power[j] * signal[i][j] over the others j)
//! ```
//!
//! Each power is 0 or 1, or anything between. Both problems are NP-hard. [`best_slot`] solves them by branch
//! and bound, and its bound falls for as long as it is given.
//!
//! ```
//! use airtime_shannon::radio::Dbm;
//! use airtime_shannon::{Power, Settings, best_slot};
//!
//! // Each link is 30 dB above the noise, and hears the other as loudly as itself. The heavier sends alone.
//! let mut settings = Settings::default();
//! settings.noise = Dbm(-90.0);
//! settings.power = Power::Continuous;
//! let slot = best_slot(&[Dbm(-60.0); 4], &[1.0, 2.0], &settings)?;
//! assert_eq!(slot.powers, [0.0, 1.0]);
//! assert!((slot.weight - 2.0 * 1001_f64.log2()).abs() < 1e-9);
//! assert!(slot.bound <= slot.weight + settings.tolerance);
//! # Ok::<(), airtime_shannon::ShannonError>(())
//! ```

mod annealing;
mod continuous;
mod error;
mod frontier;
mod incumbent;
mod lanes;
mod links;
mod on_off;
mod search;
mod settings;
mod slot;

pub use airtime_deadline::{Deadline, Interrupt};
pub use airtime_radio as radio;

pub use self::error::ShannonError;
pub use self::frontier::Frontier;
pub use self::settings::{Power, Settings};
pub use self::slot::{Slot, Status, best_slot};
