use std::collections::VecDeque;
use std::time::{Duration, Instant};

use airtime_mwis::Graph;
use fixedbitset::FixedBitSet;
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::grid::{grain, slots_for};
use super::{Frame, Seed};
use crate::Deadline;
use crate::core::best::Best;
use crate::core::frame::Span;

/// A link picks its slots from this many times as many that fit, and a few more.
const CHOICE: usize = 4;
const SPARE_CHOICE: usize = 8;
/// Slots in which to plan an eviction, before taking the cheapest.
const EVICTION_TRIALS: usize = 64;
/// Evictions per link that are spent on the seed's length before the frame may grow.
const PATIENCE_PER_LINK: usize = 4;
/// But no more than the first share of the time, or with many links the second.
const PATIENT_SHARES: [f64; 2] = [0.3, 0.1];
const MANY_LINKS: usize = 4000;
/// An exact check that takes longer than this is followed by four times as much packing.
const QUICK_CHECK: Duration = Duration::from_millis(20);

#[derive(Clone)]
pub(crate) struct Packer<'a, F> {
    graph: &'a Graph,
    best: &'a Best<'a>,
    wishes: &'a [f64],
    rng: ChaCha8Rng,
    grain: f64,
    frame: F,
    lengths: Vec<f64>,
    /// The first slots are the seed's, and are never taken away.
    seed_slots: usize,
    slots_of: Vec<FixedBitSet>,
    /// The airtime that each link still lacks, less a margin for rounding.
    missing: Vec<f64>,
    eviction_costs: Vec<f64>,
    /// The slot from which each link was last evicted, and to which it may not force its way back.
    barred_from: Vec<Option<usize>>,
    queue: VecDeque<u32>,
    next_check: Option<Instant>,
    /// The best value that it has offered.
    pub(crate) reached: f64,
}

impl<'a, F: Frame> Packer<'a, F> {
    /// Packs a first frame around `seed`, and offers it.
    pub(crate) fn start(
        graph: &'a Graph,
        frame: F,
        best: &'a Best<'a>,
        wishes: &'a [f64],
        seed: &Seed,
        rng: ChaCha8Rng,
        deadline: &Deadline,
    ) -> Self {
        let needs = best.demand.needs(wishes);
        let mut packer = Self {
            graph,
            best,
            wishes,
            rng,
            grain: seed.grain.unwrap_or_else(|| grain(&needs, seed.length())),
            frame,
            lengths: Vec::new(),
            seed_slots: 0,
            slots_of: vec![FixedBitSet::new(); needs.len()],
            missing: needs.iter().map(|need| need * (1.0 - 1e-9)).collect(),
            eviction_costs: vec![1.0; needs.len()],
            barred_from: vec![None; needs.len()],
            queue: VecDeque::new(),
            next_check: None,
            reached: 0.0,
        };
        seed.pinned.iter().for_each(|&link| packer.eviction_costs[link as usize] = f64::INFINITY);
        for span in &seed.frame {
            let count = slots_for(span.length, packer.grain);
            for _ in 0..count {
                let slot = packer.open_slot(span.length / count as f64);
                for &link in &span.members {
                    if packer.lacks_airtime(link) {
                        packer.insert(link, slot);
                    }
                }
            }
        }
        packer.seed_slots = packer.lengths.len();
        let crowding =
            packer.frame.crowding(&needs.iter().map(|&need| need as f32).collect::<Vec<_>>());
        let mut order: Vec<u32> =
            (0..needs.len() as u32).filter(|&link| packer.lacks_airtime(link)).collect();
        order.sort_by(|&a, &b| crowding[b as usize].total_cmp(&crowding[a as usize]));
        packer.queue = order.into();
        packer.place_all(deadline);
        packer
    }

    pub(crate) fn with_rng(&self, rng: ChaCha8Rng) -> Self {
        Self { rng, ..self.clone() }
    }

    /// Whether every link has its need in a frame that cannot get shorter.
    pub(crate) fn is_done(&self) -> bool {
        self.queue.is_empty() && self.lengths.len() == self.seed_slots
    }

    /// The links that have a need, those that were hardest to place first.
    pub(crate) fn hardest(&self) -> Vec<u32> {
        let is_needy =
            |&link: &u32| self.lacks_airtime(link) || !self.slots_of[link as usize].is_clear();
        let mut links: Vec<u32> = (0..self.missing.len() as u32).filter(is_needy).collect();
        links.sort_by(|&a, &b| {
            self.eviction_costs[b as usize].total_cmp(&self.eviction_costs[a as usize])
        });
        links
    }

