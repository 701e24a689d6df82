//! The search among all the radios' choices. Each turn cools an annealed frame once, and a pool keeps
//! the useful slots of all the frames on the way.

pub(crate) mod frame;
pub(super) mod top_up;

use std::time::{Duration, Instant};

use self::frame::AnnealedFrame;
use super::worker::{Course, Entrant, Progress, Standing, Turn, Worker};
use crate::core::best::Best;
use crate::core::policy::{MOST_FOR_DENSE_SIMPLEX, WIDE_GAP, shortest_cooling};
use crate::master::descent::{Pool, Tuning};
use crate::model::choices::Choices;
use crate::model::menu::Mode;
use crate::model::slot_model::SlotModel;
use crate::{Deadline, ScheduleError};

/// The share of a turn for cooling. The rest is for the last passes over the pool.
const COOLING_SHARE: f64 = 0.95;
/// After this share of the cooling, every so many sweeps go to the pool.
const POOLING_FROM: f64 = 0.3;
const POOLING_PERIOD: usize = 3;
const POOL_PASSES: usize = 40;
const LAST_POOL_PASSES: usize = 400;

/// Stiffer than the improver's, as a few passes must all but meet the needs.
const TUNING: Tuning = Tuning { stiffness: 0.2, step: 0.2, most_slots: 700 };

pub(crate) struct Annealer<'a> {
    course: Course<'a, Choices>,
    search: Option<Search<'a>>,
}

pub(crate) struct Search<'a> {
    best: &'a Best<'a, Mode>,
    frame: AnnealedFrame<'a>,
    pool: Pool<'a, Mode>,
    /// The best value that the pool has offered.
    reached: f64,
}

impl<'a> Annealer<'a> {
    pub(crate) fn enter(course: Course<'a, Choices>) -> Entrant<'a> {
        course.model.can_anneal().then(|| Box::new(Self { course, search: None }) as _)
    }
}

impl Worker for Annealer<'_> {
    fn share(&self, standing: &Standing) -> f64 {
        let model = self.course.model;
        let is_behind =
            self.search.as_ref().is_some_and(|search| standing.is_behind(search.reached));
        if standing.turn < shortest_cooling(model.beam_count()) {
            0.0
        } else if model.is_small() || (is_behind && !model.is_annealed()) {
            0.2
        } else if self.course.best.demand.link_count <= MOST_FOR_DENSE_SIMPLEX {
            0.5
        } else {
            2.0
        }
    }

    fn awaited_turn(&self, standing: &Standing) -> Duration {
        let model = self.course.model;
        let is_awaited = model.is_annealed() && standing.needs_help && standing.gap > WIDE_GAP;
        if is_awaited { shortest_cooling(model.beam_count()) } else { Duration::ZERO }
    }

    fn work(&mut self, turn: &Turn<'_>) -> Result<Progress, ScheduleError> {
        self.search = self.search.take().or_else(|| Search::start(self.course, turn.overall));
        let Some(search) = &mut self.search else { return Ok(Progress::Done) };
        let started = Instant::now();
        let time = turn.end.remaining().unwrap_or_default().mul_f64(COOLING_SHARE);
        // The end of the time is better spent on bounds, which can use the weights of the last cooling.
        if search.reached > 0.0 && time < shortest_cooling(self.course.model.beam_count()) / 3 {
            return Ok(Progress::Going);
        }
        let progress = || started.elapsed().div_duration_f64(time).min(1.0);
        search.cool(std::iter::repeat_with(progress), turn.overall);
        Ok(Progress::Going)
    }
}

impl<'a> Search<'a> {
    pub(crate) fn start(
        Course { model, best, settings }: Course<'a, Choices>,
        deadline: &Deadline,
    ) -> Option<Self> {
        let frame =
            AnnealedFrame::from_best(&model.menu, model.table(deadline)?, best, settings.seed);
        let pool = Pool::new(best.demand, &frame.aims, TUNING);
        Some(Self { best, frame, pool, reached: 0.0 })
    }

    /// Sweeps once at each `progress`, until that is 1.
    pub(crate) fn cool(&mut self, progress: impl Iterator<Item = f64>, deadline: &Deadline) {
        for progress in progress.take_while(|&progress| progress < 1.0 && !deadline.has_passed()) {
            self.frame.sweep_for(self.best, progress, deadline);
            if progress > POOLING_FROM && self.frame.sweeps.is_multiple_of(POOLING_PERIOD) {
                self.offer_pooled(POOL_PASSES, deadline);
            }
        }
        if !self.best.is_closed() {
            self.offer_pooled(LAST_POOL_PASSES, deadline);
            self.best.hints().pooled = self.pool.frame();
        }
        tracing::debug!(sweeps = self.frame.sweeps, value = self.reached, "annealed");
    }

    /// Adds the slots as they stand to the pool, and offers a frame from it that reaches the aims.
    fn offer_pooled(&mut self, passes: usize, deadline: &Deadline) {
        self.best.hints().weights.clone_from(&self.frame.weights);
        for slot in self.frame.slots() {
            self.pool.add(slot, (), 0.0);
        }
        self.learn_from_regions(deadline);
        self.pool.aim_at(self.frame.aims.clone());
        self.pool.settle(passes, deadline);
        let frame = self.frame.topped_up(self.pool.frame(), &self.pool.needs(), deadline);
        self.reached = self.reached.max(self.best.offer(frame, &self.frame.aims));
    }

    /// Exact pricing finds slots through a bottleneck that annealing seldom does.
    fn learn_from_regions(&mut self, deadline: &Deadline) {
        let region = std::mem::take(&mut self.best.hints().region);
        if !region.is_empty() {
            let weights = self.best.answer().weights;
            for span in region.iter().take_while(|_| !deadline.has_passed()) {
                self.pool.add(self.frame.filled(&span.members, &weights), (), 0.0);
            }
        }
    }
}
