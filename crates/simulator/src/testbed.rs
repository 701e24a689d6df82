//! A network that is set up once, for trials at loads of the caller's choice.

use airtime_conflict::LinkId;
use airtime_radio::Mbps;

use crate::csma::Cells;
use crate::engine::Access;
use crate::error::SimulationError;
use crate::run::Run;
use crate::scenario::Scenario;
use crate::settings::Settings;
use crate::slotted::Slots;
use crate::trial::Lab;

/// A scenario under one way of access. A search that compares many networks needs only a few short trials
/// of each, where [`simulate`](crate::simulate) makes a score of long ones.
pub struct Testbed<'a> {
    scenario: &'a Scenario,
    settings: &'a Settings,
    access: Box<dyn Access + 'a>,
    pub(crate) unanswerable: Vec<LinkId>,
}

impl<'a> Testbed<'a> {
    /// The settings' load is not used.
    ///
    /// # Errors
    /// As [`simulate`](crate::simulate).
    pub fn new(scenario: &'a Scenario, settings: &'a Settings) -> Result<Self, SimulationError> {
        settings.validate()?;
        let (unanswerable, access): (_, Box<dyn Access>) = if settings.mac.has_slots() {
            (Vec::new(), Box::new(Slots::new(scenario, settings)?))
        } else {
            let cells = Cells::new(scenario, settings)?;
            (cells.unanswerable(), Box::new(cells))
        };
        Ok(Self { scenario, settings, access, unanswerable })
    }

    /// Whether `load` is sustained, on about so many `packets` a flow, with the counts until that was clear.
    /// Trials of different `streams` are independent. `None` if the deadline comes first.
    ///
    /// # Errors
    /// If the load is out of range, or a custom policy fails.
    pub fn sustains(
        &self,
        load: Mbps,
        packets: f64,
        stream: u64,
    ) -> Result<Option<(bool, Run)>, SimulationError> {
        Settings { load: Some(load), ..self.settings.clone() }.validate()?;
        let trial = self.lab().trial(load, packets, stream)?;
        Ok(trial.holds.map(|holds| (holds, trial.run)))
    }

    pub(crate) fn lab(&self) -> Lab<'_> {
        Lab { scenario: self.scenario, access: &*self.access, settings: self.settings }
    }
}
