//! From a stored result to what its network delivers.

mod record;

use airtime_formats::{PlanRecord, RouteSource, ScheduleRecord, SimulationRecord};
use airtime_radio::{Mbps, NodeId};
use airtime_scheduler::Objective;
use airtime_simulator::{Mac, Scenario, Settings, SimulationError};

use self::record::record_of;
use crate::error::Error;
use crate::network::Network;
use crate::stated::{Checked, stated_airspace, stated_problem, stated_slots};
use crate::verify::Rebuilt;

/// What the network of `result` delivers on its routes. The result sets the settings' ceiling and bound.
///
/// ```
/// use airtime::simulator::Settings;
/// use airtime::{Request, Site};
///
/// let sites = [Site::gateway("hall", [0.0, 0.0]), Site::router("farm", [90.0, 0.0])];
/// let answer = airtime::solve(&Request::new(sites))?;
/// let simulation = airtime::simulate(&answer.network, &answer.record(), &Settings::default())?;
/// // Of the ceiling of 54 Mbps, 802.11 leaves about 30.
/// assert!((30.0..34.0).contains(&simulation.sustained_mbps.unwrap()));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If the result is not of this network, or as [`airtime_simulator::simulate`].
pub fn simulate(
    network: &Network,
    result: &ScheduleRecord,
    settings: &Settings,
) -> Result<SimulationRecord, Error> {
    Subject::of_result(network, result, settings)?.simulate(result)
}

/// The radios, flows and slots of a result of `network`. [`Mac::Frame`] gets its frame, if it has one.
///
/// Each path is a flow. Under joint routing, the paths of one flow share its demand as they do
/// in the result.
///
/// # Errors
/// If the result is not of this network, or that is a graph.
pub fn scenario_of(
    network: &Network,
    result: &ScheduleRecord,
    mac: &Mac,
) -> Result<Scenario, Error> {
    if network.signals().is_graph() {
        return Err(Error::GraphHasNoPackets);
    }
    stated_scenario(network, result, mac)
        .map_err(|cause| Error::OtherNetwork { reason: cause.to_string() })
}

/// What a plan of `network` delivers. With the plan's seed, the default settings repeat its last simulation.
///
/// # Errors
/// If the plan is not of this network, or as [`airtime_simulator::simulate`].
pub fn simulate_plan(
    network: &Network,
    plan: &PlanRecord,
    settings: &Settings,
) -> Result<SimulationRecord, Error> {
    Subject::of_plan(network, plan, settings)?.simulate(&plan.as_result())
}

/// A scenario, with the settings that its result or plan adds.
pub(crate) struct Subject {
    pub(crate) scenario: Scenario,
    pub(crate) settings: Settings,
}

impl Subject {
    pub(crate) fn of_result(
        network: &Network,
        result: &ScheduleRecord,
        settings: &Settings,
    ) -> Result<Self, Error> {
        let mut settings = settings.clone();
        settings.ceiling = is_max_min(result).then_some(Mbps(result.value));
        // The simulator lets links send together whose ACKs would clash.
        let is_covered = !result.acks || matches!(settings.mac, Mac::Frame);
        settings.bound = settings.ceiling.filter(|_| is_covered).map(|_| Mbps(result.bound));
        Ok(Self { scenario: scenario_of(network, result, &settings.mac)?, settings })
    }

    pub(crate) fn of_plan(
        network: &Network,
        plan: &PlanRecord,
        settings: &Settings,
    ) -> Result<Self, Error> {
        if matches!(settings.mac, Mac::Frame) {
            return Err(Error::BadRequest {
                reason: "a plan has no schedule to run as a frame".to_owned(),
            });
        }
        let rebuilt = Rebuilt::new(plan, network)
            .map_err(|cause| Error::OtherNetwork { reason: cause.to_string() })?;
        let (scenario, bound) = rebuilt.plan.scenario(&rebuilt.airspace)?;
        let mut settings = settings.clone();
        (settings.ceiling, settings.bound) = (None, bound);
        Ok(Self { scenario, settings })
    }

    /// `result` has the ids of its nodes, links and flows.
    pub(crate) fn simulate(&self, result: &ScheduleRecord) -> Result<SimulationRecord, Error> {
        let Self { scenario, settings } = self;
        let found = airtime_simulator::simulate(scenario, settings)
            .map_err(|cause| named(cause, result))?;
        Ok(record_of(&found, settings, scenario, result))
    }
}

/// The error, with the result's ids where it has nodes.
pub(crate) fn named(cause: SimulationError, result: &ScheduleRecord) -> Error {
    let id = |node: NodeId| &result.nodes[node.index()].id;
    let what = match cause {
        SimulationError::LinkHops { from, to } => {
            format!("the link from {:?} to {:?} hops among channels or radios", id(from), id(to))
        }
        SimulationError::RadioHops { node } => {
            format!("a radio of {:?} hops among channels", id(node))
        }
        other => return Error::Simulation(other),
    };
    Error::Hopping { what }
}

fn is_max_min(result: &ScheduleRecord) -> bool {
    result.objective == Objective::MaxMin.name()
}

fn demands(result: &ScheduleRecord, network: &Network) -> Checked<Vec<f64>> {
    if result.routing.source() != Some(RouteSource::Joint) {
        return Ok(result.flows.iter().map(|flow| flow.demand.unwrap_or(1.0)).collect());
    }
    let (flows, places) =
        result.flows_of_paths(network.nodes()).ok_or("its paths are not those of its traffic")?;
    let rates = || result.flows.iter().map(|path| path.rate_mbps.max(f64::MIN_POSITIVE));
    let mut totals = vec![0.0; flows.len()];
    places.iter().zip(rates()).for_each(|(&flow, rate)| totals[flow] += rate);
    let part = |(&flow, rate): (&usize, f64)| (flows[flow].demand * rate / totals[flow]).max(1e-9);
    Ok(places.iter().zip(rates()).map(part).collect())
}

fn stated_scenario(network: &Network, result: &ScheduleRecord, mac: &Mac) -> Checked<Scenario> {
    if !(result.value > 0.0 && result.bound >= 0.999 * result.value) {
        return Err("its value is not above 0, or is above its bound".into());
    }
    let airspace = stated_airspace(result, network)?;
    let problem = stated_problem(result, network.nodes(), &airspace)?;
    let links = problem.interference().links();
    let mut scenario = Scenario::new(&airspace, links, problem.flows())?
        .with_demands(&demands(result, network)?)?;
    let frame = result.frame.as_ref().filter(|it| matches!(mac, Mac::Frame) && !it.sets.is_empty());
    let slots = frame.map_or(&result.slots, |frame| &frame.sets);
    for (place, slot) in slots.iter().enumerate() {
        let modes = stated_slots(std::slice::from_ref(slot))[0].modes(&airspace, links);
        let unsound = || format!("slot {place} has a transmission that the radios do not offer");
        scenario.add_slot(slot.share, &modes.ok_or_else(unsound)?)?;
    }
    Ok(scenario.with_order(frame.map(|frame| frame.order.clone()).unwrap_or_default())?)
}
