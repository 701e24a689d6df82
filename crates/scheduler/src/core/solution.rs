use std::time::Duration;

use airtime_radio::Mbps;

use crate::{Deadline, Proof, Schedule, Status, Stop};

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
        let earlier = self.stopped_by;
        (self.status, self.stopped_by) = Status::judge(self.gap(), wanted_gap, deadline);
        // A search that settled, or met a limit of its own, has not stalled for ending before this one.
        if self.stopped_by == Some(Stop::Stall) {
            let unfinished = earlier.filter(|stop| matches!(stop, Stop::Settled | Stop::TimeLimit));
            self.stopped_by = unfinished.or(self.stopped_by);
        }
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
