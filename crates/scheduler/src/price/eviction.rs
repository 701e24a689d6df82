//! The cheap members of a slot whose going lets another mode join.
//!
//! This is where the packer spends its time. Each step is one pass over plain arrays, so that it vectorises.

use crate::model::shares::{FULL, Pair};

pub(crate) const LANES: usize = 16;
/// Pads a slot's members to whole vectors. It has no load, and is in nobody's way.
pub(crate) const NOBODY: u32 = u32::MAX;

/// A slot as a mode that wants to join sees it. The lists are by member, and padded.
pub(crate) struct Crowd<'a> {
    pub(crate) members: &'a [u32],
    pub(crate) loads: &'a [u32],
    pub(crate) pairs: &'a [Pair],
    /// The load that the mode starts under.
    pub(crate) reserve: u32,
}

/// Who must go, and space to work that out in.
#[derive(Clone, Default)]
pub(crate) struct Eviction {
    pub(crate) evicted: Vec<u32>,
    pub(crate) cost: f64,
    /// Space for the caller to gather a crowd's pairs in.
    pub(super) pairs: Vec<Pair>,
    /// By member: one over its cost, or 0 if it has gone or may not go.
    cheapness: Vec<f32>,
    /// By member: its share of the victim at hand.
    shares: Vec<u32>,
}

impl Eviction {
    /// `None` if the cost would reach `budget`. `shares_on` gives each member's share of a victim, and may
    /// leave out those whose cheapness is below the least that it is given.
    #[inline(always)]
    pub(crate) fn plan<C: Copy + Into<f64>>(
        &mut self,
        Crowd { members, loads, pairs, reserve }: Crowd<'_>,
        share: impl Fn(u32, u32) -> u32,
        shares_on: impl Fn(u32, &mut [u32], &[f32], f32),
        costs: &[C],
        budget: f64,
    ) -> Option<()> {
        self.evicted.clear();
        self.cost = 0.0;
        self.shares.resize(members.len(), 0);
        for (share, pair) in self.shares.iter_mut().zip(pairs) {
            *share = if pair.is_conflict() { 0 } else { pair.suffered() };
        }
        let mut own_excess = (reserve + self.shares.iter().sum::<u32>()).saturating_sub(FULL);
        let last = costs.len() - 1;
        let cost_of = |member: u32| costs[(member as usize).min(last)].into();
        self.cheapness.resize(members.len(), 0.0);
        for (cheapness, members) in
            self.cheapness.as_chunks_mut::<LANES>().0.iter_mut().zip(members.as_chunks::<LANES>().0)
        {
            for lane in 0..LANES {
                // Even a member that costs nothing must have a finite worth.
                cheapness[lane] = 1.0 / (cost_of(members[lane]) as f32 + 1e-30);
            }
        }
        let evict = |plan: &mut Self, place: usize| {
            plan.evicted.push(members[place]);
            plan.cheapness[place] = 0.0;
            plan.cost += cost_of(members[place]);
            (plan.cost < budget).then_some(())
        };

        for place in places_where(pairs, loads, |pair, _| pair.is_conflict()) {
            evict(self, place)?;
        }
        while own_excess > 0 {
            let (place, relief_per_cost) = self.most_relieving(own_excess, 1);
            // No mix of members relieves it more cheaply than the best of them would.
            (self.cost + f64::from(own_excess as f32 / relief_per_cost) < budget).then_some(())?;
            own_excess = own_excess.saturating_sub(self.shares[place]);
            evict(self, place)?;
        }
        let is_drowned = |pair: Pair, load| !pair.is_conflict() & (load + pair.inflicted() > FULL);
        for own in places_where(pairs, loads, is_drowned) {
            let victim = members[own];
            if self.evicted.contains(&victim) {
                continue;
            }
            let relief: u32 = self.evicted.iter().map(|&gone| share(victim, gone)).sum();
            let mut excess = (loads[own] + pairs[own].inflicted()).saturating_sub(relief + FULL);
            if excess > 0 {
                let least = self.cheapness[own].max(((budget - self.cost) as f32).recip());
                shares_on(victim, &mut self.shares, &self.cheapness, least);
                // Its own going is a cure too.
                self.shares[own] = excess;
            }
            while excess > 0 {
                // The cheapest single cure, or if there is none, the best step towards one.
                let (place, relief_per_cost) = match self.most_relieving(excess, excess) {
                    (_, 0.0) => self.most_relieving(excess, 1),
                    cure => cure,
                };
                (self.cost + f64::from(excess as f32 / relief_per_cost) < budget).then_some(())?;
                excess = excess.saturating_sub(self.shares[place]);
                evict(self, place)?;
            }
        }
        Some(())
    }

    /// Of the members with at least this share, the one that takes most off `excess` for its cost.
    #[inline(always)]
    fn most_relieving(&self, excess: u32, least: u32) -> (usize, f32) {
        let mut most = [0.0; LANES];
        let mut chunks = [0u32; LANES];
        let lists =
            self.shares.as_chunks::<LANES>().0.iter().zip(self.cheapness.as_chunks::<LANES>().0);
        for (chunk, (shares, cheapness)) in (0..).zip(lists) {
            for lane in 0..LANES {
                let relief = if shares[lane] >= least { shares[lane].min(excess) } else { 0 };
                let worth = relief as i32 as f32 * cheapness[lane];
                chunks[lane] = if worth > most[lane] { chunk } else { chunks[lane] };
                most[lane] = if worth > most[lane] { worth } else { most[lane] };
            }
        }
        let lane =
            (1..LANES).fold(0, |best, lane| if most[lane] > most[best] { lane } else { best });
        (chunks[lane] as usize * LANES + lane, most[lane])
    }
}

/// Few members pass, so they are tested a vector at a time.
#[inline(always)]
fn places_where(
    pairs: &[Pair],
    loads: &[u32],
    test: impl Fn(Pair, u32) -> bool,
) -> impl Iterator<Item = usize> {
    let mut lists =
        pairs.as_chunks::<LANES>().0.iter().zip(loads.as_chunks::<LANES>().0).enumerate();
    let (mut first, mut passed) = (0, 0u16);
    std::iter::from_fn(
        #[inline(always)]
        move || {
            while passed == 0 {
                let (chunk, (pairs, loads)) = lists.next()?;
                first = chunk * LANES;
                for lane in 0..LANES {
                    passed |= u16::from(test(pairs[lane], loads[lane])) << lane;
                }
            }
            let lane = passed.trailing_zeros() as usize;
            passed &= passed - 1;
            Some(first + lane)
        },
    )
}
