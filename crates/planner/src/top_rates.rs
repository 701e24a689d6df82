//! More freedom never gives less: radios that choose their rate or power start from the routes and the
//! schedule of the same radios at top rates and full power.

use airtime_conflict::Airspace;
use airtime_deadline::Deadline;
use airtime_radio::{Decibels, Equipment, Rates};
use airtime_scheduler::{Schedule, Transmission};

use crate::outcome::Outcome;
use crate::planner::Planner;
use crate::{PlanError, Routes, Settings};

impl Planner<'_> {
    /// What `plan` finds by `deadline` at top rates and full power, as routes and a schedule of these
    /// radios. `None` if these have no such choice.
    pub(crate) fn at_top_rates(
        &self,
        deadline: Deadline,
        plan: impl FnOnce(&Planner<'_>) -> Result<Outcome, PlanError>,
    ) -> Result<Option<(Routes, Schedule)>, PlanError> {
        let Some((airspace, mut settings)) = without_choices(&self.airspace, self.settings)? else {
            return Ok(None);
        };
        settings.scheduler = self.trial(deadline);
        let fixed = Planner::new(airspace, self.gateways, &settings, self.scheduling_time)?;
        let Outcome { routes, solution, .. } = plan(&Planner { hint: self.hint, ..fixed })?;

        let problem =
            self.problem_on(&routes.paths)?.with_demands(routes.problem.demands().to_vec())?;
        let mut schedule = solution.schedule;
        for slot in schedule.slots.iter_mut().filter(|slot| slot.sends.is_empty()) {
            let rates =
                slot.links.iter().map(|link| problem.interference().links()[link.index()].rate);
            slot.sends = rates.map(|rate| Transmission::new(rate, Decibels(0.0), 0)).collect();
        }
        Ok(Some((Routes { problem, ..routes }, schedule)))
    }
}

/// The same radios at top rates and full power. `None` if they have no such choice.
pub(crate) fn without_choices(
    airspace: &Airspace,
    settings: &Settings,
) -> Result<Option<(Airspace, Settings)>, PlanError> {
    let mut fixed = airspace.equipment().clone();
    if fixed.rates == Rates::Fixed && fixed.steps().len() == 1 {
        return Ok(None);
    }
    fixed.rates = Rates::Fixed;
    fixed.backoffs.clear();
    let airspace = airspace.with_equipment(&fixed)?;
    let equipment = (fixed != Equipment::default()).then_some(fixed);
    Ok(Some((airspace, Settings { equipment, ..settings.clone() })))
}
