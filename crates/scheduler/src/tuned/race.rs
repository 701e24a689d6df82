//! Searchers side by side, which share the best schedule and bound, until the gap closes or time runs out.

use std::time::Duration;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::balancer::Balancer;
use super::columns::ColumnGenerator;
use super::packing::{Frame, NearField, NearFrame, Packer, Seed, TableFrame};
use super::region::RegionBound;
use crate::best::Best;
use crate::instance::Instance;
use crate::shares::Shares;
use crate::{Deadline, ScheduleError, Settings};

/// With more links than this there is no table of all pairs, which would take 256 MB.
const MOST_IN_A_TABLE: usize = 8000;
/// With more links than these the simplex master is too slow to help.
const MOST_FOR_SIMPLEX: usize = 700;
const MOST_FOR_FAIR_SIMPLEX: usize = 200;
/// The first packer works alone for this many steps per link. That closes most networks, and gives
/// the same schedule in every run.
const SOLO_STEPS_PER_LINK: usize = 10;
const FIRST_TURN: Duration = Duration::from_millis(20);

pub(super) struct Race<'a> {
    pub(super) instance: &'a Instance,
    pub(super) best: &'a Best<'a>,
    pub(super) wishes: &'a [f64],
    pub(super) settings: &'a Settings,
}

enum Worker<'a, F> {
    Packer(Box<Packer<'a, F>>),
    Columns(Box<ColumnGenerator<'a>>),
    Balancer(Box<Balancer<'a>>),
    /// With the schedule of the last region that lowered the bound.
    Region(RegionBound<'a>, Option<Seed>),
}

impl Race<'_> {
    pub(super) fn run(&self, seed: &Seed) -> Result<(), ScheduleError> {
        let deadline = self.best.until_closed(&self.settings.deadline);
        if deadline.has_passed() {
            return Ok(());
        }
        if self.instance.link_count() <= MOST_IN_A_TABLE {
            let shares = Shares::new(self.instance)?;
            return self.run_with(&TableFrame::new(&shares), Some(&shares), seed, &deadline);
        }
        let airtime: Vec<f64> =
            self.best.demand.needs(self.wishes).iter().map(|need| need / seed.length()).collect();
        let field = NearField::new(self.instance, &airtime);
        self.run_with(&NearFrame::new(&field, self.instance.summed.as_ref()), None, seed, &deadline)
    }

    fn run_with<F: Frame>(
        &self,
        empty: &F,
        shares: Option<&Shares>,
        seed: &Seed,
        deadline: &Deadline,
    ) -> Result<(), ScheduleError> {
        let (links, is_max_min) = (self.instance.link_count(), self.best.demand.is_single());
        let start = |seed: &Seed, stream| {
            Packer::start(
                &self.instance.graph,
                empty.clone(),
                self.best,
                self.wishes,
                seed,
                self.rng(stream),
                deadline,
            )
        };
        let mut packer = start(seed, 0);
        if is_max_min && shares.is_some() {
            packer.shorten(SOLO_STEPS_PER_LINK * links, deadline);
        }
        if deadline.has_passed() {
            return Ok(());
        }

        let (mut workers, threads) = (Vec::new(), rayon::current_num_threads());
        if let Some(shares) = shares
            .filter(|_| links <= if is_max_min { MOST_FOR_SIMPLEX } else { MOST_FOR_FAIR_SIMPLEX })
        {
            workers.push(Worker::Columns(Box::new(ColumnGenerator::new(
                self.instance,
                shares,
                self.best,
                self.rng(1),
            )?)));
        }
        if is_max_min && self.instance.summed.is_some() {
            workers.push(Worker::Region(RegionBound::new(self.instance, self.best), None));
        }
        let streams = (2..).take(
            threads
                .saturating_sub(usize::from(matches!(workers.first(), Some(Worker::Columns(_)))))
                .max(1),
        );
        workers.extend(streams.map(|stream| match shares.filter(|_| !is_max_min) {
            Some(shares) => Worker::Balancer(Box::new(Balancer::new(
                self.instance,
                shares,
                self.best,
                self.rng(stream),
            ))),
            None => Worker::Packer(Box::new(packer.with_rng(self.rng(stream)))),
        }));
        let mut hardest = packer.hardest();
        drop(packer);

        // Turns let workers share threads. They lengthen, so that any one step gets its time.
        let mut turn = FIRST_TURN;
        while !deadline.has_passed() && !workers.iter().any(Worker::has_stalled) {
            workers
                .retain(|worker| !matches!(worker, Worker::Region(region, _) if region.is_done()));
            let per_lane = workers.len().div_ceil(threads);
            workers.par_chunks_mut(per_lane).try_for_each(|lane| {
                let time = turn / lane.len() as u32;
                lane.iter_mut()
                    .try_for_each(|worker| worker.work(&hardest, &deadline.within(time), deadline))
            })?;
            turn = turn.saturating_mul(3) / 2;
            let mut better_seed = None;
            for worker in &mut workers {
                match worker {
                    Worker::Region(_, seed) => better_seed = seed.take(),
                    Worker::Packer(packer) => {
                        match better_seed.take().filter(|_| !deadline.has_passed()) {
                            Some(seed) => **packer = start(&seed, turn.as_nanos() as u64),
                            None => hardest = packer.hardest(),
                        }
                    }
                    _ => {}
                }
            }
        }
        Ok(())
    }

    fn rng(&self, stream: u64) -> ChaCha8Rng {
        let mut rng = ChaCha8Rng::seed_from_u64(self.settings.seed);
        rng.set_stream(stream);
        rng
    }
}

impl<F: Frame> Worker<'_, F> {
    fn work(
        &mut self,
        hardest: &[u32],
        turn: &Deadline,
        overall: &Deadline,
    ) -> Result<(), ScheduleError> {
        match self {
            Self::Packer(packer) => packer.shorten(usize::MAX, turn),
            Self::Columns(generator) => generator.work(turn, overall)?,
            Self::Balancer(balancer) => balancer.work(turn, overall)?,
            Self::Region(region, seed) => *seed = region.work(hardest, turn)?,
        }
        Ok(())
    }

    fn has_stalled(&self) -> bool {
        matches!(self, Self::Columns(generator) if generator.has_stalled())
    }
}
