//! One job, of any kind.

use airtime_deadline::Deadline;
use airtime_planner::Routing;
use airtime_scheduler::{Problem, Solution};
use airtime_simulator::{Mac, simulate};

use crate::networks::Networks;
use crate::routed::Routed;
use crate::timed::{Fallible, summary, timed};
use crate::{Job, Outcome, RadioMeasurement, SimulationMeasurement, timing};

/// Also returns the [routes that its record keeps](crate::JobRecord::routes).
pub(crate) fn run_job(job: &Job, networks: &Networks, stop: &Deadline) -> (Outcome, Vec<Vec<u32>>) {
    let keeps_routes = job.point.setup_in_force().routing() == Ok(Routing::Auto);
    let done = Routed::new(job, networks, stop).and_then(|routed| {
        let kept = routed.paths.iter().filter(|_| keeps_routes);
        let routes = kept.map(|path| path.iter().map(|node| node.0).collect());
        Ok((measure(&routed)?, routes.collect()))
    });
    done.unwrap_or_else(|error| (Outcome::Failed(error.to_string()), Vec::new()))
}

fn measure(routed: &Routed<'_>) -> Fallible<Outcome> {
    let point = &routed.job.point;
    if point.times_the_paper() {
        return timing::measure(routed);
    }
    let problem = routed.own_problem()?;
    let solved = routed.planned.clone().map_or_else(|| routed.tuned(&problem), Ok)?;
    let scheduled = RadioMeasurement {
        links: problem.interference().links().len() as u32,
        downtown_km2: routed.downtown_km2(),
        routing_mbps: routed.routing_mbps,
        generating_s: routed.generating_s,
        routing_s: routed.routing_s,
        auto_summed: summary(&solved),
        timed_out: routed.has_timed_out(),
    };
    Ok(match point.way_of_access()? {
        Some(mac) => Outcome::Simulated(sustain(routed, &problem, &solved.0, mac, scheduled)?),
        None => Outcome::Scheduled(scheduled),
    })
}

fn sustain(
    routed: &Routed<'_>,
    problem: &Problem,
    solution: &Solution,
    mac: Mac,
    mut scheduled: RadioMeasurement,
) -> Fallible<SimulationMeasurement> {
    let mut settings = routed.simulation(mac);
    settings.bound = Some(solution.bound);
    let scenario = routed.scenario(problem, &solution.schedule.slots)?;
    let (simulation, seconds) = timed(|| simulate(&scenario, &settings))?;
    scheduled.timed_out |= !simulation.is_complete;
    let sustained = simulation.sustained.ok_or("it ran one load")?;
    Ok(SimulationMeasurement {
        scheduled,
        sustained_mbps: sustained.load.map(|load| load.0),
        seeds_mbps: sustained.by_seed.iter().map(|load| load.0).collect(),
        proved_share: simulation.run.proved,
        seconds,
    })
}
