//! The searchers of a race, and how they share the threads.

use std::time::Duration;

use rayon::prelude::*;

use super::balancer::Balancer;
use super::columns::ColumnGenerator;
use super::improving::Improver;
use super::packing::{Frame, Packer, Seed};
use super::region::RegionBound;
use crate::core::best::Best;
use crate::workers::semidefinite::Prover;
use crate::{Deadline, ScheduleError};

/// With no more links than this, exact pricing has a chance whatever the gap.
const MOST_FOR_EXACT: usize = 150;
/// Within this gap a clique or a region may well be the optimum, which only the exact workers can meet.
const NARROW_GAP: f64 = 0.01;
/// A heuristic that is further than this behind the best value has lost the race.
const BEHIND: f64 = 0.995;
/// The share of a thread that is left to a worker with poor chances.
const SLIM: f64 = 0.05;

pub(super) struct Workers<'a, F> {
    pub(super) best: &'a Best<'a>,
    pub(super) columns: Option<ColumnGenerator<'a>>,
    pub(super) region: Option<RegionBound<'a>>,
    pub(super) prover: Option<Prover<'a>>,
    pub(super) improver: Option<Improver<'a>>,
    /// One for each thread, or none if there are balancers.
    pub(super) packers: Vec<Packer<'a, F>>,
    pub(super) balancers: Vec<Balancer<'a>>,
}

/// A share of a thread, and what to do in it.
type Job<'w> = (f64, Box<dyn FnOnce(&Deadline) -> Result<(), ScheduleError> + Send + 'w>);

fn job<'w>(
    share: f64,
    work: impl FnOnce(&Deadline) -> Result<(), ScheduleError> + Send + 'w,
) -> Job<'w> {
    (share, Box::new(work))
}

fn sure_job<'w>(share: f64, work: impl FnOnce(&Deadline) + Send + 'w) -> Job<'w> {
    job(share, |turn| {
        work(turn);
        Ok(())
    })
}

impl<F: Frame> Workers<'_, F> {
    /// Regions are made of the first links of `hardest`. Returns the schedule of one that lowered the bound.
    pub(super) fn take_turn(
        &mut self,
        hardest: &[u32],
        turn: Duration,
        overall: &Deadline,
    ) -> Result<Option<Seed>, ScheduleError> {
        self.region.take_if(|region| region.is_done());
        self.prover.take_if(|prover| prover.is_done());
        let mut seed = None;
        self.lanes(hardest, &mut seed, overall).into_par_iter().try_for_each(|lane| {
            let total = lane.iter().map(|job| job.0).sum::<f64>().max(1.0);
            lane.into_iter()
                .try_for_each(|(share, work)| work(&overall.within(turn.mul_f64(share / total))))
        })?;
        Ok(seed)
    }

    /// Whether the exact method has ended, or no worker has anything left to try.
    pub(super) fn have_stalled(&self) -> bool {
        let are_idle = self.region.is_none() && self.prover.is_none() && self.balancers.is_empty();
        match &self.columns {
            Some(columns) => columns.has_stalled(),
            None => are_idle && self.packers.iter().all(Packer::is_done),
        }
    }

    /// The jobs of each thread. The improver has one to itself, and takes any that fall idle.
    fn lanes<'w>(
        &'w mut self,
        hardest: &'w [u32],
        seed: &'w mut Option<Seed>,
        overall: &'w Deadline,
    ) -> Vec<Vec<Job<'w>>> {
        let (value, is_narrow) = (self.best.value(), self.best.gap() < NARROW_GAP);
        let has_improver = self.improver.is_some();
        let share_if = |has_chance: bool| if has_chance || !has_improver { 1.0 } else { SLIM };
        let is_small = self.best.demand.link_count <= MOST_FOR_EXACT;

        let mut bounders = Vec::new();
        if let Some(columns) = &mut self.columns {
            bounders.push(job(share_if(is_small || is_narrow), |turn| columns.work(turn, overall)));
        }
        if let Some(region) = &mut self.region {
            bounders.push(job(0.5, |turn| region.work(hardest, turn).map(|found| *seed = found)));
        }
        if let Some(prover) = &mut self.prover {
            bounders.push(sure_job(if is_narrow { 0.25 } else { 2.0 }, |turn| {
                prover.work(turn, overall)
            }));
        }
        let packers = self.packers.iter_mut().map(|packer| {
            sure_job(share_if(is_narrow || packer.reached > BEHIND * value), |turn| {
                packer.shorten(usize::MAX, turn)
            })
        });
        let balancers = self.balancers.iter_mut().map(|balancer| {
            job(share_if(balancer.reached > BEHIND * value), |turn| balancer.work(turn, overall))
        });
        let mut heuristics = packers.chain(balancers);

        let threads = rayon::current_num_threads();
        let mut lanes: Vec<Vec<Job<'w>>> = (0..threads).map(|_| Vec::new()).collect();
        let shared = (threads / 2).max(1);
        match &mut self.improver {
            Some(improver) => {
                bounders.extend(heuristics.next());
                lanes[threads - 1].push(sure_job(2.0, |turn| improver.work(turn, overall)));
            }
            None => {
                let busy = bounders.len().min(threads / 2);
                lanes[busy..].iter_mut().zip(heuristics).for_each(|(lane, job)| lane.push(job));
            }
        }
        bounders.into_iter().enumerate().for_each(|(place, job)| lanes[place % shared].push(job));
        lanes
    }
}
