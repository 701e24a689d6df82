//! One frame under the packer's hands.
//!
//! A link goes where it strains the others least. If it fits nowhere, it evicts the members that cost
//! least, and they queue for other slots. A link's cost rises each time that it fails to fit, so the hard
//! links come to stay and the easy ones move.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use airtime_conflict::LinkId;
use fixedbitset::FixedBitSet;
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::grid::{grain, slots_for};
use super::near_slots::NearSlots;
use super::seed::Seed;
use super::slots::Slots;
use super::table_slots::TableSlots;
use crate::Deadline;
use crate::core::best::Best;
use crate::core::frame::{Member, Span};
use crate::core::policy::MOST_IN_A_TABLE;
use crate::model::shortlist::Shortlist;
use crate::price::eviction::Eviction;

/// A mode picks its slots from this many times as many that fit, and a few more.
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
pub(crate) struct Packing<'a, M> {
    list: &'a Shortlist<M>,
    best: &'a Best<'a, M>,
    wishes: Vec<f64>,
    rng: ChaCha8Rng,
    grain: f64,
    slots: Box<dyn Slots<'a> + 'a>,
    lengths: Vec<f64>,
    /// The first slots are the seed's, and are never taken away.
    seed_slots: usize,
    /// By mode.
    slots_of: Vec<FixedBitSet>,
    eviction_costs: Vec<f32>,
    /// The slot from which each mode was last evicted, and to which it may not force its way back.
    barred_from: Vec<Option<usize>>,
    /// By link: the airtime that it still lacks, less a margin for rounding.
    missing: Vec<f64>,
    queue: VecDeque<usize>,
    plan: Eviction,
    next_check: Option<Instant>,
    /// The best value that it has offered.
    pub(crate) reached: f64,
}

/// A slot that a mode can have, if these go.
struct Opening {
    slot: usize,
    evicted: Vec<u32>,
    cost: f64,
}

