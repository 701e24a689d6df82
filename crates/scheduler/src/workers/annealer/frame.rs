//! Annealing a frame of equal slots, one slot at a time, on all threads.
//!
//! A link's reward is the fall in half the square of what it lacks, where its multiplier counts as
//! lacking too: an augmented Lagrangian. After each sweep the multipliers rise by what is still
//! lacking. Needs, airtimes and multipliers are all in slots at a link's top rate.

use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::top_up::top_up;
use crate::Deadline;
use crate::core::best::{Answer, Best};
use crate::core::demand::Demand;
use crate::core::frame::{Member, Span, equal_slots, length_of, stretched};
use crate::model::menu::{Choice, Menu, Mode};
use crate::model::table::Table;
use crate::price::moves::{Effort, Mover};
use crate::price::working_slot::WorkingSlot;
use crate::workers::steering::{Pressure, steer};

/// The share of what a link lacks by which its multiplier moves after a sweep.
const STEP: f32 = 0.35;
/// The typical multiplier of the links that hold the frame back.
const LEVEL: f64 = 10.0;
/// When a region's slot is filled up, its dearest link is worth this many others.
const PROTECTION: f64 = 200.0;
const SLOTS_FOR_SMALL_NEED: f64 = 1.8;
const FEWEST_SLOTS: usize = 100;
const MOST_SLOTS: usize = 400;
/// One cooling goes from the first to the second. The frame stays warm, as the pool needs varied slots.
const TEMPERATURES: [f64; 2] = [0.15, 0.04];
const FILLING: Effort = Effort { passes: 4, first: 0.0, last: 0.0 };

pub(crate) struct AnnealedFrame<'a> {
    demand: &'a Demand,
    movers: Vec<Mover<'a>>,
    slots: Vec<Vec<Choice>>,
    airtimes: Vec<f32>,
    multipliers: Vec<f32>,
    /// The flow rates that the frame aims at.
    pub(crate) aims: Vec<f64>,
    /// The links' weights, averaged over recent sweeps.
    pub(crate) weights: Vec<f64>,
    pub(crate) sweeps: usize,
    /// For each link, the step in which its airtime comes, or 0 if its need is not rounded up to that.
    quanta: Vec<f64>,
}

impl<'a> AnnealedFrame<'a> {
    pub(crate) fn new(
        menu: &'a Menu,
        table: &'a Table,
        demand: &'a Demand,
        slots: &[Vec<Mode>],
        aims: Vec<f64>,
        seed: u64,
    ) -> Self {
        let threads = rayon::current_num_threads().min(slots.len().div_ceil(16)) as u64;
        let mover = |thread| {
            Mover::new(
                WorkingSlot::new(menu, table, true),
                seed.wrapping_mul(1024).wrapping_add(thread),
            )
        };
        let mut airtimes = vec![0.0; demand.link_count];
        for mode in slots.iter().flatten() {
            airtimes[mode.link()] += mode.airtime() as f32;
        }
        Self {
            demand,
            movers: (0..threads).map(mover).collect(),
            slots: slots
                .iter()
                .map(|modes| modes.iter().map(|mode| mode.choice).collect())
                .collect(),
            airtimes,
            multipliers: vec![0.0; demand.link_count],
            aims,
            weights: vec![0.0; demand.link_count],
            sweeps: 0,
            quanta: vec![0.0; demand.link_count],
        }
    }

    /// Starts from the frame of `best`, cut into equal slots.
    pub(crate) fn from_best(
        menu: &'a Menu,
        table: &'a Table,
        best: &Best<'a, Mode>,
        seed: u64,
    ) -> Self {
        let start = best.answer();
        let slots = equal_slots(&start.frame, slot_count(best.demand, &start));
        Self::new(menu, table, best.demand, &slots, start.rates, seed)
    }

