//! The claim that the prices prove the bound.

use std::collections::HashMap;
use std::time::Duration;

use airtime_conflict::{Interference, Link, candidate_links_until, links_on_paths};
use airtime_deadline::Deadline;
use airtime_formats::{RouteSource, ScheduleRecord};
use airtime_radio::Mbps;
use airtime_routing::cheapest_paths;
use airtime_scheduler::{BoundCheck, Problem, verify_bound_beside};

use super::arithmetic::Heading;
use crate::stated::stated_slots;
use crate::{Error, Network};

/// Even with no time, a small network gets its cheapest paths, and so the cheap refutations.
const LISTING_GRACE: Duration = Duration::from_millis(100);

pub(super) fn check(
    result: &ScheduleRecord,
    network: &Network,
    problem: &Problem,
    heading: Heading,
    deadline: &Deadline,
) -> Result<BoundCheck, Error> {
    let highest = result.links.iter().map(|link| link.price).fold(0.0, f64::max);
    // Only their ratios count, and sums of large prices would overflow.
    let mut prices: Vec<f64> = result.links.iter().map(|link| link.price / highest).collect();
    if !prices.iter().all(|&price| price >= 0.0) {
        return Ok(BoundCheck::BadPrices);
    }
    let mut problem = std::borrow::Cow::Borrowed(problem);
    if heading.source == RouteSource::Joint {
        let Some(cheapest) = on_cheapest_paths(network, problem.interference(), &prices, deadline)?
        else {
            return Ok(BoundCheck::Undecided);
        };
        prices.resize(cheapest.interference().links().len(), 0.0);
        problem = std::borrow::Cow::Owned(cheapest);
    }
    let slots = stated_slots(&result.slots);
    Ok(verify_bound_beside(
        &problem,
        heading.objective,
        &prices,
        Mbps(result.bound),
        &slots,
        deadline,
    )?)
}

/// Prices bound every routing if they bound the one that is cheapest for each router. The listed
/// links keep their numbers, and the others are free. `None` if the deadline comes first.
fn on_cheapest_paths(
    network: &Network,
    listed: &Interference,
    prices: &[f64],
    deadline: &Deadline,
) -> Result<Option<Problem>, Error> {
    let signals = network.signals();
    let gateways = network.nodes().gateways();
    let listing = deadline.at_least(LISTING_GRACE);
    let Some(candidates) = candidate_links_until(network.radio(), signals, gateways, &listing)
    else {
        return Ok(None);
    };
    let ends = |link: &Link| (link.from, link.to);
    let price_of: HashMap<_, f64> =
        listed.links().iter().map(ends).zip(prices.iter().copied()).collect();
    let priced: Vec<f64> =
        candidates.iter().map(|link| price_of.get(&ends(link)).copied().unwrap_or(0.0)).collect();
    let mut paths: Vec<_> = listed.links().iter().map(|link| vec![link.from, link.to]).collect();
    paths.extend(cheapest_paths(&candidates, signals.node_count(), gateways, &priced)?);
    let (links, mut flows) = links_on_paths(network.radio(), signals, &paths)?;
    let flows = flows.split_off(listed.links().len());
    Ok(Some(Problem::new(Interference::new(signals, links, listed.settings())?, flows)?))
}
