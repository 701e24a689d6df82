//! Column generation that prices by annealing, and exactly only to prove.

use rand::seq::IndexedRandom;

use crate::core::best::Best;
use crate::core::frame::{Span, weight_of};
use crate::master::simplex::{Master, Optimum};
use crate::model::menu::{Choice, Menu, Mode};
use crate::model::table::Table;
use crate::price::clusters::heaviest;
use crate::price::moves::{Effort, Mover};
use crate::price::working_slot::WorkingSlot;
use crate::{Deadline, ScheduleError};

const SLOTS_PER_ROUND: usize = 12;
/// Of one search, where a typical weight is 1 and each beam has one channel and one power.
const HEAT: f32 = 0.05;
const PASSES: usize = 6;

pub(crate) struct Columns<'a> {
    best: &'a Best<'a, Mode>,
    mover: Mover<'a>,
    master: Master<'a, Mode>,
    accuracy: f64,
    /// How many searches must fail before the exact one is tried. It grows when that finds a slot.
    patience: usize,
}

/// Where a run of column generation ended.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Reached {
    Deadline,
    /// No slot improves the master, so only rounding can have left a gap.
    Optimum,
}

impl<'a> Columns<'a> {
    /// Starts from the best frame, and from `more` slots.
    pub(crate) fn new(
        menu: &'a Menu,
        table: &'a Table,
        best: &'a Best<'a, Mode>,
        more: Vec<Span<Mode>>,
        seed: u64,
    ) -> Result<Self, ScheduleError> {
        let mut frame = best.answer().frame;
        frame.extend(more.into_iter().map(|span| Span { length: 0.0, ..span }));
        let master = Master::with_repeats(best.demand, &frame, menu.repeats())?;
        let mover = Mover::new(WorkingSlot::new(menu, table, false), seed);
        Ok(Self { best, mover, master, accuracy: 1e-3, patience: SLOTS_PER_ROUND })
    }

    /// Solves the master over the slots that it has, and offers that.
    pub(crate) fn reweigh(
        &mut self,
        deadline: &Deadline,
    ) -> Result<Option<Optimum<Mode>>, ScheduleError> {
        self.accuracy = self.accuracy.min(self.best.gap() / 10.0);
        let optimum = self.master.solve(self.accuracy, deadline)?;
        Ok(optimum.inspect(|optimum| _ = self.best.offer(optimum.frame.clone(), &optimum.rates)))
    }

    /// Without `proves`, it only looks for better slots.
    pub(crate) fn work(
        &mut self,
        proves: bool,
        deadline: &Deadline,
    ) -> Result<Reached, ScheduleError> {
        let deadline = &self.best.until_closed(deadline);
        while !deadline.has_passed()
            && let Some(optimum) = self.reweigh(deadline)?
        {
            self.master.prune()?;
            let mut slots = self.search(&optimum, deadline);
            if slots.is_empty() && proves && !deadline.has_passed() {
                let closing = self.best.value() * (1.0 + self.best.target_gap());
                let enough = closing * self.best.demand.spend(&optimum.weights) * (1.0 - 1e-12);
                let started = std::time::Instant::now();
                let found = heaviest(self.mover.slot.menu, &optimum.weights, enough, deadline);
                self.best.offer_bound(&optimum.weights, found.bound);
                tracing::debug!(
                    links = optimum.weights.len(),
                    value = self.best.value(),
                    bound = self.best.bound(),
                    seconds = started.elapsed().as_secs_f64(),
                    "exact pricing"
                );
                if optimum.is_improved_by(&found.slot) {
                    slots.push(found.slot);
                    self.patience = (2 * self.patience)
                        .min(SLOTS_PER_ROUND + (started.elapsed().as_secs_f64() * 2e4) as usize);
                } else if found.is_exact && !optimum.is_rough {
                    return Ok(Reached::Optimum);
                } else {
                    self.accuracy /= 10.0;
                }
            }
            self.master.add_sets(slots)?;
        }
        Ok(Reached::Deadline)
    }

    /// Slots that improve the master, by annealing its own.
    fn search(&mut self, optimum: &Optimum<Mode>, deadline: &Deadline) -> Vec<Vec<Mode>> {
        let WorkingSlot { menu, table, .. } = self.mover.slot;
        let typical = optimum.weights.iter().map(|weight| weight * weight).sum::<f64>()
            / optimum.weights.iter().sum::<f64>();
        let mut weights: Vec<f32> =
            optimum.weights.iter().map(|weight| (weight / typical) as f32).collect();
        // A trace of want fills each slot with the links that have no price yet.
        weights.iter_mut().for_each(|want| *want = want.max(1e-5));
        let choices = (menu.factors.len() * menu.channels.len()).min(16);
        let passes = PASSES * (1 + choices) / 2;
        let mut found = Vec::new();
        for search in (0..self.patience).take_while(|_| !deadline.has_passed()) {
            if search >= SLOTS_PER_ROUND && !found.is_empty() {
                break;
            }
            let parent =
                optimum.frame.choose(&mut self.mover.rng).map_or(&[][..], |span| &span.members);
            let start: Vec<Choice> = parent.iter().map(|mode| mode.choice).collect();
            let harder = 1 + (search / SLOTS_PER_ROUND).min(3);
            let effort = Effort { passes: harder * passes, first: HEAT * harder as f32, last: 0.0 };
            self.mover.anneal(&start, effort, |slot| slot.weights.copy_from_slice(&weights));
            let slot = table.rated(menu, &self.mover.slot.choices());
            if optimum.is_improved_by(&slot) {
                found.push(slot);
            }
        }
        found.sort_by(|a, b| {
            weight_of(b, &optimum.weights).total_cmp(&weight_of(a, &optimum.weights))
        });
        found
    }
}