    /// Asks for each need in whole transmissions at the link's slowest rate, or at least for one.
    /// That suits a frame that is to be used as it is.
    pub(crate) fn round_needs_up(&mut self) {
        let menu = self.movers[0].slot.menu;
        self.quanta.fill(1.0);
        for beam in &menu.beams {
            let quantum = &mut self.quanta[beam.link as usize];
            *quantum =
                quantum.min(menu.levels.speeds[usize::from(beam.least)] * beam.airtime_per_mbps);
        }
    }

    /// Steers by `best`, sweeps once at this `progress` of a cooling, and offers the frame if it is better.
    pub(crate) fn sweep_for(&mut self, best: &Best<'_, Mode>, progress: f64, deadline: &Deadline) {
        let [hot, cold] = TEMPERATURES;
        self.steer([best.value(), best.bound()]);
        self.sweep((hot * (cold / hot).powf(progress)) as f32, deadline);
        if self.value() > best.value() {
            let span = |members| Span { length: 1.0, members };
            best.offer(self.slots().into_iter().map(span).collect(), &self.aims);
        }
    }

    /// Anneals each slot once, and updates the multipliers.
    pub(crate) fn sweep(&mut self, temperature: f32, deadline: &Deadline) {
        let rounded = |(need, &quantum): (f32, &f64)| match quantum as f32 {
            0.0 => need,
            1.0 => (need - 1e-4).ceil().max(f32::from(need > 0.0)),
            quantum => {
                if need > 0.0 {
                    need.max(quantum)
                } else {
                    0.0
                }
            }
        };
        let needs: Vec<f32> = self.needs().into_iter().zip(&self.quanta).map(rounded).collect();
        let goals: Vec<f32> =
            needs.iter().zip(&self.multipliers).map(|(need, extra)| need + extra).collect();
        let lacking = Mutex::new(
            goals.iter().zip(&self.airtimes).map(|(goal, got)| goal - got).collect::<Vec<f32>>(),
        );
        let lock = || lacking.lock().unwrap_or_else(PoisonError::into_inner);
        let effort = Effort { passes: 1, first: temperature, last: temperature };
        let per_thread = self.slots.len().div_ceil(self.movers.len());
        let lanes = self.slots.par_chunks_mut(per_thread).zip(&mut self.movers);
        let totals = lanes.map(|(slots, mover)| {
            let mut before = vec![0.0; needs.len()];
            let mut total = vec![0.0; needs.len()];
            for choices in slots {
                let passes = if deadline.has_passed() { 0 } else { effort.passes };
                mover.anneal(choices, Effort { passes, ..effort }, |slot| {
                    before.copy_from_slice(&slot.airtimes);
                    for ((want, lack), own) in
                        slot.weights.iter_mut().zip(lock().iter()).zip(&before)
                    {
                        *want = (lack + own).max(0.0);
                    }
                });
                let after = &mover.slot.airtimes;
                for (lack, (now, was)) in lock().iter_mut().zip(after.iter().zip(&before)) {
                    *lack -= now - was;
                }
                for (total, airtime) in total.iter_mut().zip(after) {
                    *total += airtime;
                }
                *choices = mover.slot.choices();
            }
            total
        });
        let totals: Vec<Vec<f32>> = totals.collect();
        self.sweeps += 1;
        for (link, need) in needs.iter().enumerate() {
            self.airtimes[link] = totals.iter().map(|total| total[link]).sum();
            let lack = need - self.airtimes[link];
            self.multipliers[link] = (self.multipliers[link] + STEP * lack).max(0.0);
            self.weights[link] += (f64::from(self.multipliers[link]) - self.weights[link])
                / (1.0 + self.sweeps as f64 / 8.0).min(50.0);
        }
    }

