//! From a request to its answer.

use std::time::{Duration, Instant};

use airtime_deadline::Deadline;
use airtime_formats::{RouteSource, ScheduleRecord, Seconds};
use airtime_planner::{Plan, Settings, plan};
use airtime_radio::NodeId;

use crate::answer::{Answer, Status};
use crate::error::Error;
use crate::frame::{TdmaFrame, frame_of_plan};
use crate::network::Network;
use crate::record::record;
use crate::request::{Prepared, Purpose, Request, RequestError};

const FRAME_TIME: Duration = Duration::from_secs(5);
const UNREACHABLE_NAMED: usize = 5;

/// Reads a request's inputs, and routes and schedules its network. Guesses, and routers out of reach,
/// go out as `tracing` warnings.
///
/// # Errors
/// If fields do not go together, an input makes no sense, or the network cannot be [scheduled](schedule).
pub fn solve(request: &Request) -> Result<Answer, RequestError> {
    answer(Prepared::new(request, Purpose::Schedule)?)
}

/// Routes and schedules a network that is in memory already. The result has been verified.
///
/// # Errors
/// If there is no gateway, no router within reach, a pair with no path, or a given path with a hop that is no link.
pub fn schedule(network: &Network, settings: &Settings) -> Result<ScheduleRecord, Error> {
    let (plan, seconds) = timed_plan(network, settings)?;
    let mut result = record(network, settings, &plan);
    result.seconds = seconds;
    Ok(result)
}

pub(crate) fn answer(prepared: Prepared<'_>) -> Result<Answer, RequestError> {
    let (plan, mut seconds) = timed_plan(&prepared.network, &prepared.settings)
        .map_err(|error| prepared.explain(error))?;
    let frame = frame(&prepared, &plan)?;
    warn_of_unreachable(&prepared, &plan);
    warn_of_lost_start(&prepared, &plan);
    seconds.total = prepared.started.elapsed().as_secs_f64();
    Ok(Answer {
        status: Status::of(&plan.solution),
        throughput: plan.solution.value,
        bound: plan.solution.bound,
        plan,
        frame,
        network: prepared.network,
        seconds,
        settings: prepared.settings,
    })
}

fn timed_plan(network: &Network, settings: &Settings) -> Result<(Plan, Seconds), Error> {
    let started = Instant::now();
    let plan = plan(
        network.radio(),
        &network.signals_for(settings.equipment.as_ref())?,
        network.antenna_positions(),
        network.nodes().gateways(),
        settings,
    )?;
    let total = started.elapsed().as_secs_f64();
    let scheduling = plan.scheduling_time.as_secs_f64();
    Ok((plan, Seconds::new(total - scheduling, scheduling, total)))
}

fn frame(prepared: &Prepared<'_>, plan: &Plan) -> Result<Option<TdmaFrame>, Error> {
    let request = prepared.request;
    let Some(length) = request.frame_slots else { return Ok(None) };
    let deadline = Deadline::after(FRAME_TIME).with_interrupt(&request.interrupt);
    let frame = frame_of_plan(plan, &prepared.settings, length.into(), &deadline)?;
    if frame.value == 0.0 {
        let field = request.spelling.of("`frame_slots`");
        let enough = frame.enough_slots.map_or(String::new(), |enough| format!(" to {enough}"));
        tracing::warn!("rounding left some link with no slot; raise {field}{enough}");
    }
    Ok(Some(frame))
}

fn warn_of_unreachable(prepared: &Prepared<'_>, plan: &Plan) {
    let count = plan.routes.unreachable.len();
    if count == 0 {
        return;
    }
    let ids = plan.routes.unreachable.iter().map(|&node| prepared.network.nodes().id(node));
    let mut named: Vec<&str> = ids.take(UNREACHABLE_NAMED).collect();
    named.extend((count > UNREACHABLE_NAMED).then_some("..."));
    if plan.routes.source == RouteSource::Given {
        tracing::warn!(
            "{count} of the routers have a demand and no route, so they are unserved: {}",
            named.join(", ")
        );
        return;
    }
    tracing::warn!(
        "no gateway can reach {count} of the routers, so they get no flow: {}",
        named.join(", ")
    );
}

fn warn_of_lost_start(Prepared { request, settings, .. }: &Prepared<'_>, plan: &Plan) {
    let Some((input, start)) = request.start.as_ref().zip(settings.start.as_ref()) else { return };
    let is_link = |&[from, to]: &[NodeId; 2]| plan.airspace.link(from, to).is_some();
    let kept = start.paths.iter().filter(|(path, _)| path.array_windows().all(is_link)).count();
    if 2 * kept < start.paths.len().max(1) {
        let name = input.name("start");
        tracing::warn!(
            "{}: only {kept} of its paths exist in this network, so it is little of a start",
            name.display()
        );
    }
}
