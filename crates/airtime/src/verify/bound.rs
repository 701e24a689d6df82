//! The claim that the prices prove the bound.

use std::collections::HashMap;
use std::time::Duration;

use airtime_conflict::{Airspace, Link};
use airtime_deadline::Deadline;
use airtime_formats::ScheduleRecord;
use airtime_radio::Mbps;
use airtime_routing::Mesh;
use airtime_scheduler::{BoundCheck, Objective, Problem, verify_bound_beside, verify_proof};

use crate::error::Error;
use crate::stated::{problem_like, stated_prices, stated_proof, stated_slots};

/// Even with no time, a small network gets its cheapest paths and the check of its proof.
const GRACE: Duration = Duration::from_millis(100);

/// With `any_routes`, the bound must hold for all routes of those flows.
pub(super) fn check(
    result: &ScheduleRecord,
    problem: &Problem,
    any_routes: Option<(&Airspace, &Mesh)>,
    objective: Objective,
    deadline: &Deadline,
) -> Result<BoundCheck, Error> {
    let prices = stated_prices(result, problem);
    let highest = prices.iter().copied().fold(0.0, f64::max);
    // Only their ratios count, and sums of large prices would overflow.
    let mut prices: Vec<f64> = prices.iter().map(|price| price / highest).collect();
    if !prices.iter().all(|&price| price >= 0.0) {
        return Ok(BoundCheck::BadPrices);
    }
    let mut problem = std::borrow::Cow::Borrowed(problem);
    if let Some((airspace, mesh)) = any_routes {
        let Some(cheapest) = on_cheapest_paths(
            result,
            airspace,
            mesh,
            problem.interference().links(),
            &prices,
            deadline,
        )?
        else {
            return Ok(BoundCheck::Undecided);
        };
        prices.resize(cheapest.interference().links().len(), 0.0);
        problem = std::borrow::Cow::Owned(cheapest);
    }
    if let Some(proof) = stated_proof(result) {
        let deadline = deadline.at_least(GRACE);
        return Ok(verify_proof(
            &problem,
            objective,
            &prices,
            Mbps(result.bound),
            &proof,
            &deadline,
        ));
    }
    let slots = stated_slots(&result.slots);
    Ok(verify_bound_beside(&problem, objective, &prices, Mbps(result.bound), &slots, deadline)?)
}

/// Prices bound every routing if they bound the one that is cheapest for each flow. The listed
/// links keep their numbers, and the others are free. `None` if the deadline comes first.
fn on_cheapest_paths(
    result: &ScheduleRecord,
    airspace: &Airspace,
    mesh: &Mesh,
    listed: &[Link],
    prices: &[f64],
    deadline: &Deadline,
) -> Result<Option<Problem>, Error> {
    let ends = |link: &Link| (link.from, link.to);
    let prices: HashMap<_, f64> = listed.iter().map(ends).zip(prices.iter().copied()).collect();
    let price = |link: &Link| prices.get(&ends(link)).copied().unwrap_or(0.0);
    let Some(cheapest) = mesh.cheapest_paths(price, &deadline.at_least(GRACE)) else {
        return Ok(None);
    };
    let paths: Vec<_> =
        listed.iter().map(|link| vec![link.from, link.to]).chain(cheapest).collect();
    let (mut links, mut flows) = airspace.links_on_paths(&paths)?;
    let mut flows = flows.split_off(listed.len());
    airspace.add_uplinks(&mut links, &mut flows, mesh.gateways());
    let problem = problem_like(result, airspace, links, flows)?;
    Ok(Some(problem.with_demands(mesh.flows().iter().map(|flow| flow.demand).collect())?))
}
