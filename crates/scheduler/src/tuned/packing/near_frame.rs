//! Slots for large networks, in which a step costs a link's near field and not the network's size.
//!
//! The reserve for the far field is an estimate, so a frame is checked exactly before it counts.

use airtime_conflict::{Interference, LinkId};
use rayon::prelude::*;

use super::Frame;
use super::near_field::NearField;
use crate::core::sums::sum_over;
use crate::model::shares::{FULL, Pair};
use crate::price::working_set::{Neighbor, plan_eviction, strain_on};

#[derive(Clone)]
pub(crate) struct NearFrame<'a> {
    field: &'a NearField,
    summed: Option<&'a Interference>,
    reserves: Vec<u32>,
    links: Vec<Vec<u32>>,
    /// For each link, its slots and the load on it in each, reserve included.
    seats: Vec<Vec<(u32, u32)>>,
    /// The link in focus, and for each slot the members that are near to it.
    focus: Option<u32>,
    near_members: Vec<Vec<Seated>>,
}

#[derive(Clone, Copy)]
struct Seated {
    neighbor: Neighbor,
    /// Its place in the member's `seats`.
    seat: u32,
}

impl<'a> NearFrame<'a> {
    pub(crate) fn new(field: &'a NearField, summed: Option<&'a Interference>) -> Self {
        let (reserves, seats) = (field.reserves.clone(), vec![Vec::new(); field.reserves.len()]);
        Self {
            field,
            summed,
            reserves,
            links: Vec::new(),
            seats,
            focus: None,
            near_members: Vec::new(),
        }
    }

    fn neighbors(&self, slot: usize) -> impl Iterator<Item = Neighbor> + Clone {
        self.near_members[slot].iter().map(|seated| seated.neighbor)
    }

    fn seat(&self, link: u32, slot: usize) -> Option<usize> {
        self.seats[link as usize].iter().position(|&(own, _)| own as usize == slot)
    }

    /// For each link, the slots in which it is drowned in truth, with its load there.
    fn overloads(&self, summed: &Interference) -> Vec<Vec<(usize, u32)>> {
        let rounded = |load: f64| (load.min(2.0) * f64::from(FULL)) as u32;
        if !summed.has_far_field_bound() {
            return summed.map_shares(|link, shares| {
                let overload = |&(slot, _): &(u32, u32)| {
                    let load =
                        sum_over(&self.links[slot as usize], |&member| shares[member as usize]);
                    (load > 1.0).then(|| (slot as usize, rounded(load)))
                };
                self.seats[link.index()].iter().filter_map(overload).collect()
            });
        }
        let in_slot = |links: &Vec<u32>| {
            summed.overloads(&links.iter().copied().map(LinkId).collect::<Vec<_>>(), 1.0)
        };
        let mut overloads = vec![Vec::new(); self.seats.len()];
        for (slot, drowned) in
            self.links.par_iter().map(in_slot).collect::<Vec<_>>().into_iter().enumerate()
        {
            drowned
                .into_iter()
                .for_each(|(link, load)| overloads[link.index()].push((slot, rounded(load))));
        }
        overloads
    }

    /// The members of `slot` that are near to `link`.
    fn gather(&self, link: u32, slot: usize) -> Vec<Seated> {
        let (members, row) = (&self.links[slot], self.field.row(link));
        let seated = |&(member, pair): &(u32, Pair)| {
            let seat = self.seat(member, slot)?;
            Some(Seated {
                neighbor: Neighbor {
                    link: member,
                    load: self.seats[member as usize][seat].1,
                    pair,
                },
                seat: seat as u32,
            })
        };
        let mut rest = &members[..];
        let is_member = |(other, _): &&(u32, Pair)| {
            rest = &rest[rest.iter().take_while(|member| *member < other).count()..];
            rest.first() == Some(other)
        };
        row.iter().filter(is_member).filter_map(seated).collect()
    }
}

