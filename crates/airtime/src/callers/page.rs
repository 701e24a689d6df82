use airtime_conflict::Airspace;
use airtime_formats::ScheduleRecord;
use airtime_report::{Surroundings, schedule_page_in};

use crate::network::Network;

/// The report of a result, among all that its network knows.
pub(super) fn page(network: &Network, airspace: &Airspace, result: &ScheduleRecord) -> String {
    let mut surroundings = Surroundings::default();
    surroundings.buildings = network.scene().map_or(&[], |scene| scene.buildings());
    surroundings.ground = network.ground();
    surroundings.airspace = Some(airspace);
    schedule_page_in(result, &surroundings)
}
