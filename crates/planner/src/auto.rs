//! `auto` routing: balanced paths at top rates, or those of an earlier answer if they are no worse, and then
//! whatever refining gains.

use airtime_scheduler::Method;

use crate::balanced::balanced;
use crate::context::Context;
use crate::error::PlanError;
use crate::outcome::Outcome;
use crate::planner::Planner;
use crate::policy::{self, Simpler};
use crate::refiner::Refiner;

/// The best single paths by the planner's deadline, and their schedule.
pub(crate) fn auto(planner: &Planner<'_>) -> Result<Outcome, PlanError> {
    let (context, deadline) = (&planner.context, planner.context.deadline());
    let simpler = Simpler::new(deadline, policy::AUTO_TOP_RATES_SHARE, planner.shortest.len());
    let has_rivals = !Refiner::new(planner).is_idle() || context.settings.start.is_some();
    let Some(fixed) = planner.at_top_rates(simpler.end.clone())?.filter(|_| !has_rivals) else {
        return finish(context, single_paths(planner)?);
    };
    // With no other routes to compare, slots at top rates are the best start, and one search suffices.
    let found = balanced(&fixed, simpler.search_end, &simpler.end)?;
    let Outcome { routes, solver, .. } = finish(&fixed.context, found)?;
    context.solve(context.adopt(routes)?, solver, &context.trial(deadline.clone()))
}

/// The same routes, with no more than a trial of them.
pub(crate) fn single_paths(planner: &Planner<'_>) -> Result<Outcome, PlanError> {
    let context = &planner.context;
    let deadline = context.deadline();
    let flows = planner.shortest.len();
    let refiner = Refiner::new(planner);
    let search_end = deadline.fraction(policy::SEARCH_SHARE);
    let earlier = planner.earlier()?.map(|(routes, solver)| refiner.trial(routes, solver));
    let share =
        if refiner.reroutes { policy::BALANCING_SHARE } else { policy::AUTO_TOP_RATES_SHARE };
    let simpler = Simpler::new(deadline, share, flows);
    let mut best = match planner.at_top_rates(simpler.end.clone())? {
        Some(fixed) => {
            let Outcome { routes, solver, .. } =
                balanced(&fixed, simpler.search_end, &simpler.end)?;
            refiner.trial(context.adopt(routes)?, solver)?
        }
        None if refiner.reroutes => balanced(planner, simpler.search_end, &simpler.end)?,
        None => balanced(planner, search_end.clone(), deadline)?,
    };
    if let Some(earlier) = earlier.transpose()? {
        // Routes that are as good need not change.
        best = if refiner.gains(&best, &earlier) { best } else { earlier };
    }
    refiner.refine(best, &search_end)
}

/// Gives the routes of a trial the time that is left.
fn finish(context: &Context, mut best: Outcome) -> Result<Outcome, PlanError> {
    let settings = &context.settings.scheduler;
    let is_done = best.is_closed() && settings.method == Method::Auto;
    if !is_done && !settings.deadline.has_passed() {
        return context.resume(best, settings);
    }
    best.solution.judge(settings.gap, &settings.deadline);
    Ok(best)
}
