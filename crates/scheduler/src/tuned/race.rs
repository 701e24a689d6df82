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

impl<'a> Race<'a> {
    pub(super) fn run(&self, seed: &Seed) -> Result<(), ScheduleError> {
        let deadline = self.best.until_closed(&self.settings.deadline);
        if deadline.has_passed() {
            return Ok(());
        }
        if self.instance.link_count() <= MOST_IN_A_TABLE {
            let Some(shares) = Shares::until(self.instance, &deadline)? else { return Ok(()) };
            return self.run_with(&TableFrame::new(&shares), Some(&shares), seed, &deadline);
        }
        let airtime: Vec<f64> =
            self.best.demand.needs(self.wishes).iter().map(|need| need / seed.length()).collect();
        let Some(field) = NearField::until(self.instance, &airtime, &deadline) else {
            return Ok(());
        };
        self.run_with(&NearFrame::new(&field, self.instance.summed.as_ref()), None, seed, &deadline)
    }

    fn run_with<F: Frame>(
        &self,
        empty: &F,
        shares: Option<&Shares>,
        seed: &Seed,
        deadline: &Deadline,
    ) -> Result<(), ScheduleError> {
        let mut packer = self.packer(empty, seed, 0, deadline);
        if self.best.demand.is_max_min() && shares.is_some() {
            packer.shorten(SOLO_STEPS_PER_LINK * self.instance.link_count(), deadline);
        }
        if deadline.has_passed() {
            return Ok(());
        }
        let mut hardest = packer.hardest();
        let mut workers = self.workers(packer, shares)?;

        // Turns let workers share threads. They lengthen, so that any one step gets its time.
        let mut turn = FIRST_TURN;
        while !deadline.has_passed() && !has_stalled(&workers) {
            workers
                .retain(|worker| !matches!(worker, Worker::Region(region, _) if region.is_done()));
            take_turns(&mut workers, &hardest, turn, deadline)?;
            turn = turn.saturating_mul(3) / 2;
            let mut better_seed = None;
            for worker in &mut workers {
                match worker {
                    Worker::Region(_, seed) => better_seed = seed.take(),
                    Worker::Packer(packer) => {
                        match better_seed.take().filter(|_| !deadline.has_passed()) {
                            Some(seed) => {
                                **packer =
                                    self.packer(empty, &seed, turn.as_nanos() as u64, deadline)
                            }
                            None => hardest = packer.hardest(),
                        }
                    }
                    _ => {}
                }
            }
        }
        Ok(())
    }

    fn packer<F: Frame>(
        &self,
        empty: &F,
        seed: &Seed,
        stream: u64,
        deadline: &Deadline,
    ) -> Packer<'a, F> {
        let Self { instance, best, wishes, .. } = *self;
        Packer::start(
            &instance.graph,
            empty.clone(),
            best,
            wishes,
            seed,
            self.rng(stream),
            deadline,
        )
    }

    /// Column generation and regions where they can help, and a heuristic for each other thread.
    fn workers<F: Frame>(
        &self,
        packer: Packer<'a, F>,
        shares: Option<&'a Shares>,
    ) -> Result<Vec<Worker<'a, F>>, ScheduleError> {
        let Self { instance, best, .. } = *self;
        let is_max_min = best.demand.is_max_min();
        let most_for_simplex = if is_max_min { MOST_FOR_SIMPLEX } else { MOST_FOR_FAIR_SIMPLEX };
        let mut workers = Vec::new();
        if let Some(shares) = shares.filter(|_| instance.link_count() <= most_for_simplex) {
            let generator = ColumnGenerator::new(instance, shares, best, self.rng(1))?;
            workers.push(Worker::Columns(Box::new(generator)));
        }
        let heuristics = (rayon::current_num_threads() - workers.len()).max(1);
        if is_max_min && instance.summed.is_some() {
            workers.push(Worker::Region(RegionBound::new(instance, best), None));
        }
        let rngs = (2..).take(heuristics).map(|stream| self.rng(stream));
        workers.extend(rngs.map(|rng| match shares.filter(|_| !is_max_min) {
            Some(shares) => Worker::Balancer(Box::new(Balancer::new(instance, shares, best, rng))),
            None => Worker::Packer(Box::new(packer.with_rng(rng))),
        }));
        Ok(workers)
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
}

fn take_turns<F: Frame>(
    workers: &mut [Worker<'_, F>],
    hardest: &[u32],
    turn: Duration,
    deadline: &Deadline,
) -> Result<(), ScheduleError> {
    let per_lane = workers.len().div_ceil(rayon::current_num_threads());
    workers.par_chunks_mut(per_lane).try_for_each(|lane| {
        let time = turn / lane.len() as u32;
        lane.iter_mut()
            .try_for_each(|worker| worker.work(hardest, &deadline.within(time), deadline))
    })
}

/// Whether the exact method has ended, or no worker has anything left to try.
fn has_stalled<F: Frame>(workers: &[Worker<'_, F>]) -> bool {
    let is_done = |worker: &Worker<'_, F>| match worker {
        Worker::Packer(packer) => packer.is_done(),
        Worker::Region(region, _) => region.is_done(),
        Worker::Columns(_) | Worker::Balancer(_) => false,
    };
    workers.iter().any(|worker| matches!(worker, Worker::Columns(columns) if columns.has_stalled()))
        || workers.iter().all(is_done)
}
