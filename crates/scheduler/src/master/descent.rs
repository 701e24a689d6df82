//! The shortest frame of a pool's slots that meets the needs, by coordinate descent on an augmented
//! Lagrangian. A unit of length costs 1, and the needs average 1.
//!
//! It is never exact, but it comes close in a small part of the time that the simplex method takes on so
//! dense a matrix.

use crate::Deadline;
use crate::core::demand::Demand;
use crate::core::frame::{Member, Span};
use crate::core::sums::sum_over;

/// Under proportional fairness, how fast a flow's wish moves towards what its importance buys.
const FAIRNESS_STEP: f64 = 0.01;
/// A slot with no length stays while it is worth this much, and there is room.
const PROMISING: f32 = 0.97;
/// Polishing doubles the stiffness this often, with at least so many passes at each.
const DOUBLINGS: usize = 8;
const LEAST_PASSES: usize = 3;
const MOST_PASSES: usize = 60;

/// How a pool moves.
#[derive(Clone, Copy)]
pub(crate) struct Tuning {
    /// How much a link's weight rises for each unit of airtime that it lacks.
    pub(crate) stiffness: f32,
    /// The share of the way to its weight by which a multiplier moves in each pass.
    pub(crate) step: f32,
    /// Where much has slack, the descent spreads over any number of slots. Only so many are kept.
    pub(crate) most_slots: usize,
}

/// Each slot comes with an `X` of the search that found it.
pub(crate) struct Pool<'a, M, X = ()> {
    demand: &'a Demand,
    slots: Vec<(Vec<M>, X)>,
    wishes: Vec<f64>,
    needs: Vec<f32>,
    /// A frame's length when the first wishes are just met.
    scale: f64,
    descent: Descent,
}

#[derive(Clone)]
struct Descent {
    tuning: Tuning,
    lengths: Vec<f32>,
    /// By link: the multiplier, plus the stiffness times what the link lacks. A negative one stands for 0.
    weights: Vec<f32>,
    multipliers: Vec<f32>,
    stiffness: Vec<f32>,
}

impl<'a, M: Member, X> Pool<'a, M, X> {
    /// With no slots yet. `wishes` are flow rates that a frame can about reach.
    pub(crate) fn new(demand: &'a Demand, wishes: &[f64], tuning: Tuning) -> Self {
        let count = demand.link_count;
        let scale = count as f64 / demand.needs(wishes).iter().sum::<f64>();
        // At this weight the slots are worth their cost on average, so the first passes keep them.
        let first = (scale / count as f64) as f32;
        let descent = Descent {
            tuning,
            lengths: Vec::new(),
            weights: vec![first; count],
            multipliers: vec![first; count],
            stiffness: vec![tuning.stiffness; count],
        };
        let needs = vec![0.0; count];
        let mut pool =
            Self { demand, slots: Vec::new(), wishes: Vec::new(), needs, scale, descent };
        pool.aim_at(wishes.to_vec());
        pool
    }

    pub(crate) fn len(&self) -> usize {
        self.slots.len()
    }

    pub(crate) fn extra(&self, slot: usize) -> &X {
        &self.slots[slot].1
    }

    /// By link. A negative one stands for 0.
    pub(crate) fn weights(&self) -> &[f32] {
        &self.descent.weights
    }

    /// The weights, less what the present lengths add to them.
    pub(crate) fn multipliers(&self) -> &[f32] {
        &self.descent.multipliers
    }

    pub(crate) fn wishes(&self) -> &[f64] {
        &self.wishes
    }

    /// In the unit of the lengths.
    pub(crate) fn needs(&self) -> Vec<f64> {
        self.needs.iter().copied().map(f64::from).collect()
    }

    pub(crate) fn aim_at(&mut self, wishes: Vec<f64>) {
        let needs = self.demand.needs(&wishes);
        let scale = needs.len() as f64 / needs.iter().sum::<f64>();
        for ((need, weight), new) in self.needs.iter_mut().zip(&mut self.descent.weights).zip(needs)
        {
            let before = std::mem::replace(need, (scale * new) as f32);
            *weight += self.descent.tuning.stiffness * (*need - before);
        }
        self.wishes = wishes;
    }

