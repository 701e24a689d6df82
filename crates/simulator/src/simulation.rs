use std::time::Duration;

use airtime_conflict::LinkId;

use crate::error::SimulationError;
use crate::run::Run;
use crate::scenario::Scenario;
use crate::settings::{Mac, Settings};
use crate::sustained::{Sustained, sustained};
use crate::testbed::Testbed;

pub(crate) const DEFAULT_SECONDS: f64 = 10.0;
/// The run at the ceiling is only for a mean over all flows.
const PACKETS_AT_CEILING: f64 = 250.0;
const SECONDS_AT_CEILING: f64 = 2.0;

/// What a network delivers. All of it is an estimate, from random arrivals and backoffs.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Simulation {
    /// At the settings' load, or at the sustained rate. If no load was sustained, at the last that was tried.
    pub run: Run,
    /// If the settings have no load.
    pub sustained: Option<Sustained>,
    /// Beside that, the run at the settings' ceiling, if it ended.
    pub at_ceiling: Option<Run>,
    /// The length of a slot, if there are slots.
    pub slot: Option<Duration>,
    /// Under 802.11, the links whose senders hear their receivers too weakly to decode an ACK.
    pub unanswerable: Vec<LinkId>,
    /// Whether it ended before the deadline.
    pub is_complete: bool,
}

/// Runs the settings' load after a second of warm-up, or if they have none finds the sustained rate.
///
/// Memory does not grow with the load or the time. The cost of a frame follows the radios within earshot,
/// and not the size of the network.
///
/// # Errors
/// If a setting is out of range, a packet does not fit a frame, or the radios cannot take this way of access.
/// Only [`Mac::Frame`] takes links that hop among channels or radios.
pub fn simulate(scenario: &Scenario, settings: &Settings) -> Result<Simulation, SimulationError> {
    let testbed = Testbed::new(scenario, settings)?;
    let (lab, unanswerable) = (testbed.lab(), testbed.unanswerable.clone());
    let slot = lab.access.slot().map(|slot| Duration::from_micros(slot.us));
    if let Some(load) = settings.load {
        let trial = lab.run(load, settings.seconds.unwrap_or(DEFAULT_SECONDS), true)?;
        let is_complete = trial.holds.is_some();
        return Ok(Simulation {
            run: trial.run,
            sustained: None,
            at_ceiling: None,
            slot,
            unanswerable,
            is_complete,
        });
    }
    let at_ceiling = || {
        let load = settings.ceiling.filter(|load| load.0 > 0.0)?;
        Some(lab.run(
            load,
            lab.seconds_for(load, PACKETS_AT_CEILING).max(SECONDS_AT_CEILING),
            false,
        ))
    };
    let (found, at_ceiling) = match settings.mac {
        Mac::Custom(_) => (Ok(sustained(lab)?), at_ceiling()),
        _ => rayon::join(|| sustained(lab), at_ceiling),
    };
    let ((sustained, run, has_ended), at_ceiling) = (found?, at_ceiling.transpose()?);
    Ok(Simulation {
        run,
        sustained: Some(sustained),
        is_complete: has_ended && at_ceiling.as_ref().is_none_or(|trial| trial.holds.is_some()),
        at_ceiling: at_ceiling.and_then(|trial| trial.holds.map(|_| trial.run)),
        slot,
        unanswerable,
    })
}
