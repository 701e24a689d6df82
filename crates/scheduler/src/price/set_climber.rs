//! Local search among the modes of a shortlist: a mode joins if it outweighs what it must evict.

use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::eviction::Eviction;
use super::searches::Climb;
use super::working_set::WorkingSet;
use crate::core::frame::Member;
use crate::model::shares::Shares;
use crate::model::shortlist::Shortlist;

pub(super) struct SetClimber<'a, M> {
    list: &'a Shortlist<M>,
    shares: &'a Shares,
    rng: ChaCha8Rng,
    /// By mode.
    weights: Vec<f64>,
    /// The modes that have a weight.
    weighed: Vec<u32>,
}

impl<'a, M> SetClimber<'a, M> {
    pub(super) fn new(list: &'a Shortlist<M>, shares: &'a Shares, seed: u64) -> Self {
        let rng = ChaCha8Rng::seed_from_u64(seed);
        Self { list, shares, rng, weights: Vec::new(), weighed: Vec::new() }
    }
}

impl<M: Member> Climb<M> for SetClimber<'_, M> {
    fn weigh(&mut self, weights: &[f64]) {
        self.weights = self.list.weights(weights);
        let modes = 0..self.weights.len() as u32;
        self.weighed = modes.filter(|&mode| self.weights[mode as usize] > 0.0).collect();
    }

    fn climb(&mut self, start: &[M], effort: usize) -> Vec<M> {
        let Self { list, shares, rng, weights, weighed } = self;
        let mut start = list.modes(start);
        start.retain(|&mode| weights[mode as usize] > 0.0);
        let mut set = WorkingSet::of(shares, &start);
        for &mode in weighed.sample(rng, effort - 1) {
            set.swap_in(shares, mode, weights, f64::INFINITY, &mut Eviction::default());
        }
        let shaken: Vec<f64> = weights.iter().map(|at| at * rng.random_range(0.8..1.2)).collect();
        weighed.shuffle(rng);
        set.climb(shares, weighed, &shaken);
        set.climb(shares, weighed, weights);
        list.members(set.links())
    }

    fn filled(&mut self, slot: Vec<M>, plenty: &[f64]) -> Vec<M> {
        let modes = self.list.modes(&slot);
        if modes.len() < slot.len() {
            return slot;
        }
        let mut shaken =
            |mode: u32| plenty[self.list.member(mode).link()] * self.rng.random_range(1.0..1.5);
        let mut order: Vec<(f64, u32)> =
            (0..self.list.len() as u32).map(|mode| (shaken(mode), mode)).collect();
        order.retain(|(plenty, _)| plenty.is_finite());
        order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let order: Vec<u32> = order.into_iter().map(|(_, mode)| mode).collect();
        self.list.members(&WorkingSet::of(self.shares, &modes).filled(self.shares, &order))
    }
}
