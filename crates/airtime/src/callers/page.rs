use airtime_formats::ScheduleRecord;
use airtime_radio::Equipment;
use airtime_report::{Surroundings, schedule_page_in};

use crate::error::Error;
use crate::network::Network;

/// The report of a result, among all that its network knows.
pub(super) fn page(
    network: &Network,
    equipment: Option<&Equipment>,
    result: &ScheduleRecord,
) -> Result<String, Error> {
    let airspace = network.airspace(equipment, Default::default())?;
    let mut surroundings = Surroundings::default();
    surroundings.buildings = network.scene().map_or(&[], |scene| scene.buildings());
    surroundings.ground = network.ground();
    surroundings.airspace = Some(&airspace);
    Ok(schedule_page_in(result, &surroundings))
}