    /// Starts from weights of an earlier search, on any scale.
    pub(crate) fn resume(&mut self, weights: &[f64]) {
        let spend: f64 = weights.iter().zip(self.needs()).map(|(weight, need)| weight * need).sum();
        if spend > 0.0 {
            let scaled = weights.iter().map(|weight| (weight * self.scale / spend) as f32);
            self.descent.multipliers = scaled.collect();
            self.descent.reset(&self.lacks(&self.descent.lengths));
        }
    }

    /// Adds a slot with this share of the frame.
    pub(crate) fn add(&mut self, members: Vec<M>, extra: X, share: f64) {
        let length = (share * self.scale) as f32;
        self.descent.serve(&members, length);
        self.descent.lengths.push(length);
        self.slots.push((members, extra));
    }

    /// Adds `child` if it pays. It first takes length from its parent: they differ in only `differing`
    /// members, so that can be a long step.
    pub(crate) fn adopt(&mut self, parent: usize, child: Vec<M>, extra: X, differing: usize) {
        let descent = &mut self.descent;
        let old = &self.slots[parent].0;
        let slope = descent.worth(&child) - descent.worth(old);
        let curvature = descent.tuning.stiffness * differing.max(1) as f32;
        let moved = (slope / curvature).clamp(0.0, descent.lengths[parent]);
        descent.lengths[parent] -= moved;
        descent.serve(old, -moved);
        descent.serve(&child, moved);
        let length = descent.step(&child, moved);
        if length > 0.0 {
            descent.lengths.push(length);
            self.slots.push((child, extra));
        }
    }

    /// Moves every length once, and then the multipliers.
    pub(crate) fn pass(&mut self) {
        self.descent.pass(&self.slots);
    }

    /// So many passes, with pruning in the middle and at the end.
    pub(crate) fn settle(&mut self, passes: usize, deadline: &Deadline) {
        for _ in 0..2 {
            (0..passes / 2).take_while(|_| !deadline.has_passed()).for_each(|_| self.pass());
            self.prune();
        }
    }

    /// Under proportional fairness, moves the wishes towards what the weights allow.
    pub(crate) fn approach_fairness(&mut self) {
        if self.demand.is_proportional() {
            let weights: Vec<f64> = self.weights().iter().map(|at| at.max(0.0).into()).collect();
            let mut wishes = std::mem::take(&mut self.wishes);
            self.demand.approach_fair(&mut wishes, &weights, FAIRNESS_STEP);
            self.aim_at(wishes);
        }
    }

    /// Drops the slots of no use, and then the shortest while there are too many.
    pub(crate) fn prune(&mut self) {
        let descent = &mut self.descent;
        let shortest = match self.slots.len().checked_sub(descent.tuning.most_slots + 1) {
            Some(rank) => *descent.lengths.clone().select_nth_unstable_by(rank, f32::total_cmp).1,
            None => -1.0,
        };
        for slot in (0..self.slots.len()).rev() {
            let length = descent.lengths[slot];
            let members = &self.slots[slot].0;
            let worth =
                || sum_over(members, |at| descent.multipliers[at.link()] * at.airtime() as f32);
            if self.slots.len() > 1
                && (length <= shortest || (length == 0.0 && worth() < PROMISING))
            {
                descent.serve(members, -length);
                descent.lengths.swap_remove(slot);
                self.slots.swap_remove(slot);
            }
        }
    }

    /// The slots that have a length. Some links may still lack airtime.
    pub(crate) fn frame(&mut self) -> Vec<Span<M>> {
        // Summing afresh clears the rounding errors of the steps so far.
        self.descent.reset(&self.lacks(&self.descent.lengths));
        self.spans(&self.descent.lengths)
    }

