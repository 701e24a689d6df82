use airtime_formats::{ScheduleRecord, Seconds};
use airtime_planner::{Plan, Settings};
use airtime_radio::Mbps;
use airtime_scheduler::{self as scheduler, Solution, Stop};

use crate::frame::TdmaFrame;
use crate::network::Network;
use crate::record::record;

/// A verified schedule, with a true bound.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer {
    /// How good it is, and what ended the search.
    pub status: Status,
    /// The objective's value: by default, what every router gets at once.
    pub throughput: Mbps,
    /// No schedule on these routes, or under joint routing on any, has a greater value. It is for top
    /// rates unless rates are adaptive.
    pub bound: Mbps,
    /// The gateways, routes, slots and prices.
    pub plan: Plan,
    /// The frame of equal slots, if one was asked for.
    pub frame: Option<TdmaFrame>,
    /// The nodes that the plan numbers, and their signals.
    pub network: Network,
    /// Wall-clock times.
    pub seconds: Seconds,
    pub(crate) settings: Settings,
}

impl Answer {
    /// `bound / throughput - 1`.
    pub fn gap(&self) -> f64 {
        self.bound.0 / self.throughput.0 - 1.0
    }

    /// The answer as it is stored and [verified](crate::verify).
    pub fn record(&self) -> ScheduleRecord {
        let mut result = record(&self.network, &self.settings, &self.plan);
        result.frame = self.frame.as_ref().map(TdmaFrame::record);
        result.seconds = self.seconds.clone();
        result
    }
}

/// How good an answer is, and what ended the search for a better one. A record has `time-limit` for
/// each of `TimeLimit`, `Stalled` and `Settled`, and tells them apart in `stopped_by`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The gap is at most [`OPTIMAL_GAP`](scheduler::OPTIMAL_GAP).
    Optimal,
    /// The gap is at most the one asked for.
    WithinGap,
    /// Time ran out with a wider gap.
    TimeLimit,
    /// The search could get no further. More time would not help.
    Stalled,
    /// With no time limit given, neither the value nor the bound was moving. More time might help a little.
    Settled,
    /// The request's interrupt was raised.
    Interrupted,
}

impl Status {
    pub(crate) fn of(solution: &Solution) -> Self {
        match (solution.status, solution.stopped_by) {
            (scheduler::Status::Optimal, _) => Self::Optimal,
            (scheduler::Status::WithinGap, _) => Self::WithinGap,
            (scheduler::Status::Interrupted, _) => Self::Interrupted,
            (_, Some(Stop::Stall)) => Self::Stalled,
            (_, Some(Stop::Settled)) => Self::Settled,
            _ => Self::TimeLimit,
        }
    }
}

#[cfg(test)]
mod tests {
    use airtime_deadline::Deadline;

    use super::*;
    use crate::{Request, Site, solve};

    #[test]
    fn a_stall_is_no_time_limit_but_its_record_keeps_the_old_name() {
        let sites = [Site::gateway("hall", [0.0, 0.0]), Site::router("farm", [90.0, 0.0])];
        let mut answer = solve(&Request::new(sites)).unwrap();
        answer.plan.solution.bound = Mbps(60.0);
        let over = Deadline::after(std::time::Duration::ZERO);
        for (deadline, status) in [(Deadline::never(), Status::Stalled), (over, Status::TimeLimit)]
        {
            answer.plan.solution.judge(0.0, &deadline);
            assert_eq!(Status::of(&answer.plan.solution), status);
            assert_eq!(answer.record().status, "time-limit");
        }
    }
}
