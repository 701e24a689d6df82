//! Scheduling radios that have a choice of rate, power, channel and antenna.
//!
//! A link is a row of the master, with one price. Each pair of radios that can serve it is a *beam*. A
//! search chooses beams, with a channel and a step of power for each, and the rates follow from their
//! SINRs. Schedules come from annealing a frame of equal slots and from column generation. Bounds
//! come from single nodes, from regions that are priced exactly, and from simpler radios.

mod annealer;
mod bound_check;
mod columns;
mod counted;
mod pool;
mod race;
mod region;
mod simpler;
#[cfg(test)]
mod tests;
mod top_up;
mod whole_slots;

use airtime_conflict::Airspace;

pub(crate) use self::bound_check::check_limit;
pub use self::counted::anneal;
pub(crate) use self::simpler::are_plain_channels;
pub(crate) use self::whole_slots::whole_slots;
use crate::core::best::Best;
use crate::core::demand::Demand;
pub(crate) use crate::model::menu::useful_rates;
use crate::model::menu::{Menu, Mode};
use crate::race::search::{aim, past_lp_failure};
use crate::{Method, Problem, Schedule, ScheduleError, Settings, Solution};

pub(crate) fn solve(
    problem: &Problem,
    airspace: &Airspace,
    settings: &Settings,
    start: Option<&Schedule>,
) -> Result<Solution, ScheduleError> {
    if settings.method == Method::Paper {
        return Err(ScheduleError::PaperHasNoChoices);
    }
    let menu = menu_of(problem, airspace)?;
    let demand = Demand::new(problem, settings.objective);
    let best = first_best(problem, &menu, &demand, settings, start)?;
    let is_settled = simpler::start(problem, &menu, &best, settings, start.is_some())?;
    if !is_settled {
        past_lp_failure(race::run(&menu, &best, settings))?;
    }
    Solution::of(problem, best.into_answer(), settings, |frame| menu.slots_of(frame))
}

/// What is known before any search: `start`, and the bound of the busiest node.
fn first_best<'a>(
    problem: &Problem,
    menu: &Menu,
    demand: &'a Demand,
    settings: &Settings,
    start: Option<&Schedule>,
) -> Result<Best<'a, Mode>, ScheduleError> {
    let best = menu.best(demand, aim(settings)?, f64::INFINITY);
    if let Some(start) = start {
        best.offer_start(menu.frame_of(&start.slots), &start.flow_rates, problem.demands());
    }
    region::offer_busiest_node(menu, &best);
    Ok(best)
}

fn menu_of(problem: &Problem, airspace: &Airspace) -> Result<Menu, ScheduleError> {
    let rates = useful_rates(airspace.radio().rates.rates()).len();
    if rates >= usize::from(u8::MAX) {
        return Err(ScheduleError::TooManyRates { rates });
    }
    Ok(Menu::new(airspace, problem.interference().links()))
}
