//! The loads among all beams in single precision, for the heuristics.

use rayon::prelude::*;

use super::menu::{Choice, Menu, Mode};
use crate::Deadline;
use crate::core::policy::MOST_TO_ANNEAL;

pub(crate) const LANES: usize = 16;
/// Two beams are near if either takes this share of what the other bears at its top rate.
const NEAR: f64 = 0.2;

pub(crate) struct Table {
    /// The number of beams, rounded up to whole words of bits.
    pub(crate) width: usize,
    /// By source and then victim, rounded up. A load is capped where it is fatal at any power, so that
    /// taking it off again leaves little error.
    loads: Vec<f32>,
    near: Vec<u64>,
    pub(crate) vectors: pulp::Arch,
}

impl Table {
    /// `None` if there are too many beams, or the deadline comes first.
    pub(crate) fn new(menu: &Menu, deadline: &Deadline) -> Option<Self> {
        let count = Some(menu.beams.len()).filter(|&count| count <= MOST_TO_ANNEAL)?;
        let width = count.next_multiple_of(64);
        let cap = 2.0 * menu.levels.most_load / menu.factors[menu.factors.len() - 1];
        let mut loads = vec![0.0; count * width];
        let mut near = vec![0; count * width / 64];
        let bearable: Vec<f64> = menu
            .beams
            .iter()
            .map(|beam| menu.levels.limits[usize::from(beam.top)] - beam.noise)
            .collect();
        let rows = loads.par_chunks_mut(width).zip(near.par_chunks_mut(width / 64));
        rows.enumerate().try_for_each(|(source, (row, near))| {
            for (victim, entry) in row[..count].iter_mut().enumerate() {
                let load = menu.load(victim as u32, source as u32).min(cap);
                *entry = if load > 0.0 { (load as f32).next_up() } else { 0.0 };
                near[victim / 64] |= u64::from(load > NEAR * bearable[victim]) << (victim % 64);
            }
            (!deadline.has_passed()).then_some(())
        })?;
        for source in 0..count {
            (!deadline.has_passed()).then_some(())?;
            for word in 0..width / 64 {
                for victim in bits(near[source * width / 64 + word], word) {
                    near[victim * width / 64 + source / 64] |= 1 << (source % 64);
                }
            }
        }
        Some(Self { width, loads, near, vectors: pulp::Arch::new() })
    }

    /// What `source` puts on each beam.
    #[inline(always)]
    pub(crate) fn row(&self, source: usize) -> &[f32] {
        &self.loads[source * self.width..][..self.width]
    }

    #[inline(always)]
    pub(crate) fn load(&self, victim: usize, source: usize) -> f32 {
        self.loads[source * self.width + victim]
    }

    /// One bit for each beam.
    #[inline(always)]
    pub(crate) fn near(&self, beam: usize) -> &[u64] {
        &self.near[beam * self.width / 64..][..self.width / 64]
    }

    /// The transmissions of these choices, which are feasible in truth.
    pub(crate) fn rated(&self, menu: &Menu, choices: &[Choice]) -> Vec<Mode> {
        menu.rated(choices, |victim, source| self.load(victim as usize, source as usize).into())
    }
}

/// The numbers that are set in the word at `place`.
#[inline(always)]
pub(crate) fn bits(mut word: u64, place: usize) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (word != 0).then(|| 64 * place + word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        bit
    })
}
