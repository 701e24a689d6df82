//! `auto` routing: start from the shortest paths, ask the router for a little more than the best schedule
//! gives, and try its paths. The step grows while trials succeed, and shrinks when they fail.
//! Time that is left goes to a trial of the paper's routes.

use std::time::{Duration, Instant};

use airtime_deadline::Deadline;
use airtime_formats::RoutingRecord;
use airtime_radio::Mbps;
use airtime_routing::Method::{MaxFlow, Shortest};
use airtime_routing::balance_routes;
use airtime_scheduler::{Method, Objective};

use super::{Outcome, Planner};
use crate::Error;

/// If the shortest paths are scheduled to within this gap, other routes must be too: a little more
/// throughput is not worth losing the proof. A wider gap in the settings replaces it.
const PROVABLE_GAP: f64 = 0.02;
const FIRST_STEP: f64 = 0.08;
const SMALLEST_STEP: f64 = 0.01;
/// Shares of the time: for trying other routes, and of that for one trial or one routing.
const SEARCH_SHARE: f64 = 0.7;
const TRIAL_SHARE: f64 = 0.1;
const ROUTING_SHARE: f64 = 0.2;
/// A trial gets about this long for each link, if the time limit allows.
const TRIAL_PER_LINK: Duration = Duration::from_millis(2);
/// Past this many links, LP (7) cannot be solved in a routing's share of the usual time.
const MAX_FLOW_LINKS: u32 = 2500;

impl Planner<'_> {
    pub(crate) fn auto(&self, deadline: &Deadline) -> Result<Outcome, Error> {
        let (search, shortest) =
            (deadline.fraction(SEARCH_SHARE), self.route(self.routing(Shortest, deadline))?);
        let links = shortest.problem.interference().links().len() as u32;
        let budget = search.remaining().unwrap_or(Duration::MAX / 2);
        // A trial is never so short that it has no whole frame to show.
        let trial_time = (TRIAL_PER_LINK * links)
            .min(budget.mul_f64(TRIAL_SHARE))
            .max(TRIAL_PER_LINK * links / 4 + Duration::from_millis(20));
        // Routes are compared by max-min, which is quick, and which the balancing aims at.
        let try_out = |plan| {
            let mut settings = self.trial(deadline.within(trial_time));
            settings.objective = Objective::MaxMin;
            self.solve(plan, &settings)
        };
        let started = Instant::now();
        let mut best = try_out(shortest.clone())?;
        let provable = PROVABLE_GAP.max(self.settings.scheduler.gap);
        let widest_gap = if best.solution.gap() <= provable { provable } else { f64::INFINITY };
        let (first_time, mut step) = (started.elapsed(), FIRST_STEP);
        let next = |value: Mbps, step: f64| {
            let has_time =
                !search.has_passed() && search.remaining().is_none_or(|left| left > 2 * first_time);
            (has_time && step >= SMALLEST_STEP).then(|| {
                (Mbps(value.0 * (1.0 + step)), search.within(budget.mul_f64(ROUTING_SHARE)))
            })
        };
        let keep_better = |best: &mut Outcome, tried: Outcome| {
            if tried.solution.value > best.solution.value && tried.solution.gap() <= widest_gap {
                *best = tried;
            }
        };
        if let Some(first) = next(best.solution.value, step) {
            let (network, rules, seed) =
                (self.network, self.settings.interference, self.settings.scheduler.seed);
            balance_routes(
                network.radio(),
                network.signals(),
                self.gateways,
                rules,
                seed,
                first,
                |paths, allowed| -> Result<_, Error> {
                    let (before, routing) =
                        (best.solution.value.0, RoutingRecord::new("balanced".to_owned(), None));
                    if allowed.0 > before * (1.0 + 1e-6) {
                        let tried =
                            try_out(self.plan(paths, shortest.unreachable.clone(), routing)?)?;
                        tracing::debug!(
                            step,
                            value = tried.solution.value.0,
                            bound = tried.solution.bound.0,
                            "trial"
                        );
                        keep_better(&mut best, tried);
                    }
                    let gain = best.solution.value.0 / before - 1.0;
                    step = if gain > 0.8 * step { 1.5 * step } else { step / 2.0 };
                    Ok(next(best.solution.value, step))
                },
            )?;
        }
        if let Some((_, routing_time)) = next(best.solution.value, FIRST_STEP)
            && links <= MAX_FLOW_LINKS
        {
            keep_better(&mut best, try_out(self.route(self.routing(MaxFlow, &routing_time))?)?);
        }
        self.finish(best, shortest, deadline)
    }

    /// Gives the rest of the time to the best routes, under the user's own objective and method.
    fn finish(
        &self,
        mut best: Outcome,
        shortest: super::Plan,
        deadline: &Deadline,
    ) -> Result<Outcome, Error> {
        let mut settings = self.settings.scheduler.clone();
        if settings.objective != Objective::MaxMin {
            let trial = || self.trial(deadline.fraction(0.15).within(Duration::from_secs(10)));
            best = self.solve(best.plan, &trial())?;
            if best.plan.paths != shortest.paths {
                let plain = self.solve(shortest, &trial())?;
                best = if plain.solution.value >= best.solution.value { plain } else { best };
            }
        }
        if best.is_closed() && settings.method == Method::Auto {
            return Ok(best);
        }
        settings.deadline = deadline.clone();
        let full = self.solve(best.plan.clone(), &settings)?;
        // A full run that was cut short may be behind its trial.
        if full.is_closed()
            || full.solution.value >= best.solution.value
            || settings.method != Method::Auto
        {
            return Ok(full);
        }
        best.solution.status = full.solution.status;
        Ok(best)
    }
}
