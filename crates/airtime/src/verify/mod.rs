//! Checking a result from nothing but what it records.

mod arithmetic;
mod bound;
mod built;
mod claim;
mod frame;
mod graph;
mod inconclusive;
mod plan;
mod routes;

use std::sync::Arc;

use airtime_deadline::Deadline;
use airtime_formats::{Nodes, PlanRecord, RouteSource, ScheduleRecord};
use airtime_radio::{NodeId, Position, Propagation, Radio, Signals};
use airtime_scheduler::BoundCheck;
use airtime_terrain::Terrain;
use airtime_urban::City;

use self::arithmetic::Heading;
pub use self::claim::Claim;
use self::inconclusive::Inconclusive;
pub(crate) use self::plan::Rebuilt;
use crate::error::Error;
use crate::network::{MEASURED, Network};
use crate::stated::{Checked, named, stated_airspace, stated_problem, stated_schedule};

/// What a result does not hold, and its check may need.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Evidence {
    /// The signals among the result's nodes, in their order, in place of its model.
    pub signals: Option<Signals>,
    /// For an urban result, its real buildings and where to cache. The rest is taken from the result.
    pub city: City,
    /// For a result over terrain, that terrain. The city's interrupt ends the work on it too.
    pub terrain: Option<Arc<Terrain>>,
}

/// What a check found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// The schedule is feasible, has the stated value, and its prices prove the bound.
    Proved,
    /// The schedule is feasible and has the stated value. Time ran out while checking the bound.
    Feasible,
    /// The result is wrong, for this reason.
    Rejected(String),
}

/// A verdict, and what it does not cover.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Audit {
    /// The verdict.
    pub verdict: Verdict,
    /// The claims that were neither proved nor refuted. The nodes, the radio, the method, the times
    /// and the reason for stopping are an account of the run, and are taken as given.
    pub unchecked: Vec<Claim>,
}

/// The verdict of an [`audit`].
///
/// # Errors
/// As [`audit`].
pub fn verify(
    result: &ScheduleRecord,
    evidence: &Evidence,
    deadline: &Deadline,
) -> Result<Verdict, Error> {
    audit(result, evidence, deadline).map(|audit| audit.verdict)
}

/// Checks each claim of a result, the cheap ones first. The deadline limits only the bound and LP (7).
///
/// # Errors
/// If the result needs signals, buildings or terrain that `evidence` lacks, tracing fails or is interrupted,
/// or HiGHS fails.
pub fn audit(
    result: &ScheduleRecord,
    evidence: &Evidence,
    deadline: &Deadline,
) -> Result<Audit, Error> {
    check_evidence(result, evidence)?;
    let mut unchecked = Vec::new();
    judge(check(result, evidence, &deadline.restarted(), &mut unchecked), unchecked)
}

/// Checks that a plan can be built from its hardware, and has its value and its ceiling. Under contention that
/// repeats its last simulation, which alone heeds the deadline. The verdict is `Feasible` if the plan can be built,
/// but its value was not confirmed.
///
/// # Errors
/// As [`audit`].
pub fn audit_plan(
    plan: &PlanRecord,
    evidence: &Evidence,
    deadline: &Deadline,
) -> Result<Audit, Error> {
    let (result, deadline) = (plan.as_result(), deadline.restarted());
    check_evidence(&result, evidence)?;
    let is_replaced = evidence.signals.is_some() && plan.propagation != MEASURED;
    let mut unchecked = Vec::from_iter(is_replaced.then_some(Claim::Propagation));
    let network = stated_network(&result, evidence);
    judge(
        network.and_then(|network| plan::check(plan, &network, &deadline, &mut unchecked)),
        unchecked,
    )
}

fn judge(outcome: Checked<()>, unchecked: Vec<Claim>) -> Result<Audit, Error> {
    match outcome {
        Ok(()) if unchecked.contains(&Claim::Bound) || unchecked.contains(&Claim::Value) => {
            Ok(Audit { verdict: Verdict::Feasible, unchecked })
        }
        Ok(()) => Ok(Audit { verdict: Verdict::Proved, unchecked }),
        Err(reason) => match reason.downcast::<Inconclusive>() {
            Ok(failure) => Err(failure.0),
            Err(reason) => {
                Ok(Audit { verdict: Verdict::Rejected(reason.to_string()), unchecked: Vec::new() })
            }
        },
    }
}

/// The network that a result was computed on.
///
/// # Errors
/// As [`audit`], and if the result's nodes, radio or ground are not sound.
pub fn network_of(result: &ScheduleRecord, evidence: &Evidence) -> Result<Network, Error> {
    check_evidence(result, evidence)?;
    stated_network(result, evidence).map_err(|reason| match reason.downcast::<Inconclusive>() {
        Ok(failure) => failure.0,
        Err(reason) => Error::OtherNetwork { reason: reason.to_string() },
    })
}

fn check_evidence(result: &ScheduleRecord, evidence: &Evidence) -> Result<(), Error> {
    let needs_buildings = result.urban.as_ref().is_some_and(|urban| urban.downtown_km2.is_none());
    let hills = result.terrain.as_ref().filter(|terrain| !terrain.smooth);
    match hills {
        _ if result.graph.is_some() && evidence.signals.is_some() => Err(Error::GraphHasNoSignals),
        _ if evidence.signals.is_some() => Ok(()),
        _ if result.propagation == MEASURED => Err(Error::SignalsNeeded),
        _ if needs_buildings && evidence.city.buildings.is_none() => Err(Error::BuildingsNeeded),
        Some(hills) if evidence.terrain.is_none() => {
            Err(Error::TerrainNeeded { files: hills.files.clone() })
        }
        _ => Ok(()),
    }
}

