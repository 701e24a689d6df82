//! Frame packing: give each link enough slots, then take slots away one at a time.
//!
//! A link goes where it strains the others least. If it fits nowhere, it evicts the members that
//! cost least, and they queue for other slots. A link's cost rises each time it fails to fit, so the
//! hard links come to stay and the easy ones move.

use std::collections::VecDeque;

use airtime_mwis::Graph;
use fixedbitset::FixedBitSet;
use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::grid::{grain, slots_for};
use crate::Deadline;
use crate::best::Best;
use crate::instance::Span;
use crate::shares::Shares;
use crate::working_set::WorkingSet;

/// A link picks its slots from this many times as many that fit, and a few more.
const CHOICE: usize = 4;
const SPARE_CHOICE: usize = 8;
/// Slots in which to plan an eviction, before taking the cheapest.
const EVICTION_TRIALS: usize = 64;
/// Evictions per link that are spent on the clique's length before the frame may grow.
const PATIENCE_PER_LINK: usize = 4;

#[derive(Clone)]
pub(crate) struct Packer<'a> {
    graph: &'a Graph,
    shares: &'a Shares,
    best: &'a Best<'a>,
    wishes: &'a [f64],
    rng: ChaCha8Rng,
    grain: f64,
    slots: Vec<WorkingSet>,
    lengths: Vec<f64>,
    /// The first slots each hold a link of the clique, and are never taken away.
    clique_slots: usize,
    slots_of: Vec<FixedBitSet>,
    /// The airtime that each link still lacks, less a margin for rounding.
    missing: Vec<f64>,
    eviction_costs: Vec<f64>,
    /// The slot from which each link was last evicted, and to which it may not force its way back.
    barred_from: Vec<Option<usize>>,
    queue: VecDeque<u32>,
}

impl<'a> Packer<'a> {
    /// Packs a first frame, and offers it.
    pub(crate) fn start(
        graph: &'a Graph,
        shares: &'a Shares,
        best: &'a Best<'a>,
        wishes: &'a [f64],
        clique: &[u32],
        rng: ChaCha8Rng,
        deadline: &Deadline,
    ) -> Self {
        let needs = best.demand.needs(wishes);
        let grain = grain(&needs, clique.iter().map(|&link| needs[link as usize]).sum());
        let mut packer = Self {
            graph,
            shares,
            best,
            wishes,
            rng,
            grain,
            slots: Vec::new(),
            lengths: Vec::new(),
            clique_slots: 0,
            slots_of: vec![FixedBitSet::new(); needs.len()],
            missing: needs.iter().map(|need| need * (1.0 - 1e-9)).collect(),
            eviction_costs: vec![1.0; needs.len()],
            barred_from: vec![None; needs.len()],
            queue: VecDeque::new(),
        };
        for &link in clique {
            let count = slots_for(needs[link as usize], grain);
            (0..count).for_each(|_| packer.open_slot(link, needs[link as usize] / count as f64));
            packer.eviction_costs[link as usize] = f64::INFINITY;
        }
        packer.clique_slots = packer.slots.len();
        let order = hardest_first(shares, &needs).into_iter();
        packer.queue = order.filter(|&link| packer.lacks_airtime(link)).collect();
        packer.place_all(deadline);
        packer
    }

    pub(crate) fn with_rng(&self, rng: ChaCha8Rng) -> Self {
        Self { rng, ..self.clone() }
    }

    /// Shortens the frame for at most `steps` steps, and offers each complete one.
    pub(crate) fn shorten(&mut self, steps: usize, deadline: &Deadline) {
        for _ in (0..steps).take_while(|_| !deadline.has_passed()) {
            let Some(link) = self.queue.pop_front() else {
                if self.close_cheapest_slot() {
                    continue;
                }
                return;
            };
            self.fit(link, self.slots.len());
            self.force(link, 1);
            if self.lacks_airtime(link) {
                self.queue.push_back(link);
            } else if self.queue.is_empty() {
                self.best.offer(self.frame(), self.wishes);
            }
        }
    }

    /// Empties the queue, with new slots for the links that find none.
    fn place_all(&mut self, deadline: &Deadline) {
        let (mut patience, patient_until) =
            (PATIENCE_PER_LINK * self.missing.len(), deadline.fraction(0.5));
        while !deadline.has_passed()
            && let Some(link) = self.queue.pop_front()
        {
            self.fit(link, self.clique_slots);
            if !patient_until.has_passed() {
                patience -= self.force(link, patience);
            }
            while self.lacks_airtime(link) {
                self.open_slot(link, self.grain);
            }
        }
        let alone = |&link: &u32| Span { length: self.missing[link as usize], links: vec![link] };
        self.best.offer(
            self.frame().into_iter().chain(self.queue.iter().map(alone)).collect(),
            self.wishes,
        );
    }

    fn frame(&self) -> Vec<Span> {
        let span =
            |(slot, &length): (&WorkingSet, &f64)| Span { length, links: slot.links().to_vec() };
        self.slots.iter().zip(&self.lengths).map(span).collect()
    }

