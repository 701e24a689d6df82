//! Column generation that prices by local search, and exactly only to prove.

use std::time::Instant;

use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

use super::worker::{Course, Entrant, Progress, Standing, Turn, Worker};
use crate::core::policy::{
    MOST_FOR_DENSE_SIMPLEX, MOST_FOR_SIMPLEX, MOST_FOR_SIMPLEX_FIRST, NARROW_GAP, NEARLY_CLOSED,
    Pace, SLIM,
};
use crate::master::simplex::{Master, Optimum};
use crate::price::pricing::{Climber, ExactSearch, Pricing};
use crate::{Deadline, ScheduleError};

/// Where no other worker finds the bound, a proof is attempted at the latest when this share of the
/// remaining time has gone.
const PROOF_SHARE: f64 = 0.3;
/// About so many local searches fit in a second.
const SEARCHES_PER_SECOND: f64 = 2e4;
/// One in so many starts from nothing.
const FRESH_ONE_IN: usize = 4;
const MOST_EFFORT: usize = 4;

pub(crate) struct Columns<'a, S: Pricing> {
    course: Course<'a, S>,
    /// Whether it is there for the bound, and so prices exactly however wide the gap.
    must_prove: bool,
    search: Option<Search<'a, S>>,
}

struct Search<'a, S: Pricing> {
    course: Course<'a, S>,
    master: Master<'a, S::Member>,
    climber: Climber<'a, S>,
    exact: ExactSearch<'a, S>,
    rng: ChaCha8Rng,
    accuracy: f64,
    /// The best value that the master's columns are known to reach.
    reached: f64,
    /// How many local searches must fail before the exact one is tried. It grows when that finds a slot.
    patience: usize,
    next_proof: Option<Deadline>,
}

impl<'a, S: Pricing> Columns<'a, S> {
    pub(crate) fn proving(course: Course<'a, S>) -> Self {
        Self { course, must_prove: true, search: None }
    }

    pub(crate) fn enter(course: Course<'a, S>) -> Entrant<'a> {
        let demand = course.best.demand;
        let must_prove =
            course.model.is_small() || !course.model.is_summed() || !demand.is_max_min();
        (demand.link_count <= MOST_FOR_SIMPLEX)
            .then(|| Box::new(Self { course, must_prove, search: None }) as _)
    }
}

impl<S: Pricing> Worker for Columns<'_, S> {
    /// A few links or choices are soon solved exactly, and then every run gives the same schedule.
    fn open(&mut self, deadline: &Deadline) -> Result<Progress, ScheduleError> {
        let Course { model, best, .. } = self.course;
        let has_choices = || self.course.shortlist(deadline).is_some_and(|list| !list.is_complete);
        let is_tiny = best.demand.link_count <= MOST_FOR_SIMPLEX_FIRST;
        if !(model.is_small() && (is_tiny || has_choices())) {
            return Ok(Progress::Going);
        }
        self.work(&Turn { end: deadline.within(model.pace().first_turn), ..Turn::until(deadline) })
    }

    fn share(&self, standing: &Standing) -> f64 {
        let Course { model, best, .. } = self.course;
        let most = match best.demand.is_proportional() {
            true => MOST_FOR_DENSE_SIMPLEX,
            false => model.pace().most_for_simplex,
        };
        if best.demand.link_count > most {
            return f64::from(best.demand.is_max_min() && standing.gap < NEARLY_CLOSED);
        }
        let is_outrun = model.is_summed() && best.demand.link_count > MOST_FOR_DENSE_SIMPLEX;
        if is_outrun && standing.needs_help && !standing.is_narrow() { SLIM } else { 1.0 }
    }

    fn work(&mut self, turn: &Turn<'_>) -> Result<Progress, ScheduleError> {
        if self.search.is_none() {
            self.search = Search::start(self.course, turn.overall)?;
        }
        self.search.as_mut().map_or(Ok(Progress::Done), |search| search.run(self.must_prove, turn))
    }
}

impl<'a, S: Pricing> Search<'a, S> {
    fn start(course: Course<'a, S>, deadline: &Deadline) -> Result<Option<Self>, ScheduleError> {
        let Course { model, best, settings } = course;
        let climber = model.climber(&best.needs(), settings.seed, deadline)?;
        let Some((climber, exact)) = climber.zip(model.exact(deadline)) else { return Ok(None) };
        let start = best.answer();
        let mut master = Master::new(best.demand, &start.frame, model.repeats())?;
        master.add_sets(best.hints().earlier.iter().map(|span| span.members.clone()))?;
        let effort = if best.demand.is_sum() { model.pace().sum_effort } else { 1 };
        Ok(Some(Self {
            course,
            master,
            climber,
            exact,
            rng: course.rng(1),
            accuracy: 1e-3,
            reached: start.value,
            patience: effort * model.pace().slots_per_round,
            next_proof: None,
        }))
    }

