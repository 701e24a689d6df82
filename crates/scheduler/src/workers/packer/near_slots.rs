//! Slots for large networks, in which a step costs a mode's near field and not the network's size.
//!
//! The reserve for the far field is an estimate, so a frame is checked exactly before it counts.

use airtime_conflict::{Interference, LinkId};
use rayon::prelude::*;

use super::slots::Slots;
use crate::core::sums::sum_over;
use crate::model::near_field::NearField;
use crate::model::shares::{FULL, Pair};
use crate::price::eviction::{Crowd, Eviction, LANES, NOBODY};
use crate::price::working_set::strain_on;

#[derive(Clone)]
pub(crate) struct NearSlots<'a> {
    field: &'a NearField,
    summed: Option<&'a Interference>,
    reserves: Vec<u32>,
    modes: Vec<Vec<u32>>,
    /// For each mode, its slots and the load on it in each, reserve included.
    turns: Vec<Vec<(u32, u32)>>,
    /// The mode in focus, and for each slot the members that are near to it.
    focus: Option<u32>,
    near_members: Vec<Vec<Near>>,
    lists: Lists,
}

/// Space for the [`Crowd`] of one slot.
#[derive(Clone, Default)]
struct Lists {
    members: Vec<u32>,
    loads: Vec<u32>,
    pairs: Vec<Pair>,
}

#[derive(Clone, Copy)]
struct Near {
    member: u32,
    load: u32,
    pair: Pair,
    /// Its place in the member's `turns`.
    turn: u32,
}

impl<'a> NearSlots<'a> {
    pub(crate) fn new(field: &'a NearField, summed: Option<&'a Interference>) -> Self {
        let reserves = field.reserves.clone();
        let turns = vec![Vec::new(); reserves.len()];
        Self {
            field,
            summed,
            reserves,
            modes: Vec::new(),
            turns,
            focus: None,
            near_members: Vec::new(),
            lists: Lists::default(),
        }
    }

    fn turn(&self, mode: u32, slot: usize) -> Option<usize> {
        self.turns[mode as usize].iter().position(|&(own, _)| own as usize == slot)
    }

    /// For each mode, the slots in which it is drowned in truth, with its load there.
    fn overloads(&self, summed: &Interference) -> Vec<Vec<(usize, u32)>> {
        let rounded = |load: f64| (load.min(2.0) * f64::from(FULL)) as u32;
        if !summed.has_far_field_bound() {
            return summed.map_shares(|mode, shares| {
                let overload = |&(slot, _): &(u32, u32)| {
                    let load =
                        sum_over(&self.modes[slot as usize], |&member| shares[member as usize]);
                    // A row may overstate a share, which only takes a mode out that could have stayed.
                    (load > 1.0).then(|| (slot as usize, rounded(load)))
                };
                self.turns[mode.index()].iter().filter_map(overload).collect()
            });
        }
        let in_slot = |modes: &Vec<u32>| {
            summed.overloads(&modes.iter().copied().map(LinkId).collect::<Vec<_>>(), 1.0)
        };
        let mut overloads = vec![Vec::new(); self.turns.len()];
        for (slot, drowned) in
            self.modes.par_iter().map(in_slot).collect::<Vec<_>>().into_iter().enumerate()
        {
            for (mode, load) in drowned {
                overloads[mode.index()].push((slot, rounded(load)));
            }
        }
        overloads
    }

    /// The members of `slot` that are near to `mode`.
    fn gather(&self, mode: u32, slot: usize) -> Vec<Near> {
        let members = &self.modes[slot];
        let row = self.field.row(mode);
        let near = |&(member, pair): &(u32, Pair)| {
            let turn = self.turn(member, slot)?;
            Some(Near {
                member,
                load: self.turns[member as usize][turn].1,
                pair,
                turn: turn as u32,
            })
        };
        let mut rest = &members[..];
        let is_member = |(other, _): &&(u32, Pair)| {
            rest = &rest[rest.iter().take_while(|member| *member < other).count()..];
            rest.first() == Some(other)
        };
        row.iter().filter(is_member).filter_map(near).collect()
    }
}

