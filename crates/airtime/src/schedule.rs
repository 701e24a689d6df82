use std::time::Instant;

use airtime_formats::{ScheduleRecord, Seconds};
use airtime_planner::plan;

use crate::record::record;
use crate::{Error, Network, Settings};

/// Routes and schedules a network. The result has been verified.
///
/// # Errors
/// If there is no gateway, no router within reach, a pair with no path, or a given path with a hop that is no link.
pub fn schedule(network: &Network, settings: &Settings) -> Result<ScheduleRecord, Error> {
    let started = Instant::now();
    let nodes = network.nodes();
    let plan = plan(
        network.radio(),
        network.signals(),
        network.antenna_positions(),
        nodes.gateways(),
        settings,
    )?;
    let total = started.elapsed().as_secs_f64();
    let scheduling = plan.scheduling_time.as_secs_f64();
    let mut result = record(network, settings, plan);
    result.seconds = Seconds::new(total - scheduling, scheduling, total);
    Ok(result)
}