impl<'a, M: Member> Packing<'a, M> {
    /// Packs a first frame around `seed`, and offers it. `None` if the deadline comes before it can begin.
    pub(crate) fn start(
        list: &'a Shortlist<M>,
        best: &'a Best<'a, M>,
        seed: &Seed,
        rng: ChaCha8Rng,
        deadline: &Deadline,
    ) -> Option<Self> {
        let planned = list.planned(&best.needs());
        let slots: Box<dyn Slots<'a>> = if list.len() <= MOST_IN_A_TABLE {
            Box::new(TableSlots::new(list.shares(deadline).ok()??))
        } else {
            let times: Vec<f64> = planned.iter().map(|need| need / seed.length()).collect();
            Box::new(NearSlots::new(
                list.near_field(&times, deadline)?,
                list.instance.summed.as_ref(),
            ))
        };
        (!deadline.has_passed()).then(|| Self::in_slots(slots, list, best, seed, rng, deadline))
    }

    fn in_slots(
        slots: Box<dyn Slots<'a> + 'a>,
        list: &'a Shortlist<M>,
        best: &'a Best<'a, M>,
        seed: &Seed,
        rng: ChaCha8Rng,
        deadline: &Deadline,
    ) -> Self {
        let needs = best.needs();
        let mut packing = Self {
            list,
            best,
            wishes: best.hints().wishes.clone(),
            rng,
            grain: seed.grain.unwrap_or_else(|| grain(&needs, seed.length())),
            slots,
            lengths: Vec::new(),
            seed_slots: 0,
            slots_of: vec![FixedBitSet::new(); list.len()],
            eviction_costs: (0..list.len() as u32)
                .map(|mode| list.member(mode).airtime() as f32)
                .collect(),
            plan: Eviction::default(),
            barred_from: vec![None; list.len()],
            missing: needs.iter().map(|need| need * (1.0 - 1e-9)).collect(),
            queue: VecDeque::new(),
            next_check: None,
            reached: 0.0,
        };
        packing.sow(seed, deadline);
        let planned: Vec<f32> = list.planned(&needs).iter().map(|&need| need as f32).collect();
        let crowding = packing.slots.crowding(&planned);
        let crowding = |link: usize| crowding[list.modes_of(link).start as usize];
        let mut order: Vec<usize> = (0..needs.len()).filter(|&link| packing.lacks(link)).collect();
        order.sort_by(|&a, &b| crowding(b).total_cmp(&crowding(a)));
        packing.queue = order.into();
        packing.place_all(deadline);
        packing
    }

    pub(super) fn with_rng(&self, rng: ChaCha8Rng) -> Self {
        Self { rng, ..self.clone() }
    }

    /// Lets the seed's modes move, and its slots be taken away.
    pub(super) fn release_seed(&mut self) {
        let finite = self.eviction_costs.iter().copied().filter(|cost| cost.is_finite());
        let highest = finite.fold(1.0, f32::max);
        for cost in &mut self.eviction_costs {
            *cost = cost.min(highest + 1.0);
        }
        self.seed_slots = 1;
    }

    /// Whether every link has its need in a frame that cannot get shorter.
    pub(super) fn is_done(&self) -> bool {
        self.queue.is_empty() && self.lengths.len() == self.seed_slots
    }

    /// The links that have a need, those that were hardest to place first.
    pub(crate) fn hardest(&self) -> Vec<LinkId> {
        let needs = self.best.demand.needs(&self.wishes);
        let cost =
            |link: &LinkId| self.eviction_costs[self.list.modes_of(link.index()).start as usize];
        let mut links: Vec<LinkId> =
            (0..needs.len() as u32).map(LinkId).filter(|link| needs[link.index()] > 0.0).collect();
        links.sort_by(|a, b| cost(b).total_cmp(&cost(a)));
        links
    }

    /// Shortens the frame for at most `steps` steps, and offers complete ones.
    pub(crate) fn shorten(&mut self, steps: usize, deadline: &Deadline) {
        for _ in (0..steps).take_while(|_| !deadline.has_passed()) {
            if let Some(link) = self.queue.pop_front() {
                self.fit(link, self.lengths.len());
                self.force(link, 1);
                if self.lacks(link) {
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

    fn sow(&mut self, seed: &Seed, deadline: &Deadline) {
        for &mode in &seed.pinned {
            self.eviction_costs[mode as usize] = f32::INFINITY;
        }
        for span in &seed.frame {
            let count = slots_for(span.length, self.grain);
            for _ in 0..count {
                let slot = self.open_slot(span.length / count as f64);
                for &mode in span.members.iter().filter(|_| !deadline.has_passed()) {
                    // An earlier frame may have had two modes on radios that are now the same.
                    let rivals = self.list.instance.graph.neighbors(mode);
                    let is_free = || rivals.iter().all(|&at| !self.slots_of[at as usize][slot]);
                    if self.lacks(self.link_of(mode)) && (self.list.is_complete || is_free()) {
                        self.insert(mode, slot);
                    }
                }
            }
        }
        self.seed_slots = self.lengths.len();
    }

    /// Empties the queue, with new slots for the links that find none.
    fn place_all(&mut self, deadline: &Deadline) {
        let links = self.missing.len();
        let patient_until = deadline.fraction(PATIENT_SHARES[usize::from(links > MANY_LINKS)]);
        let mut patience = PATIENCE_PER_LINK * links;
        while !deadline.has_passed()
            && let Some(link) = self.queue.pop_front()
        {
            self.fit(link, self.seed_slots);
            if !patient_until.has_passed() {
                patience -= self.force(link, patience);
            }
            while self.lacks(link) {
                let slot = self.open_slot(self.grain);
                self.insert(self.list.modes_of(link).start, slot);
            }
        }
        self.offer();
    }

    /// Checks the frame exactly, and offers it with extra time for the links that still lack any.
    fn offer(&mut self) {
        let started = Instant::now();
        for (mode, slot) in self.slots.undecodable() {
            self.slots.remove(mode, slot);
            self.release(mode, slot);
        }
        self.next_check = Some(started.elapsed())
            .filter(|&taken| taken > QUICK_CHECK)
            .map(|taken| Instant::now() + 4 * taken);
        let span = |length, modes: &[u32]| Span { length, members: self.list.members(modes) };
        let slots =
            self.lengths.iter().enumerate().map(|(at, &length)| span(length, self.slots.modes(at)));
        let alone =
            self.queue.iter().map(|&at| span(self.missing[at], &[self.list.modes_of(at).start]));
        self.reached =
            self.reached.max(self.best.offer(slots.chain(alone).collect(), &self.wishes));
    }

    /// Puts `link` where it fits: each of its modes for its planned part, and then any for the rest.
    fn fit(&mut self, link: usize, preferred: usize) {
        let modes = self.list.modes_of(link);
        let missing = self.missing[link];
        for mode in modes.clone().filter(|&mode| (0.0..1.0).contains(&self.list.part(mode))) {
            self.fit_mode(mode, self.missing[link] - self.list.part(mode) * missing, preferred);
        }
        for mode in modes {
            self.fit_mode(mode, 0.0, preferred);
        }
    }

    /// Puts `mode` in the least strained of some slots in which it fits, until its link lacks no more than
    /// `left`. Those before `preferred` come first, and are tried from a random start so that they fill evenly.
    fn fit_mode(&mut self, mode: u32, left: f64, preferred: usize) {
        let link = self.link_of(mode);
        let left = left.max(0.0);
        if self.missing[link] <= left {
            return;
        }
        self.slots.focus(mode);
        let mut blocked = self.slots_of[mode as usize].clone();
        for &other in self.list.instance.graph.neighbors(mode) {
            blocked.union_with(&self.slots_of[other as usize]);
        }
        let mut free: Vec<usize> =
            blocked.zeroes().take_while(|&slot| slot < self.lengths.len()).collect();
        let free_preferred = free.partition_point(|&slot| slot < preferred);
        free[..free_preferred].rotate_left(self.rng.random_range(0..=free_preferred));
        let rank = |slot: usize| {
            // Floats of one sign sort as their bits do.
            let strain = self.slots.strain(mode, slot)?.to_bits();
            Some(u64::from(slot >= preferred) << 63 | u64::from(strain) << 32 | slot as u64)
        };
        let choice = CHOICE * slots_for(self.missing[link] - left, self.grain) + SPARE_CHOICE;
        let mut fitting: Vec<u64> = free.into_iter().filter_map(rank).take(choice).collect();
        fitting.sort_unstable();
        for ranked in fitting {
            if self.missing[link] > left {
                self.insert(mode, ranked as u32 as usize);
            }
        }
    }

    /// Puts `link` in up to `most` more slots by evicting, in the mode whose airtime costs least. Returns
    /// how many.
    fn force(&mut self, link: usize, most: usize) -> usize {
        if most == 0 || !self.lacks(link) {
            return 0;
        }
        let mut cheapest: Option<(u32, Vec<f32>, Opening)> = None;
        let mut cost_of_airtime = f64::INFINITY;
        for mode in self.list.modes_of(link) {
            let airtime = self.list.member(mode).airtime();
            self.eviction_costs[mode as usize] += airtime as f32;
            let floors = self.floors(mode);
            if let Some(eviction) = self.cheapest_eviction(mode, &floors, cost_of_airtime * airtime)
            {
                cost_of_airtime = eviction.cost / airtime;
                cheapest = Some((mode, floors, eviction));
            }
        }
        let Some((mode, mut floors, first)) = cheapest else { return 0 };
        let mut next = Some(first);
        let mut forced = 0;
        while let Some(Opening { slot, evicted, .. }) = next.take() {
            for other in evicted {
                self.slots.remove(other, slot);
                self.release(other, slot);
                self.barred_from[other as usize] = Some(slot);
            }
            self.insert(mode, slot);
            floors[slot] = f32::INFINITY;
            forced += 1;
            if forced < most && self.lacks(link) {
                next = self.cheapest_eviction(mode, &floors, f64::INFINITY);
            }
        }
        forced
    }

    /// What each slot costs `mode` at least, from pairwise conflicts alone.
    fn floors(&mut self, mode: u32) -> Vec<f32> {
        let own = self.list.member(mode);
        let mut floors = vec![0.0; self.lengths.len()];
        for &other in self.list.instance.graph.neighbors(mode) {
            let rival = self.list.member(other);
            // A link gains nothing by taking a slot from itself, unless it is to send faster there.
            let is_futile = rival.link() == own.link() && rival.airtime() >= own.airtime();
            let cost = if is_futile { f32::INFINITY } else { self.eviction_costs[other as usize] };
            for slot in self.slots_of[other as usize].ones() {
                floors[slot] += cost;
            }
        }
        let barred = self.barred_from[mode as usize].take().filter(|&slot| slot < floors.len());
        for slot in self.slots_of[mode as usize].ones().chain(barred) {
            floors[slot] = f32::INFINITY;
        }
        floors
    }

    fn cheapest_eviction(&mut self, mode: u32, floors: &[f32], budget: f64) -> Option<Opening> {
        let mut cheapest = Opening { slot: 0, evicted: Vec::new(), cost: budget };
        let mut trials = 0;
        let start = self.rng.random_range(0..floors.len());
        self.slots.focus(mode);
        for slot in (start..floors.len()).chain(0..start) {
            if f64::from(floors[slot]) >= cheapest.cost {
                continue;
            }
            let costs = &self.eviction_costs;
            if self.slots.plan_eviction(mode, slot, costs, cheapest.cost, &mut self.plan).is_some()
            {
                cheapest.slot = slot;
                cheapest.cost = self.plan.cost;
                std::mem::swap(&mut self.plan.evicted, &mut cheapest.evicted);
            }
            trials += 1;
            // No link costs less than 1.
            if trials == EVICTION_TRIALS || cheapest.cost <= 1.0 {
                break;
            }
        }
        (cheapest.cost < budget).then_some(cheapest)
    }

    fn open_slot(&mut self, length: f64) -> usize {
        self.slots.open();
        self.lengths.push(length);
        if self.lengths.len() > self.slots_of[0].len() {
            let capacity = (2 * self.lengths.len()).max(1024);
            for slots in &mut self.slots_of {
                slots.grow(capacity);
            }
        }
        self.lengths.len() - 1
    }

    /// Returns false if only the seed's slots are left.
    fn close_cheapest_slot(&mut self) -> bool {
        let cost = |slot: usize| {
            self.slots
                .modes(slot)
                .iter()
                .map(|&mode| self.eviction_costs[mode as usize])
                .sum::<f32>()
        };
        let spare = (self.seed_slots..self.lengths.len()).map(|slot| (cost(slot), slot));
        let Some((_, slot)) = spare.min_by(|a, b| a.0.total_cmp(&b.0)) else { return false };
        for mode in Vec::from(self.slots.modes(slot)) {
            self.release(mode, slot);
        }
        self.slots.close(slot);
        self.lengths.swap_remove(slot);
        let last = self.lengths.len();
        for &mode in if slot < last { self.slots.modes(slot) } else { &[] } {
            self.slots_of[mode as usize].remove(last);
            self.slots_of[mode as usize].insert(slot);
        }
        true
    }

    fn insert(&mut self, mode: u32, slot: usize) {
        let member = self.list.member(mode);
        self.slots.insert(mode, slot);
        self.slots_of[mode as usize].insert(slot);
        self.missing[member.link()] -= self.lengths[slot] * member.airtime();
    }

    /// Notes that `mode` has left `slot`, and queues its link if that now lacks airtime.
    fn release(&mut self, mode: u32, slot: usize) {
        let member = self.list.member(mode);
        let was_queued = self.lacks(member.link());
        self.slots_of[mode as usize].remove(slot);
        self.missing[member.link()] += self.lengths[slot] * member.airtime();
        if !was_queued && self.lacks(member.link()) {
            self.queue.push_back(member.link());
        }
    }

    fn link_of(&self, mode: u32) -> usize {
        self.list.member(mode).link()
    }

    fn lacks(&self, link: usize) -> bool {
        self.missing[link] > 0.0
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;
    use crate::core::best::Scope;
    use crate::core::demand::Demand;
    use crate::model::near_field::NearField;
    use crate::model::slot_model::SlotModel;
    use crate::model::top_rates::TopRates;
    use crate::tests::top_rates::scattered;
    use crate::workers::cliques::heavy_clique;

    #[test]
    fn packing_without_the_table_is_feasible_and_about_as_good() {
        let never = &Deadline::never();
        let (all, needs) = scattered(1, 250);
        let model = TopRates::new(all.clone());
        let list = model.list(never).unwrap();
        let demand = Demand::single(&needs);
        let seed =
            Seed::of_clique(heavy_clique(&list.instance.graph, &needs, never).unwrap(), &needs);
        let value_with = |field: Option<NearField>| {
            let best = model.best(&demand, 1e-7, Scope::Aside);
            let slots: Box<dyn Slots<'_>> = match &field {
                Some(field) => Box::new(NearSlots::new(field, Some(&all))),
                None => Box::new(TableSlots::new(list.shares(never).unwrap().unwrap())),
            };
            Packing::in_slots(slots, list, &best, &seed, ChaCha8Rng::seed_from_u64(0), never)
                .shorten(2000, never);
            assert!(best.answer().frame.iter().all(|span| all.is_feasible(&span.members)));
            best.value()
        };
        let with_table = value_with(None);
        // Expecting no airtime leaves no reserve, so there the exact check has to catch the far field.
        for (time, least) in [(0.15, 0.93), (0.0, 0.3)] {
            let value = value_with(NearField::until(&list.instance, &[time; 250], never));
            assert!(value >= least * with_table, "{value} against {with_table}");
        }
    }
}
