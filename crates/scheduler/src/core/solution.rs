use std::sync::Arc;
use std::time::Duration;

use airtime_radio::Mbps;

use crate::core::best::Answer;
use crate::core::frame::Span;
use crate::{
    Deadline, Problem, Proof, Schedule, ScheduleError, Settings, Slot, Status, Stop, verify,
};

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
