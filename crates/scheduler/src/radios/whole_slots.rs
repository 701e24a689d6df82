//! A TDMA frame for radios with choices. The annealer's frame is one already, so it starts from the
//! rounded schedule, and aims just above its best so far.

use airtime_conflict::Airspace;

use super::annealer::Annealer;
use crate::core::demand::Demand;
use crate::core::frame::Member;
use crate::frames::least_part;
use crate::model::menu::{Menu, Mode};
use crate::model::table::Table;
use crate::price::moves::{Effort, Mover};
use crate::price::working_slot::WorkingSlot;
use crate::{Deadline, Problem, Slot, WholeSlots};

const TEMPERATURE: f32 = 0.02;
/// An aim is given up after so many sweeps, and the next is nearer.
const PATIENCE: usize = 150;
const FIRST_STEP: f64 = 0.1;
const SMALLEST_STEP: f64 = 0.002;
/// A want so small that even a slow rate meets it.
const ANY_RATE: f32 = 0.1;
const GREEDY: Effort = Effort { passes: 8, first: 1e-3, last: 0.0 };

/// `needed` is each link's airtime in the schedule, in slots. The first of the `starts` has the frame's
/// length, and the second may be empty.
pub(crate) fn whole_slots(
    problem: &Problem,
    airspace: &Airspace,
    starts: [Vec<Slot>; 2],
    needed: &[f64],
    deadline: &Deadline,
) -> WholeSlots {
    let menu = Menu::new(airspace, problem.interference().links());
    let [rounded, other] =
        starts.map(|slots| slots.iter().map(|slot| menu.modes_of(slot)).collect::<Vec<_>>());
    let mut best = if served(&other, needed) > served(&rounded, needed) { other } else { rounded };
    let mut enough_slots = None;
    if let Some(table) = Table::new(&menu, deadline).filter(|_| !best.is_empty()) {
        if served(&best, needed) == 0.0
            && let Some(mut once) = serve_all_once(&menu, &table, needed, deadline)
        {
            enough_slots = Some(once.len());
            once.resize(best.len(), Vec::new());
            best = once;
        }
        improve(&menu, &table, &mut best, needed, deadline);
    }
    let fraction = served(&best, needed);
    let parts = |modes: &mut Vec<Mode>| {
        modes.sort_unstable();
        let Slot { links, sends, .. } = menu.slot(0.0, modes);
        (links, sends)
    };
    let (slots, sends) = best.iter_mut().map(parts).unzip();
    WholeSlots {
        slots,
        sends,
        fraction,
        prices: None,
        enough_slots: enough_slots.filter(|_| fraction == 0.0),
    }
}

/// Slots in which each link with a need sends once, the fullest first. `None` if the deadline comes first.
fn serve_all_once(
    menu: &Menu,
    table: &Table,
    needed: &[f64],
    deadline: &Deadline,
) -> Option<Vec<Vec<Mode>>> {
    let mut mover = Mover::new(WorkingSlot::new(menu, table, true), 0);
    let mut weights: Vec<f32> =
        needed.iter().map(|&need| if need > 0.0 { ANY_RATE } else { 0.0 }).collect();
    let mut slots = Vec::new();
    while weights.iter().any(|&want| want > 0.0) {
        (!deadline.has_passed() && slots.len() < 2 * weights.len()).then_some(())?;
        mover.anneal(&[], GREEDY, |slot| slot.weights.copy_from_slice(&weights));
        let slot = slots.push_mut(table.rated(menu, &mover.slot.choices()));
        slot.iter().for_each(|mode| weights[mode.link()] = 0.0);
    }
    Some(slots)
}

fn improve(
    menu: &Menu,
    table: &Table,
    best: &mut Vec<Vec<Mode>>,
    needed: &[f64],
    deadline: &Deadline,
) {
    let demand =
        Demand::single(&needed.iter().map(|slots| slots / best.len() as f64).collect::<Vec<_>>());
    let mut step = FIRST_STEP;
    let mut reached = served(best, needed);
    while step >= SMALLEST_STEP && reached < 1.0 - 1e-9 && !deadline.has_passed() {
        let aim = (reached + step).min(1.0);
        let mut annealer = Annealer::new(menu, table, &demand, best, vec![aim], step.to_bits());
        annealer.round_needs_up();
        for _ in (0..PATIENCE).take_while(|_| !deadline.has_passed()) {
            annealer.sweep(TEMPERATURE, deadline);
            if annealer.value() > reached * (1.0 + 1e-5) {
                let slots: Vec<_> = annealer
                    .frame(annealer.choices())
                    .into_iter()
                    .map(|span| span.members)
                    .collect();
                if served(&slots, needed) > reached {
                    reached = served(&slots, needed);
                    *best = slots;
                }
            }
            if reached >= aim - 1e-9 {
                break;
            }
        }
        if reached < aim - 1e-9 {
            step /= 2.0;
        }
    }
}

/// The least part of its need that any link gets.
fn served(slots: &[Vec<Mode>], needed: &[f64]) -> f64 {
    let mut held = vec![0.0; needed.len()];
    slots.iter().flatten().for_each(|mode| held[mode.link()] += mode.airtime());
    least_part(held.into_iter(), needed)
}
