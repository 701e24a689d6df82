//! Gateways, then routes, then the schedule.

use std::collections::BTreeSet;
use std::time::Duration;

use airtime_conflict::{Airspace, Link};
use airtime_radio::{Dbm, NodeId, Position, Radio, Signals};
use airtime_scheduler::{Method, ScheduleError, Solution};
use airtime_topology::{Sites, place_gateways_on};

use crate::context::Context;
use crate::error::PlanError;
use crate::outcome::{Outcome, Routes};
use crate::policy::{GATEWAY_SHARE, before_checking};
use crate::run::run;
use crate::settings::{Placement, Settings};
use crate::siting::{Siter, Siting};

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
    /// The radios and the build that it was made for.
    pub airspace: Airspace,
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
    let context = context(radio, signals, positions, settings)?;
    let sites = sites(&context, marked)?;
    let gateways = first_gateways(&context, sites.as_ref(), marked)?;
    let is_searched =
        settings.added_gateways.is_some() || settings.placement == Some(Placement::Throughput);
    let (gateways, outcome, siting) = match sites.filter(|_| is_searched) {
        Some(sites) => {
            let (best, siting) = Siter::new(&context, sites)?.improve(gateways)?;
            (best.gateways, best.outcome, Some(siting))
        }
        None => {
            let outcome = run(&context, &gateways, None)?;
            (gateways, outcome, None)
        }
    };
    let Outcome { routes, solution, idle_links, .. } = outcome;
    Ok(Plan {
        gateways,
        routes,
        solution,
        idle_links,
        scheduling_time: context.scheduling_time(),
        siting,
        airspace: context.airspace,
    })
}

/// The gateways that [`plan`] takes, ascending. Unless they are placed for throughput, nothing is scheduled.
///
/// # Errors
/// As [`plan`].
pub fn gateways(
    radio: &Radio,
    signals: &Signals,
    positions: Option<&[Position]>,
    marked: &[NodeId],
    settings: &Settings,
) -> Result<Vec<NodeId>, PlanError> {
    if settings.placement_in_force() == Placement::Throughput {
        return Ok(plan(radio, signals, positions, marked, settings)?.gateways);
    }
    let context = context(radio, signals, positions, settings)?;
    first_gateways(&context, sites(&context, marked)?.as_ref(), marked)
}

fn context(
    radio: &Radio,
    signals: &Signals,
    positions: Option<&[Position]>,
    settings: &Settings,
) -> Result<Context, PlanError> {
    let equipment = settings.stated_equipment();
    let mut scheduler = settings.scheduler.restarted();
    scheduler.deadline =
        before_checking(&scheduler.deadline, signals.node_count(), equipment.is_some());
    if equipment.is_some() && scheduler.method == Method::Paper {
        return Err(ScheduleError::PaperHasNoChoices.into());
    }
    let radios = equipment.clone().unwrap_or_default();
    let airspace = Airspace::new(radio, signals, positions, &radios, settings.interference)?
        .with_build(&settings.build)?;
    Ok(Context::new(airspace, Settings { equipment, scheduler, ..settings.clone() }))
}

fn first_gateways(
    context: &Context,
    sites: Option<&Sites>,
    marked: &[NodeId],
) -> Result<Vec<NodeId>, PlanError> {
    match sites {
        Some(sites) => by_hops(context, sites, marked),
        None => Ok(BTreeSet::from_iter(marked).into_iter().copied().collect()),
    }
}

/// `None` if no gateway is to be chosen.
fn sites(context: &Context, marked: &[NodeId]) -> Result<Option<Sites>, PlanError> {
    let Context { airspace, settings, .. } = context;
    if let Some(count) = settings.gateways.filter(|_| !marked.is_empty()) {
        tracing::warn!("the nodes mark their own gateways, so {count} were not chosen");
    }
    let count = settings.added_gateways.or(settings.gateways.filter(|_| marked.is_empty()));
    let Some(count) = count else { return Ok(None) };
    let nodes = airspace.signals().node_count();
    let sites = Sites::new(nodes, count, marked, settings.candidates.as_deref())?;
    let traffic = &settings.traffic;
    if !traffic.demands.contains(&0.0) {
        return Ok(Some(sites));
    }
    let needy: Vec<NodeId> =
        (0..nodes as u32).map(NodeId).filter(|&node| traffic.demand_of(node) != 0.0).collect();
    let (signals, threshold) = hop_signals(context, marked)?;
    Ok(Some(sites.serving(&needy, &signals, threshold)))
}

/// The links as the choice of gateways counts them. Candidates count as relays, as any may become a gateway.
fn hop_signals(context: &Context, marked: &[NodeId]) -> Result<(Signals, Dbm), PlanError> {
    let Context { airspace, settings, .. } = context;
    let nodes = airspace.signals().node_count();
    let hopeful = [marked, settings.candidates.as_deref().unwrap_or_default()].concat();
    Ok(context.reach().as_signals(nodes, &settings.build.forwarders(nodes, &hopeful))?)
}

fn by_hops(context: &Context, sites: &Sites, marked: &[NodeId]) -> Result<Vec<NodeId>, PlanError> {
    tracing::info!("choosing gateways");
    let scheduler = &context.settings.scheduler;
    let deadline = scheduler.deadline.fraction(GATEWAY_SHARE);
    let (signals, threshold) = hop_signals(context, marked)?;
    let placed = place_gateways_on(&signals, threshold, sites, scheduler.seed, &deadline);
    if !placed.is_settled {
        tracing::warn!("choosing gateways was cut short, so they are the best found by then");
    }
    Ok(placed.gateways)
}
