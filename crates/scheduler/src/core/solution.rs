use std::sync::Arc;
use std::time::Duration;

use airtime_conflict::{ConflictError, LinkId};
use airtime_lp::LpError;
use airtime_mwis::MwisError;
use airtime_radio::{Decibels, Mbps};

use crate::core::best::Answer;
use crate::core::demand::Span;
use crate::{Deadline, Fault, Problem, Proof, Settings, Status, Stop, verify};

/// A verified schedule, and the proof of how good it is.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solution {
    /// Why the search ended.
    pub status: Status,
    /// What ended the search, if the gap is wider than was asked for.
    pub stopped_by: Option<Stop>,
    /// The schedule.
    pub schedule: Schedule,
    /// Its objective value.
    pub value: Mbps,
    /// No schedule on these routes has a greater value.
    pub bound: Mbps,
    /// The link prices that prove the bound, the paper's mu. They sum to 1.
    pub prices: Vec<f64>,
    /// For a semidefinite bound, what shows that the prices prove it. A search seldom could.
    pub proof: Option<Proof>,
}

impl Solution {
    /// `bound / value - 1`.
    pub fn gap(&self) -> f64 {
        self.bound.0 / self.value.0 - 1.0
    }

    /// Sets the status from the value and the bound, after either has been replaced. `deadline` is the
    /// one that could have ended the search.
    pub fn judge(&mut self, wanted_gap: f64, deadline: &Deadline) {
        self.bound.0 = self.bound.0.max(self.value.0);
        let had_settled = self.stopped_by == Some(Stop::Settled);
        (self.status, self.stopped_by) = Status::judge(self.gap(), wanted_gap, deadline);
        self.stopped_by = self.stopped_by.map(|stop| stop.or_settled(had_settled));
    }

    /// Verifies the answer of a search that has just ended.
    pub(crate) fn of<M>(
        problem: &Problem,
        Answer { frame, rates, weights, bound, proof, has_settled, .. }: Answer<M>,
        settings: &Settings,
        slots_of: impl FnOnce(Vec<Span<M>>) -> Vec<Slot>,
    ) -> Result<Self, ScheduleError> {
        let per_demand = rates.iter().cycle().zip(problem.demands());
        let flow_rates: Vec<Mbps> = per_demand.map(|(rate, demand)| Mbps(rate * demand)).collect();
        let value = settings.objective.value(&flow_rates, problem.demands());
        // Judged first, so that the time that verifying takes cannot pass a stall off as a time limit.
        let (status, stopped_by) =
            Status::judge(bound / value.0 - 1.0, settings.gap, &settings.deadline);
        let stopped_by = stopped_by.map(|stop| stop.or_settled(has_settled));
        let schedule = Schedule { slots: slots_of(frame), flow_rates };
        verify(problem, &schedule)?;
        let links = problem.interference().links();
        let prices: Vec<f64> = weights.iter().zip(links).map(|(w, link)| w / link.rate.0).collect();
        let total: f64 = prices.iter().sum();
        let prices = prices.into_iter().map(|price| price / total).collect();
        let (bound, proof) = (Mbps(bound.max(value.0)), proof.map(Arc::unwrap_or_clone));
        Ok(Self { status, stopped_by, schedule, value, bound, prices, proof })
    }
}

/// Who transmits when, and what each flow gets.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Schedule {
    /// Their shares sum to at most 1.
    pub slots: Vec<Slot>,
    /// One rate for each flow of the problem.
    pub flow_rates: Vec<Mbps>,
}

impl Schedule {
    /// A schedule from its parts, for [`verify`](crate::verify).
    pub fn new(slots: Vec<Slot>, flow_rates: Vec<Mbps>) -> Self {
        Self { slots, flow_rates }
    }
}

/// Links that transmit together: the paper's assignment v, with its alpha.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Slot {
    /// The share of the time.
    pub share: f64,
    /// The links. Ascending in a [`Solution`].
    pub links: Vec<LinkId>,
    /// With an [`Airspace`](airtime_conflict::Airspace), how each of `links` sends; a link may then
    /// repeat. Otherwise empty.
    pub sends: Vec<Transmission>,
}

/// How a link sends in one slot.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Transmission {
    /// At most the top rate of its two radios.
    pub rate: Mbps,
    /// Below full power.
    pub backoff: Decibels,
    /// The channel's number.
    pub channel: u32,
    /// The transmitter's place among the antennas, or `None` for a plain radio.
    pub from_antenna: Option<u32>,
    /// The same for the receiver.
    pub to_antenna: Option<u32>,
}

impl Transmission {
    /// A transmission between plain radios.
    pub fn new(rate: Mbps, backoff: Decibels, channel: u32) -> Self {
        Self { rate, backoff, channel, from_antenna: None, to_antenna: None }
    }
}

impl Slot {
    /// A slot from its parts.
    pub fn new(share: f64, links: Vec<LinkId>) -> Self {
        Self { share, links, sends: Vec::new() }
    }
}

/// The time and work of one round of Algorithm 1.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Round {
    /// The best value after this round.
    pub value: Mbps,
    /// The best bound after this round.
    pub bound: Mbps,
    /// The pricing problem: each link's rate times its price, up to a common factor.
    pub weights: Vec<f64>,
    /// The weight of the heaviest feasible set found.
    pub heaviest: f64,
    /// Time in the master problem (2).
    pub master_time: Duration,
    /// Time in the pricing problem (6), re-solves after cuts included.
    pub pricing_time: Duration,
    /// Simplex iterations in the master problem.
    pub simplex_iterations: u64,
    /// Branch-and-bound nodes in the pricing problem.
    pub search_nodes: u64,
    /// Multi-interferer cuts added.
    pub cuts: usize,
}

/// No schedule can be given.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum ScheduleError {
    #[error("there is no flow to schedule")]
    NoFlows,
    #[error("flow {flow} has no links")]
    EmptyFlow { flow: usize },
    #[error("flow {flow} uses link {link}, but there are only {links} links")]
    UnknownLink { flow: usize, link: LinkId, links: usize },
    #[error("there must be one demand for each flow or vertex, within range")]
    BadDemands,
    #[error("the gap is {gap}, but must be zero or more")]
    BadGap { gap: f64 },
    #[error("{links} links must be scheduled together, and the limit is {limit}")]
    TooManyLinks { links: usize, limit: usize },
    /// Never returned: a stall gives its schedule, with [`Stop::Stall`].
    #[error("rounding errors stopped the search at a gap of {gap}; ask for a wider one")]
    Stalled { gap: f64 },
    #[error("the schedule failed its check, which is a bug in Airtime: {0}")]
    Unverified(#[from] Fault),
    #[error("link {link} is not one of these radios")]
    StrayLink { link: LinkId },
    #[error("the radio has {rates} rates, and with a choice of them the limit is 254")]
    TooManyRates { rates: usize },
    #[error("the paper's method knows only one rate, one power and one channel")]
    PaperHasNoChoices,
    #[error("the schedule to start from does not hold: {0}")]
    BadStart(Fault),
    #[error(transparent)]
    Conflict(#[from] ConflictError),
    #[error("the master problem failed: {0}")]
    Master(#[from] LpError),
    #[error("the pricing problem failed: {0}")]
    Pricing(#[from] MwisError),
    #[error("annealing needs radios that have choices, and an objective other than the sum")]
    NothingToAnneal,
}