fn check(
    result: &ScheduleRecord,
    evidence: &Evidence,
    deadline: &Deadline,
    unchecked: &mut Vec<Claim>,
) -> Checked<()> {
    let heading = Heading::check(result, unchecked)?;
    let network = stated_network(result, evidence)?;
    if evidence.signals.is_some() && result.propagation != MEASURED {
        unchecked.push(Claim::Propagation);
    }
    let airspace = stated_airspace(result, &network)?;
    let problem = stated_problem(result, network.nodes(), &airspace)?;
    airtime_scheduler::verify(&problem, &stated_schedule(result))
        .map_err(|fault| graph::explain(&fault, result, &problem))?;
    let mesh = routes::check(result, network.nodes(), &airspace, heading, unchecked)?;
    built::check(result, &problem, &airspace)?;
    frame::check(result, &problem, unchecked)?;
    let any_routes = mesh
        .as_ref()
        .filter(|_| heading.source == RouteSource::Joint)
        .map(|mesh| (&airspace, mesh));
    let bound = bound::check(result, &problem, any_routes, heading.objective, deadline)
        .map_err(Inconclusive)?;
    judge_bound(bound, unchecked)?;
    frame::check_bound(result, &problem, deadline, unchecked)?;
    if let Some((stated, mesh)) = result.routing.value.zip(mesh) {
        match mesh.max_flow(0, deadline).map_err(|cause| Inconclusive(cause.into()))?.1 {
            Some(found) if (found.0 / stated - 1.0).abs() <= 1e-5 => {}
            Some(found) => {
                return Err(format!("LP (7) gives {found}, not the stated {stated}").into());
            }
            None => unchecked.push(Claim::MaxFlow),
        }
    }
    Ok(())
}

fn judge_bound(check: BoundCheck, unchecked: &mut Vec<Claim>) -> Checked<()> {
    match check {
        BoundCheck::Proved => {}
        BoundCheck::Undecided => unchecked.insert(0, Claim::Bound),
        BoundCheck::Refuted(links) => {
            let count = links.len();
            return Err(format!(
                "the prices do not prove the bound: {count} links are worth too much together"
            )
            .into());
        }
        BoundCheck::BadProof => {
            return Err("the prices do not prove the bound: the proof is malformed, or a link is priced past its cap".into());
        }
        _ => {
            return Err(
                "the prices prove no bound: one is negative, or they leave traffic free".into()
            );
        }
    }
    Ok(())
}

fn stated_network(result: &ScheduleRecord, evidence: &Evidence) -> Checked<Network> {
    let mut nodes = Nodes::new();
    for node in &result.nodes {
        let position =
            node.x_m.zip(node.y_m).zip(node.z_m).map(|((x, y), z)| Position::new(x, y, z));
        nodes.push(&node.id, position, node.gateway)?;
    }
    if let Some(origin) = result.origin {
        nodes.set_projection(origin);
    }
    let radio = Radio::try_from(&result.radio)?;
    let elevations = result.nodes.iter().map(|node| node.ground_m).collect();
    Ok(match (&evidence.signals, &result.urban) {
        _ if let Some(graph) = &result.graph => {
            let signals = graph.among(&nodes)?.into();
            Network::measured(nodes, radio, signals)?
        }
        (None, Some(urban)) => {
            let mut city = evidence.city.clone();
            city.square_kilometers = urban.downtown_km2.unwrap_or(city.square_kilometers);
            city.seed = urban.downtown_seed;
            city.tracing.reflections = urban.reflections;
            Network::urban(nodes, radio, &city).map_err(Inconclusive)?
        }
        (Some(signals), _) => {
            Network::measured(nodes, radio, signals.clone())?.raised_by(elevations)
        }
        (None, None) if let Some(ground) = &result.terrain => {
            let terrain = evidence.terrain.clone().filter(|_| !ground.smooth);
            let interrupt = &evidence.city.tracing.interrupt;
            let network =
                Network::over_terrain(nodes, radio, terrain, interrupt).map_err(Inconclusive)?;
            check_elevations(result, &network)?;
            network
        }
        (None, None) => {
            let model = named(Propagation::ALL, Propagation::name, &result.propagation)?;
            match Network::modelled(nodes, radio, model, result.seed) {
                Err(error @ Error::Urban(_)) => return Err(Inconclusive(error).into()),
                other => other?,
            }
        }
    })
}

fn check_elevations(result: &ScheduleRecord, network: &Network) -> Checked<()> {
    let elevations = (0..).map(NodeId).map_while(|node| network.elevation(node));
    for (node, found) in result.nodes.iter().zip(elevations) {
        if node.ground_m.is_none_or(|stated| (stated - found).abs() > 0.015) {
            let id = &node.id;
            return Err(format!("the ground at {id:?} is at {found} m, which is not as stated; is this the same terrain?").into());
        }
    }
    Ok(())
}
