use airtime_conflict::Airspace;
use airtime_formats::{PlanRecord, ScheduleRecord, SimulationRecord, Stored};
use airtime_report::{Surroundings, plan_page, schedule_page_in};

use crate::network::Network;

/// The report of a result, or of the `plan` that it is a view of, among all that its network knows.
pub(super) fn page(
    network: &Network,
    airspace: &Airspace,
    result: &ScheduleRecord,
    plan: Option<&PlanRecord>,
    simulation: Option<&SimulationRecord>,
) -> String {
    let mut surroundings = Surroundings::default();
    surroundings.buildings = network.scene().map_or(&[], |scene| scene.buildings());
    surroundings.ground = network.ground();
    surroundings.airspace = Some(airspace);
    surroundings.simulation = simulation;
    plan.map_or_else(
        || schedule_page_in(result, &surroundings),
        |plan| plan_page(plan, &surroundings),
    )
}

/// The same, with the radios that the result states.
pub(super) fn stated_page(
    network: &Network,
    stored: &Stored,
    simulation: Option<&SimulationRecord>,
) -> anyhow::Result<String> {
    let (nodes, result) = (network.nodes(), stored.as_result());
    let (equipment, build) = (result.equipment(nodes)?, result.build_among(nodes)?);
    let airspace = network.airspace(equipment.as_ref(), &build, Default::default())?;
    Ok(page(network, &airspace, &result, stored.plan(), simulation))
}
