//! The shortest frame of the pool's slots that meets the needs, by coordinate descent on an augmented
//! Lagrangian. A unit of length costs 1, and the needs average 1.

use super::climber::Members;
use crate::Deadline;
use crate::core::demand::Demand;
use crate::core::frame::Span;

/// How much a link's price rises for each unit of airtime that it lacks.
const STIFFNESS: f32 = 0.035;
/// The share of the way to its price by which a multiplier moves in each pass.
const STEP: f32 = 0.5;
/// Under proportional fairness, how fast a flow's wish moves towards what its importance buys.
const FAIRNESS_STEP: f64 = 0.01;
/// A slot with no length stays while it is worth this much, and there is room.
const PROMISING: f32 = 0.97;
/// The pool keeps so many slots, and so many more for each link.
const LEAST_SLOTS: usize = 600;
const SLOTS_PER_LINK: usize = 2;
/// Polishing doubles the stiffness this often, with at least so many passes at each.
const DOUBLINGS: usize = 8;
const LEAST_PASSES: usize = 3;
const MOST_PASSES: usize = 60;
/// A link that is shorter of its need than this after polishing gets time alone.
const SHORT: f64 = 1e-3;

pub(super) struct Pool {
    /// The link at each place.
    links: Vec<u32>,
    slots: Vec<Members>,
    wishes: Vec<f64>,
    /// A frame's length when the wishes are just met.
    scale: f64,
    needs: Vec<f32>,
    descent: Descent,
}

#[derive(Clone)]
struct Descent {
    lengths: Vec<f32>,
    /// By place: the multiplier, plus the stiffness times what the link lacks. Where that is positive, it is the price.
    wants: Vec<f32>,
    multipliers: Vec<f32>,
    stiffness: Vec<f32>,
}

impl Pool {
    /// With no slots yet.
    pub(super) fn new(demand: &Demand, links: Vec<u32>, wishes: Vec<f64>) -> Self {
        let count = links.len();
        let scale = count as f64 / demand.needs(&wishes).iter().sum::<f64>();
        // At this price the slots are worth their cost on average, so the first passes keep them.
        let first_price = (scale / count as f64) as f32;
        let descent = Descent {
            lengths: Vec::new(),
            wants: vec![first_price; count],
            multipliers: vec![first_price; count],
            stiffness: vec![STIFFNESS; count],
        };
        let mut pool =
            Self { links, slots: Vec::new(), wishes, scale, needs: vec![0.0; count], descent };
        pool.follow_wishes(demand);
        pool
    }

    pub(super) fn len(&self) -> usize {
        self.slots.len()
    }

    pub(super) fn members(&self, slot: usize) -> &Members {
        &self.slots[slot]
    }

    /// By place. A negative one stands for 0.
    pub(super) fn prices(&self) -> &[f32] {
        &self.descent.wants
    }

    pub(super) fn wishes(&self) -> &[f64] {
        &self.wishes
    }

    pub(super) fn dearest(&self) -> Vec<u32> {
        let spent = |place: usize| (self.descent.multipliers[place] + 1e-9) * self.needs[place];
        let mut places: Vec<usize> =
            (0..self.links.len()).filter(|&place| self.needs[place] > 0.0).collect();
        places.sort_by(|&a, &b| spent(b).total_cmp(&spent(a)));
        places.into_iter().map(|place| self.links[place]).collect()
    }

    pub(super) fn add(&mut self, members: Members, share: f64) {
        let length = (share * self.scale) as f32;
        self.descent.serve(members.places(), length);
        self.descent.lengths.push(length);
        self.slots.push(members);
    }

    /// Adds `child` if it pays. It first takes length from its parent: they differ in few links, so that
    /// can be a long step.
    pub(super) fn adopt(&mut self, parent: usize, child: Members) {
        let descent = &mut self.descent;
        let (old, new) = (self.slots[parent].places(), child.places());
        let differing =
            old.len() + new.len() - 2 * new.iter().filter(|place| old.contains(place)).count();
        let slope = descent.worth(new) - descent.worth(old);
        let moved =
            (slope / (STIFFNESS * differing.max(1) as f32)).clamp(0.0, descent.lengths[parent]);
        descent.lengths[parent] -= moved;
        descent.serve(old, -moved);
        descent.serve(new, moved);
        let length = descent.step(new, moved);
        if length > 0.0 {
            descent.lengths.push(length);
            self.slots.push(child);
        }
    }

    /// Moves every length once, and then the multipliers and the wishes.
    pub(super) fn pass(&mut self, demand: &Demand) {
        self.descent.pass(&self.slots);
        if demand.is_proportional() {
            let mut prices = vec![0.0; self.links.len()];
            self.links
                .iter()
                .zip(self.prices())
                .for_each(|(&link, price)| prices[link as usize] = price.max(0.0).into());
            demand.approach_fair(&mut self.wishes, &prices, FAIRNESS_STEP);
            self.follow_wishes(demand);
        }
    }

