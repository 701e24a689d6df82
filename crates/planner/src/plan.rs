//! Gateways, then routes, then the schedule.

use std::cell::Cell;
use std::time::Duration;

use airtime_conflict::{Airspace, Link};
use airtime_deadline::Deadline;
use airtime_radio::{NodeId, Position, Radio, Signals};
use airtime_scheduler::{Method, ScheduleError, Solution};
use airtime_topology::place_gateways;

use crate::outcome::Outcome;
use crate::planner::Planner;
use crate::{PlanError, Routes, Routing, Settings};

/// The share of the time that choosing gateways may take.
const GATEWAY_SHARE: f64 = 0.5;
const CHECKING_PER_NODE: Duration = Duration::from_micros(45);

/// Gateways, routes and their verified schedule.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Plan {
    /// Those that were marked, or else those that were chosen. Ascending.
    pub gateways: Vec<NodeId>,
    /// The routes.
    pub routes: Routes,
    /// Their schedule. Under [`Routing::Joint`] its value is of each flow's paths together, and
    /// its bound holds for all routes.
    pub solution: Solution,
    /// Links that carry nothing, with the prices that a bound on all routes needs on them.
    pub idle_links: Vec<(Link, f64)>,
    /// The time spent in the scheduler, over all the routes that were tried.
    pub scheduling_time: Duration,
}

/// Routes and schedules a network whose `marked` nodes are gateways. Only antennas with a pattern need
/// `positions`.
///
/// # Errors
/// If there is no gateway, no router within reach, a pair with no path, or a given path with a hop that is no link.
pub fn plan(
    radio: &Radio,
    signals: &Signals,
    positions: Option<&[Position]>,
    marked: &[NodeId],
    settings: &Settings,
) -> Result<Plan, PlanError> {
    let mut scheduler = settings.scheduler.restarted();
    scheduler.deadline = before_checking(&scheduler.deadline, signals.node_count());
    let settings = &Settings { scheduler, ..settings.clone() };
    if settings.equipment.is_some() && settings.scheduler.method == Method::Paper {
        return Err(ScheduleError::PaperHasNoChoices.into());
    }
    let equipment = settings.equipment.clone().unwrap_or_default();
    let airspace = Airspace::new(radio, signals, positions, &equipment, settings.interference)?;
    let gateways = gateways(&airspace, marked, settings)?;
    let scheduling_time = Cell::default();
    let planner = Planner::new(airspace, &gateways, settings, &scheduling_time)?;
    let Outcome { routes, solution, idle_links } = match &settings.routing {
        Routing::Given(routes) => planner.given(routes)?,
        Routing::MaxFlow => planner.max_flow()?,
        Routing::Shortest => planner.shortest()?,
        Routing::Auto => planner.auto(&settings.scheduler.deadline)?,
        Routing::Joint => planner.joint()?,
    };

    Ok(Plan { gateways, routes, solution, idle_links, scheduling_time: scheduling_time.get() })
}

/// Ends the search early enough for its schedule to be checked and stored by `deadline`.
fn before_checking(deadline: &Deadline, nodes: usize) -> Deadline {
    let checking = CHECKING_PER_NODE * nodes as u32;
    deadline
        .remaining()
        .map_or(deadline.clone(), |left| deadline.within(left - checking.min(left / 4)))
}

fn gateways(
    airspace: &Airspace,
    marked: &[NodeId],
    settings: &Settings,
) -> Result<Vec<NodeId>, PlanError> {
    match settings.gateways {
        Some(count) if marked.is_empty() => {
            tracing::info!("choosing gateways");
            let scheduler = &settings.scheduler;
            let deadline = scheduler.deadline.fraction(GATEWAY_SHARE);
            let placed = place_gateways(
                &airspace.sketch()?,
                airspace.radio().link_threshold(),
                count,
                scheduler.seed,
                &deadline,
            )?;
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
