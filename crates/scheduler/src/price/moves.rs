//! Annealing one slot. A move adds a beam and evicts what it must, drops one, or changes its power.
//!
//! Each move is first judged from the members that are near to it, which rules most of them out
//! without a pass over the slot.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};

use super::working_slot::{Entry, VACANT, WorkingSlot, greater};
use crate::model::menu::{Choice, Mode};
use crate::model::table::bits;

/// A link that wants less than this is left alone.
const INDIFFERENT: f32 = 1e-6;

pub(crate) struct Mover<'a> {
    pub(crate) slot: WorkingSlot<'a>,
    rng: Xoshiro256PlusPlus,
    weighed: Vec<u32>,
    /// The members near the move, and those that it takes out, with their steps of power.
    near: Vec<Entry>,
    leaving: Vec<(Entry, u8)>,
}

/// How long to anneal a slot, and how hot.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    /// Over the beams that are weighed.
    pub(crate) passes: usize,
    /// In the first pass. It falls evenly towards `last`.
    pub(crate) first: f32,
    pub(crate) last: f32,
}

impl<'a> Mover<'a> {
    pub(crate) fn new(slot: WorkingSlot<'a>, seed: u64) -> Self {
        let rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        Self { slot, rng, weighed: Vec::new(), near: Vec::new(), leaving: Vec::new() }
    }

    /// The slot that annealing makes of `start` at these weights, with the rates that hold in truth.
    pub(crate) fn annealed(
        &mut self,
        start: &[Choice],
        effort: Effort,
        weights: &[f32],
    ) -> Vec<Mode> {
        self.anneal(start, effort, |slot| slot.weights.copy_from_slice(weights));
        self.slot.table.rated(self.slot.menu, &self.slot.choices())
    }