    /// The length and the extra of each slot that has a length.
    pub(crate) fn running(&self) -> impl Iterator<Item = (f64, &X)> {
        let slots = self.descent.lengths.iter().zip(&self.slots);
        slots.filter(|(length, _)| **length > 0.0).map(|(&length, slot)| (length.into(), &slot.1))
    }

    /// A frame that all but meets the needs. It does better with the rest of the `turn`.
    pub(crate) fn polished(&mut self, turn: &Deadline, overall: &Deadline) -> Vec<Span<M>> {
        self.descent.reset(&self.lacks(&self.descent.lengths));
        let mut descent = self.descent.clone();
        // Under max-min a small need is as binding as a large one.
        for (stiffness, need) in descent.stiffness.iter_mut().zip(&self.needs) {
            *stiffness /= need.max(1e-3);
        }
        for left in (1..=DOUBLINGS).rev() {
            descent.reset(&self.lacks(&descent.lengths));
            let stage = turn.fraction(1.0 / left as f64);
            let is_due = |&pass: &usize| {
                (pass < LEAST_PASSES && !overall.is_interrupted()) || !stage.has_passed()
            };
            for _ in (0..MOST_PASSES).take_while(is_due) {
                descent.pass(&self.slots);
            }
            for stiffness in &mut descent.stiffness {
                *stiffness *= 2.0;
            }
        }
        self.spans(&descent.lengths)
    }

    fn spans(&self, lengths: &[f32]) -> Vec<Span<M>> {
        let running = self.slots.iter().zip(lengths).filter(|(_, length)| **length > 0.0);
        running
            .map(|(slot, &length)| Span { length: length.into(), members: slot.0.clone() })
            .collect()
    }

    fn lacks(&self, lengths: &[f32]) -> Vec<f64> {
        let mut lacks = self.needs();
        for ((members, _), &length) in self.slots.iter().zip(lengths).filter(|(_, at)| **at > 0.0) {
            serve(&mut lacks, members, length.into());
        }
        lacks
    }
}

/// Takes what a slot of this length gives each link off what it lacks.
pub(crate) fn serve<M: Member>(lacks: &mut [f64], members: &[M], length: f64) {
    for member in members {
        lacks[member.link()] -= length * member.airtime();
    }
}

impl Descent {
    fn pass<M: Member, X>(&mut self, slots: &[(Vec<M>, X)]) {
        for (slot, (members, _)) in slots.iter().enumerate() {
            self.lengths[slot] = self.step(members, self.lengths[slot]);
        }
        for (weight, multiplier) in self.weights.iter_mut().zip(&mut self.multipliers) {
            // A multiplier that kept halving would become subnormal, and slow.
            let change = self.tuning.step * (weight.max(1e-12) - *multiplier);
            *multiplier += change;
            *weight += change;
        }
    }

    /// Returns a slot's length after one damped Newton step.
    #[inline]
    fn step<M: Member>(&mut self, members: &[M], length: f32) -> f32 {
        let slope = self.worth(members) - 1.0;
        if slope <= 0.0 && length == 0.0 {
            return 0.0;
        }
        let curvature =
            sum_over(members, |at| self.stiffness[at.link()] * (at.airtime() as f32).powi(2));
        let change = (slope / (curvature + self.tuning.stiffness)).max(-length);
        self.serve(members, change);
        length + change
    }

    #[inline]
    fn worth<M: Member>(&self, members: &[M]) -> f32 {
        sum_over(members, |at| {
            let weight = self.weights[at.link()];
            if weight > 0.0 { weight * at.airtime() as f32 } else { 0.0 }
        })
    }

    #[inline]
    fn serve<M: Member>(&mut self, members: &[M], length: f32) {
        for member in members {
            self.weights[member.link()] -=
                length * member.airtime() as f32 * self.stiffness[member.link()];
        }
    }

    fn reset(&mut self, lacks: &[f64]) {
        for (link, &lack) in lacks.iter().enumerate() {
            self.weights[link] = self.multipliers[link] + self.stiffness[link] * lack as f32;
        }
    }
}
