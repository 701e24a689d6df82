//! A feasible set of links under construction, with the interference on each member.

use super::eviction::{Crowd, Eviction, LANES, NOBODY};
use crate::model::shares::{FULL, Pair, Shares};

/// Keeps the strain finite on a link with no tolerance left.
const SOFTENING: f32 = FULL as f32 / 32.0;

/// Both lists are padded to whole vectors, with [`NOBODY`] under no load.
#[derive(Clone, Default)]
pub(crate) struct WorkingSet {
    links: Vec<u32>,
    loads: Vec<u32>,
    len: usize,
}

impl WorkingSet {
    /// `links` must be feasible, if only by less than the rounding of the shares.
    pub(crate) fn of(shares: &Shares, links: &[u32]) -> Self {
        let mut set = Self::default();
        for &link in links {
            set.insert(shares, link);
        }
        set
    }

    pub(crate) fn links(&self) -> &[u32] {
        &self.links[..self.len]
    }

    /// The links, with as many of `candidates` added, in order, as fit.
    pub(crate) fn filled(mut self, shares: &Shares, candidates: &[u32]) -> Vec<u32> {
        for &link in candidates {
            if self.strain(shares, link).is_some() {
                self.insert(shares, link);
            }
        }
        self.links.truncate(self.len);
        self.links
    }

    /// If `link` fits, how much of its own and the members' remaining tolerance it would use.
    pub(crate) fn strain(&self, shares: &Shares, link: u32) -> Option<f32> {
        shares.vectors.dispatch(Strain { set: self, row: shares.row(link) })
    }

    pub(crate) fn insert(&mut self, shares: &Shares, link: u32) {
        let pair_with = lookup(shares.row(link));
        let mut own_load = 0;
        for (&member, load) in self.links[..self.len].iter().zip(&mut self.loads) {
            let pair = pair_with(member);
            own_load += pair.suffered();
            *load += pair.inflicted();
        }
        if self.len == self.links.len() {
            self.links.extend([NOBODY; LANES]);
            self.loads.extend([0; LANES]);
        }
        (self.links[self.len], self.loads[self.len]) = (link, own_load);
        self.len += 1;
    }

    pub(crate) fn remove(&mut self, shares: &Shares, link: u32) {
        let Some(place) = self.links.iter().position(|&member| member == link) else { return };
        self.len -= 1;
        (self.links[place], self.loads[place]) = (self.links[self.len], self.loads[self.len]);
        (self.links[self.len], self.loads[self.len]) = (NOBODY, 0);
        let pair_with = lookup(shares.row(link));
        for (&member, load) in self.links.iter().zip(&mut self.loads) {
            *load -= pair_with(member).inflicted();
        }
    }

    /// Finds cheap members to evict so that `link` fits. `None` if they would cost `budget` or more.
    pub(crate) fn plan_eviction<C: Copy + Into<f64>>(
        &self,
        shares: &Shares,
        link: u32,
        costs: &[C],
        budget: f64,
        plan: &mut Eviction,
    ) -> Option<()> {
        shares.vectors.dispatch(Planning { set: self, shares, link, costs, budget, plan })
    }

    /// Adds `link` if what it must evict weighs less than `budget`.
    pub(crate) fn swap_in(
        &mut self,
        shares: &Shares,
        link: u32,
        weights: &[f64],
        budget: f64,
        plan: &mut Eviction,
    ) -> Option<()> {
        self.plan_eviction(shares, link, weights, budget, plan)?;
        for &other in &plan.evicted {
            self.remove(shares, other);
        }
        self.insert(shares, link);
        Some(())
    }

