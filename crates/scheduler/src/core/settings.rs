use airtime_radio::Mbps;

use crate::{Deadline, ScheduleError};

/// A gap of at most this counts as optimal.
pub const OPTIMAL_GAP: f64 = 1e-6;

/// What to maximise. All values are in Mbps.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Objective {
    /// The smallest flow rate.
    #[default]
    MaxMin,
    /// The sum of the logarithms of the flow rates, reported as their geometric mean.
    Proportional,
    /// The sum of the flow rates, whatever their demands. It starves most flows.
    Sum,
}

impl Objective {
    /// Every objective.
    pub const ALL: &[Self] = &[Self::MaxMin, Self::Proportional, Self::Sum];

    /// The objective's name in files and on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::MaxMin => "max-min",
            Self::Proportional => "proportional",
            Self::Sum => "sum",
        }
    }

    /// The objective's value for flows with these rates and [demands](crate::Problem::with_demands).
    pub fn value(self, rates: &[Mbps], demands: &[f64]) -> Mbps {
        let per_demand = rates.iter().zip(demands).map(|(rate, demand)| rate.0 / demand);
        Mbps(match self {
            Self::MaxMin => per_demand.fold(f64::INFINITY, f64::min),
            Self::Proportional => geometric_mean(per_demand, demands),
            Self::Sum => rates.iter().map(|rate| rate.0).sum(),
        })
    }
}

pub(crate) fn geometric_mean(values: impl Iterator<Item = f64>, weights: &[f64]) -> f64 {
    (values.zip(weights).map(|(value, weight)| weight * value.ln()).sum::<f64>()
        / weights.iter().sum::<f64>())
    .exp()
}

/// How to search.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// A clique bound, peeling and frame packing, then column generation, on all threads.
    #[default]
    Auto,
    /// The paper's Algorithm 1, priced by ILP (6), on one thread.
    Paper,
}

impl Method {
    /// Every method.
    pub const ALL: &[Self] = &[Self::Auto, Self::Paper];

    /// The method's name in files and on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Paper => "paper",
        }
    }
}

/// How to schedule. The threads are those of the current rayon pool.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// Default: max-min.
    pub objective: Objective,
    /// Default: auto.
    pub method: Method,
    /// Stop once `bound / value - 1` is at most this, the paper's rho. Anything below
    /// [`OPTIMAL_GAP`] means that. Default 0.001.
    pub gap: f64,
    /// When it passes, the best schedule and bound so far are returned. Default: never, which on a
    /// dense network under summed interference can mean never.
    pub deadline: Deadline,
    /// Seeds the heuristics. Default 0.
    pub seed: u64,
    /// Whether the tuned method also stops once neither the value nor the bound is moving. Default: no.
    pub stops_when_settled: bool,
    /// Whether the tuned method spends time on bounds beyond cliques. A quick comparison of routes needs
    /// none, but without them a search may never close. Default: yes.
    pub tightens_bound: bool,
}

impl Settings {
    /// These settings for a call that starts now; see [`Deadline::restarted`].
    #[must_use]
    pub fn restarted(&self) -> Self {
        Self { deadline: self.deadline.restarted(), ..self.clone() }
    }

    /// The gap to close. Aiming a hair inside it leaves room for the rounding of the last steps.
    pub(crate) fn aim(&self) -> Result<f64, ScheduleError> {
        match self.gap {
            gap if gap.is_nan() || gap < 0.0 => Err(ScheduleError::BadGap { gap }),
            gap => Ok(gap.max(OPTIMAL_GAP) * (1.0 - 1e-3)),
        }
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            objective: Objective::MaxMin,
            method: Method::Auto,
            gap: 0.001,
            deadline: Deadline::never(),
            seed: 0,
            stops_when_settled: false,
            tightens_bound: true,
        }
    }
}
