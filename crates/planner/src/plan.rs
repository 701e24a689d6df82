//! Gateways, then routes, then the schedule.

use std::time::Duration;

use airtime_conflict::Link;
use airtime_radio::{NodeId, Radio, Signals};
use airtime_scheduler::Solution;
use airtime_topology::place_gateways;

use crate::outcome::Outcome;
use crate::planner::Planner;
use crate::{PlanError, Routes, Routing, Settings};

/// The share of the time that choosing gateways may take.
const GATEWAY_SHARE: f64 = 0.5;

/// Gateways, routes and their verified schedule.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Plan {
    /// Those that were marked, or else those that were chosen. Ascending.
    pub gateways: Vec<NodeId>,
    /// The routes.
    pub routes: Routes,
    /// Their schedule. Under [`Routing::Joint`] its value is of each router's flows together, and
    /// its bound holds for all routes.
    pub solution: Solution,
    /// Links that carry nothing, with the prices that a bound on all routes needs on them.
    pub idle_links: Vec<(Link, f64)>,
    /// The time spent in the scheduler, over all the routes that were tried.
    pub scheduling_time: Duration,
}

/// Routes and schedules a network whose `marked` nodes are gateways.
///
/// # Errors
/// If there is no gateway, no router within reach, or a given path with a hop that is no link.
pub fn plan(
    radio: &Radio,
    signals: &Signals,
    marked: &[NodeId],
    settings: &Settings,
) -> Result<Plan, PlanError> {
    let settings = &Settings { scheduler: settings.scheduler.restarted(), ..settings.clone() };
    let gateways = gateways(radio, signals, marked, settings)?;
    let planner = Planner::new(radio, signals, &gateways, settings);
    let Outcome { routes, solution, idle_links } = match &settings.routing {
        Routing::Given(routes) => planner.given(routes)?,
        Routing::MaxFlow => planner.max_flow()?,
        Routing::Shortest => planner.shortest()?,
        Routing::Auto => planner.auto(&settings.scheduler.deadline)?,
        Routing::Joint => planner.joint()?,
    };
    let scheduling_time = planner.scheduling_time();
    Ok(Plan { gateways, routes, solution, idle_links, scheduling_time })
}

fn gateways(
    radio: &Radio,
    signals: &Signals,
    marked: &[NodeId],
    settings: &Settings,
) -> Result<Vec<NodeId>, PlanError> {
    match settings.gateways {
        Some(count) if marked.is_empty() => {
            tracing::info!("choosing gateways");
            let scheduler = &settings.scheduler;
            let deadline = scheduler.deadline.fraction(GATEWAY_SHARE);
            let placed =
                place_gateways(signals, radio.link_threshold(), count, scheduler.seed, &deadline)?;
            if !placed.is_settled {
                tracing::warn!(
                    "choosing gateways was cut short, so they are the best found by then"
                );
            }
            return Ok(placed.gateways);
        }
        Some(count) => {
            tracing::warn!("the nodes mark their own gateways, so {count} were not chosen")
        }
        None => {}
    }
    let mut gateways = marked.to_vec();
    gateways.sort_unstable();
    gateways.dedup();
    Ok(gateways)
}
