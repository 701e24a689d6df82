//! The objective of routing.

use airtime_network::Flow;

/// How flows share a network. A flow of demand 2 counts as two of demand 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sharing {
    /// The least rate over demand is as great as can be.
    Equal,
    /// Their geometric mean is.
    Proportional,
    /// The sum of the rates is.
    Total,
}

/// What the routers' traffic should be, for [`split_flows`](crate::split_flows).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fairness {
    /// The same for all, and as great as can be.
    Equal,
    /// Of the greatest geometric mean.
    Proportional,
}

impl From<Fairness> for Sharing {
    fn from(fairness: Fairness) -> Self {
        match fairness {
            Fairness::Equal => Self::Equal,
            Fairness::Proportional => Self::Proportional,
        }
    }
}

impl Sharing {
    pub(crate) fn value(self, flows: &[Flow], rates: &[f64]) -> f64 {
        let per_demand = rates.iter().zip(flows).map(|(rate, flow)| rate / flow.demand);
        match self {
            Self::Equal => per_demand.fold(f64::INFINITY, f64::min),
            Self::Proportional => geometric_mean(per_demand, flows),
            Self::Total => rates.iter().sum(),
        }
    }

    /// The least that one unit of value costs, given what one Mbps of each flow does. A bound is what the
    /// heaviest slot is worth over this.
    pub(crate) fn spend(self, flows: &[Flow], costs: &[f64]) -> f64 {
        let demands = flows.iter().map(|flow| flow.demand);
        match self {
            Self::Equal => demands.zip(costs).map(|(demand, cost)| demand * cost).sum(),
            Self::Proportional => {
                demands.sum::<f64>() * geometric_mean(costs.iter().copied(), flows)
            }
            Self::Total => costs.iter().copied().fold(f64::INFINITY, f64::min),
        }
    }
}

fn geometric_mean(values: impl Iterator<Item = f64>, flows: &[Flow]) -> f64 {
    let total: f64 = flows.iter().map(|flow| flow.demand).sum();
    values.zip(flows).map(|(value, flow)| flow.demand / total * value.ln()).sum::<f64>().exp()
}
