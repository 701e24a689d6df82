//! Why there is no schedule, or why one does not hold.

use airtime_conflict::{ConflictError, LinkId};
use airtime_lp::LpError;
use airtime_mwis::MwisError;
use airtime_radio::Mbps;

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
    /// Never returned: a stall gives its schedule, with [`Stop::Stall`](crate::Stop::Stall).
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
    #[error(
        "each flow needs two ends that its path joins, and any traffic to start from must be theirs"
    )]
    BadEnds,
}

impl ScheduleError {
    /// A failure inside HiGHS ends a search, but what was found so far still stands.
    pub(crate) fn survived(self) -> Result<(), Self> {
        if !matches!(self, Self::Master(_) | Self::Pricing(MwisError::Lp(_))) {
            return Err(self);
        }
        tracing::warn!("{self}; the best answer so far is kept");
        Ok(())
    }
}

/// A way in which a schedule breaks the model.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum Fault {
    #[error("slot {slot} has the share {share}")]
    BadShare { slot: usize, share: f64 },
    #[error("the shares of the slots add up to {total}, which is more than 1")]
    SharesExceedOne { total: f64 },
    #[error("slot {slot} names link {link}, which does not exist")]
    UnknownLink { slot: usize, link: LinkId },
    #[error("slot {slot} has link {link} twice")]
    RepeatedLink { slot: usize, link: LinkId },
    #[error("link {link} cannot be decoded in slot {slot}")]
    Undecodable { slot: usize, link: LinkId },
    #[error("there are {rates} rates for {flows} flows")]
    RateCount { rates: usize, flows: usize },
    #[error("flow {flow} has the rate {rate}")]
    BadRate { flow: usize, rate: Mbps },
    #[error("link {link} carries {load}, but its slots give it only {capacity}")]
    Overloaded { link: LinkId, load: Mbps, capacity: Mbps },
    #[error(
        "slot {slot} must say how each of its links sends if the radios have choices, and only then"
    )]
    SendCount { slot: usize },
    #[error("in slot {slot}, link {link} uses a {what} that its radios do not have")]
    NotOffered { slot: usize, link: LinkId, what: &'static str },
    #[error("in slot {slot}, link {link} uses a radio that is busy already")]
    BusyRadio { slot: usize, link: LinkId },
    #[error("slot {slot} has link {link}, which is a wire and takes no airtime")]
    WireInSlot { slot: usize, link: LinkId },
}
