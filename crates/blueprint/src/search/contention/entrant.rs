//! A layout as the simulator takes it.

use std::ops::RangeInclusive;

use airtime_conflict::Link;
use airtime_deadline::Deadline;
use airtime_radio::Mbps;
use airtime_simulator::{Run, Scenario, Settings, Testbed};

use crate::carriage::Carriage;
use crate::error::BlueprintError;
use crate::layout::Layout;

/// The step from one load to the next.
pub(super) const RUNG: f64 = 1.03;
/// The loads that the simulator takes, in Mbps.
const LOADS: RangeInclusive<f64> = 1e-6..=1e6;

/// Whether a load held, with the run, or `None` if the time is up.
type Verdict = Result<Option<(bool, Run)>, BlueprintError>;

pub(super) struct Entrant {
    carriage: Carriage,
    scenario: Scenario,
    settings: Settings,
}

impl Entrant {
    /// `None` if it serves nothing, or only over wires with no limit.
    pub(super) fn new(
        layout: &Layout,
        seed: u64,
        deadline: &Deadline,
    ) -> Result<Option<Self>, BlueprintError> {
        let site = layout.wiring.site;
        let alive = layout.plan(None).without_dead(&site.stock.best, site.access)?;
        let Some((plan, airspace)) = alive else { return Ok(None) };
        let carriage = match Carriage::new(&plan, &airspace) {
            Err(BlueprintError::Unlimited) => return Ok(None),
            other => other?,
        };
        let settings = carriage.settings(seed, deadline);
        Ok(Some(Self { scenario: carriage.scenario(&plan, &airspace)?, carriage, settings }))
    }

    /// Gives a trial at any load, in which each flow offers so many packets.
    pub(super) fn trials(
        &self,
        packets: f64,
    ) -> Result<impl FnMut(f64) -> Verdict, BlueprintError> {
        let (testbed, mut stream) = (Testbed::new(&self.scenario, &self.settings)?, 0);
        Ok(move |load: f64| {
            let most = self.settings.bound.map_or(f64::INFINITY, |most| most.0);
            let is_possible = LOADS.contains(&load) && load <= most;
            stream += 1;
            let load = Mbps(load.clamp(*LOADS.start(), *LOADS.end()));
            let outcome = testbed.sustains(load, packets, stream)?;
            Ok(outcome.map(|(holds, run)| (holds && is_possible, run)))
        })
    }

    /// Those in the air at which flows of the run starved.
    pub(super) fn weakest_links(&self, run: &Run) -> impl Iterator<Item = Link> {
        let links = run.starving_links().into_iter();
        links.map(|link| self.carriage.links[link.index()]).filter(|link| !link.is_wired())
    }
}
