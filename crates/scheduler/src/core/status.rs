//! How good an answer is, and what ended the search for a better one.

use airtime_conflict::LinkId;

use crate::{Deadline, OPTIMAL_GAP};

/// Why the search ended.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, strum::EnumString, strum::IntoStaticStr, strum::VariantArray,
)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Status {
    /// The gap is at most [`OPTIMAL_GAP`].
    Optimal,
    /// The gap is at most the one asked for.
    WithinGap,
    /// A limit was reached with a wider gap. [`Stop`] says which.
    TimeLimit,
    /// The deadline's interrupt was raised.
    Interrupted,
}

impl Status {
    /// Every status.
    pub const ALL: &[Self] = <Self as strum::VariantArray>::VARIANTS;

    /// The status's name in results.
    pub fn name(self) -> &'static str {
        self.into()
    }

    /// The status of a search that has just ended with `gap`, where `wanted` was asked for.
    pub fn judge(gap: f64, wanted: f64, deadline: &Deadline) -> (Self, Option<Stop>) {
        match gap {
            ..=OPTIMAL_GAP => (Self::Optimal, None),
            _ if gap <= wanted => (Self::WithinGap, None),
            _ if deadline.is_interrupted() => (Self::Interrupted, Some(Stop::Signal)),
            _ if deadline.has_passed() => (Self::TimeLimit, Some(Stop::TimeLimit)),
            _ => (Self::TimeLimit, Some(Stop::Stall)),
        }
    }
}

/// What ended a search whose gap was still too wide.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumString, strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Stop {
    /// Time ran out.
    TimeLimit,
    /// The deadline's interrupt was raised.
    Signal,
    /// The search could get no further, as a rule because of rounding. More time would not help.
    Stall,
    /// Neither the value nor the bound was moving. More time might still help a little.
    Settled,
}

impl Stop {
    /// A search that ends before its deadline has stalled, unless it has settled.
    pub(crate) fn or_settled(self, has_settled: bool) -> Self {
        if self == Self::Stall && has_settled { Self::Settled } else { self }
    }

    /// The reason's name in results.
    pub fn name(self) -> &'static str {
        self.into()
    }
}

/// Whether prices prove a bound.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum BoundCheck {
    /// No feasible set outweighs what the bound allows.
    Proved,
    /// This feasible set does.
    Refuted(Vec<LinkId>),
    /// There is not one price of zero or more per link, or they leave traffic free.
    BadPrices,
    /// The deadline came first.
    Undecided,
    /// The proof is malformed, or shows less than is claimed.
    BadProof,
}
