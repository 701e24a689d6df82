//! Islands, for max-min. Links on channels that never meet, with no radio in common, are problems of
//! their own. Their frames run side by side, so only the poorest island is worth any more time.

use std::time::Duration;

use airtime_conflict::LinkId;
use ordered_float::OrderedFloat;

use super::settling::{LEAST_PROGRESS, Settling};
use crate::core::best::Best;
use crate::core::frame::{Span, length_of, overlaid, stretched, tidy};
use crate::core::policy::FIRST_VISIT_PER_LINK;
use crate::model::part::Part;
use crate::model::slot_model::SlotModel;
use crate::workers::cliques::offer_cliques;
use crate::workers::worker::Course;
use crate::{Deadline, ScheduleError, Settings};

/// A search of one island.
type Search<S> = fn(Course<'_, S>) -> Result<(), ScheduleError>;

struct Island<'a, S: SlotModel> {
    part: Part<'a, S>,
    /// The best so far, in the part's terms.
    frame: Vec<Span<S::Member>>,
    value: f64,
    /// What the next visit goes on from, as in the hints.
    earlier: Vec<Span<S::Member>>,
    weights: Vec<f64>,
    /// Visits lengthen, as each starts its workers anew.
    next_visit: Duration,
    /// Whether more time would give it nothing that the whole can use.
    is_done: bool,
    has_settled: bool,
}

/// `islands` must hold each wireless link that has a need.
pub(super) fn search_apart<S: SlotModel>(
    course: Course<'_, S>,
    islands: Vec<Vec<LinkId>>,
    search: Search<S>,
) -> Result<(), ScheduleError> {
    let Course { model, best, settings } = course;
    let deadline = &best.until_closed(&settings.deadline);
    let needs = best.needs();
    let start = best.answer().frame;
    let island = |links| Island::new(Part::new(model, &needs, links), best, &start);
    let mut islands: Vec<Island<'_, S>> = islands.into_iter().map(island).collect();
    let mut settling = Settling::new(settings, best.demand.link_count);

    for island in &islands {
        island.offer_cliques(course)?;
    }
    // The small go first, as they leave most of their time to the others.
    islands.sort_by_key(|island| island.part.link_count());
    let mut waiting: usize = islands.iter().map(|island| island.part.link_count()).sum();
    for island in &mut islands {
        let share = island.part.link_count() as f64 / waiting as f64;
        waiting -= island.part.link_count();
        island.visit(course, deadline.fraction(share).within(island.next_visit), search)?;
    }
    loop {
        if islands.iter().all(|island| island.value > best.value()) {
            let frames = islands.iter().map(|island| island.part.in_whole(&island.frame));
            best.offer(overlaid(frames.collect()), &[1.0]);
        }
        let is_short = |island: &&Island<'_, S>| !island.is_done && island.falls_short(best);
        let is_alone = islands.iter().filter(is_short).count() == 1;
        let poorest = islands.iter_mut().min_by_key(|island| OrderedFloat(island.value));
        let Some(poorest) = poorest.filter(|_| !deadline.has_passed()) else { return Ok(()) };
        if poorest.has_settled || settling.has_settled(best.gap()) {
            best.settle();
            return Ok(());
        }
        if poorest.is_done {
            return Ok(());
        }
        // With no work on the bound, a search has settled as soon as its value has.
        let goes_by_value = settings.stops_when_settled && !settings.tightens_bound;
        let is_last = is_alone && !goes_by_value;
        let end = if is_last { deadline.clone() } else { deadline.within(poorest.next_visit) };
        let before = poorest.value;
        poorest.visit(course, end, search)?;
        poorest.has_settled |= goes_by_value && poorest.value < before * (1.0 + LEAST_PROGRESS);
    }
}

impl<'a, S: SlotModel> Island<'a, S> {
    fn new(part: Part<'a, S>, whole: &Best<'_, S::Member>, start: &[Span<S::Member>]) -> Self {
        let own = |frame: &[Span<S::Member>]| {
            let spans = frame.iter().map(|span| part.held_by(span));
            stretched(tidy(spans.collect()), length_of(frame))
        };
        let (frame, earlier) = (own(start), own(&whole.hints().earlier));
        let next_visit =
            part.model.pace().first_turn + FIRST_VISIT_PER_LINK * part.link_count() as u32;
        Self {
            part,
            frame,
            value: 0.0,
            earlier,
            weights: Vec::new(),
            next_visit,
            is_done: false,
            has_settled: false,
        }
    }

    fn offer_cliques(&self, course: Course<'_, S>) -> Result<(), ScheduleError> {
        let best = self.part.best(course.best, 0.0);
        offer_cliques(Course { model: &self.part.model, best: &best, settings: course.settings })?;
        self.part.pass_on_bound(&best.into_answer(), course.best);
        Ok(())
    }

    fn falls_short(&self, whole: &Best<'_, S::Member>) -> bool {
        whole.bound() / self.value - 1.0 > whole.target_gap()
    }

    fn visit(
        &mut self,
        Course { best: whole, settings, .. }: Course<'_, S>,
        end: Deadline,
        search: Search<S>,
    ) -> Result<(), ScheduleError> {
        let best = self.part.best(whole, whole.target_gap());
        best.offer(std::mem::take(&mut self.frame), &[1.0]);
        best.hints().earlier = std::mem::take(&mut self.earlier);
        best.hints().earlier_weights = std::mem::take(&mut self.weights);
        let settings = &Settings { deadline: end, ..settings.clone() };
        if !best.is_closed() {
            let course = Course { model: &self.part.model, best: &best, settings };
            search(course).or_else(ScheduleError::survived)?;
        }
        self.is_done = best.is_closed() || !settings.deadline.has_passed();
        self.weights = std::mem::take(&mut best.hints().weights);
        let answer = best.into_answer();
        self.part.pass_on_bound(&answer, whole);
        tracing::debug!(size = self.part.link_count(), value = answer.value, "island");
        self.earlier = stretched(answer.frame.clone(), answer.value.recip());
        (self.frame, self.value, self.has_settled) =
            (answer.frame, answer.value, answer.has_settled);
        self.next_visit *= 2;
        Ok(())
    }
}
