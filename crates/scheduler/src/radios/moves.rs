//! Annealing one slot. A move adds a way and evicts what it must, drops one, or changes its power.
//!
//! Each move is first judged from the members that are near to it, which rules most of them out
//! without a pass over the slot.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};

use super::menu::Choice;
use super::table::bits;
use super::working_slot::{Seat, VACANT, WorkingSlot, greater};

/// A link that wants less than this is left alone.
const INDIFFERENT: f32 = 1e-6;

pub(super) struct Mover<'a> {
    pub(super) slot: WorkingSlot<'a>,
    pub(super) rng: Xoshiro256PlusPlus,
    wanted: Vec<u32>,
    /// The members near the move, and those that it takes out, with their steps of power.
    near: Vec<Seat>,
    leaving: Vec<(Seat, u8)>,
}

/// How long to anneal a slot, and how hot.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    /// Over the ways that are wanted.
    pub(super) passes: usize,
    /// In the first pass. It falls evenly towards `last`.
    pub(super) first: f32,
    pub(super) last: f32,
}

impl<'a> Mover<'a> {
    pub(super) fn new(slot: WorkingSlot<'a>, seed: u64) -> Self {
        let rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        Self { slot, rng, wanted: Vec::new(), near: Vec::new(), leaving: Vec::new() }
    }

    /// Anneals from `start`. Once that is in the slot, `prepare` sets what the links want.
    pub(super) fn anneal(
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
            |&way: &u32| slot.wants[slot.ways[way as usize].link as usize] > INDIFFERENT;
        self.wanted.clear();
        self.wanted.extend((0..slot.ways.len() as u32).filter(is_wanted));
        self.drop_useless();
        let channels = self.slot.menu.channels.len() as u64;
        let steps = self.slot.factors.len() as u64;
        for pass in 1..=passes {
            let temperature = first + (last - first) * pass as f32 / passes as f32;
            for _ in 0..self.wanted.len() {
                let random = self.rng.next_u64();
                let draw = |shift: u32, count: u64| ((random >> shift & 0xffff) * count) >> 16;
                let way = self.wanted[draw(0, self.wanted.len() as u64) as usize];
                let fixed = self.slot.ways[way as usize].channel;
                let seat =
                    Seat { way, channel: fixed.map_or(draw(16, channels) as u32, u32::from) };
                let least_gain = temperature * rough_logarithm(random >> 49);
                self.try_move(seat, draw(32, steps) as u8, random >> 48 & 1 == 1, least_gain);
            }
        }
        self.drop_useless();
    }

    /// Members with no rate, or whose link wants nothing, only get in the way.
    #[inline(always)]
    fn drop_useless(&mut self) {
        for seat in self.slot.members() {
            let link = self.slot.ways[seat.way as usize].link;
            if self.slot.levels[self.slot.at(seat)] == 0
                || self.slot.wants[link as usize] <= INDIFFERENT
            {
                self.slot.leave(seat);
            }
        }
    }

    /// Drops `seat` if it is taken at `step`, and otherwise takes it at that step.
    #[inline(always)]
    fn try_move(&mut self, seat: Seat, step: u8, evicts_loudest: bool, least_gain: f32) {
        let present = self.slot.steps[self.slot.at(seat)];
        let joining = (present != step).then_some(step);
        self.leaving.clear();
        self.gather_near(seat);
        if present != VACANT {
            self.leaving.push((seat, present));
        } else if !self.make_room(seat, step, evicts_loudest, least_gain) {
            return;
        }
        if self.estimate(seat, joining) < least_gain {
            return;
        }
        let mut gain = 0.0;
        for place in 0..self.leaving.len() {
            gain += self.slot.leave(self.leaving[place].0);
        }
        if let Some(step) = joining {
            gain += self.slot.join(seat, step);
        }
        if gain < least_gain {
            if joining.is_some() {
                self.slot.leave(seat);
            }
            for place in 0..self.leaving.len() {
                let (seat, step) = self.leaving[place];
                self.slot.join(seat, step);
            }
        }
    }

    #[inline(always)]
    fn gather_near(&mut self, seat: Seat) {
        let near = self.slot.table.near(seat.way as usize);
        let taken = &self.slot.taken[seat.channel as usize * near.len()..][..near.len()];
        self.near.clear();
        for (word, (near, taken)) in near.iter().zip(taken).enumerate() {
            for way in bits(near & taken, word) {
                self.near.push(Seat { way: way as u32, ..seat });
            }
        }
    }

    /// Lists the members that must leave for `seat`. Returns false once they are worth too much.
    #[inline(always)]
    fn make_room(&mut self, seat: Seat, step: u8, evicts_loudest: bool, least_gain: f32) -> bool {
        let slot = &self.slot;
        let way = &slot.ways[seat.way as usize];
        let factor = slot.factors[usize::from(step)];
        let mut budget = slot.gain(way, 0, way.top) - least_gain;
        let mut evict = |member: Seat, leaving: &mut Vec<(Seat, u8)>| {
            let at = slot.at(member);
            let other = &slot.ways[member.way as usize];
            leaving.push((member, slot.steps[at]));
            // A link that only changes its way or its channel loses nothing by that.
            budget +=
                if other.link == way.link { 0.0 } else { slot.gain(other, slot.levels[at], 0) };
            budget > 0.0
        };
        let is_leaving =
            |member: Seat, leaving: &[(Seat, u8)]| leaving.iter().any(|at| at.0 == member);
        for radio in way.radios {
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
                * slot.table.load(seat.way as usize, member.way as usize);
            let inflicted = factor * slot.table.load(member.way as usize, seat.way as usize);
            let load = if slot.menu.is_summed { slot.loads[at] + inflicted } else { inflicted };
            let drowns = !slot.holds(at, load)
                && slot.level(&slot.ways[member.way as usize], slot.steps[at], load) == 0;
            if drowns || slot.level(way, step, heard) == 0 {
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
    fn estimate(&self, seat: Seat, joining: Option<u8>) -> f32 {
        let slot = &self.slot;
        let way = &slot.ways[seat.way as usize];
        let load_after = |victim: Seat| {
            let mut load = slot.loads[slot.at(victim)];
            for &(gone, step) in
                self.leaving.iter().filter(|(gone, _)| gone.channel == seat.channel)
            {
                let part = slot.factors[usize::from(step)]
                    * slot.table.load(victim.way as usize, gone.way as usize);
                load -= if slot.menu.is_summed || part >= load { part } else { 0.0 };
            }
            let factor = joining.map_or(0.0, |step| slot.factors[usize::from(step)]);
            let part = factor * slot.table.load(victim.way as usize, seat.way as usize);
            if slot.menu.is_summed { load + part } else { greater(load, part) }
        };
        let level = joining.map_or(0, |step| slot.level(way, step, load_after(seat)));
        if joining.is_some() && level == 0 {
            return f32::NEG_INFINITY;
        }
        let mut own_before = 0;
        let mut gain = 0.0;
        for &(gone, _) in &self.leaving {
            let other = &slot.ways[gone.way as usize];
            if other.link == way.link && own_before == 0 {
                own_before = slot.levels[slot.at(gone)];
            } else {
                gain += slot.gain(other, slot.levels[slot.at(gone)], 0);
            }
        }
        gain += slot.gain(way, own_before, level);
        for &member in
            self.near.iter().filter(|&&member| self.leaving.iter().all(|at| at.0 != member))
        {
            let at = slot.at(member);
            let load = load_after(member);
            if !slot.holds(at, load) {
                let other = &slot.ways[member.way as usize];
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
