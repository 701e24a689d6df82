//! A TDMA frame for radios with choices. The annealer's frame is one already, so it starts from the
//! rounded schedule, and aims just above its best so far.

use airtime_conflict::Airspace;

use super::annealer::Annealer;
use super::menu::{Menu, Use};
use super::table::Table;
use crate::demand::{Demand, Member};
use crate::{Deadline, Problem, Slot, WholeSlots};

const TEMPERATURE: f32 = 0.02;
/// An aim is given up after so many sweeps, and the next is nearer.
const PATIENCE: usize = 150;
const FIRST_STEP: f64 = 0.1;
const SMALLEST_STEP: f64 = 0.002;

/// `needed` is each link's airtime in the schedule, in slots.
pub(crate) fn whole_slots(
    problem: &Problem,
    airspace: &Airspace,
    rounded: &[Slot],
    needed: &[f64],
    deadline: &Deadline,
) -> WholeSlots {
    let menu = Menu::new(airspace, problem.interference().links());
    let mut best: Vec<Vec<Use>> = rounded.iter().map(|slot| menu.uses_of(slot)).collect();
    if let Some(table) = Table::new(&menu, deadline).filter(|_| !best.is_empty()) {
        improve(&menu, &table, &mut best, needed, deadline);
    }
    let fraction = if best.is_empty() { 0.0 } else { served(&best, needed) };
    let parts = |uses: &mut Vec<Use>| {
        uses.sort_unstable();
        let Slot { links, sends, .. } = menu.slot(0.0, uses);
        (links, sends)
    };
    let (slots, sends) = best.iter_mut().map(parts).unzip();
    WholeSlots { slots, sends, fraction }
}

fn improve(
    menu: &Menu,
    table: &Table,
    best: &mut Vec<Vec<Use>>,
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
                let slots: Vec<_> =
                    annealer.frame(annealer.choices()).into_iter().map(|span| span.links).collect();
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
fn served(slots: &[Vec<Use>], needed: &[f64]) -> f64 {
    let mut held = vec![0.0; needed.len()];
    slots.iter().flatten().for_each(|used| held[used.link()] += used.airtime());
    let parts =
        held.iter().zip(needed).filter(|(_, need)| **need > 0.0).map(|(held, need)| held / need);
    parts.reduce(f64::min).unwrap_or(0.0)
}