impl<'a> Slots<'a> for NearSlots<'a> {
    fn cloned(&self) -> Box<dyn Slots<'a> + 'a> {
        Box::new(self.clone())
    }

    fn modes(&self, slot: usize) -> &[u32] {
        &self.modes[slot]
    }

    fn crowding(&self, needs: &[f32]) -> Vec<f32> {
        let around = |mode| {
            self.field
                .row(mode)
                .iter()
                .map(|&(other, pair)| needs[other as usize] * pair.nuisance())
                .sum::<f32>()
        };
        (0..).zip(needs).map(|(mode, need)| need + around(mode)).collect()
    }

    fn open(&mut self) {
        self.modes.push(Vec::new());
        self.near_members.push(Vec::new());
    }

    fn close(&mut self, slot: usize) {
        self.focus = None;
        self.near_members.pop();
        for mode in self.modes.swap_remove(slot) {
            self.turns[mode as usize].retain(|&(own, _)| own as usize != slot);
        }
        for &mode in self.modes.get(slot).into_iter().flatten() {
            let moved = self.turns[mode as usize]
                .iter_mut()
                .filter(|(own, _)| *own as usize == self.modes.len());
            for (own, _) in moved {
                *own = slot as u32;
            }
        }
    }

    fn focus(&mut self, mode: u32) {
        if self.focus.replace(mode) != Some(mode) {
            self.near_members.iter_mut().for_each(Vec::clear);
            // Touching each list first lets the processor fetch many of them at once.
            let touched = |&(member, _): &(u32, Pair)| {
                self.turns[member as usize].iter().step_by(8).fold(0, |all, turn| all | turn.0)
            };
            std::hint::black_box(
                self.field.row(mode).iter().map(touched).fold(0, |all, one| all | one),
            );
            for &(member, pair) in self.field.row(mode) {
                for (&(slot, load), turn) in self.turns[member as usize].iter().zip(0..) {
                    self.near_members[slot as usize].push(Near { member, load, pair, turn });
                }
            }
        }
    }

    fn strain(&self, mode: u32, slot: usize) -> Option<f32> {
        let (mut own_load, mut strain) = (self.reserves[mode as usize], 0.0);
        for &Near { load, pair, .. } in &self.near_members[slot] {
            own_load += pair.suffered();
            if pair.inflicted() > 0 {
                strain +=
                    strain_on(pair.inflicted(), FULL.checked_sub(load + pair.inflicted())? as i32);
            }
        }
        Some(strain + strain_on(own_load, FULL.checked_sub(own_load)? as i32))
    }

    fn plan_eviction(
        &mut self,
        mode: u32,
        slot: usize,
        costs: &[f32],
        budget: f64,
        plan: &mut Eviction,
    ) -> Option<()> {
        let Lists { members, loads, pairs } = &mut self.lists;
        let near = &self.near_members[slot];
        let padded = near.len().next_multiple_of(LANES);
        refill(members, near.iter().map(|near| near.member), padded, NOBODY);
        refill(loads, near.iter().map(|near| near.load), padded, 0);
        refill(pairs, near.iter().map(|near| near.pair), padded, Pair::NONE);
        let share = |victim: u32, source: u32| self.field.pair(victim, source).suffered();
        let shares_on = |victim: u32, shares: &mut [u32], cheapness: &[f32], least: f32| {
            for ((own, &member), &cheapness) in shares.iter_mut().zip(&*members).zip(cheapness) {
                *own = if cheapness >= least { share(victim, member) } else { 0 };
            }
        };
        let crowd = Crowd { members, loads, pairs, reserve: self.reserves[mode as usize] };
        plan.plan(crowd, share, shares_on, costs, budget)
    }

    fn insert(&mut self, mode: u32, slot: usize) {
        let gathered = (self.focus != Some(mode)).then(|| self.gather(mode, slot));
        let mut own_load = self.reserves[mode as usize];
        for &Near { member, pair, turn, .. } in
            gathered.as_ref().unwrap_or(&self.near_members[slot])
        {
            own_load += pair.suffered();
            self.turns[member as usize][turn as usize].1 += pair.inflicted();
        }
        self.focus = self.focus.filter(|&focus| focus == mode);
        self.turns[mode as usize].push((slot as u32, own_load));
        let place = self.modes[slot].partition_point(|&member| member < mode);
        self.modes[slot].insert(place, mode);
    }

    fn remove(&mut self, mode: u32, slot: usize) {
        let Some(turn) = self.turn(mode, slot) else { return };
        self.turns[mode as usize].swap_remove(turn);
        self.modes[slot].retain(|&member| member != mode);
        for Near { member, pair, turn, .. } in self.gather(mode, slot) {
            self.turns[member as usize][turn as usize].1 -= pair.inflicted();
        }
        // The focus stays good: this slot is gathered again, and so is the one whose turn has moved.
        let moved = self.turns[mode as usize].get(turn).map(|&(moved, _)| moved as usize);
        match self.focus {
            Some(focus) if focus != mode => {
                self.near_members[slot] = self.gather(focus, slot);
                let entries = moved.map_or(&mut [][..], |moved| &mut self.near_members[moved]);
                entries
                    .iter_mut()
                    .filter(|entry| entry.member == mode)
                    .for_each(|entry| entry.turn = turn as u32);
            }
            _ => self.focus = None,
        }
    }

    fn undecodable(&mut self) -> Vec<(u32, usize)> {
        let Some(summed) = self.summed else { return Vec::new() };
        let mut failures = self.overloads(summed);
        for (mode, failures) in (0..).zip(&mut failures) {
            for (slot, load) in failures {
                let counted =
                    self.turn(mode, *slot).map_or(0, |turn| self.turns[mode as usize][turn].1);
                *load = load.saturating_sub(counted);
            }
        }
        self.focus = None;
        for (mode, failures) in failures.iter().enumerate() {
            // What the far field was found to add is reserved from now on, and a little more.
            let more = failures
                .iter()
                .map(|(_, excess)| excess + FULL / 100)
                .max()
                .unwrap_or(0)
                .min(FULL - self.reserves[mode]);
            self.reserves[mode] += more;
            for (_, load) in &mut self.turns[mode] {
                *load += more;
            }
        }
        (0..)
            .zip(failures)
            .flat_map(|(mode, failures)| failures.into_iter().map(move |(slot, _)| (mode, slot)))
            .collect()
    }
}

fn refill<T: Clone>(list: &mut Vec<T>, items: impl Iterator<Item = T>, length: usize, padding: T) {
    list.clear();
    list.extend(items);
    list.resize(length, padding);
}
