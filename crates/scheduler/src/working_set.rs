//! A feasible set of links under construction, with the interference on each member.

use crate::shares::{FULL, Pair, Shares};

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
        let cost_of = |member: u32| costs[member as usize];
        let (mut total, mut own_load) = (0.0, 0);
        let mut evict = |member: u32, evicted: &mut Vec<u32>| {
            evicted.push(member);
            total += cost_of(member);
            (total < budget).then_some(())
        };
        evicted.clear();
        for &member in self.links() {
            if pair_with(member).is_conflict() {
                evict(member, evicted)?;
            } else {
                own_load += pair_with(member).suffered();
            }
        }
        while own_load > FULL {
            let relief =
                |&member: &u32| f64::from(pair_with(member).suffered().min(own_load - FULL));
            let staying = self.links().iter().filter(|member| !evicted.contains(member));
            let by_worth = staying.map(|member| (relief(member) / cost_of(*member), *member));
            let (_, loudest) =
                by_worth.filter(|(worth, _)| *worth > 0.0).max_by(|a, b| a.0.total_cmp(&b.0))?;
            own_load -= pair_with(loudest).suffered();
            evict(loudest, evicted)?;
        }
        for (&victim, &load) in self.links().iter().zip(&self.loads) {
            let load = load + pair_with(victim).inflicted();
            if load <= FULL || evicted.contains(&victim) {
                continue;
            }
            let relief: u32 =
                evicted.iter().map(|&gone| shares.row(gone)[victim as usize].inflicted()).sum();
            if let Some(excess) = (load - relief).checked_sub(FULL).filter(|&excess| excess > 0) {
                let on_victim = lookup(shares.row(victim));
                let cures = |m: &&u32| on_victim(**m).suffered() >= excess && !evicted.contains(m);
                let cures = self.links().iter().filter(cures).chain([&victim]);
                evict(*cures.min_by(|&&a, &&b| cost_of(a).total_cmp(&cost_of(b)))?, evicted)?;
            }
        }
        Some(total)
    }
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
                strains[lane] += pair.inflicted() as i32 as f32 / (left as f32 + SOFTENING);
            }
            if overflow < 0 {
                return None;
            }
        }
        let own_load: u32 = own_loads.iter().sum();
        let left = FULL.checked_sub(own_load)? as f32;
        Some(strains.iter().sum::<f32>() + own_load as f32 / (left + SOFTENING))
    }
}

/// Indexes a row with a clamp in place of a bounds check, so that loops over it vectorise.
#[inline(always)]
fn lookup(row: &[Pair]) -> impl Fn(u32) -> Pair {
    assert!(!row.is_empty());
    let last = row.len() - 1;
    #[inline(always)]
    move |link| row[(link as usize).min(last)]
}
