//! The claims of a plan: that it can be built from what was at hand, its value, and its ceiling.

use std::collections::{HashMap, HashSet};

use airtime_blueprint::{Assessment, BlueprintError, Plan, Settings};
use airtime_conflict::{Airspace, ConflictError};
use airtime_deadline::Deadline;
use airtime_formats::{Flow, Nodes, PlanRecord, Traffic};
use airtime_radio::{Build, DEMANDS, NodeId};

use super::built::check_antennas;
use super::claim::Claim;
use crate::error::Error;
use crate::network::Network;
use crate::plan::{in_words, stated_plan, stated_settings};
use crate::stated::Checked;

/// In decibels, and as a part of a value.
const DECIBELS: f64 = 0.01;
const ROUNDING: f64 = 1e-6;

/// A plan as working types.
pub(crate) struct Rebuilt {
    pub(crate) plan: Plan,
    pub(crate) settings: Settings,
    pub(crate) airspace: Airspace,
}

impl Rebuilt {
    /// Fails if it cannot be built.
    pub(crate) fn new(record: &PlanRecord, network: &Network) -> Checked<Self> {
        let nodes = network.nodes();
        let (plan, settings) = (stated_plan(record, nodes)?, stated_settings(record, nodes)?);
        let airspace =
            network.airspace_of(&plan, &settings.build).map_err(|cause| match cause {
                Error::Blueprint(cause) => named(&cause, &plan, nodes),
                other => other.to_string(),
            })?;
        plan.check(&airspace, settings.access).map_err(|flaw| named(&flaw.into(), &plan, nodes))?;
        Ok(Self { plan, settings, airspace })
    }
}

pub(super) fn check(
    record: &PlanRecord,
    network: &Network,
    deadline: &Deadline,
    unchecked: &mut Vec<Claim>,
) -> Checked<()> {
    let Rebuilt { plan, settings, airspace } = Rebuilt::new(record, network)?;
    let (nodes, named) = (network.nodes(), |cause| named(&cause, &plan, network.nodes()));
    check_antennas(record.radios.iter().map(|radio| &radio.antenna), &airspace)?;
    check_flows(record, &plan, nodes)?;
    if record.hardware.is_some() {
        let world =
            network.airspace(Some(&settings.equipment), &Build::default(), Default::default())?;
        let ceiling = plan.check_against(&world, &settings).map_err(named)?.0;
        if record.bound < ceiling * (1.0 - ROUNDING) {
            return Err(format!(
                "the radios at hand give a ceiling of {ceiling}, not the stated {}",
                record.bound
            )
            .into());
        }
    } else {
        unchecked.push(Claim::Hardware);
    }
    let assessment =
        plan.assess(&airspace, settings.access, settings.seed, deadline).map_err(named)?;
    check_links(record, &assessment, nodes)?;
    let is_whole = assessment.simulation.as_ref().is_none_or(|simulation| simulation.is_complete);
    match assessment.value.filter(|_| is_whole).map(|value| value.0) {
        Some(found) if record.value <= found * (1.0 + ROUNDING) => {}
        Some(found) if record.rough.is_none() || record.is_polled() => {
            let source = if record.is_polled() {
                "its cells and wires carry"
            } else {
                "its simulation sustains"
            };
            return Err(
                format!("{source} only {found} Mbps, not the stated {}", record.value).into()
            );
        }
        _ => unchecked.insert(0, Claim::Value),
    }
    Ok(())
}

