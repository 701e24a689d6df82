//! More freedom never gives less: radios that choose their rate or power start from the routes and the
//! schedule of the same radios at top rates and full power.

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
        let mut fixed = self.airspace.equipment().clone();
        if fixed.rates == Rates::Fixed && fixed.steps().len() == 1 {
            return Ok(None);
        }
        fixed.rates = Rates::Fixed;
        fixed.backoffs.clear();
        let airspace = self.airspace.with_equipment(&fixed)?;
        let equipment = (fixed != Equipment::default()).then_some(fixed);
        let settings =
            Settings { equipment, scheduler: self.trial(deadline), ..self.settings.clone() };
        let Outcome { routes, solution, .. } =
            plan(&Planner::new(airspace, self.gateways, &settings, self.scheduling_time)?)?;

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