    /// Adds each candidate that outweighs what it must evict, until none does.
    pub(crate) fn climb(&mut self, shares: &Shares, candidates: &[u32], weights: &[f64]) {
        let mut plan = Eviction::default();
        let mut since_change = 0;
        // The weight of the members in conflict with each link, which rules most of them out at once.
        let mut against = vec![0.0; weights.len()];
        let count = |against: &mut [f64], member: u32, sign: f64| {
            for &other in shares.conflicts(member) {
                against[other as usize] += sign * weights[member as usize];
            }
        };
        for &member in self.links() {
            count(&mut against, member, 1.0);
        }
        for &link in candidates.iter().cycle() {
            since_change += 1;
            let budget = weights[link as usize] * (1.0 - 1e-9);
            if against[link as usize] < budget
                && self.swap_in(shares, link, weights, budget, &mut plan).is_some()
            {
                for &gone in &plan.evicted {
                    count(&mut against, gone, -1.0);
                }
                count(&mut against, link, 1.0);
                since_change = 0;
            } else if since_change >= candidates.len() {
                return;
            }
        }
    }
}

/// The strain of using `used` of a tolerance, after which `left` remains.
#[inline(always)]
pub(crate) fn strain_on(used: u32, left: i32) -> f32 {
    used as i32 as f32 / (left as f32 + SOFTENING)
}

/// The innermost loop of the packer, compiled once for each set of vector instructions.
struct Strain<'a> {
    set: &'a WorkingSet,
    row: &'a [Pair],
}

impl pulp::WithSimd for Strain<'_> {
    type Output = Option<f32>;

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) -> Option<f32> {
        let pair_with = lookup(self.row);
        let (mut own_loads, mut strains) = ([0; LANES], [0.0; LANES]);
        let (links, loads) =
            (self.set.links.as_chunks::<LANES>().0, self.set.loads.as_chunks::<LANES>().0);
        for (links, loads) in links.iter().zip(loads) {
            let mut pairs = [Pair::NONE; LANES];
            for (pair, &link) in pairs.iter_mut().zip(links) {
                *pair = pair_with(link);
            }
            let mut overflow = 0;
            for (lane, pair) in pairs.into_iter().enumerate() {
                let left = FULL as i32 - (loads[lane] + pair.inflicted()) as i32;
                overflow |= left;
                own_loads[lane] += pair.suffered();
                strains[lane] += strain_on(pair.inflicted(), left);
            }
            if overflow < 0 {
                return None;
            }
        }
        let own_load: u32 = own_loads.iter().sum();
        Some(strains.iter().sum::<f32>() + strain_on(own_load, FULL.checked_sub(own_load)? as i32))
    }
}

/// Compiled in the same way.
struct Planning<'a, C> {
    set: &'a WorkingSet,
    shares: &'a Shares,
    link: u32,
    costs: &'a [C],
    budget: f64,
    plan: &'a mut Eviction,
}

impl<C: Copy + Into<f64>> pulp::WithSimd for Planning<'_, C> {
    type Output = Option<()>;

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) -> Option<()> {
        let Self { set, shares, link, costs, budget, plan } = self;
        let mut pairs = std::mem::take(&mut plan.pairs);
        pairs.resize(set.links.len(), Pair::NONE);
        gather(shares.row(link), &set.links, &mut pairs, |pair| pair);
        let crowd = Crowd { members: &set.links, loads: &set.loads, pairs: &pairs, reserve: 0 };
        let planned = plan.plan(
            crowd,
            |victim, source| shares.row(victim)[source as usize].suffered(),
            #[inline(always)]
            |victim, own, _, _| gather(shares.row(victim), &set.links, own, Pair::suffered),
            costs,
            budget,
        );
        plan.pairs = pairs;
        planned
    }
}

#[inline(always)]
fn gather<T>(row: &[Pair], members: &[u32], parts: &mut [T], part: impl Fn(Pair) -> T) {
    let pair_with = lookup(row);
    for (members, parts) in
        members.as_chunks::<LANES>().0.iter().zip(parts.as_chunks_mut::<LANES>().0)
    {
        for lane in 0..LANES {
            parts[lane] = part(pair_with(members[lane]));
        }
    }
}

/// Indexes a row with a clamp in place of a bounds check, so that loops over it vectorise. The row's last
/// pair is that of [`NOBODY`].
#[inline(always)]
fn lookup(row: &[Pair]) -> impl Fn(u32) -> Pair + Copy {
    assert!(!row.is_empty());
    let last = row.len() - 1;
    #[inline(always)]
    move |link| row[(link as usize).min(last)]
}
