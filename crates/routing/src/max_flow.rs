//! LP (7): the greatest F such that each router takes in F more than it sends on, and around every
//! candidate link x the airtime of x and of all links in conflict with it sums to at most 1.
//!
//! We send one unit to each router and minimise the worst such sum, the *congestion*, which is 1/F.
//! Only the bottleneck is pinned by that, so ties go to the least total airtime.

use airtime_conflict::{Interference, LinkId};
use airtime_lp::LpError;
use airtime_radio::Mbps;

use crate::Deadline;
use crate::relaxation::{Flow, Goal, Relaxation};
use crate::shortest::Forest;

/// The worth of the mean router's airtime against congestion while the flow is first sought. It
/// keeps flows short, which leaves few rows violated, and is seldom enough to cost any F.
const AIRTIME_WORTH: f64 = 0.01;
const SAME_CONGESTION: f64 = 1.0 + 1e-7;

pub(crate) struct MaxFlow {
    /// In units of one router's traffic.
    pub(crate) on_links: Vec<(LinkId, f64)>,
    /// F, unless the deadline came first.
    pub(crate) value: Option<Mbps>,
}

pub(crate) fn max_flow(
    candidates: &Interference,
    forest: &Forest,
    deadline: &Deadline,
) -> Result<MaxFlow, LpError> {
    let mut relaxation = Relaxation::new(candidates, forest)?;
    let airtime = AIRTIME_WORTH / forest.routers().count() as f64;
    Ok(match solve(&mut relaxation, airtime, deadline)? {
        Some(flow) => MaxFlow { value: Some(relaxation.value(&flow)), on_links: flow.on_links },
        None => MaxFlow { value: None, on_links: relaxation.into_best().on_links },
    })
}

fn solve(
    relaxation: &mut Relaxation<'_>,
    airtime: f64,
    deadline: &Deadline,
) -> Result<Option<Flow>, LpError> {
    let Some(blended) = relaxation.solve(Goal::Blend { airtime }, deadline)? else {
        return Ok(None);
    };
    let enough = blended.congestion / SAME_CONGESTION;
    let Some(least) = relaxation.solve(Goal::Congestion { enough }, deadline)? else {
        return Ok(None);
    };
    if least.congestion >= enough {
        // The blend lost no F, so among the optimal flows it has the least airtime.
        return Ok(Some(blended));
    }
    let shortest = relaxation.solve(Goal::Airtime { congestion: least.congestion }, deadline)?;
    Ok(shortest.or(Some(least)))
}