fn check_flows(record: &PlanRecord, plan: &Plan, nodes: &Nodes) -> Checked<()> {
    if !(record.value >= 0.0 && record.value <= record.bound * (1.0 + ROUNDING)) {
        return Err("its value is below 0, or above its bound".into());
    }
    for (place, (flow, route)) in record.flows.iter().zip(&plan.routes).enumerate() {
        let due = record.value * route.demand;
        if !(DEMANDS.contains(&route.demand) && (flow.rate_mbps - due).abs() <= 1e-3 * due) {
            return Err(
                format!("the rate of flow {place} is not the value times its demand").into()
            );
        }
    }
    // Only a plan that records its hardware also leaves plain traffic unsaid.
    let traffic = match &record.traffic {
        Some(traffic) => traffic.among(nodes)?,
        None if record.hardware.is_some() => Traffic::default(),
        None => return Ok(()),
    };
    let wanted = traffic.flows(nodes.len(), &plan.gateways);
    let paths: Vec<_> = plan.routes.iter().map(|route| route.path.clone()).collect();
    let served = Flow::places_of(&wanted, &paths).into_iter().zip(&plan.routes);
    let served: HashMap<usize, _> =
        served.filter_map(|(flow, route)| Some((flow?, route))).collect();
    let excused: HashSet<NodeId> =
        record.unreachable.iter().filter_map(|id| nodes.find(id)).collect();
    let is_end = |end: Option<NodeId>, node: &NodeId| end.is_some() || plan.gateways.contains(node);
    for (place, flow) in wanted.iter().enumerate().filter(|_| !record.routes_given) {
        let is_served = served.get(&place).is_some_and(|route| {
            route.demand == flow.demand
                && is_end(flow.from, &route.path[0])
                && is_end(flow.to, &route.path[route.path.len() - 1])
        });
        let mut ends = flow.to.into_iter().chain(flow.from);
        if !is_served && !ends.clone().any(|end| excused.contains(&end)) {
            let id = ends.next().map_or("", |end| nodes.id(end));
            return Err(
                format!("{id:?} does not get its flow, and is not listed as unreachable").into()
            );
        }
    }
    Ok(())
}

fn check_links(record: &PlanRecord, assessment: &Assessment, nodes: &Nodes) -> Checked<()> {
    let mut stated: HashMap<[&str; 2], _> =
        record.links.iter().map(|it| ([&*it.from, &*it.to], it)).collect();
    if stated.len() < record.links.len() {
        return Err("a link is listed twice".into());
    }
    for link in &assessment.links {
        let ends @ [from, to] = [link.from, link.to].map(|node| nodes.id(node));
        let name = format!("the link from {from:?} to {to:?}");
        let own = stated
            .remove(&ends)
            .ok_or_else(|| format!("a flow takes {name}, which is not listed"))?;
        let differs = |stated: Option<f64>, found: Option<f64>| {
            stated
                .zip(found)
                .filter(|(stated, found)| (stated - found).abs() > DECIBELS)
                .map(|(_, found)| found)
        };
        if let Some(found) = differs(own.signal_dbm, link.signal.map(|it| it.0)) {
            return Err(
                format!("{name} has a signal of {found:.2} dBm, which is not as stated").into()
            );
        }
        if let Some(found) = differs(own.sinr_db, link.sinr.map(|it| it.0)) {
            return Err(
                format!("{name} has an SINR of {found:.2} dB, which is not as stated").into()
            );
        }
        if !(own.rate_mbps > 0.0 && own.rate_mbps <= link.rate.0) {
            return Err(
                format!("{name} runs at {}, not the stated {}", link.rate, own.rate_mbps).into()
            );
        }
    }
    match stated.into_keys().min() {
        Some([from, to]) => Err(format!("no flow takes the link from {from:?} to {to:?}").into()),
        None => Ok(()),
    }
}

/// Gives a link that cannot exist the ids of its ends.
fn named(error: &BlueprintError, plan: &Plan, nodes: &Nodes) -> String {
    match error {
        BlueprintError::Conflict(ConflictError::BadLinks { faults })
            if let Some((place, fault)) = faults.first() =>
        {
            let [from, to] =
                [plan.links[*place].from, plan.links[*place].to].map(|node| nodes.id(node));
            format!("there can be no link between {from:?} and {to:?}: {fault}")
        }
        other => in_words(other, nodes),
    }
}
