//! Column generation at the pace of local search.
//!
//! A pool of slots is weighed by descent in place of the simplex method. Its weights guide small changes
//! to those slots, on all threads, and the changed slots that pay join the pool.

mod blocks;
pub(super) mod breeder;
mod climber;

use std::borrow::Cow;

use self::breeder::{Breeder, Child};
use self::climber::Members;
use super::worker::{Course, Entrant, Progress, Standing, Turn, Worker};
use crate::core::best::Best;
use crate::core::frame::{Member, Span, length_of};
use crate::core::policy::{MOST_IN_A_TABLE, MOST_TO_IMPROVE_EARLY};
use crate::master::descent::{Pool, Tuning, serve};
use crate::model::shortlist::Shortlist;
use crate::model::slot_model::SlotModel;
use crate::{Deadline, ScheduleError};

const PASSES_PER_ROUND: usize = 2;
/// The share of a turn that is kept for making the pool an exact schedule.
const POLISHING_SHARE: f64 = 0.1;
/// A link that is shorter of its need than this after polishing gets time alone.
const SHORT: f64 = 1e-3;
/// The weights that it hints at are a mean over about one in so many of its rounds, the latest.
const RECENT: f64 = 8.0;

/// Soft, as thousands of rounds have time to meet the needs, and varied slots give more to change.
fn tuning(links: usize) -> Tuning {
    Tuning { stiffness: 0.035, step: 0.5, most_slots: 600 + 2 * links }
}

pub(crate) struct Improver<'a, S: SlotModel> {
    course: Course<'a, S>,
    search: Option<Search<'a, S::Member>>,
}

struct Search<'a, M> {
    best: &'a Best<'a, M>,
    list: &'a Shortlist<M>,
    breeder: Breeder,
    pool: Pool<'a, M, Members>,
    /// The best value that the pool's slots are known to reach.
    reached: f64,
    rounds: usize,
    mean_weights: Vec<f64>,
}

impl<'a, S: SlotModel> Improver<'a, S> {
    /// Under pairwise max-min the packer all but always meets the bound.
    pub(crate) fn enter(course: Course<'a, S>) -> Entrant<'a> {
        let demand = course.best.demand;
        let is_of_use = course.model.is_summed() || demand.is_proportional();
        (is_of_use && demand.link_count <= MOST_IN_A_TABLE)
            .then(|| Box::new(Self { course, search: None }) as _)
    }
}

impl<S: SlotModel> Worker for Improver<'_, S> {
    fn share(&self, standing: &Standing) -> f64 {
        let demand = self.course.best.demand;
        let members = || demand.needs(&[standing.value]).iter().sum::<f64>();
        let is_slow = || members() * demand.link_count as f64 > MOST_TO_IMPROVE_EARLY;
        let is_due = || if is_slow() { standing.has_slowed } else { standing.needs_help };
        2.0 * f64::from(self.search.is_some() || demand.is_proportional() || is_due())
    }

    fn work(&mut self, turn: &Turn<'_>) -> Result<Progress, ScheduleError> {
        self.search = self.search.take().or_else(|| Search::start(self.course, turn.overall));
        let Some(search) = &mut self.search else { return Ok(Progress::Done) };
        search.run(turn);
        Ok(Progress::Going)
    }

    fn may_surprise(&self) -> bool {
        self.search.is_none()
    }
}

impl<'a, M: Member> Search<'a, M> {
    /// From an earlier frame and its weights if there are any, or else from the best frame. `None` if
    /// there are too many modes, or the deadline comes first.
    fn start<S: SlotModel<Member = M>>(course: Course<'a, S>, deadline: &Deadline) -> Option<Self> {
        let best = course.best;
        let list = course.shortlist(deadline)?;
        let breeder = Breeder::new(list, course.settings.seed, deadline)?;
        let start = best.answer();
        let links = best.demand.link_count;
        let mut search = Self {
            best,
            list,
            breeder,
            pool: Pool::new(best.demand, &start.rates, tuning(links)),
            reached: start.value,
            rounds: 0,
            mean_weights: vec![0.0; links],
        };
        let earlier = best.hints().earlier.clone();
        if earlier.is_empty() {
            search.add(&start.frame, 1.0, deadline);
        } else {
            search.add(&earlier, 1.0, deadline);
            search.add(&start.frame, 0.0, deadline);
            search.pool.resume(&best.hints().earlier_weights);
        }
        (!deadline.has_passed()).then_some(search)
    }

    fn run(&mut self, turn: &Turn<'_>) {
        if self.best.value() > self.reached {
            let better = self.best.answer();
            self.reached = better.value;
            self.add(&better.frame, 0.0, &turn.end);
        }
        let searching = turn.end.fraction(1.0 - POLISHING_SHARE);
        while !searching.has_passed() {
            for _ in 0..PASSES_PER_ROUND {
                self.pool.pass();
                self.pool.approach_fairness();
            }
            self.pool.prune();
            self.hint_at_weights();
            self.breed();
        }
        if !self.best.is_closed() {
            let frame = self.pool.polished(&turn.end, turn.overall);
            let value = self.best.offer(self.topped_up(frame), self.pool.wishes());
            self.reached = self.reached.max(value);
            tracing::debug!(value, slots = self.pool.len(), rounds = self.rounds, "improved");
        }
    }

    /// Adds a frame that takes this share of the pool's.
    fn add(&mut self, frame: &[Span<M>], share: f64, deadline: &Deadline) {
        let total = length_of(frame);
        for span in frame.iter().take_while(|_| !deadline.has_passed()) {
            let placed = self.breeder.placed(self.list, &span.members);
            let members = self.breeder.members(self.list, &placed);
            self.pool.add(members, placed, share * span.length / total);
        }
    }

    fn hint_at_weights(&mut self) {
        self.rounds += 1;
        let step = 1.0 / (1.0 + self.rounds as f64 / RECENT);
        for (mean, &latest) in self.mean_weights.iter_mut().zip(self.pool.multipliers()) {
            *mean += step * (f64::from(latest) - *mean);
        }
        self.best.hints().weights.clone_from(&self.mean_weights);
    }

    fn topped_up(&self, mut frame: Vec<Span<M>>) -> Vec<Span<M>> {
        let mut lacks: Vec<f64> =
            self.pool.needs().iter().map(|need| need * (1.0 - SHORT)).collect();
        for span in &frame {
            serve(&mut lacks, &span.members, span.length);
        }
        for (link, length) in lacks.into_iter().enumerate().filter(|&(_, lack)| lack > 0.0) {
            frame.push(Span {
                length,
                members: vec![self.list.member(self.list.modes_of(link).start)],
            });
        }
        frame
    }

    /// Changes some slots at the present weights, and adds those that have gained.
    fn breed(&mut self) {
        let pool = &self.pool;
        let slot = |_: &Breeder, slot: usize| Cow::Borrowed(pool.extra(slot));
        let children = self.breeder.children(self.list, pool.weights(), pool.len(), slot);
        for Child { parent, members, placed, differing } in children {
            self.pool.adopt(parent, members, placed, differing);
        }
    }
}
