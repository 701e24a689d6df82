//! The router's steps, from the first frame to an offer.

use std::time::Instant;

use super::closing::Closing;
use super::frame::RoutedFrame;
use super::harvest::Harvest;
use super::stage::{Casting, Stage};
use crate::core::demand::Open;
use crate::core::frame::{Member, Span, equal_slots, length_of};
use crate::model::choices::Choices;
use crate::model::menu::Mode;
use crate::model::slot_model::SlotModel;
use crate::workers::improver::breeder::Breeder;
use crate::workers::worker::{Course, Turn};
use crate::{Deadline, ScheduleError};

/// A frame has so many slots for each that a small flow needs, within these limits.
const SLOTS_FOR_SMALL_FLOW: f64 = 3.0;
const SLOTS: [usize; 2] = [100, 400];
/// A stage lasts for so many sweeps, or rounds of breeding.
const SWEEPS_PER_STAGE: usize = 25;
const ROUNDS_PER_STAGE: usize = 150;
/// A link with less traffic than this, in slots, is not in use.
const IN_USE: f32 = 0.1;
/// After so many sweeps, every so many go to the pool. At top rates, breeding then takes over.
const POOLING_FROM: usize = 12;
const POOLING_PERIOD: usize = 3;
const POOL_PASSES: usize = 40;
const LAST_POOL_PASSES: usize = 400;
/// The mean potentials are over about so many rounds of breeding.
const MEMORY: usize = 30;
/// Until so many sweeps, or rounds, the router gains more from every thread than a bound at its weights would.
const BEFORE_HINTS: [usize; 2] = [150, 600];
/// The share of a turn for the search. The rest is for the last passes over the pool.
const SEARCH_SHARE: f64 = 0.95;
/// For one path each, the ways are closed between these shares of the search.
const CLOSING: [f64; 2] = [0.15, 0.92];

pub(super) struct Search<'a, S: SlotModel> {
    course: Course<'a, S>,
    open: &'a Open,
    casting: Casting,
    stage: Stage,
    frame: RoutedFrame<'a>,
    harvest: Option<Harvest<'a>>,
    /// For the stage.
    breeder: Option<Breeder>,
    rounds: usize,
    /// The best value that it has offered.
    pub(super) reached: f64,
}

/// A method gives `None` if a stage has too many beams, or the deadline comes before it is built.
impl<'a, S: SlotModel> Search<'a, S> {
    /// From an earlier frame if there is one, or else from the best.
    pub(super) fn start(
        course: Course<'a, S>,
        open: &'a Open,
        deadline: &Deadline,
    ) -> Result<Option<Self>, ScheduleError> {
        let Course { model, best, settings } = course;
        let roads = &open.roads;
        let whole = Choices::new(&roads.freedom.airspace, &roads.interference)?;
        let mut start = best.answer();
        let earlier = best.hints().earlier.clone();
        if !earlier.is_empty() {
            let scale = (length_of(&earlier) * start.value).recip();
            start.rates.iter_mut().for_each(|rate| *rate *= scale);
            start.frame = earlier;
        }
        let mut needs = open.at_nodes.needs(&start.rates);
        needs.retain(|&need| need > 0.0);
        needs.sort_by(f64::total_cmp);
        let count = (SLOTS_FOR_SMALL_FLOW / needs[needs.len() / 10]) as usize;
        let slots = equal_slots(&start.frame, count.clamp(SLOTS[0], SLOTS[1]));
        let modes = |members: &Vec<S::Member>| whole.members(&model.slot(1.0, members));
        let frame =
            RoutedFrame::new(open, slots.iter().map(modes).collect(), start.rates, settings.seed);
        let mut casting = Casting::new(whole);
        let mut in_use = vec![false; roads.links().len()];
        frame.slots.iter().flatten().for_each(|haul| in_use[haul.mode.link()] = true);
        roads.flows.iter().flat_map(|flow| &flow.path).for_each(|link| in_use[link.index()] = true);
        let all = vec![true; in_use.len()];
        let stage = casting.stage(roads, in_use, (&frame.mean_potentials, &all), deadline);
        Ok(stage.map(|stage| Self {
            course,
            open,
            casting,
            stage,
            frame,
            harvest: None,
            breeder: None,
            rounds: 0,
            reached: 0.0,
        }))
    }

    /// One turn of the search for split flows.
    pub(super) fn split(&mut self, turn: &Turn<'_>) -> Option<()> {
        let best = self.course.best;
        // A wire carries any part of its capacity, and only annealing tries every rate and power.
        let can_breed = !self.casting.whole.menu.is_adaptive() && best.demand.wires.is_empty();
        let end = turn.end.fraction(SEARCH_SHARE);
        while !end.has_passed() {
            match can_breed && self.harvest.is_some() {
                true => self.breed(turn.overall)?,
                false => self.sweep(self.frame.sweeps >= POOLING_FROM, turn.overall)?,
            }
        }
        let [sweeps, rounds] = BEFORE_HINTS;
        if self.frame.sweeps > sweeps || self.rounds > rounds {
            best.hints().weights = self.open.roads.weights(&self.frame.mean_potentials);
        }
        self.offer(turn);
        Some(())
    }

