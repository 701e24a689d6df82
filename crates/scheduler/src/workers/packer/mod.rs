//! Frame packing: give each link enough slots, then take slots away one at a time.
//!
//! With routes fixed, max-min asks for the shortest frame that gives each link its need, and the heaviest
//! clique is usually that frame's length. So the packer starts from the clique, and fits the rest around it.

mod grid;
mod near_slots;
pub(crate) mod packing;
pub(crate) mod seed;
mod slots;
mod table_slots;

use rayon::prelude::*;

use self::packing::Packing;
use self::seed::Seed;
use super::cliques::heavy_clique;
use super::worker::{Course, Entrant, Progress, Standing, Turn, Worker};
use crate::core::policy::{MOST_FOR_SIMPLEX_FIRST, MOST_IN_A_TABLE, SLIM, WIDE_GAP};
use crate::model::shortlist::Shortlist;
use crate::model::slot_model::SlotModel;
use crate::{Deadline, ScheduleError};

/// The first packing goes on alone for this many steps per link. That closes most networks, and gives
/// the same schedule in every run.
const SOLO_STEPS_PER_LINK: usize = 10;
/// But for no more than this share of the time, and not if it starts so far from its seed or behind a start.
const SOLO_SHARE: f64 = 0.1;
const WIDEST_FOR_SOLO: f64 = 0.5;

pub(crate) struct Packer<'a, S: SlotModel> {
    course: Course<'a, S>,
    /// One for each thread that it has had.
    packings: Vec<Packing<'a, S::Member>>,
    streams: u64,
}

impl<'a, S: SlotModel> Packer<'a, S> {
    pub(crate) fn enter(course: Course<'a, S>) -> Entrant<'a> {
        Some(Box::new(Self { course, packings: Vec::new(), streams: 0 }))
    }

    /// A large network goes on from an earlier frame, as packing it afresh takes seconds.
    fn first_seed(
        &self,
        list: &Shortlist<S::Member>,
        deadline: &Deadline,
    ) -> Result<Seed, ScheduleError> {
        let needs = self.course.best.needs();
        let bottleneck = self.course.best.hints().bottleneck.take();
        let seed = match bottleneck.filter(|_| list.is_complete) {
            Some(bottleneck) => Seed::of_bottleneck(&bottleneck),
            None => {
                let planned = list.planned(&needs);
                Seed::of_clique(heavy_clique(&list.instance.graph, &planned, deadline)?, &planned)
            }
        };
        let earlier = &self.course.best.hints().earlier;
        let is_large = list.len() > MOST_IN_A_TABLE;
        let is_listed =
            || earlier.iter().all(|at| list.modes(&at.members).len() == at.members.len());
        if is_large
            && self.course.best.demand.is_max_min()
            && !earlier.is_empty()
            && (list.is_complete || is_listed())
        {
            let least = if list.has_alternatives() { 0.0 } else { seed.length() };
            return Ok(Seed::of_earlier(list, earlier, &needs, least));
        }
        Ok(seed)
    }

    fn pack(&mut self, seed: &Seed, deadline: &Deadline) -> Option<Packing<'a, S::Member>> {
        let list = self.course.shortlist(deadline)?;
        let mut packing = Packing::start(list, self.course.best, seed, self.next_rng(), deadline)?;
        // With more modes to try, the seed is no longer the shortest frame there can be.
        if list.has_alternatives() || seed.pinned.is_empty() {
            packing.release_seed();
        }
        Some(packing)
    }

    fn next_rng(&mut self) -> rand_chacha::ChaCha8Rng {
        self.streams += 2;
        self.course.rng(self.streams - 2)
    }

    fn progress(&self) -> Progress {
        let Some(first) = self.packings.first() else { return Progress::Done };
        let hardest = first.hardest();
        self.course.best.hints().hardest = hardest;
        if self.packings.iter().any(Packing::is_done) { Progress::Done } else { Progress::Going }
    }
}

impl<S: SlotModel> Worker for Packer<'_, S> {
    fn open(&mut self, deadline: &Deadline) -> Result<Progress, ScheduleError> {
        let best = self.course.best;
        let Some(list) = self.course.shortlist(deadline) else { return Ok(Progress::Done) };
        let seed = self.first_seed(list, deadline)?;
        let Some(mut packing) = self.pack(&seed, deadline) else { return Ok(Progress::Done) };
        let has_table = list.len() <= MOST_IN_A_TABLE;
        if has_table && !best.demand.is_max_min() {
            // The improver finds the flows' rates too.
            return Ok(Progress::Done);
        }
        let is_hopeless = packing.reached < best.value()
            || packing.reached * seed.length() * (1.0 + WIDEST_FOR_SOLO) < 1.0;
        if has_table && !is_hopeless {
            let links = best.demand.link_count;
            let steps =
                if links <= MOST_FOR_SIMPLEX_FIRST { links } else { SOLO_STEPS_PER_LINK * links };
            packing.shorten(steps, &deadline.fraction(SOLO_SHARE));
        }
        self.packings.push(packing);
        Ok(self.progress())
    }

    fn share(&self, standing: &Standing) -> f64 {
        let pace = self.course.model.pace();
        let is_behind = self.packings.iter().all(|packing| standing.is_behind(packing.reached))
            || (pace.packer_yields && standing.gap > WIDE_GAP);
        if is_behind && !standing.is_narrow() { SLIM } else { 1.0 }
    }

    fn work(&mut self, turn: &Turn<'_>) -> Result<Progress, ScheduleError> {
        while self.packings.len() < rayon::current_num_threads() {
            let rng = self.next_rng();
            self.packings.push(self.packings[0].with_rng(rng));
        }
        let is_complete = self.course.shortlist(turn.overall).is_some_and(|list| list.is_complete);
        let bottleneck = self.course.best.hints().bottleneck.take().filter(|_| is_complete);
        if let Some(bottleneck) = bottleneck
            && let Some(packing) = self.pack(&Seed::of_bottleneck(&bottleneck), turn.overall)
        {
            self.packings[0] = packing;
        }
        let running = &mut self.packings[..=turn.idle_threads];
        running.par_iter_mut().for_each(|packing| packing.shorten(usize::MAX, &turn.end));
        Ok(self.progress())
    }
}
