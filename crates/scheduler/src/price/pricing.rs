//! Which searches serve which model of a slot.

use super::clusters::heaviest;
use super::mode_climber::ModeClimber;
use super::searches::{Climb, Exact};
use super::set_climber::SetClimber;
use super::top_rates::Pricer;
use crate::model::choices::Choices;
use crate::model::slot_model::SlotModel;
use crate::model::top_rates::TopRates;
use crate::{Deadline, ScheduleError};

pub(crate) type Climber<'a, S> = Box<dyn Climb<<S as SlotModel>::Member> + 'a>;
pub(crate) type ExactSearch<'a, S> = Box<dyn Exact<<S as SlotModel>::Member> + 'a>;

/// A method gives `None` if the deadline comes before its tables are built.
pub(crate) trait Pricing: SlotModel {
    fn exact(&self, deadline: &Deadline) -> Option<ExactSearch<'_, Self>>;

    fn climber(
        &self,
        needs: &[f64],
        seed: u64,
        deadline: &Deadline,
    ) -> Result<Option<Climber<'_, Self>>, ScheduleError> {
        shortlist_climber(self, needs, seed, deadline)
    }

    /// A bound on the heaviest slot from simpler radios, which is far quicker where it is `enough`.
    fn bound_by_simpler(
        &self,
        _weights: &[f64],
        _enough: f64,
        _deadline: &Deadline,
    ) -> Result<f64, ScheduleError> {
        Ok(f64::INFINITY)
    }
}

impl Pricing for TopRates {
    fn exact(&self, deadline: &Deadline) -> Option<ExactSearch<'_, Self>> {
        Some(Box::new(Pricer::new(&self.list(deadline)?.instance)))
    }
}

impl Pricing for Choices {
    fn exact(&self, _: &Deadline) -> Option<ExactSearch<'_, Self>> {
        Some(Box::new(&self.menu))
    }

    fn climber(
        &self,
        needs: &[f64],
        seed: u64,
        deadline: &Deadline,
    ) -> Result<Option<Climber<'_, Self>>, ScheduleError> {
        match self.table(deadline) {
            Some(table) => Ok(Some(Box::new(ModeClimber::new(&self.menu, table, seed)))),
            // Radios with choices are never refused for their number.
            None => Ok(shortlist_climber(self, needs, seed, deadline).unwrap_or(None)),
        }
    }

    fn bound_by_simpler(
        &self,
        weights: &[f64],
        enough: f64,
        deadline: &Deadline,
    ) -> Result<f64, ScheduleError> {
        let channels = self.menu.channels.len() as f64;
        let enough = enough / channels;
        let on_one = match self.plain_channel().cloned().map(TopRates::new) {
            Some(plain) => match plain.exact(deadline) {
                Some(mut exact) => exact.heaviest(weights, enough, deadline)?.bound,
                None => f64::INFINITY,
            },
            None if channels == 1.0 => f64::INFINITY,
            None => heaviest(&self.menu.on_one_channel(), weights, enough, deadline).bound,
        };
        Ok(channels * on_one)
    }
}

fn shortlist_climber<'a, S: SlotModel>(
    model: &'a S,
    needs: &[f64],
    seed: u64,
    deadline: &Deadline,
) -> Result<Option<Climber<'a, S>>, ScheduleError> {
    let Some(list) = model.shortlist(needs, deadline) else { return Ok(None) };
    let Some(shares) = list.shares(deadline)? else { return Ok(None) };
    Ok(Some(Box::new(SetClimber::new(list, shares, seed))))
}
