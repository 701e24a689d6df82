//! A small network's frame by an integer program: how often to repeat each of some slots.
//!
//! With a choice of rates, a link of little need may be best served by one slow transmission beside many
//! others. Rounding and annealing both judge a slot by the airtime in it, and miss that.

use std::collections::BTreeMap;
use std::time::Duration;

use airtime_lp::{Column, Program, Row, Sense};
use ordered_float::OrderedFloat;

use super::filling::Filling;
use crate::core::frame::Member;
use crate::model::menu::{Choice, Menu, Mode};
use crate::{Deadline, ScheduleError};

/// With more links than this, the program seldom beats annealing in its time.
const MOST_LINKS: usize = 32;
const LONGEST: Duration = Duration::from_secs(2);
/// Every slot is a candidate, if listing them takes no more steps than this.
const MOST_STEPS: usize = 100_000;
const MOST_CANDIDATES: usize = 4000;
/// No frame carries more than about the schedule, so a slot that gives a link this many times its need
/// is as good as any. That keeps the program's numbers close together.
const AMPLE: f64 = 2.0;

pub(super) struct Candidates<'a> {
    needed: &'a [f64],
    /// By the part of each link's need that they meet.
    slots: BTreeMap<Vec<OrderedFloat<f64>>, Vec<Mode>>,
}

impl<'a> Candidates<'a> {
    /// `None` if there are too many links.
    pub(super) fn if_few(menu: &Menu, needed: &'a [f64]) -> Option<Self> {
        (needed.iter().filter(|&&need| need > 0.0).count() <= MOST_LINKS).then_some(())?;
        let mut choices = Vec::new();
        for (beam, facts) in (0..).zip(&menu.beams).filter(|(_, at)| needed[at.link as usize] > 0.0)
        {
            for channel in facts.channel.map_or(0..menu.channels.len() as u16, |own| own..own + 1) {
                choices.extend((0..menu.factors.len() as u8).map(|step| Choice {
                    beam,
                    channel,
                    step,
                }));
            }
        }
        let mut candidates = Self { needed, slots: BTreeMap::new() };
        if candidates.list(menu, &mut Vec::new(), &choices, &mut { MOST_STEPS }).is_none() {
            candidates.slots.clear();
        }
        Some(candidates)
    }

    pub(super) fn extend(&mut self, slots: impl IntoIterator<Item = Vec<Mode>>) {
        for slot in slots {
            let mut parts = vec![OrderedFloat(0.0); self.needed.len()];
            for mode in slot.iter().filter(|mode| self.needed[mode.link()] > 0.0) {
                let part = &mut parts[mode.link()].0;
                *part = (*part + mode.airtime() / self.needed[mode.link()]).min(AMPLE);
            }
            self.slots.entry(parts).or_insert(slot);
        }
    }

    /// Offers the best frame of the candidates.
    pub(super) fn choose(
        mut self,
        best: &mut Filling<'_, Mode>,
        deadline: &Deadline,
    ) -> Result<(), ScheduleError> {
        if best.fraction >= 1.0 - 1e-9 {
            return Ok(());
        }
        self.extend(best.slots.clone());
        let deadline = &deadline.within(LONGEST);
        let length = best.slots.len() as f64;
        let links = self.needed.len();
        // A slot comes after any that it matches on every link, so those are kept first.
        let mut kept: Vec<(&Vec<OrderedFloat<f64>>, &Vec<Mode>)> = Vec::new();
        for (parts, slot) in self.slots.iter().rev().take_while(|_| !deadline.has_passed()) {
            let is_matched =
                kept.iter().any(|(other, _)| other.iter().zip(parts).all(|(a, b)| a >= b));
            kept.extend((!is_matched && kept.len() < MOST_CANDIDATES).then_some((parts, slot)));
        }

        let mut program = Program::new(Sense::Maximize)?;
        program.add_rows(&vec![Row::at_least(0.0, Vec::new()); links])?;
        program.add_rows(&[Row::at_most(length, Vec::new())])?;
        let repeats = |(parts, _): &(&Vec<OrderedFloat<f64>>, _)| {
            let entries =
                parts.iter().map(|part| part.0).enumerate().filter(|&(_, part)| part > 0.0);
            Column::binary(0.0).at_most(length).in_rows(entries.chain([(links, 1.0)]).collect())
        };
        program.add_columns(&kept.iter().map(repeats).collect::<Vec<_>>())?;
        let needy = (0..links).filter(|&link| self.needed[link] > 0.0).map(|link| (link, -1.0));
        program.add_columns(&[Column::new(1.0).in_rows(needy.collect())])?;
        let counts = program.solve(deadline)?.values;
        let copies = |((_, slot), count): (&(_, &Vec<Mode>), f64)| {
            vec![(*slot).clone(); count.round() as usize]
        };
        best.offer(kept.iter().zip(counts).flat_map(copies).collect());
        Ok(())
    }

    /// Adds every slot that has `chosen`, and any of `later`. `None` if the steps run out.
    fn list(
        &mut self,
        menu: &Menu,
        chosen: &mut Vec<Choice>,
        later: &[Choice],
        steps: &mut usize,
    ) -> Option<()> {
        let radios = |choice: &Choice| menu.beams[choice.beam as usize].radios;
        for (place, &choice) in later.iter().enumerate() {
            let users =
                |radio| chosen.iter().filter(|other| radios(other).contains(&radio)).count();
            let is_free = |radio: u32| users(radio) < menu.capacities[radio as usize] as usize;
            let is_new =
                chosen.iter().all(|at| (at.beam, at.channel) != (choice.beam, choice.channel));
            if !(is_new && radios(&choice).into_iter().all(is_free)) {
                continue;
            }
            *steps = steps.checked_sub(1)?;
            chosen.push(choice);
            let slot = menu.rated(chosen, |victim, source| menu.load(victim, source));
            if slot.len() == chosen.len() {
                self.extend([slot]);
                self.list(menu, chosen, &later[place + 1..], steps)?;
            }
            chosen.pop();
        }
        Some(())
    }
}
