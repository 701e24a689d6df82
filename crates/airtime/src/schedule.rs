//! Gateways, then routes, then the schedule.

use std::time::Instant;

use airtime_formats::{ScheduleRecord, Seconds};
use airtime_radio::NodeId;
use airtime_topology::{choose_gateways, neighbor_graph};

use crate::plan::Planner;
use crate::record::record;
use crate::{Error, Network, Routing, Settings};

/// Routes and schedules a network. The result has been verified.
///
/// # Errors
/// If there is no gateway, no router within reach, or a given path with a hop that is no link.
pub fn schedule(network: &Network, settings: &Settings) -> Result<ScheduleRecord, Error> {
    let started = Instant::now();
    let gateways = gateways(network, settings)?;
    let planner = Planner::new(network, settings, &gateways);
    let outcome = match &settings.routing {
        Routing::Given(routes) => planner.given(routes)?,
        Routing::MaxFlow => planner.max_flow()?,
        Routing::Shortest => planner.shortest()?,
        Routing::Auto => planner.auto(&settings.scheduler.deadline)?,
        Routing::Joint => planner.joint()?,
    };
    let (total, scheduling) =
        (started.elapsed().as_secs_f64(), planner.scheduling_time().as_secs_f64());
    let mut result = record(network, settings, &gateways, outcome);
    result.seconds = Seconds::new(total - scheduling, scheduling, total);
    Ok(result)
}

fn gateways(network: &Network, settings: &Settings) -> Result<Vec<NodeId>, Error> {
    let marked = network.nodes().gateways();
    match settings.gateways {
        Some(count) if marked.is_empty() => {
            tracing::info!("choosing gateways");
            let linked = neighbor_graph(network.signals(), network.radio().link_threshold());
            return Ok(choose_gateways(&linked, count, settings.scheduler.seed)?);
        }
        Some(count) => {
            tracing::warn!("the nodes mark their own gateways, so {count} were not chosen")
        }
        None => {}
    }
    Ok(marked.to_vec())
}
