//! One job, of either kind.

use airtime_conflict::Model;
use airtime_deadline::Deadline;
use airtime_radio::Equipment;
use airtime_topology::Generator;

use crate::routed::Routed;
use crate::timed::Fallible;
use crate::{Choices, Job, Outcome, RadioMeasurement, timing};

pub(crate) fn run_job(job: &Job, generator: &Generator, stop: &Deadline) -> Outcome {
    let measure = |routed: Routed<'_>| match &job.point.choices {
        Some(choices) => schedule_radios(&routed, choices),
        None => timing::measure(&routed),
    };
    let outcome = Routed::new(job, generator, stop).and_then(measure);
    outcome.unwrap_or_else(|error| Outcome::Failed(error.to_string()))
}

fn schedule_radios(routed: &Routed<'_>, choices: &Choices) -> Fallible<Outcome> {
    let equipment = choices.equipment()?;
    let problem = match equipment == Equipment::default() {
        true => routed.problem(Model::Summed)?,
        false => routed.problem_with(&equipment, &routed.routes.paths)?,
    };
    let auto_summed = routed.tuned(&problem)?;
    Ok(Outcome::Scheduled(RadioMeasurement {
        links: problem.interference().links().len() as u32,
        downtown_km2: routed.downtown_km2(),
        routing_mbps: routed.routing_mbps(),
        generating_s: routed.generating_s,
        routing_s: routed.routing_s,
        auto_summed,
        timed_out: routed.has_timed_out(),
    }))
}
