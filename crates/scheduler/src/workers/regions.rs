//! Bounds from ever larger regions of the links that are shortest of time, each solved exactly.
//!
//! They beat a clique's bound where a few links can run in pairs but not all together, and where links
//! can run together more slowly.

use std::time::Instant;

use airtime_conflict::LinkId;

use super::columns::Columns;
use super::worker::{Course, Entrant, Progress, Standing, Turn, Worker};
use crate::core::frame::Span;
use crate::core::hints::Hints;
use crate::core::policy::{ELSEWHERE_SHARE, HOPELESS_GAP, LEAST_FOR_ELSEWHERE, WIDE_GAP};
use crate::model::part::Part;
use crate::price::pricing::Pricing;
use crate::{Deadline, ScheduleError};

pub(crate) struct Regions<'a, S: Pricing> {
    course: Course<'a, S>,
    /// Prices on one channel are far quicker to prove, and as good where no node runs out of radios.
    is_on_one_channel: bool,
    size: usize,
    /// Whether a heuristic's weights rank the links, which they do better than the packer.
    has_weights: bool,
    /// Whether the largest region has been solved. A bottleneck that it missed has a link with a small
    /// need, so the links are then ranked by weight alone.
    is_repeating: bool,
    /// Whether the last turn ended in a region that it could not solve.
    is_stuck: bool,
    /// The slots of the last region that was tried, and of the last that was solved.
    tried: Vec<Span<S::Member>>,
    solved: Vec<Span<S::Member>>,
}

impl<'a, S: Pricing> Regions<'a, S> {
    pub(crate) fn new(course: Course<'a, S>, is_on_one_channel: bool) -> Self {
        let size = course.model.pace().regions[0];
        Self {
            course,
            is_on_one_channel,
            size,
            has_weights: false,
            is_repeating: false,
            is_stuck: false,
            tried: Vec::new(),
            solved: Vec::new(),
        }
    }

    pub(crate) fn enter(course: Course<'a, S>, is_on_one_channel: bool) -> Entrant<'a> {
        (course.best.demand.is_max_min() && course.settings.tightens_bound)
            .then(|| Box::new(Self::new(course, is_on_one_channel)) as _)
    }

    /// Small regions by weight alone, which are quick, may find a bottleneck that the hard one lacks.
    fn look_elsewhere(&mut self, needs: &[f64], deadline: &Deadline) -> Result<(), ScheduleError> {
        let Course { model, best, .. } = self.course;
        let kept = (std::mem::take(&mut self.tried), self.solved.clone());
        let links = best.hints().dearest(needs);
        let mut size = model.pace().regions[0];
        while size < self.size.min(links.len()) && self.solve(links[..size].to_vec(), deadline)? {
            size = model.pace().region_after(size);
        }
        (self.tried, self.solved) = kept;
        Ok(())
    }

    /// Offers the region's bound, and returns whether it has no better one to give.
    fn solve(&mut self, links: Vec<LinkId>, deadline: &Deadline) -> Result<bool, ScheduleError> {
        let Course { model, best: whole, settings } = self.course;
        let part = Part::new(model, &whole.needs(), links);
        let part = if self.is_on_one_channel { part.on_one_channel() } else { part };
        let gap = whole.target_gap().max(whole.gap().min(1.0) * model.pace().region_slack);
        let best = part.best(whole, gap);
        let frame = whole.answer().frame;
        let known = frame.iter().chain(&self.tried).chain(&self.solved);
        let known = known.take_while(|_| !deadline.has_passed()).map(|span| part.within(span));
        best.hints().pooled = known.collect();

        let mut columns = Columns::proving(Course { model: &part.model, best: &best, settings });
        let progress = columns.work(&Turn::until(&best.until_closed(deadline)))?;
        let is_solved = progress == Progress::Exhausted || best.is_closed();
        let (before, size) = (whole.bound(), best.demand.link_count);
        let bottleneck = part.finish(best.answer(), whole);
        tracing::debug!(size, bound = whole.bound(), is_solved, "region");
        self.tried.clone_from(&bottleneck.frame);
        if is_solved {
            self.solved = std::mem::take(&mut self.tried);
        }
        if is_solved && !self.is_on_one_channel {
            let is_new_bound = whole.bound() < before * (1.0 - 1e-7);
            let mut hints = whole.hints();
            hints.region.clone_from(&self.solved);
            if is_new_bound {
                hints.bottleneck = Some(bottleneck);
            }
        }
        Ok(is_solved)
    }
}

impl<S: Pricing> Worker for Regions<'_, S> {
    /// Among few links the annealer soon gains little, and each larger region takes much off a wide gap.
    fn share(&self, standing: &Standing) -> f64 {
        let Course { model, best, .. } = self.course;
        let pace = model.pace();
        let is_vital = best.demand.link_count <= pace.most_for_simplex
            && (standing.gap > WIDE_GAP || standing.is_flat);
        match is_vital {
            true => pace.vital_regions,
            false if pace.repeats_regions && standing.gap > HOPELESS_GAP && self.is_stuck => 0.2,
            false => 0.5,
        }
    }

    fn work(&mut self, turn: &Turn<'_>) -> Result<Progress, ScheduleError> {
        let Course { model, best, .. } = self.course;
        let pace = model.pace();
        let needs = best.needs();
        if self.is_stuck && self.has_weights && pace.repeats_regions && !self.is_repeating {
            let share = turn.end.remaining().unwrap_or_default().mul_f64(ELSEWHERE_SHARE);
            self.look_elsewhere(&needs, &turn.overall.within(share.max(LEAST_FOR_ELSEWHERE)))?;
        }
        while !turn.end.has_passed() {
            if !self.has_weights && !best.hints().weights.is_empty() {
                (self.has_weights, self.is_repeating) = (true, false);
                self.size = pace.regions[0];
            }
            let rank = if self.is_repeating { Hints::dearest } else { Hints::scarcest };
            let mut links = rank(&best.hints(), &needs);
            // A small network is solved whole in any case.
            let most = if model.is_small() { links.len() / 2 } else { pace.regions[1] };
            if self.size > most && pace.repeats_regions && !model.is_small() {
                (self.size, self.is_repeating) = (pace.regions[0], true);
                break;
            }
            if self.size > most || links.is_empty() {
                return Ok(Progress::Done);
            }
            let is_whole = self.size >= links.len();
            links.truncate(self.size);
            let started = Instant::now();
            let is_solved = self.solve(links, &turn.end)?;
            self.is_stuck = !is_solved;
            match is_solved {
                true if is_whole => return Ok(Progress::Done),
                true => self.size = pace.region_after(self.size),
                false if started.elapsed() > pace.longest_for_region => return Ok(Progress::Done),
                false => {}
            }
        }
        Ok(Progress::Going)
    }
}