    /// Puts `link` in the least strained of some slots in which it fits. Those before `preferred`
    /// come first, and are tried from a random start so that they fill evenly.
    fn fit(&mut self, link: u32, preferred: usize) {
        let mut blocked = self.slots_of[link as usize].clone();
        self.graph
            .neighbors(link)
            .iter()
            .for_each(|&other| blocked.union_with(&self.slots_of[other as usize]));
        let mut free: Vec<usize> =
            blocked.zeroes().take_while(|&slot| slot < self.slots.len()).collect();
        let free_preferred = free.partition_point(|&slot| slot < preferred);
        free[..free_preferred].rotate_left(self.rng.random_range(0..=free_preferred));
        let rank = |slot: usize| {
            // Floats of one sign sort as their bits do.
            let strain = self.slots[slot].strain(self.shares, link)?.to_bits();
            Some(u64::from(slot >= preferred) << 63 | u64::from(strain) << 32 | slot as u64)
        };
        let choice = CHOICE * slots_for(self.missing[link as usize], self.grain) + SPARE_CHOICE;
        let mut fitting: Vec<u64> = free.into_iter().filter_map(rank).take(choice).collect();
        fitting.sort_unstable();
        for ranked in fitting {
            if self.lacks_airtime(link) {
                self.insert(link, ranked as u32 as usize);
            }
        }
    }

    /// Puts `link` in up to `most` of the slots that it lacks, by evicting. Returns how many.
    fn force(&mut self, link: u32, most: usize) -> usize {
        if most == 0 || !self.lacks_airtime(link) {
            return 0;
        }
        self.eviction_costs[link as usize] += 1.0;
        // What each slot costs at least, from pairwise conflicts alone.
        let mut floors = vec![0.0; self.slots.len()];
        for &other in self.graph.neighbors(link) {
            let cost = self.eviction_costs[other as usize];
            self.slots_of[other as usize].ones().for_each(|slot| floors[slot] += cost);
        }
        let barred = self.barred_from[link as usize].take().filter(|&slot| slot < floors.len());
        self.slots_of[link as usize]
            .ones()
            .chain(barred)
            .for_each(|slot| floors[slot] = f64::INFINITY);
        let mut forced = 0;
        while forced < most
            && self.lacks_airtime(link)
            && let Some((slot, evicted)) = self.cheapest_eviction(link, &floors)
        {
            for other in evicted {
                self.slots[slot].remove(self.shares, other);
                self.release(other, slot);
                self.barred_from[other as usize] = Some(slot);
            }
            self.insert(link, slot);
            floors[slot] = f64::INFINITY;
            forced += 1;
        }
        forced
    }

    fn cheapest_eviction(&mut self, link: u32, floors: &[f64]) -> Option<(usize, Vec<u32>)> {
        let (mut cheapest, mut chosen, mut trials) = (f64::INFINITY, None, 0);
        let (mut trial, mut evicted) = (Vec::new(), Vec::new());
        let start = self.rng.random_range(0..floors.len());
        for slot in (start..floors.len()).chain(0..start) {
            if floors[slot] >= cheapest {
                continue;
            }
            let costs = &self.eviction_costs;
            if let Some(cost) =
                self.slots[slot].plan_eviction(self.shares, link, costs, cheapest, &mut trial)
            {
                (cheapest, chosen) = (cost, Some(slot));
                std::mem::swap(&mut trial, &mut evicted);
            }
            trials += 1;
            // No link costs less than 1.
            if trials == EVICTION_TRIALS || cheapest <= 1.0 {
                break;
            }
        }
        Some((chosen?, evicted))
    }

    fn open_slot(&mut self, link: u32, length: f64) {
        self.slots.push(WorkingSet::default());
        self.lengths.push(length);
        if self.slots.len() > self.slots_of[0].len() {
            let capacity = (2 * self.slots.len()).max(1024);
            self.slots_of.iter_mut().for_each(|slots| slots.grow(capacity));
        }
        self.insert(link, self.slots.len() - 1);
    }

    /// Returns false if only the clique's slots are left.
    fn close_cheapest_slot(&mut self) -> bool {
        let cost = |&slot: &usize| -> f64 {
            self.slots[slot].links().iter().map(|&link| self.eviction_costs[link as usize]).sum()
        };
        let spare = (self.clique_slots..self.slots.len()).map(|slot| (cost(&slot), slot));
        let Some((_, slot)) = spare.min_by(|a, b| a.0.total_cmp(&b.0)) else { return false };
        self.slots.swap_remove(slot).links().iter().for_each(|&link| self.release(link, slot));
        self.lengths.swap_remove(slot);
        for &link in self.slots.get(slot).map_or(&[][..], WorkingSet::links) {
            self.slots_of[link as usize].remove(self.slots.len());
            self.slots_of[link as usize].insert(slot);
        }
        if self.queue.is_empty() {
            self.best.offer(self.frame(), self.wishes);
        }
        true
    }

    fn insert(&mut self, link: u32, slot: usize) {
        self.slots[slot].insert(self.shares, link);
        self.slots_of[link as usize].insert(slot);
        self.missing[link as usize] -= self.lengths[slot];
    }

    /// Notes that `link` has left `slot`, and queues it if it now lacks airtime.
    fn release(&mut self, link: u32, slot: usize) {
        let was_queued = self.lacks_airtime(link);
        self.slots_of[link as usize].remove(slot);
        self.missing[link as usize] += self.lengths[slot];
        if !was_queued && self.lacks_airtime(link) {
            self.queue.push_back(link);
        }
    }

    fn lacks_airtime(&self, link: u32) -> bool {
        self.missing[link as usize] > 0.0
    }
}

/// The links, by the airtime of those that they conflict with or disturb.
fn hardest_first(shares: &Shares, needs: &[f64]) -> Vec<u32> {
    let needs: Vec<f32> = needs.iter().map(|&need| need as f32).collect();
    let links = (0..needs.len() as u32).into_par_iter();
    let mut ranked: Vec<(f32, u32)> =
        links.map(|link| (shares.crowding(link, &needs), link)).collect();
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    ranked.into_iter().map(|(_, link)| link).collect()
}