    /// Anneals from `start`. Once that is in the slot, `prepare` sets the links' weights.
    pub(crate) fn anneal(
        &mut self,
        start: &[Choice],
        effort: Effort,
        prepare: impl FnOnce(&mut WorkingSlot<'_>),
    ) {
        self.slot.table.vectors.dispatch(
            #[inline(always)]
            || {
                self.slot.fill(start);
                prepare(&mut self.slot);
                self.run(effort);
            },
        );
    }

    #[inline(always)]
    fn run(&mut self, Effort { passes, first, last }: Effort) {
        let slot = &self.slot;
        let is_wanted =
            |&beam: &u32| slot.weights[slot.beams[beam as usize].link as usize] > INDIFFERENT;
        self.weighed.clear();
        self.weighed.extend((0..slot.beams.len() as u32).filter(is_wanted));
        self.drop_useless();
        let channels = self.slot.menu.channels.len() as u64;
        let steps = self.slot.factors.len() as u64;
        for pass in 1..=passes {
            let temperature = first + (last - first) * pass as f32 / passes as f32;
            for _ in 0..self.weighed.len() {
                let random = self.rng.next_u64();
                let draw = |shift: u32, count: u64| ((random >> shift & 0xffff) * count) >> 16;
                let beam = self.weighed[draw(0, self.weighed.len() as u64) as usize];
                let fixed = self.slot.beams[beam as usize].channel;
                let entry =
                    Entry { beam, channel: fixed.map_or(draw(16, channels) as u32, u32::from) };
                let least_gain = temperature * rough_logarithm(random >> 49);
                self.try_move(entry, draw(32, steps) as u8, random >> 48 & 1 == 1, least_gain);
            }
        }
        self.drop_useless();
    }

    /// Members with no rate, or whose link wants nothing, only get in the way.
    #[inline(always)]
    fn drop_useless(&mut self) {
        for entry in self.slot.members() {
            let link = self.slot.beams[entry.beam as usize].link;
            if self.slot.levels[self.slot.at(entry)] == 0
                || self.slot.weights[link as usize] <= INDIFFERENT
            {
                self.slot.leave(entry);
            }
        }
    }

    /// Drops `entry` if it is taken at `step`, and otherwise takes it at that step.
    #[inline(always)]
    fn try_move(&mut self, entry: Entry, step: u8, evicts_loudest: bool, least_gain: f32) {
        let present = self.slot.steps[self.slot.at(entry)];
        let joining = (present != step).then_some(step);
        self.leaving.clear();
        self.gather_near(entry);
        if present != VACANT {
            self.leaving.push((entry, present));
        } else if !self.make_room(entry, step, evicts_loudest, least_gain) {
            return;
        }
        if self.estimate(entry, joining) < least_gain {
            return;
        }
        let mut gain = 0.0;
        for place in 0..self.leaving.len() {
            gain += self.slot.leave(self.leaving[place].0);
        }
        if let Some(step) = joining {
            gain += self.slot.join(entry, step);
        }
        if gain < least_gain {
            if joining.is_some() {
                self.slot.leave(entry);
            }
            for place in 0..self.leaving.len() {
                let (entry, step) = self.leaving[place];
                self.slot.join(entry, step);
            }
        }
    }

    #[inline(always)]
    fn gather_near(&mut self, entry: Entry) {
        let near = self.slot.table.near(entry.beam as usize);
        let taken = &self.slot.taken[entry.channel as usize * near.len()..][..near.len()];
        self.near.clear();
        for (word, (near, taken)) in near.iter().zip(taken).enumerate() {
            for beam in bits(near & taken, word) {
                self.near.push(Entry { beam: beam as u32, ..entry });
            }
        }
    }

    /// Lists the members that must leave for `entry`. Returns false once they are worth too much.
    #[inline(always)]
    fn make_room(&mut self, entry: Entry, step: u8, evicts_loudest: bool, least_gain: f32) -> bool {
        let slot = &self.slot;
        let beam = &slot.beams[entry.beam as usize];
        let factor = slot.factors[usize::from(step)];
        let mut budget = slot.gain(beam, 0, beam.top) - least_gain;
        let mut evict = |member: Entry, leaving: &mut Vec<(Entry, u8)>| {
            let at = slot.at(member);
            let other = &slot.beams[member.beam as usize];
            leaving.push((member, slot.steps[at]));
            // A link that only changes its beam or its channel loses nothing by that.
            budget +=
                if other.link == beam.link { 0.0 } else { slot.gain(other, slot.levels[at], 0) };
            budget > 0.0
        };
        let is_leaving =
            |member: Entry, leaving: &[(Entry, u8)]| leaving.iter().any(|at| at.0 == member);
        for radio in beam.radios {
            let users = &slot.users[radio as usize];
            let is_full = users.len() as u32 == slot.menu.capacities[radio as usize];
            if is_full && !users.iter().any(|&user| is_leaving(user, &self.leaving)) {
                let user = users[self.rng.next_u32() as usize % users.len()];
                if !evict(user, &mut self.leaving) {
                    return false;
                }
            }
        }
        let mut loudest = (0.0, None);
        for &member in &self.near {
            if is_leaving(member, &self.leaving) {
                continue;
            }
            let at = slot.at(member);
            let heard = slot.factors[usize::from(slot.steps[at])]
                * slot.table.load(entry.beam as usize, member.beam as usize);
            let inflicted = factor * slot.table.load(member.beam as usize, entry.beam as usize);
            let load = if slot.menu.is_summed { slot.loads[at] + inflicted } else { inflicted };
            let drowns = !slot.holds(at, load)
                && slot.level(&slot.beams[member.beam as usize], slot.steps[at], load) == 0;
            if drowns || slot.level(beam, step, heard) == 0 {
                if !evict(member, &mut self.leaving) {
                    return false;
                }
            } else if heard > loudest.0 {
                loudest = (heard, Some(member));
            }
        }
        loudest.1.filter(|_| evicts_loudest).is_none_or(|member| evict(member, &mut self.leaving))
    }

    /// The gain of a move, as far as the members near it go.
    #[inline(always)]
    fn estimate(&self, entry: Entry, joining: Option<u8>) -> f32 {
        let slot = &self.slot;
        let beam = &slot.beams[entry.beam as usize];
        let load_after = |victim: Entry| {
            let mut load = slot.loads[slot.at(victim)];
            for &(gone, step) in
                self.leaving.iter().filter(|(gone, _)| gone.channel == entry.channel)
            {
                let part = slot.factors[usize::from(step)]
                    * slot.table.load(victim.beam as usize, gone.beam as usize);
                load -= if slot.menu.is_summed || part >= load { part } else { 0.0 };
            }
            let factor = joining.map_or(0.0, |step| slot.factors[usize::from(step)]);
            let part = factor * slot.table.load(victim.beam as usize, entry.beam as usize);
            if slot.menu.is_summed { load + part } else { greater(load, part) }
        };
        let level = joining.map_or(0, |step| slot.level(beam, step, load_after(entry)));
        if joining.is_some() && level == 0 {
            return f32::NEG_INFINITY;
        }
        let mut own_before = 0;
        let mut gain = 0.0;
        for &(gone, _) in &self.leaving {
            let other = &slot.beams[gone.beam as usize];
            if other.link == beam.link && own_before == 0 {
                own_before = slot.levels[slot.at(gone)];
            } else {
                gain += slot.gain(other, slot.levels[slot.at(gone)], 0);
            }
        }
        gain += slot.gain(beam, own_before, level);
        for &member in
            self.near.iter().filter(|&&member| self.leaving.iter().all(|at| at.0 != member))
        {
            let at = slot.at(member);
            let load = load_after(member);
            if !slot.holds(at, load) {
                let other = &slot.beams[member.beam as usize];
                gain += slot.gain(other, slot.levels[at], slot.level(other, slot.steps[at], load));
            }
        }
        gain
    }
}

/// About the logarithm of a uniform draw from 0 to 1, from 15 random bits, and never quite 0.
#[inline(always)]
fn rough_logarithm(random: u64) -> f32 {
    let bits = (random as f32 + 0.5).to_bits() as f32;
    (bits / (1 << 23) as f32 - 142.0) * std::f32::consts::LN_2
}