    fn steer(&mut self, standing: [f64; 2]) {
        let wide = |amounts: &[f32]| amounts.iter().copied().map(f64::from).collect::<Vec<_>>();
        let [prices, needs, got] =
            &[&self.multipliers, &self.needs(), &self.airtimes].map(|at| wide(at));
        let moment = |power| {
            needs.iter().zip(prices).map(|(need, price)| need * price.powi(power)).sum::<f64>()
        };
        let level = moment(2) / moment(1).max(f64::MIN_POSITIVE) / LEVEL;
        let pressure = Pressure { prices, needs, got, level, sweeps: self.sweeps };
        steer(&mut self.aims, self.demand, &pressure, standing);
    }

    /// The value of the frame as it stands, to single precision.
    pub(crate) fn value(&self) -> f64 {
        let needs = self.needs();
        let served = |&(link, _): &(u32, f64)| {
            f64::from(self.airtimes[link as usize] / needs[link as usize])
        };
        let rate = |(usage, aim): (&Vec<(u32, f64)>, &f64)| {
            aim * usage.iter().map(served).fold(f64::INFINITY, f64::min).max(0.0)
        };
        self.demand.mean(self.demand.usages.iter().zip(&self.aims).map(rate))
    }

    /// The slots as they stand, with the rates that hold in truth.
    pub(crate) fn slots(&self) -> Vec<Vec<Mode>> {
        let WorkingSlot { menu, table, .. } = self.movers[0].slot;
        self.slots.par_iter().map(|choices| table.rated(menu, choices)).collect()
    }

    /// Fills up the slots of a region with other links, at no loss to those that have `protected` weights.
    pub(super) fn filled(&mut self, slot: &[Mode], protected: &[f64]) -> Vec<Mode> {
        let dearest = protected.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        let weight = |(protected, own): (&f64, &f64)| {
            (1.0 + own.min(LEVEL) / LEVEL + PROTECTION * protected / dearest) as f32
        };
        let weights: Vec<f32> = protected.iter().zip(&self.weights).map(weight).collect();
        let start: Vec<Choice> = slot.iter().map(|mode| mode.choice).collect();
        self.movers[0].annealed(&start, FILLING, &weights)
    }

    /// `frame`, which is made for `needs`, with short slots that give each link the rest of its need.
    pub(super) fn topped_up(
        &mut self,
        frame: Vec<Span<Mode>>,
        needs: &[f64],
        deadline: &Deadline,
    ) -> Vec<Span<Mode>> {
        let own: Vec<f64> = self.needs().into_iter().map(f64::from).collect();
        let length = length_of(&frame) * own.iter().sum::<f64>() / needs.iter().sum::<f64>();
        let mut frame = stretched(frame, length);
        top_up(&mut self.movers[0], &mut frame, &own, deadline);
        frame
    }

    fn needs(&self) -> Vec<f32> {
        let slots = self.slots.len() as f64;
        self.demand.needs(&self.aims).into_iter().map(|need| (need * slots) as f32).collect()
    }
}

/// So many slots that even a small need takes a few of them. If the bound comes from a few links, and
/// some such count gives each of them whole slots, it is that one, as only then can the frame meet it.
fn slot_count(demand: &Demand, best: &Answer<Mode>) -> usize {
    let mut needs = demand.needs(&best.rates);
    let at_bound: Vec<f64> = (needs.iter().zip(&best.weights).filter(|(_, weight)| **weight > 0.0))
        .map(|(need, _)| need * best.bound / best.value)
        .collect();
    needs.retain(|&need| need > 0.0);
    needs.sort_by(f64::total_cmp);
    let small = needs.get(needs.len() / 10).map_or(1.0, |need| *need);
    let least = ((SLOTS_FOR_SMALL_NEED / small) as usize).clamp(FEWEST_SLOTS, MOST_SLOTS);
    let is_whole = |count: &usize| {
        at_bound
            .iter()
            .map(|need| need * *count as f64)
            .all(|slots| (slots - slots.round()).abs() < 1e-6)
    };
    (least..2 * least).find(is_whole).unwrap_or(least)
}
