//! Column generation that prices by local search, and exactly only to prove.

use std::time::Instant;

use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

use super::worker::{Course, Entrant, Progress, Standing, Turn, Worker};
use crate::core::frame::weight_of;
use crate::core::policy::{
    MOST_FOR_DENSE_SIMPLEX, MOST_FOR_OPEN_SIMPLEX, MOST_FOR_OPEN_SUM, MOST_FOR_OPEN_SUMMED,
    MOST_FOR_SIMPLEX, MOST_FOR_SIMPLEX_FIRST, NARROW_GAP, NEARLY_CLOSED, Pace, SLIM,
};
use crate::core::roads::Roads;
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

/// The shares of the best bound's weights in those at which slots are first sought, under open routes.
const STEADINESS: [f64; 2] = [0.8, 0.4];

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
        let is_open = demand.open.is_some();
        let must_prove = course.model.is_small()
            || !course.model.is_summed()
            || !demand.is_max_min()
            || (is_open && demand.link_count <= MOST_FOR_OPEN_SUMMED);
        let most = match is_open {
            true if demand.is_sum() => MOST_FOR_OPEN_SUM,
            true => MOST_FOR_OPEN_SIMPLEX,
            false => MOST_FOR_SIMPLEX,
        };
        (demand.link_count <= most)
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
        if best.demand.open.is_some() {
            let is_outrun = model.is_summed() && best.demand.link_count > MOST_FOR_OPEN_SUMMED;
            return f64::from(!is_outrun || best.demand.is_sum() || standing.is_narrow());
        }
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
        // Open routes start from the demand's own paths, which the best frame need not serve.
        let serial = start.carriage.as_ref().map(|_| best.serial_frame());
        let first = serial.as_ref().unwrap_or(&start.frame);
        let mut master = Master::new(best.demand, first, model.repeats())?;
        master
            .add_sets(serial.iter().flat_map(|_| &start.frame).map(|span| span.members.clone()))?;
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
            let Some(mut optimum) = self.master.solve(self.accuracy, &turn.end)? else { break };
            self.reached = self.reached.max(match optimum.carriage.clone() {
                Some(carriage) => best.offer_carried(optimum.frame.clone(), carriage),
                None => best.offer(optimum.frame.clone(), &optimum.rates),
            });
            self.master.prune()?;
            if let Some(roads) = best.demand.roads() {
                if self.price_steadily(roads, &optimum, must_prove, &turn.end)?
                    || self.master.add_paths(&optimum, &optimum.weights)?
                {
                    continue;
                }
                optimum.weights = roads.weights(&roads.potentials(&optimum.weights));
            }
            let mut slots = self.climb(&optimum, &optimum.weights, &turn.end);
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
            self.add(slots, &optimum)?;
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

    fn add(
        &mut self,
        slots: Vec<Vec<S::Member>>,
        optimum: &Optimum<S::Member>,
    ) -> Result<(), ScheduleError> {
        tracing::debug!(value = self.reached, found = slots.len(), "columns");
        let plenty = optimum.plenty(self.course.best.demand);
        Ok(self
            .master
            .add_sets(slots.into_iter().map(|slot| self.climber.filled(slot, &plenty)))?)
    }

    /// Under open routes the master's weights swing wildly, as most links have none. So columns are first sought at
    /// weights near those of the best bound, which gives either a better bound or columns that last. Returns whether
    /// it added any.
    fn price_steadily(
        &mut self,
        roads: &Roads,
        optimum: &Optimum<S::Member>,
        must_prove: bool,
        deadline: &Deadline,
    ) -> Result<bool, ScheduleError> {
        let best = self.course.best;
        for pull in STEADINESS {
            let Some((centre, heaviest)) = best.weights_and_heaviest() else { break };
            let scale = optimum.threshold / heaviest;
            let mixed = |(own, centre): (&f64, &f64)| (1.0 - pull) * own + pull * scale * centre;
            let weights: Vec<f64> = optimum.weights.iter().zip(&centre).map(mixed).collect();
            let has_paths = self.master.add_paths(optimum, &weights)?;
            let level = roads.weights(&roads.potentials(&weights));
            let mut slots = self.climb(optimum, &level, deadline);
            // Only where no slot that is known rules a better bound out is the exact search worth its time.
            let enough = best.bound() * best.demand.spend(&level);
            if must_prove && slots.iter().all(|slot| weight_of(slot, &level) < enough) {
                let priced = self.exact.heaviest(&level, 0.0, deadline)?;
                best.offer_bound(&level, priced.bound);
                slots.extend(Some(priced.members).filter(|slot| optimum.is_improved_by(slot)));
            }
            if has_paths || !slots.is_empty() {
                return self.add(slots, optimum).map(|()| true);
            }
        }
        Ok(false)
    }

    /// Slots that improve the master, by local search at `weights` from its own and from nothing.
    fn climb(
        &mut self,
        optimum: &Optimum<S::Member>,
        weights: &[f64],
        deadline: &Deadline,
    ) -> Vec<Vec<S::Member>> {
        let Pace { slots_per_round: per_round, starts_afresh, .. } = self.course.model.pace();
        // The greatest sum has few slots to start from, and its rounds are few.
        let enough = if self.course.best.demand.is_sum() { per_round } else { 1 };
        self.climber.weigh(weights);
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
