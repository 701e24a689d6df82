//! Gateways, then routes, then the schedule.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::time::Duration;

use airtime_conflict::{Airspace, Link};
use airtime_deadline::Deadline;
use airtime_radio::{NodeId, Position, Radio, Signals};
use airtime_scheduler::{Method, ScheduleError, Solution};
use airtime_topology::{Sites, place_gateways_on};

use crate::outcome::Outcome;
use crate::planner::Planner;
use crate::siting::Siter;
use crate::{Placement, PlanError, Routes, Settings, Siting};

/// The share of the time that choosing gateways may take.
const GATEWAY_SHARE: f64 = 0.5;
const CHECKING_PER_NODE: Duration = Duration::from_micros(45);

/// Gateways, routes and their verified schedule.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Plan {
    /// Those that were marked, and those that were chosen. Ascending.
    pub gateways: Vec<NodeId>,
    /// The routes.
    pub routes: Routes,
    /// Their schedule. Under [joint routing](crate::Routing::Joint) its value is of each flow's paths together, and
    /// its bound holds for all routes.
    pub solution: Solution,
    /// Links that carry nothing, with the prices that a bound on all routes needs on them.
    pub idle_links: Vec<(Link, f64)>,
    /// The time spent in the scheduler, over all the routes that were tried.
    pub scheduling_time: Duration,
    /// What the gateways gain, if they were added or were placed for throughput.
    pub siting: Option<Siting>,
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
    let sites = sites(&airspace, marked, settings)?;
    let gateways = match &sites {
        Some(sites) => by_hops(&airspace, sites, settings)?,
        None => BTreeSet::from_iter(marked).into_iter().copied().collect(),
    };
    let scheduling_time = &Cell::default();
    let is_searched =
        settings.added_gateways.is_some() || settings.placement == Some(Placement::Throughput);
    let (gateways, outcome, siting) = match sites.filter(|_| is_searched) {
        Some(sites) => {
            let (best, siting) =
                Siter::new(airspace, sites, settings, scheduling_time)?.improve(gateways)?;
            (best.gateways, best.outcome, Some(siting))
        }
        None => {
            let outcome = Planner::new(airspace, &gateways, settings, scheduling_time)?.run()?;
            (gateways, outcome, None)
        }
    };
    let Outcome { routes, solution, idle_links } = outcome;
    Ok(Plan {
        gateways,
        routes,
        solution,
        idle_links,
        scheduling_time: scheduling_time.get(),
        siting,
    })
}

/// Ends the search early enough for its schedule to be checked and stored by `deadline`.
fn before_checking(deadline: &Deadline, nodes: usize) -> Deadline {
    let checking = CHECKING_PER_NODE * nodes as u32;
    deadline
        .remaining()
        .map_or(deadline.clone(), |left| deadline.within(left - checking.min(left / 4)))
}

/// `None` if no gateway is to be chosen.
fn sites(
    airspace: &Airspace,
    marked: &[NodeId],
    settings: &Settings,
) -> Result<Option<Sites>, PlanError> {
    if let Some(count) = settings.gateways.filter(|_| !marked.is_empty()) {
        tracing::warn!("the nodes mark their own gateways, so {count} were not chosen");
    }
    let count = settings.added_gateways.or(settings.gateways.filter(|_| marked.is_empty()));
    let Some(count) = count else { return Ok(None) };
    let nodes = airspace.signals().node_count();
    let sites = Sites::new(nodes, count, marked, settings.candidates.as_deref())?;
    let demands = &settings.traffic.demands;
    if !demands.contains(&0.0) {
        return Ok(Some(sites));
    }
    let needy = (0..nodes).filter(|&node| demands.get(node) != Some(&0.0));
    let needy: Vec<NodeId> = needy.map(|node| NodeId(node as u32)).collect();
    Ok(Some(sites.serving(&needy, &airspace.sketch()?, airspace.radio().link_threshold())))
}

fn by_hops(
    airspace: &Airspace,
    sites: &Sites,
    settings: &Settings,
) -> Result<Vec<NodeId>, PlanError> {
    tracing::info!("choosing gateways");
    let scheduler = &settings.scheduler;
    let deadline = scheduler.deadline.fraction(GATEWAY_SHARE);
    let threshold = airspace.radio().link_threshold();
    let placed =
        place_gateways_on(&airspace.sketch()?, threshold, sites, scheduler.seed, &deadline);
    if !placed.is_settled {
        tracing::warn!("choosing gateways was cut short, so they are the best found by then");
    }
    Ok(placed.gateways)
}
