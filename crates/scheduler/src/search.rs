//! What scheduling and colouring share: running a method, and making slots of its frame.

use airtime_conflict::LinkId;
use airtime_mwis::MwisError;

use crate::best::Best;
use crate::instance::{Demand, Instance, Span};
use crate::{Method, OPTIMAL_GAP, Round, ScheduleError, Settings, Slot, paper, tuned};

/// The answer before any search.
pub(crate) fn first_answer<'a>(demand: &'a Demand, gap: f64) -> Result<Best<'a>, ScheduleError> {
    if gap.is_nan() || gap < 0.0 {
        return Err(ScheduleError::BadGap { gap });
    }
    // Aiming a hair inside the gap leaves room for the rounding of the last steps.
    Ok(Best::new(demand, gap.max(OPTIMAL_GAP) * (1.0 - 1e-3)))
}

pub(crate) fn search(
    instance: &Instance,
    best: &Best<'_>,
    settings: &Settings,
    on_round: &mut dyn FnMut(&Round),
) -> Result<(), ScheduleError> {
    past_lp_failure(match settings.method {
        Method::Auto => tuned::solve(instance, best, settings),
        Method::Paper => paper::solve(instance, best, &settings.deadline, on_round),
    })
}

/// A failure inside HiGHS ends a search as a stall does: what was found so far still stands.
pub(crate) fn past_lp_failure(outcome: Result<(), ScheduleError>) -> Result<(), ScheduleError> {
    match outcome {
        Err(cause @ (ScheduleError::Master(_) | ScheduleError::Pricing(MwisError::Lp(_)))) => {
            tracing::warn!("{cause}; the best answer so far is kept");
            Ok(())
        }
        other => other,
    }
}

/// Sorts the spans, merges equal ones, and scales them to fill the time.
pub(crate) fn slots_of(mut frame: Vec<Span>) -> Vec<Slot> {
    let total: f64 = frame.iter().map(|span| span.length).sum();
    frame.iter_mut().for_each(|span| span.links.sort_unstable());
    frame.retain(|span| span.length > 0.0);
    frame.sort_by(|a, b| a.links.cmp(&b.links));
    let slot = |same: &[Span]| Slot {
        share: same.iter().map(|span| span.length).sum::<f64>() / total,
        links: same[0].links.iter().copied().map(LinkId).collect(),
    };
    frame.chunk_by(|a, b| a.links == b.links).map(slot).collect()
}
