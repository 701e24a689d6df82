//! What scheduling and colouring share: running a method.

use airtime_conflict::LinkId;

use super::first_fit::first_fit;
use super::islands::search_apart;
use super::peel::Peeling;
use super::roster::Roster;
use super::turns::race;
use crate::core::frame::{Member, Span, length_of};
use crate::model::part::Part;
use crate::model::shortlist::Shortlist;
use crate::workers::cliques::offer_cliques;
use crate::workers::columns::Columns;
use crate::workers::paper;
use crate::workers::worker::{Course, Progress, Turn, Worker};
use crate::{Method, Round, ScheduleError};

pub(crate) fn search<S: Roster>(
    course: Course<'_, S>,
    on_round: &mut dyn FnMut(&Round),
) -> Result<(), ScheduleError> {
    let outcome = match course.settings.method {
        Method::Auto => tuned(course),
        Method::Paper => paper::solve(course, on_round),
    };
    outcome.or_else(ScheduleError::survived)
}

fn tuned<S: Roster>(course: Course<'_, S>) -> Result<(), ScheduleError> {
    let Course { model, best, settings } = course;
    if best.demand.is_sum() {
        return greatest_sum(course);
    }
    if best.demand.is_max_min() && !model.is_small() && !best.is_closed() {
        let islands = model.islands(&best.needs());
        if islands.len() > 1 {
            return search_apart(course, islands, tuned);
        }
    }
    offer_cliques(course)?;
    if best.is_closed() {
        return Ok(());
    }
    let can_peel = best.demand.is_max_min() && !model.is_summed();
    match can_peel.then(|| course.shortlist(&settings.deadline)).flatten() {
        Some(list) if list.is_complete => race_peeled(course, list),
        _ => race(course),
    }
}

/// Many prices prove the same sum, and some are far quicker to check. So a search that is slow starts again.
fn greatest_sum<S: Roster>(
    Course { model, best, settings }: Course<'_, S>,
) -> Result<(), ScheduleError> {
    let deadline = &best.until_closed(&settings.deadline);
    let (mut turn, mut settings) = (model.pace().first_for_sum, settings.clone());
    while !deadline.has_passed() {
        let is_last = deadline.remaining().is_some_and(|left| left < turn.saturating_mul(3));
        let end = if is_last { deadline.clone() } else { deadline.within(turn) };
        let course = Course { model, best, settings: &settings };
        if Columns::proving(course).work(&Turn { end, ..Turn::until(deadline) })? != Progress::Going
        {
            break;
        }
        (turn, settings.seed) = (turn.saturating_mul(2), settings.seed.wrapping_add(1));
    }
    Ok(())
}

/// Races only for the links that cannot be placed last, and then places the others.
fn race_peeled<S: Roster>(
    course: Course<'_, S>,
    list: &Shortlist<S::Member>,
) -> Result<(), ScheduleError> {
    let Course { model, best, settings } = course;
    let needs = best.needs();
    let clique = best.hints().bottleneck.take().map_or(0.0, |clique| length_of(&clique.frame));
    let peeling = Peeling::new(&list.instance, &needs, clique);
    let mut frame = Vec::new();
    if !peeling.core().is_empty() {
        let core = Part::new(model, &needs, peeling.core().iter().copied().map(LinkId).collect());
        let own = core.best(best, best.target_gap());
        let course = Course { model: &core.model, best: &own, settings };
        offer_cliques(course)?;
        race(course)?;
        if let Some(list) = course.shortlist(&settings.deadline).filter(|_| !own.is_closed()) {
            own.offer(in_members(list, first_fit(&list.instance.graph, &own.needs())), &[1.0]);
        }
        let answer = own.answer();
        if answer.has_settled {
            best.settle();
        }
        let spans = core.finish(answer, best).frame;
        frame = spans.iter().map(|span| span.map(|member| Some(member.link() as u32))).collect();
    }
    let frame = peeling.complete(&list.instance.graph, &needs, frame, &settings.deadline);
    best.offer(in_members(list, frame), &[1.0]);
    Ok(())
}

fn in_members<M: Member>(list: &Shortlist<M>, frame: Vec<Span<u32>>) -> Vec<Span<M>> {
    frame.into_iter().map(|span| span.map(|&mode| Some(list.member(mode)))).collect()
}
