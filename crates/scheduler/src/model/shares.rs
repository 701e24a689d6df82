//! Interference in fixed point, for the heuristics.
//!
//! Shares are rounded up, so a set that fits here is feasible in truth. Whole numbers add and
//! subtract without drift, and their sums vectorise.

use super::instance::Instance;
use crate::Deadline;

/// A link's whole tolerance.
pub(crate) const FULL: u32 = 0xfffe;
/// How many conflicts a whole tolerance, used up from afar, is as bad as.
const NUISANCE: f32 = 3.0;

/// What another link and the row's link do to each other, in one word so that one load gets both.
#[derive(Clone, Copy)]
pub(crate) struct Pair(u32);

impl Pair {
    pub(crate) const NONE: Self = Self(0);
    pub(crate) const CONFLICT: Self = Self(u32::MAX);

    pub(crate) fn suffering(share: f64) -> Self {
        Self(round_up(share))
    }

    /// The same pair, as the other link sees it.
    pub(crate) fn reversed(self) -> Self {
        Self(self.0.rotate_left(16))
    }

    /// Joins two halves of one pair.
    pub(crate) fn with(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    /// How much the two get in each other's way, where a conflict is 1.
    #[inline(always)]
    pub(crate) fn nuisance(self) -> f32 {
        let shares = (self.suffered() + self.inflicted()) as i32 as f32 * (NUISANCE / FULL as f32);
        if self.is_conflict() { 1.0 } else { shares }
    }

    /// The share of the row's link that the other uses.
    #[inline(always)]
    pub(crate) fn suffered(self) -> u32 {
        self.0 & 0xffff
    }

    /// The share of the other link that the row's link uses.
    #[inline(always)]
    pub(crate) fn inflicted(self) -> u32 {
        self.0 >> 16
    }

    #[inline(always)]
    pub(crate) fn is_conflict(self) -> bool {
        self.0 == u32::MAX
    }
}

/// A link conflicts with itself here, so no set can take it twice.
pub(crate) struct Shares {
    rows: Vec<Vec<Pair>>,
    conflicts: Vec<Vec<u32>>,
    pub(crate) vectors: pulp::Arch,
}

impl Shares {
    /// `None` if the deadline comes first.
    pub(crate) fn until(instance: &Instance, deadline: &Deadline) -> Option<Self> {
        let links = instance.len();
        let vectors = pulp::Arch::new();
        let empty_row = || vec![Pair::NONE; links + 1];
        let mut rows = if let Some(summed) = &instance.summed {
            let mut rows = summed.map_shares_until(deadline, |_, shares| {
                let mut row = empty_row();
                vectors.dispatch(
                    #[inline(always)]
                    || {
                        row.iter_mut()
                            .zip(shares)
                            .for_each(|(pair, &share)| pair.0 = round_up(share))
                    },
                );
                row
            })?;
            mirror(&mut rows, deadline)?;
            rows
        } else {
            (0..links).map(|_| (!deadline.has_passed()).then(empty_row)).collect::<Option<_>>()?
        };
        let mark = |(row, link): (&mut Vec<Pair>, u32)| {
            let conflicts = [instance.graph.neighbors(link), &[link]].concat();
            for &other in &conflicts {
                row[other as usize] = Pair::CONFLICT;
            }
            (!deadline.has_passed()).then_some(conflicts)
        };
        let conflicts = rows.iter_mut().zip(0..).map(mark).collect::<Option<_>>()?;
        Some(Self { rows, conflicts, vectors })
    }

    pub(crate) fn len(&self) -> usize {
        self.rows.len()
    }

    /// The sum of `needs` over the links in conflict with `link`, and in part over the others.
    pub(crate) fn crowding(&self, link: u32, needs: &[f32]) -> f32 {
        let nuisance = |(pair, need): (&Pair, &f32)| need * pair.nuisance();
        let mut sums = [0.0; 16];
        for (pairs, needs) in self.row(link).chunks(16).zip(needs.chunks(16)) {
            for (sum, part) in sums.iter_mut().zip(pairs.iter().zip(needs).map(nuisance)) {
                *sum += part;
            }
        }
        sums.iter().sum()
    }

    pub(crate) fn conflicts(&self, link: u32) -> &[u32] {
        &self.conflicts[link as usize]
    }

    /// One pair for each link, and then [`Pair::NONE`].
    pub(crate) fn row(&self, link: u32) -> &[Pair] {
        &self.rows[link as usize]
    }
}

/// Adding 2^52 leaves a small whole number in the low bits, and unlike a cast it vectorises.
#[inline(always)]
fn round_up(share: f64) -> u32 {
    ((share.min(1.0) * f64::from(FULL)).ceil() + (1u64 << 52) as f64).to_bits() as u32
}

/// Fills in what each link inflicts from what the others suffer, in tiles that fit the cache.
fn mirror(rows: &mut [Vec<Pair>], deadline: &Deadline) -> Option<()> {
    const TILE: usize = 32;
    for low_start in (0..rows.len()).step_by(TILE) {
        (!deadline.has_passed()).then_some(())?;
        for high in low_start + 1..rows.len() {
            let (above, below) = rows.split_at_mut(high);
            let tile = low_start..high.min(low_start + TILE);
            for (low_row, lower) in above[tile.clone()].iter_mut().zip(&mut below[0][tile]) {
                let upper = &mut low_row[high];
                lower.0 |= upper.0 << 16;
                upper.0 = lower.0.rotate_left(16);
            }
        }
    }
    Some(())
}
