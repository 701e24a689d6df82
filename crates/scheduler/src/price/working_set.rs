//! A feasible set of links under construction, with the interference on each member.

use super::eviction::{Neighbor, plan_eviction};
use crate::model::shares::{FULL, Pair, Shares};

const LANES: usize = 16;
/// Keeps the strain finite on a link with no tolerance left.
const SOFTENING: f32 = FULL as f32 / 32.0;
/// Looks up as [`Pair::NONE`].
const NOBODY: u32 = u32::MAX;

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
        links.iter().for_each(|&link| set.insert(shares, link));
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

    /// Finds cheap members to evict so that `link` fits, leaves them in `evicted`, and returns their
    /// cost. Gives up at `budget`.
    pub(crate) fn plan_eviction(
        &self,
        shares: &Shares,
        link: u32,
        costs: &[f64],
        budget: f64,
        evicted: &mut Vec<u32>,
    ) -> Option<f64> {
        let pair_with = lookup(shares.row(link));
        let neighbors = self.links().iter().zip(&self.loads).map(|(&link, &load)| Neighbor {
            link,
            load,
            pair: pair_with(link),
        });
        let share = |victim: u32, source: u32| shares.row(victim)[source as usize].suffered();
        plan_eviction(neighbors, 0, share, costs, budget, evicted)
    }

    /// Adds `link` if what it must evict weighs less than `budget`. `evicted` is scratch space.
    pub(crate) fn swap_in(
        &mut self,
        shares: &Shares,
        link: u32,
        weights: &[f64],
        budget: f64,
        evicted: &mut Vec<u32>,
    ) -> bool {
        let is_worth_it = self.plan_eviction(shares, link, weights, budget, evicted).is_some();
        if is_worth_it {
            evicted.iter().for_each(|&other| self.remove(shares, other));
            self.insert(shares, link);
        }
        is_worth_it
    }

    /// Adds each candidate that outweighs what it must evict, until none does.
    pub(crate) fn climb(&mut self, shares: &Shares, candidates: &[u32], weights: &[f64]) {
        let (mut evicted, mut since_change) = (Vec::new(), 0);
        // The weight of the members in conflict with each link, which rules most of them out at once.
        let mut against = vec![0.0; weights.len()];
        let count = |against: &mut [f64], member: u32, sign: f64| {
            shares
                .conflicts(member)
                .iter()
                .for_each(|&other| against[other as usize] += sign * weights[member as usize]);
        };
        self.links().iter().for_each(|&member| count(&mut against, member, 1.0));
        for &link in candidates.iter().cycle() {
            since_change += 1;
            let budget = weights[link as usize] * (1.0 - 1e-9);
            if against[link as usize] < budget
                && self.swap_in(shares, link, weights, budget, &mut evicted)
            {
                evicted.iter().for_each(|&gone| count(&mut against, gone, -1.0));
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
            pairs.iter_mut().zip(links).for_each(|(pair, &link)| *pair = pair_with(link));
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

/// Indexes a row with a clamp in place of a bounds check, so that loops over it vectorise.
#[inline(always)]
fn lookup(row: &[Pair]) -> impl Fn(u32) -> Pair + Copy {
    assert!(!row.is_empty());
    let last = row.len() - 1;
    #[inline(always)]
    move |link| row[(link as usize).min(last)]
}
