use airtime_conflict::Airspace;
use airtime_radio::Mbps;

use crate::assessment::Assessment;
use crate::changes::Change;
use crate::plan::Plan;
use crate::unserved::Unserved;

/// A plan, and how good it is. It was found by search, so only `bound` says how far it may be from the best.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// What to build.
    pub plan: Plan,
    /// [That of the plan](Plan::airspace).
    pub airspace: Airspace,
    /// What each unit of demand gets. It is that of `assessment`, or if that has none the search's own guess.
    pub value: Mbps,
    /// The [ceiling](Plan::check_against) for any plan that serves these flows.
    pub bound: Mbps,
    /// How each link fares.
    pub assessment: Assessment,
    /// What the usual rule gives. `None` if nothing was open, it serves nothing, or there was no time to find out.
    pub usual: Option<Service>,
    /// The same for the start, with the usual rule for whatever it lacks.
    pub start: Option<Service>,
    /// The routers that get nothing, ascending.
    pub unserved: Vec<Unserved>,
    /// What differs from the start.
    pub changes: Vec<Change>,
    /// What ended the search.
    pub ending: Ending,
}

/// What some plan gives.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Service {
    /// For each unit of demand.
    pub value: Mbps,
    /// The units that it serves.
    pub demand: f64,
    /// The flows that those belong to.
    pub flows: usize,
}

/// What ended a search.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// There was none, as there is only one plan.
    NothingOpen,
    /// It had long stopped gaining, or had reached the ceiling.
    Settled,
    /// The deadline.
    TimeLimit,
    /// The deadline's interrupt.
    Interrupted,
}

impl Service {
    pub(crate) fn of(plan: &Plan, value: Mbps) -> Self {
        Self { value, demand: plan.demand(), flows: plan.routes.len() }
    }

    /// Whether it serves more demand than `other`, or as much at a greater value.
    pub fn beats(&self, other: &Self) -> bool {
        match (self.demand / other.demand - 1.0).abs() < 1e-12 {
            true => self.value > other.value,
            false => self.demand > other.demand,
        }
    }
}

impl Ending {
    /// Its name in files.
    pub fn name(self) -> &'static str {
        match self {
            Self::NothingOpen => "nothing-open",
            Self::Settled => "settled",
            Self::TimeLimit => "time-limit",
            Self::Interrupted => "signal",
        }
    }
}
