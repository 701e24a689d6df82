//! What scheduling and colouring share: running a method, and making slots of its frame.

use airtime_conflict::LinkId;
use airtime_mwis::MwisError;

use crate::core::best::Best;
use crate::core::frame::Span;
use crate::core::frame::tidy;
use crate::model::instance::Instance;
use crate::workers::paper;
use crate::{Method, OPTIMAL_GAP, Round, ScheduleError, Settings, Slot, tuned};

/// The gap to close. Aiming a hair inside it leaves room for the rounding of the last steps.
pub(crate) fn aim(settings: &Settings) -> Result<f64, ScheduleError> {
    match settings.gap {
        gap if gap.is_nan() || gap < 0.0 => Err(ScheduleError::BadGap { gap }),
        gap => Ok(gap.max(OPTIMAL_GAP) * (1.0 - 1e-3)),
    }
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

pub(crate) fn slots_of(frame: Vec<Span>) -> Vec<Slot> {
    let slot = |span: Span| Slot::new(span.length, span.members.into_iter().map(LinkId).collect());
    tidy(frame).into_iter().map(slot).collect()
}
