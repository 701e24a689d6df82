//! Column generation at the pace of local search, for summed interference.
//!
//! A pool of slots is weighed by a first-order method in place of the simplex method. Its prices guide
//! small changes to those slots, on all threads, and the changed slots that pay join the pool.

mod blocks;
mod climber;
mod pool;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

use self::blocks::Blocks;
use self::climber::{Climber, Members};
use self::pool::Pool;
use crate::Deadline;
use crate::core::best::Best;
use crate::core::frame::Span;
use crate::model::shares::Shares;

/// The dearest link's weight, and that of a link with no price, which still fills a slot up.
const HEAVIEST: f32 = 12_000.0;
const LIGHTEST: f32 = 2.0;
/// Links of at least this weight are forced into slots equally often, and lighter ones less.
const WORTH_FORCING: f32 = 400.0;
/// A round forces a link into a slot this often, and once more for every few slots in the pool.
const KICKS_PER_ROUND: usize = 300;
const SLOTS_PER_KICK: usize = 4;
/// A slot is changed in one place for so many of its members.
const MEMBERS_PER_KICK: usize = 6;
const PASSES_PER_ROUND: usize = 2;
/// The share of a turn that is kept for making the pool an exact schedule.
const POLISHING_SHARE: f64 = 0.1;

pub(crate) struct Improver<'a> {
    best: &'a Best<'a>,
    blocks: Blocks,
    pool: Pool,
    /// The best value that the pool's slots are known to reach.
    reached: f64,
    rng: Xoshiro256PlusPlus,
}

impl<'a> Improver<'a> {
    /// Starts from the best frame. `None` if the deadline comes first.
    pub(crate) fn new(
        shares: &Shares,
        best: &'a Best<'a>,
        seed: u64,
        deadline: &Deadline,
    ) -> Option<Self> {
        let blocks = Blocks::new(shares, deadline)?;
        let start = best.answer();
        let mut pool = Pool::new(best.demand, blocks.links().to_vec(), start.rates);
        let total: f64 = start.frame.iter().map(|span| span.length).sum();
        for span in &start.frame {
            (!deadline.has_passed()).then_some(())?;
            pool.add(Members::of(&blocks, &span.members), span.length / total);
        }
        let rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        Some(Self { best, blocks, pool, reached: start.value, rng })
    }

    pub(crate) fn work(&mut self, turn: &Deadline, overall: &Deadline) {
        if self.best.value() > self.reached {
            let better = self.best.answer();
            self.reached = better.value;
            let spans = better.frame.iter().take_while(|_| !turn.has_passed());
            spans.for_each(|span| self.pool.add(Members::of(&self.blocks, &span.members), 0.0));
        }
        let searching = turn.fraction(1.0 - POLISHING_SHARE);
        while !searching.has_passed() {
            (0..PASSES_PER_ROUND).for_each(|_| self.pool.pass(self.best.demand));
            self.pool.prune();
            self.breed();
        }
        if !self.best.is_closed() {
            let frame: Vec<Span> = self.pool.polished(turn, overall);
            let value = self.best.offer(frame, self.pool.wishes());
            self.reached = self.reached.max(value);
            tracing::debug!(value, slots = self.pool.len(), "improved");
        }
    }

    /// The links that have a need, those on which the prices spend most first.
    pub(crate) fn dearest(&self) -> Vec<u32> {
        self.pool.dearest()
    }

    /// Changes some slots at the present prices, and adds those that have gained.
    fn breed(&mut self) {
        let prices = self.pool.prices();
        let scale = HEAVIEST / prices.iter().copied().fold(f32::MIN_POSITIVE, f32::max);
        let mut weights: Vec<u16> =
            prices.iter().map(|price| (price * scale).max(LIGHTEST) as u16).collect();
        let targets: Vec<u16> = (0..weights.len() as u16)
            .filter(|&place| {
                self.rng.random::<f32>() * WORTH_FORCING < weights[usize::from(place)].into()
            })
            .collect();
        if targets.is_empty() {
            return;
        }
        weights.resize(self.blocks.width(), 0);
        let threads = rayon::current_num_threads();
        let kicks = KICKS_PER_ROUND + self.pool.len() / SLOTS_PER_KICK / threads;
        let seeds: Vec<u64> = (0..threads).map(|_| self.rng.random()).collect();
        let brood = |seed: u64| {
            let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
            let mut climber = Climber::new(&self.blocks, weights.clone());
            let (mut children, mut left) = (Vec::new(), kicks);
            while left > 0 {
                let parent = rng.random_range(0..self.pool.len());
                let members = self.pool.members(parent);
                let count = (1 + members.places().len() / MEMBERS_PER_KICK).min(left);
                let forced = (0..count).map(|_| targets[rng.random_range(0..targets.len())]);
                children.extend(climber.improved(members, forced).map(|child| (parent, child)));
                left -= count;
            }
            children
        };
        let children: Vec<_> = seeds.into_par_iter().flat_map_iter(brood).collect();
        children.into_iter().for_each(|(parent, child)| self.pool.adopt(parent, child));
    }
}