    /// Shortens the frame for at most `steps` steps, and offers complete ones.
    pub(crate) fn shorten(&mut self, steps: usize, deadline: &Deadline) {
        for _ in (0..steps).take_while(|_| !deadline.has_passed()) {
            if let Some(link) = self.queue.pop_front() {
                self.fit(link, self.lengths.len());
                self.force(link, 1);
                if self.lacks_airtime(link) {
                    self.queue.push_back(link);
                }
            } else if !self.close_cheapest_slot() {
                return;
            }
            let is_due =
                |moment: Instant| self.lengths.len() == self.seed_slots || Instant::now() >= moment;
            if self.queue.is_empty() && self.next_check.is_none_or(is_due) {
                self.offer();
            }
        }
    }

    /// Empties the queue, with new slots for the links that find none.
    fn place_all(&mut self, deadline: &Deadline) {
        let share = PATIENT_SHARES[usize::from(self.missing.len() > MANY_LINKS)];
        let (mut patience, patient_until) =
            (PATIENCE_PER_LINK * self.missing.len(), deadline.fraction(share));
        while !deadline.has_passed()
            && let Some(link) = self.queue.pop_front()
        {
            self.fit(link, self.seed_slots);
            if !patient_until.has_passed() {
                patience -= self.force(link, patience);
            }
            while self.lacks_airtime(link) {
                let slot = self.open_slot(self.grain);
                self.insert(link, slot);
            }
        }
        self.offer();
    }

    /// Checks the frame exactly, and offers it with extra time for the links that still lack any.
    fn offer(&mut self) {
        let started = Instant::now();
        for (link, slot) in self.frame.undecodable() {
            self.frame.remove(link, slot);
            self.release(link, slot);
        }
        self.next_check = Some(started.elapsed())
            .filter(|&taken| taken > QUICK_CHECK)
            .map(|taken| Instant::now() + 4 * taken);
        let slots = self
            .lengths
            .iter()
            .enumerate()
            .map(|(slot, &length)| Span { length, members: self.frame.links(slot).to_vec() });
        let alone = self
            .queue
            .iter()
            .map(|&link| Span { length: self.missing[link as usize], members: vec![link] });
        self.reached = self.reached.max(self.best.offer(slots.chain(alone).collect(), self.wishes));
    }

    /// Puts `link` in the least strained of some slots in which it fits. Those before `preferred`
    /// come first, and are tried from a random start so that they fill evenly.
    fn fit(&mut self, link: u32, preferred: usize) {
        self.frame.focus(link);
        let mut blocked = self.slots_of[link as usize].clone();
        self.graph
            .neighbors(link)
            .iter()
            .for_each(|&other| blocked.union_with(&self.slots_of[other as usize]));
        let mut free: Vec<usize> =
            blocked.zeroes().take_while(|&slot| slot < self.lengths.len()).collect();
        let free_preferred = free.partition_point(|&slot| slot < preferred);
        free[..free_preferred].rotate_left(self.rng.random_range(0..=free_preferred));
        let rank = |slot: usize| {
            // Floats of one sign sort as their bits do.
            let strain = self.frame.strain(link, slot)?.to_bits();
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
        let mut floors = vec![0.0; self.lengths.len()];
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
                self.frame.remove(other, slot);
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
            if let Some(cost) =
                self.frame.plan_eviction(link, slot, &self.eviction_costs, cheapest, &mut trial)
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

    fn open_slot(&mut self, length: f64) -> usize {
        self.frame.open();
        self.lengths.push(length);
        if self.lengths.len() > self.slots_of[0].len() {
            let capacity = (2 * self.lengths.len()).max(1024);
            self.slots_of.iter_mut().for_each(|slots| slots.grow(capacity));
        }
        self.lengths.len() - 1
    }

    /// Returns false if only the seed's slots are left.
    fn close_cheapest_slot(&mut self) -> bool {
        let cost = |slot: usize| {
            self.frame
                .links(slot)
                .iter()
                .map(|&link| self.eviction_costs[link as usize])
                .sum::<f64>()
        };
        let spare = (self.seed_slots..self.lengths.len()).map(|slot| (cost(slot), slot));
        let Some((_, slot)) = spare.min_by(|a, b| a.0.total_cmp(&b.0)) else { return false };
        let (homeless, last) = (self.frame.links(slot).to_vec(), self.lengths.len() - 1);
        homeless.into_iter().for_each(|link| self.release(link, slot));
        self.frame.close(slot);
        self.lengths.swap_remove(slot);
        for &link in if slot < last { self.frame.links(slot) } else { &[] } {
            self.slots_of[link as usize].remove(last);
            self.slots_of[link as usize].insert(slot);
        }
        true
    }

    fn insert(&mut self, link: u32, slot: usize) {
        self.frame.insert(link, slot);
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
