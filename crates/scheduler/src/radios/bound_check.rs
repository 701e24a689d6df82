//! Whether any slot of an airspace is heavier than a limit. Whatever can refute that cheaply comes first.

use airtime_conflict::{Airspace, LinkId};

use super::simpler::plain_copies;
use crate::core::frame::{Member, weight_of};
use crate::model::menu::{Menu, Mode, useful_rates};
use crate::model::table::Table;
use crate::price::clusters::heaviest;
use crate::price::moves::{Effort, Mover};
use crate::price::working_slot::WorkingSlot;
use crate::verify::schedule::check_slots;
use crate::{BoundCheck, Deadline, Problem, ScheduleError, Slot};

const SEARCHES: usize = 20;
const SEARCH: Effort = Effort { passes: 60, first: 0.2, last: 0.0 };
/// The share of the time for the proof on one channel.
const ONE_CHANNEL_SHARE: f64 = 0.5;

pub(crate) fn check_limit(
    problem: &Problem,
    airspace: &Airspace,
    weights: &[f64],
    limit: f64,
    slots: &[Slot],
    deadline: &Deadline,
) -> Result<BoundCheck, ScheduleError> {
    let links = problem.interference().links();
    let refutes = |slot: &&Slot| {
        let weight = |(link, send): (&LinkId, &crate::Transmission)| {
            Some(weights.get(link.index())? * send.rate.0 / links[link.index()].rate.0)
        };
        let weight: Option<f64> = slot.links.iter().zip(&slot.sends).map(weight).sum();
        weight.is_some_and(|weight| weight > limit)
            && check_slots(problem, std::slice::from_ref(slot)).is_ok()
    };
    if let Some(slot) = slots.iter().find(refutes) {
        return Ok(BoundCheck::Refuted(slot.links.clone()));
    }
    if useful_rates(airspace.radio().rates.rates()).len() >= usize::from(u8::MAX) {
        return Ok(BoundCheck::Undecided);
    }
    let priced: Vec<LinkId> =
        (0..).map(LinkId).zip(weights).filter(|(_, w)| **w > 0.0).map(|(link, _)| link).collect();
    let menu =
        Menu::new(airspace, &priced.iter().map(|link| links[link.index()]).collect::<Vec<_>>());
    let own: Vec<f64> = priced.iter().map(|link| weights[link.index()]).collect();
    let refuted =
        |slot: &[Mode]| BoundCheck::Refuted(slot.iter().map(|mode| priced[mode.link()]).collect());
    if let Some(slot) = heavier_by_annealing(&menu, &own, limit, &deadline.fraction(0.1)) {
        return Ok(refuted(&slot));
    }

    let channels = menu.channels.len() as f64;
    let briefly = deadline.fraction(ONE_CHANNEL_SHARE);
    let holds_on_each_channel = if plain_copies(airspace).is_some() {
        crate::api::bound_check::check_limit(
            problem.interference(),
            weights,
            limit / channels,
            &[],
            &briefly,
        )? == BoundCheck::Proved
    } else {
        channels > 1.0
            && heaviest(&menu.on_one_channel(), &own, limit / channels, &briefly).bound
                <= limit / channels
    };
    if holds_on_each_channel {
        return Ok(BoundCheck::Proved);
    }
    let found = heaviest(&menu, &own, limit, deadline);
    Ok(if weight_of(&found.slot, &own) > limit {
        refuted(&found.slot)
    } else if found.bound <= limit {
        BoundCheck::Proved
    } else {
        BoundCheck::Undecided
    })
}

fn heavier_by_annealing(
    menu: &Menu,
    weights: &[f64],
    limit: f64,
    deadline: &Deadline,
) -> Option<Vec<Mode>> {
    let table = Table::new(menu, deadline)?;
    let highest = weights.iter().copied().fold(0.0, f64::max);
    let scaled: Vec<f32> = weights.iter().map(|weight| (weight / highest) as f32).collect();
    let mut mover = Mover::new(WorkingSlot::new(menu, &table, false), 0);
    (0..SEARCHES).take_while(|_| !deadline.has_passed()).find_map(|_| {
        mover.anneal(&[], SEARCH, |slot| slot.weights.copy_from_slice(&scaled));
        Some(table.rated(menu, &mover.slot.choices()))
            .filter(|slot| weight_of(slot, weights) > limit)
    })
}