    fn run(&mut self, must_prove: bool, turn: &Turn<'_>) -> Result<Progress, ScheduleError> {
        let best = self.course.best;
        while !turn.end.has_passed() {
            self.take_up_others()?;
            self.accuracy = self.accuracy.min(best.gap() / 10.0);
            let Some(optimum) = self.master.solve(self.accuracy, &turn.end)? else { break };
            self.reached = self.reached.max(best.offer(optimum.frame.clone(), &optimum.rates));
            self.master.prune()?;
            let mut slots = self.climb(&optimum, &turn.end);
            let has_chance = must_prove || best.gap() < NARROW_GAP;
            if has_chance && (slots.is_empty() || self.is_proof_overdue(turn.overall)) {
                // Where only this gives a close bound, and it can finish, it may outlast the turn.
                let is_vital = !best.demand.is_max_min() && self.course.model.is_small();
                let deadline = if is_vital { turn.overall } else { &turn.end };
                let is_finished = self.price_exactly(&optimum, &mut slots, deadline)?;
                if slots.is_empty() && is_finished && !optimum.is_rough {
                    return Ok(Progress::Exhausted);
                }
            }
            tracing::debug!(value = self.reached, found = slots.len(), "columns");
            let plenty = optimum.plenty(best.demand);
            self.master
                .add_sets(slots.into_iter().map(|slot| self.climber.filled(slot, &plenty)))?;
        }
        Ok(Progress::Going)
    }

    /// Adds the slots that other workers have found.
    fn take_up_others(&mut self) -> Result<(), ScheduleError> {
        let best = self.course.best;
        let mut spans = std::mem::take(&mut best.hints().pooled);
        if best.value() > self.reached {
            let better = best.answer();
            self.reached = better.value;
            spans.extend(better.frame);
        }
        Ok(self.master.add_sets(spans.into_iter().map(|span| span.members))?)
    }

    /// Slots that improve the master, by local search from its own and from nothing.
    fn climb(&mut self, optimum: &Optimum<S::Member>, deadline: &Deadline) -> Vec<Vec<S::Member>> {
        let Pace { slots_per_round: per_round, starts_afresh, .. } = self.course.model.pace();
        // The greatest sum has few slots to start from, and its rounds are few.
        let enough = if self.course.best.demand.is_sum() { per_round } else { 1 };
        self.climber.weigh(&optimum.weights);
        let mut found = Vec::new();
        for search in (0..self.patience).take_while(|_| !deadline.has_passed()) {
            if search >= per_round && found.len() >= enough {
                break;
            }
            let is_fresh = starts_afresh && search % FRESH_ONE_IN == 0;
            let start = optimum.frame.choose(&mut self.rng).filter(|_| !is_fresh);
            let effort = (1 + search / per_round).min(MOST_EFFORT);
            let slot = self.climber.climb(start.map_or(&[], |span| &span.members), effort);
            found.extend(optimum.is_improved_by(&slot).then_some(slot));
        }
        found
    }

    /// Under max-min it never is, as cliques and regions give bounds too.
    fn is_proof_overdue(&mut self, deadline: &Deadline) -> bool {
        !self.course.best.demand.is_max_min()
            && self.next_proof.get_or_insert_with(|| deadline.fraction(PROOF_SHARE)).has_passed()
    }

    /// Offers the bound, adds any improving slots, and returns whether the search ran to its end.
    fn price_exactly(
        &mut self,
        optimum: &Optimum<S::Member>,
        slots: &mut Vec<Vec<S::Member>>,
        deadline: &Deadline,
    ) -> Result<bool, ScheduleError> {
        let Course { model, best, .. } = self.course;
        let closing_bound = best.value() * (1.0 + best.target_gap());
        let enough = closing_bound * best.demand.spend(&optimum.weights) * (1.0 - 1e-12);
        let started = Instant::now();
        let priced = self.exact.heaviest(&optimum.weights, enough, deadline)?;
        best.offer_bound(&optimum.weights, priced.bound);
        self.next_proof = None;
        if optimum.is_improved_by(&priced.members) {
            let per_round = model.pace().slots_per_round;
            let others = self.exact.runners_up(&optimum.weights, per_round / 4)?;
            slots.extend(others.into_iter().filter(|slot| optimum.is_improved_by(slot)));
            slots.push(priced.members);
            let as_dear = (started.elapsed().as_secs_f64() * SEARCHES_PER_SECOND) as usize;
            self.patience = (2 * self.patience).min(per_round + as_dear);
        } else {
            self.accuracy /= 10.0;
        }
        Ok(priced.is_finished)
    }
}
