//! Either kind of answer that other commands take.

use std::borrow::Cow;

use serde::Serialize;

use super::whole::PlanRecord;
use crate::schedule::ScheduleRecord;

/// A result of `schedule`, or a plan.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Stored {
    /// A schedule with its bound.
    Schedule(Box<ScheduleRecord>),
    /// A network that can be built.
    Plan(Box<PlanRecord>),
}

impl Stored {
    /// The result, or the [view of the plan as one](PlanRecord::as_result).
    pub fn as_result(&self) -> Cow<'_, ScheduleRecord> {
        match self {
            Self::Schedule(result) => Cow::Borrowed(result),
            Self::Plan(plan) => Cow::Owned(plan.as_result()),
        }
    }

    /// The plan, if it is one.
    pub fn plan(&self) -> Option<&PlanRecord> {
        if let Self::Plan(plan) = self { Some(plan) } else { None }
    }
}