impl Frame for NearFrame<'_> {
    fn links(&self, slot: usize) -> &[u32] {
        &self.links[slot]
    }

    fn crowding(&self, needs: &[f32]) -> Vec<f32> {
        let around = |link| {
            self.field
                .row(link)
                .iter()
                .map(|&(other, pair)| needs[other as usize] * pair.nuisance())
                .sum::<f32>()
        };
        (0..).zip(needs).map(|(link, need)| need + around(link)).collect()
    }

    fn open(&mut self) {
        self.links.push(Vec::new());
        self.near_members.push(Vec::new());
    }

    fn close(&mut self, slot: usize) {
        self.focus = None;
        self.near_members.pop();
        for link in self.links.swap_remove(slot) {
            self.seats[link as usize].retain(|&(own, _)| own as usize != slot);
        }
        for &link in self.links.get(slot).into_iter().flatten() {
            let moved = self.seats[link as usize]
                .iter_mut()
                .filter(|(own, _)| *own as usize == self.links.len());
            moved.for_each(|(own, _)| *own = slot as u32);
        }
    }

    fn focus(&mut self, link: u32) {
        if self.focus.replace(link) != Some(link) {
            self.near_members.iter_mut().for_each(Vec::clear);
            for &(member, pair) in self.field.row(link) {
                for (&(slot, load), seat) in self.seats[member as usize].iter().zip(0..) {
                    self.near_members[slot as usize]
                        .push(Seated { neighbor: Neighbor { link: member, load, pair }, seat });
                }
            }
        }
    }

    fn strain(&self, link: u32, slot: usize) -> Option<f32> {
        let (mut own_load, mut strain) = (self.reserves[link as usize], 0.0);
        for Neighbor { load, pair, .. } in self.neighbors(slot) {
            own_load += pair.suffered();
            if pair.inflicted() > 0 {
                strain +=
                    strain_on(pair.inflicted(), FULL.checked_sub(load + pair.inflicted())? as i32);
            }
        }
        Some(strain + strain_on(own_load, FULL.checked_sub(own_load)? as i32))
    }

    fn plan_eviction(
        &self,
        link: u32,
        slot: usize,
        costs: &[f64],
        budget: f64,
        evicted: &mut Vec<u32>,
    ) -> Option<f64> {
        let share = |victim: u32, source: u32| self.field.pair(victim, source).suffered();
        plan_eviction(
            self.neighbors(slot),
            self.reserves[link as usize],
            share,
            costs,
            budget,
            evicted,
        )
    }

    fn insert(&mut self, link: u32, slot: usize) {
        let gathered = (self.focus != Some(link)).then(|| self.gather(link, slot));
        let mut own_load = self.reserves[link as usize];
        for Seated { neighbor, seat } in gathered.as_ref().unwrap_or(&self.near_members[slot]) {
            own_load += neighbor.pair.suffered();
            self.seats[neighbor.link as usize][*seat as usize].1 += neighbor.pair.inflicted();
        }
        self.focus = self.focus.filter(|&focus| focus == link);
        self.seats[link as usize].push((slot as u32, own_load));
        let place = self.links[slot].partition_point(|&member| member < link);
        self.links[slot].insert(place, link);
    }

    fn remove(&mut self, link: u32, slot: usize) {
        let Some(seat) = self.seat(link, slot) else { return };
        self.seats[link as usize].swap_remove(seat);
        self.links[slot].retain(|&member| member != link);
        for Seated { neighbor, seat } in self.gather(link, slot) {
            self.seats[neighbor.link as usize][seat as usize].1 -= neighbor.pair.inflicted();
        }
        // The focus stays good: this slot is gathered again, and so is the one whose seat has moved.
        let moved = self.seats[link as usize].get(seat).map(|&(moved, _)| moved as usize);
        match self.focus {
            Some(focus) if focus != link => {
                self.near_members[slot] = self.gather(focus, slot);
                let entries = moved.map_or(&mut [][..], |moved| &mut self.near_members[moved]);
                entries
                    .iter_mut()
                    .filter(|entry| entry.neighbor.link == link)
                    .for_each(|entry| entry.seat = seat as u32);
            }
            _ => self.focus = None,
        }
    }

    fn undecodable(&mut self) -> Vec<(u32, usize)> {
        let Some(summed) = self.summed else { return Vec::new() };
        let mut failures = self.overloads(summed);
        for (link, failures) in (0..).zip(&mut failures) {
            for (slot, load) in failures {
                let counted =
                    self.seat(link, *slot).map_or(0, |seat| self.seats[link as usize][seat].1);
                *load = load.saturating_sub(counted);
            }
        }
        self.focus = None;
        for (link, failures) in failures.iter().enumerate() {
            // What the far field was found to add is reserved from now on, and a little more.
            let more = failures
                .iter()
                .map(|(_, excess)| excess + FULL / 100)
                .max()
                .unwrap_or(0)
                .min(FULL - self.reserves[link]);
            self.reserves[link] += more;
            self.seats[link].iter_mut().for_each(|(_, load)| *load += more);
        }
        (0..)
            .zip(failures)
            .flat_map(|(link, failures)| failures.into_iter().map(move |(slot, _)| (link, slot)))
            .collect()
    }
}
