use airtime_conflict::Airspace;
use airtime_formats::{ScheduleRecord, SimulationRecord};
use airtime_report::{Surroundings, schedule_page_in};

use crate::network::Network;

/// The report of a result, among all that its network knows.
pub(super) fn page(
    network: &Network,
    airspace: &Airspace,
    result: &ScheduleRecord,
    simulation: Option<&SimulationRecord>,
) -> String {
    let mut surroundings = Surroundings::default();
    surroundings.buildings = network.scene().map_or(&[], |scene| scene.buildings());
    surroundings.ground = network.ground();
    surroundings.airspace = Some(airspace);
    surroundings.simulation = simulation;
    schedule_page_in(result, &surroundings)
}

/// The same, with the radios that the result states.
pub(super) fn stated_page(
    network: &Network,
    result: &ScheduleRecord,
    simulation: Option<&SimulationRecord>,
) -> anyhow::Result<String> {
    let nodes = network.nodes();
    let (equipment, build) = (result.equipment(nodes)?, result.build_among(nodes)?);
    let airspace = network.airspace(equipment.as_ref(), &build, Default::default())?;
    Ok(page(network, &airspace, result, simulation))
}