    /// Drops the slots of no use, and then the shortest while there are too many.
    pub(super) fn prune(&mut self) {
        let most = LEAST_SLOTS + SLOTS_PER_LINK * self.links.len();
        let mut shortest = -1.0;
        if self.len() > most {
            let mut lengths = self.descent.lengths.clone();
            shortest =
                *lengths.select_nth_unstable_by(self.slots.len() - most - 1, f32::total_cmp).1;
        }
        for slot in (0..self.len()).rev() {
            let (length, places) = (self.descent.lengths[slot], self.slots[slot].places());
            let worth = || {
                places
                    .iter()
                    .map(|&place| self.descent.multipliers[usize::from(place)])
                    .sum::<f32>()
            };
            if self.len() > 1 && (length <= shortest || (length == 0.0 && worth() < PROMISING)) {
                self.descent.serve(places, -length);
                self.descent.lengths.swap_remove(slot);
                self.slots.swap_remove(slot);
            }
        }
    }

    /// A frame that all but meets the needs. It does better with the rest of the `turn`.
    pub(super) fn polished(&mut self, turn: &Deadline, overall: &Deadline) -> Vec<Span> {
        // Summing afresh also clears the rounding errors of the steps so far.
        let lacks = self.lacks(&self.descent.lengths);
        self.descent.reset(&lacks);
        let mut descent = self.descent.clone();
        // Under max-min a small need is as binding as a large one.
        descent
            .stiffness
            .iter_mut()
            .zip(&self.needs)
            .for_each(|(stiffness, need)| *stiffness /= need.max(1e-3));
        for left in (1..=DOUBLINGS).rev() {
            let lacks = self.lacks(&descent.lengths);
            descent.reset(&lacks);
            let stage = turn.fraction(1.0 / left as f64);
            let is_due = |&pass: &usize| {
                (pass < LEAST_PASSES && !overall.is_interrupted()) || !stage.has_passed()
            };
            (0..MOST_PASSES).take_while(is_due).for_each(|_| descent.pass(&self.slots));
            descent.stiffness.iter_mut().for_each(|stiffness| *stiffness *= 2.0);
        }
        let span = |(members, &length): (&Members, &f32)| {
            let links = members.places().iter().map(|&place| self.links[usize::from(place)]);
            (length > 0.0).then(|| Span { length: length.into(), members: links.collect() })
        };
        let alone = |((&lack, &need), &link): ((&f64, &f32), &u32)| {
            (lack > SHORT * f64::from(need))
                .then(|| Span { length: lack - SHORT * f64::from(need), members: vec![link] })
        };
        let lacks = self.lacks(&descent.lengths);
        let spans = self.slots.iter().zip(&descent.lengths).filter_map(span);
        spans.chain(lacks.iter().zip(&self.needs).zip(&self.links).filter_map(alone)).collect()
    }

    fn lacks(&self, lengths: &[f32]) -> Vec<f64> {
        let mut lacks: Vec<f64> = self.needs.iter().map(|&need| need.into()).collect();
        for (members, &length) in
            self.slots.iter().zip(lengths).filter(|(_, length)| **length > 0.0)
        {
            members
                .places()
                .iter()
                .for_each(|&place| lacks[usize::from(place)] -= f64::from(length));
        }
        lacks
    }

    fn follow_wishes(&mut self, demand: &Demand) {
        let needs = demand.needs(&self.wishes);
        let scale = needs.len() as f64 / needs.iter().sum::<f64>();
        for ((need, want), &link) in
            self.needs.iter_mut().zip(&mut self.descent.wants).zip(&self.links)
        {
            let before = std::mem::replace(need, (scale * needs[link as usize]) as f32);
            *want += STIFFNESS * (*need - before);
        }
    }
}

impl Descent {
    fn pass(&mut self, slots: &[Members]) {
        for (slot, members) in slots.iter().enumerate() {
            self.lengths[slot] = self.step(members.places(), self.lengths[slot]);
        }
        for (want, multiplier) in self.wants.iter_mut().zip(&mut self.multipliers) {
            // A multiplier that kept halving would become subnormal, and slow.
            let change = STEP * (want.max(1e-12) - *multiplier);
            *multiplier += change;
            *want += change;
        }
    }

    /// Returns a slot's length after one step of descent.
    #[inline]
    fn step(&mut self, places: &[u16], length: f32) -> f32 {
        let slope = self.worth(places) - 1.0;
        if slope <= 0.0 && length == 0.0 {
            return 0.0;
        }
        let curvature: f32 = sum(places, |place| self.stiffness[place]);
        let change = (slope / curvature.max(STIFFNESS)).max(-length);
        self.serve(places, change);
        length + change
    }

    #[inline]
    fn worth(&self, places: &[u16]) -> f32 {
        sum(places, |place| if self.wants[place] > 0.0 { self.wants[place] } else { 0.0 })
    }

    #[inline]
    fn serve(&mut self, places: &[u16], length: f32) {
        places
            .iter()
            .map(|&place| usize::from(place))
            .for_each(|place| self.wants[place] -= length * self.stiffness[place]);
    }

    fn reset(&mut self, lacks: &[f64]) {
        for (place, &lack) in lacks.iter().enumerate() {
            self.wants[place] = self.multipliers[place] + self.stiffness[place] * lack as f32;
        }
    }
}

/// Four running sums keep the processor from waiting on each addition.
#[inline(always)]
fn sum(places: &[u16], term: impl Fn(usize) -> f32) -> f32 {
    let (fours, rest) = places.as_chunks::<4>();
    let mut sums = [0.0; 4];
    for four in fours {
        sums.iter_mut().zip(four).for_each(|(sum, &place)| *sum += term(place.into()));
    }
    sums.iter().sum::<f32>() + rest.iter().map(|&place| term(place.into())).sum::<f32>()
}
