//! Small changes to the slots of a pool, on all threads.

use std::borrow::Cow;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

use super::blocks::Blocks;
use super::climber::{Climber, Members};
use crate::Deadline;
use crate::core::frame::Member;
use crate::core::policy::MOST_IN_A_TABLE;
use crate::model::shortlist::Shortlist;

/// The dearest mode's weight, and that of one with no price, which still fills a slot up.
const HEAVIEST: f32 = 12_000.0;
const LIGHTEST: f32 = 2.0;
/// Modes of at least this weight are forced into slots equally often, and lighter ones less.
const WORTH_FORCING: f32 = 400.0;
/// A round forces a mode into a slot this often, and once more for every few slots in the pool.
const KICKS_PER_ROUND: usize = 300;
const SLOTS_PER_KICK: usize = 4;
/// A slot is changed in one place for so many of its members.
const MEMBERS_PER_KICK: usize = 6;

/// Its methods take the shortlist that it was made from.
pub(crate) struct Breeder {
    blocks: Blocks,
    rng: Xoshiro256PlusPlus,
}

/// A slot that outweighs the one that it came from.
pub(crate) struct Child<M> {
    pub(crate) parent: usize,
    pub(crate) members: Vec<M>,
    pub(crate) placed: Members,
    /// How many members are in only one of the two.
    pub(crate) differing: usize,
}

impl Breeder {
    /// `None` if there are too many modes, or the deadline comes first.
    pub(crate) fn new<M: Member>(
        list: &Shortlist<M>,
        seed: u64,
        deadline: &Deadline,
    ) -> Option<Self> {
        (list.len() <= MOST_IN_A_TABLE).then_some(())?;
        let blocks = Blocks::new(list.shares(deadline).ok()??, deadline)?;
        Some(Self { blocks, rng: Xoshiro256PlusPlus::seed_from_u64(seed) })
    }

    /// Those of a feasible slot's members that are listed.
    pub(crate) fn placed<M: Member>(&self, list: &Shortlist<M>, members: &[M]) -> Members {
        Members::of(&self.blocks, &list.modes(members))
    }

    pub(crate) fn members<M: Member>(&self, list: &Shortlist<M>, placed: &Members) -> Vec<M> {
        let member = |&place: &u16| list.member(self.blocks.links()[usize::from(place)]);
        placed.places().iter().map(member).collect()
    }

    /// One round of changes to some of so many `slots`, at a weight for each link.
    pub(crate) fn children<'p, M: Member>(
        &mut self,
        list: &Shortlist<M>,
        by_link: &[f32],
        slots: usize,
        slot: impl Fn(&Self, usize) -> Cow<'p, Members> + Sync,
    ) -> Vec<Child<M>> {
        let scale = HEAVIEST / by_link.iter().copied().fold(f32::MIN_POSITIVE, f32::max);
        let weight = |&mode: &u32| {
            let member = list.member(mode);
            (by_link[member.link()] * scale * member.airtime() as f32).max(LIGHTEST) as u16
        };
        let mut weights: Vec<u16> = self.blocks.links().iter().map(weight).collect();
        let is_target = |&place: &u16| {
            self.rng.random::<f32>() * WORTH_FORCING < weights[usize::from(place)].into()
        };
        let targets: Vec<u16> = (0..weights.len() as u16).filter(is_target).collect();
        if targets.is_empty() {
            return Vec::new();
        }
        weights.resize(self.blocks.width(), 0);
        let threads = rayon::current_num_threads();
        let kicks = KICKS_PER_ROUND + slots / SLOTS_PER_KICK / threads;
        let seeds: Vec<u64> = (0..threads).map(|_| self.rng.random()).collect();
        let brood = |seed: u64| {
            let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
            let mut climber = Climber::new(&self.blocks, weights.clone());
            let mut children = Vec::new();
            let mut left = kicks;
            while left > 0 {
                let parent = rng.random_range(0..slots);
                let old = slot(self, parent);
                let count = (1 + old.places().len() / MEMBERS_PER_KICK).min(left);
                let forced = (0..count).map(|_| targets[rng.random_range(0..targets.len())]);
                if let Some(placed) = climber.improved(&old, forced) {
                    let (members, differing) =
                        (self.members(list, &placed), placed.differing_from(&old));
                    children.push(Child { parent, members, placed, differing });
                }
                left -= count;
            }
            children
        };
        seeds.into_par_iter().flat_map_iter(brood).collect()
    }
}
