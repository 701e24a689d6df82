//! More freedom never gives less: a search starts from the schedule of radios with fewer choices.

use std::time::Duration;

use airtime_conflict::Airspace;
use airtime_radio::{Equipment, Rates};

use crate::core::best::Best;
use crate::core::frame::Span;
use crate::model::menu::{Menu, Mode};
use crate::{Problem, ScheduleError, Settings, Slot, Solution, Stop, Transmission, schedule};

/// The simpler problem gets this share of the time, and at most this long for each link.
const TIME_SHARE: f64 = 0.1;
const TIME_PER_LINK: Duration = Duration::from_millis(2);
const LEAST_TIME: Duration = Duration::from_millis(100);

/// Offers the schedule of simpler radios, and their bound where it carries over. Returns whether
/// that was the whole search.
pub(crate) fn start(
    problem: &Problem,
    menu: &Menu,
    best: &Best<'_, Mode>,
    settings: &Settings,
    has_start: bool,
) -> Result<bool, ScheduleError> {
    let equipment = menu.airspace.equipment();
    let mut brief = settings.clone();
    brief.deadline = settings
        .deadline
        .fraction(TIME_SHARE)
        .within(LEAST_TIME + TIME_PER_LINK * menu.links.len() as u32);
    let solve = |equipment: &Equipment, settings: &Settings| {
        let airspace =
            (*equipment != Equipment::default()).then(|| menu.airspace.with_equipment(equipment));
        schedule(&problem.with_airspace(airspace.transpose()?), settings)
    };
    let is_fixed = equipment.rates == Rates::Fixed && menu.factors.len() == 1;
    let is_single = equipment.channels == 1 && equipment.radios == 1;
    let is_stack = equipment.radios >= equipment.channels;
    if repeats_one_channel(menu) && (is_fixed || (is_stack && !is_single)) {
        let single = solve(&one_channel(&menu.airspace), if is_stack { settings } else { &brief })?;
        offer_on_each_channel(problem, menu, best, &single);
        if is_stack && single.stopped_by == Some(Stop::Settled) {
            best.settle();
        }
        return Ok(is_stack);
    }
    if !is_fixed && !has_start && !best.is_closed() {
        let mut fixed = equipment.clone();
        fixed.rates = Rates::Fixed;
        fixed.backoffs.clear();
        brief.tightens_bound = false;
        let start = solve(&fixed, &brief)?.schedule;
        best.offer_start(menu.frame_of(&start.slots), &start.flow_rates, problem.demands());
    }
    Ok(false)
}

/// Whether each channel, taken alone, is a network of one plain radio at each node.
pub(crate) fn repeats_one_channel(menu: &Menu) -> bool {
    let equipment = menu.airspace.equipment();
    equipment.antennas.is_empty() && (equipment.radios == 1 || !menu.decodes_below_interference())
}

/// The number of channels, if each of them is a network with no choices at all.
pub(crate) fn plain_copies(airspace: &Airspace) -> Option<f64> {
    let equipment = airspace.equipment();
    let is_fixed = equipment.rates == Rates::Fixed && equipment.steps().len() == 1;
    (is_fixed && are_plain_channels(airspace)).then_some(equipment.channels.into())
}

/// [`repeats_one_channel`], whatever the links.
pub(crate) fn are_plain_channels(airspace: &Airspace) -> bool {
    repeats_one_channel(&Menu::new(airspace, &[]))
}

fn one_channel(airspace: &Airspace) -> Equipment {
    let mut single = Equipment::default();
    single.rates = airspace.equipment().rates;
    single.backoffs = airspace.equipment().steps().split_off(1);
    single
}

/// N channels give at most N times one channel, and as many times as each node has radios.
fn offer_on_each_channel(problem: &Problem, menu: &Menu, best: &Best<'_, Mode>, single: &Solution) {
    let Equipment { channels, radios, .. } = *menu.airspace.equipment();
    let stacked = |slot: &Slot| {
        let own = menu.slot(slot.share, &menu.modes_of(slot));
        let on = |channel: u32| {
            let sends = own.sends.iter().map(|&send| Transmission { channel, ..send }).collect();
            menu.modes_of(&Slot { sends, ..own.clone() })
        };
        Span { length: slot.share, members: (0..channels.min(radios)).flat_map(on).collect() }
    };
    best.offer_start(
        single.schedule.slots.iter().map(stacked).collect(),
        &single.schedule.flow_rates,
        problem.demands(),
    );
    let weights: Vec<f64> =
        single.prices.iter().zip(&menu.links).map(|(price, link)| price * link.rate.0).collect();
    match &single.proof {
        Some(proof) => best.offer_proof(&weights, proof.clone(), channels.into()),
        None => best.offer_bound(
            &weights,
            f64::from(channels) * single.bound.0 * best.demand.spend(&weights),
        ),
    }
}