    /// The search for one path each.
    pub(super) fn close(&mut self, end: &Deadline, overall: &Deadline) -> Option<()> {
        let end = end.fraction(SEARCH_SHARE);
        let (roads, started, time) = (&self.open.roads, Instant::now(), end.remaining()?);
        let [first, last] = CLOSING;
        let mut closing = None;
        let mut progress = 0.0;
        while progress < 1.0 && !overall.has_passed() {
            self.sweep(false, overall)?;
            progress = (started.elapsed().div_duration_f64(time) - first) / (last - first);
            if progress > 0.0 {
                let RoutedFrame { mean_traffic, favours, .. } = &mut self.frame;
                let closing = closing.get_or_insert_with(|| Closing::new(roads, mean_traffic));
                closing.advance(roads, mean_traffic, progress, favours);
            }
        }
        self.restage(overall)?;
        while !end.has_passed() {
            self.sweep(true, overall)?;
        }
        self.offer(&Turn::until(overall));
        Some(())
    }

    fn sweep(&mut self, is_for_pool: bool, deadline: &Deadline) -> Option<()> {
        if self.frame.sweeps % SWEEPS_PER_STAGE == POOLING_FROM / 2 {
            self.restage(deadline)?;
        }
        self.frame.sweep(&self.casting.whole, &self.stage, self.course.best, deadline);
        if is_for_pool
            && (self.harvest.is_none() || self.frame.sweeps.is_multiple_of(POOLING_PERIOD))
        {
            let harvest = self.harvest.get_or_insert_with(|| Harvest::new(self.open, &self.frame));
            harvest.gather(&self.frame, POOL_PASSES, deadline);
        }
        Some(())
    }

    fn breed(&mut self, deadline: &Deadline) -> Option<()> {
        self.rounds += 1;
        if self.rounds % ROUNDS_PER_STAGE == MEMORY {
            self.restage(deadline)?;
        }
        let seed = self.course.settings.seed.wrapping_add(self.rounds as u64);
        let breeder = match &mut self.breeder {
            Some(breeder) => breeder,
            none => none.insert(Breeder::new(self.stage.shortlist(deadline)?, seed, deadline)?),
        };
        let harvest = self.harvest.as_mut()?;
        harvest.breed(&self.casting.whole, &self.stage, &self.frame.lanes(&self.stage), breeder);
        let step = (self.rounds.min(MEMORY) as f64).recip();
        for (mean, latest) in self.frame.mean_potentials.iter_mut().zip(harvest.potentials()) {
            *mean += step * (latest - *mean);
        }
        Some(())
    }

    fn restage(&mut self, deadline: &Deadline) -> Option<()> {
        if self.casting.takes_all() {
            return Some(());
        }
        let (roads, RoutedFrame { mean_traffic, favours, .. }) = (&self.open.roads, &self.frame);
        let count = roads.links().len();
        let (mut in_use, mut is_open) = (vec![false; count], vec![false; count]);
        let is_tree = favours.iter().filter(|&&favour| favour > 0.0).count() <= roads.row_count();
        for (way, &traffic) in
            mean_traffic.iter().enumerate().filter(|&(way, _)| favours[way] > 0.0)
        {
            is_open[way % count] = true;
            in_use[way % count] |= is_tree || (traffic > IN_USE && self.breeder.is_none());
        }
        self.harvest.iter().flat_map(Harvest::links).for_each(|link| in_use[link] = true);
        let hopes = (&self.frame.mean_potentials[..], &is_open[..]);
        self.stage = self.casting.stage(roads, in_use, hopes, deadline)?;
        self.breeder = None;
        Some(())
    }

    fn offer(&mut self, turn: &Turn<'_>) {
        let (Course { model, best, .. }, whole) = (self.course, &self.casting.whole);
        let Some(harvest) = &mut self.harvest else { return };
        harvest.settle(LAST_POOL_PASSES, &turn.end);
        let Some((frame, carriage)) =
            harvest.reap(whole, &self.stage, self.frame.slots.len(), turn.overall)
        else {
            return;
        };
        let links = self.open.roads.links();
        let span = |span: Span<Mode>| {
            let wireless = span.map(|&mode| (!links[mode.link()].is_wired()).then_some(mode));
            Span {
                length: span.length,
                members: model.members(&whole.slot(1.0, &wireless.members)),
            }
        };
        let value = best.offer_carried(frame.into_iter().map(span).collect(), carriage);
        self.reached = self.reached.max(value);
        tracing::debug!(
            sweeps = self.frame.sweeps,
            rounds = self.rounds,
            slots = self.frame.slots.len(),
            aim = self.frame.aims[0],
            value,
            "routed"
        );
    }
}
