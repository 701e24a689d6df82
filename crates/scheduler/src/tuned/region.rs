//! A bound from the part of the network that the packer finds hardest.
//!
//! Leaving links out only makes scheduling easier, so the exact optimum of any region bounds the whole.
//! It beats the clique bound where a few links can run in pairs but not all together.

use std::time::{Duration, Instant};

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::columns::ColumnGenerator;
use super::packing::Seed;
use super::part::Part;
use crate::core::best::Best;
use crate::model::instance::Instance;
use crate::model::shares::Shares;
use crate::{Deadline, ScheduleError};

const FIRST_SIZE: usize = 24;
/// Exact pricing is too slow past this.
const LARGEST_SIZE: usize = 150;
const LONGEST_ATTEMPT: Duration = Duration::from_secs(1);

pub(crate) struct RegionBound<'a> {
    instance: &'a Instance,
    best: &'a Best<'a>,
    size: usize,
}

impl<'a> RegionBound<'a> {
    pub(crate) fn new(instance: &'a Instance, best: &'a Best<'a>) -> Self {
        Self { instance, best, size: FIRST_SIZE }
    }

    pub(crate) fn is_done(&self) -> bool {
        self.size > LARGEST_SIZE.min(self.best.demand.usages[0].len() / 2)
    }

    /// Solves ever larger regions of the links that are `hardest`, which come first. Returns the
    /// schedule of the last one that lowered the bound.
    pub(crate) fn work(
        &mut self,
        hardest: &[u32],
        deadline: &Deadline,
    ) -> Result<Option<Seed>, ScheduleError> {
        let mut seed = None;
        while !self.is_done() && !deadline.has_passed() {
            let started = Instant::now();
            let mut links = hardest[..self.size].to_vec();
            links.sort_unstable();
            let (part, before) = (Part::new(self.instance, self.best, links)?, self.best.bound());
            let (shares, local) = (Shares::new(&part.instance)?, part.best(self.best));
            let mut columns = ColumnGenerator::new(
                &part.instance,
                &shares,
                &local,
                ChaCha8Rng::seed_from_u64(0),
            )?;
            let until = local.until_closed(deadline);
            columns.work(&until, &until)?;
            let is_solved = local.is_closed() || columns.has_stalled();
            drop(columns);
            let solved = part.finish(local, self.best);
            tracing::debug!(size = self.size, bound = self.best.bound(), is_solved, "region");
            if !is_solved && started.elapsed() > LONGEST_ATTEMPT {
                self.size = usize::MAX;
            } else if is_solved {
                self.size += self.size / 2;
                seed = (self.best.bound() < before * (1.0 - 1e-7)).then_some(solved).or(seed);
            }
        }
        Ok(seed)
    }
}
