//! N channels give at most N times what one gives. Nodes with a plain radio for each channel reach that,
//! so one channel is solved and copied. Each has its part of the wires.

use airtime_radio::{Equipment, Mbps};

use crate::model::menu::are_plain_channels;
use crate::verify::schedule::verify;
use crate::{Problem, ScheduleError, Slot, Solution, Transmission};

/// The problem on each channel, if that is all that there is to solve and is simpler.
pub(super) fn one_channel(problem: &Problem) -> Result<Option<Problem>, ScheduleError> {
    let Some(airspace) = problem.airspace() else { return Ok(None) };
    let equipment = airspace.equipment();
    if equipment.radios < equipment.channels || !are_plain_channels(airspace) {
        return Ok(None);
    }
    let mut single = Equipment::default();
    single.rates = equipment.rates;
    single.backoffs = equipment.steps().split_off(1);
    let single = match single == Equipment::default() {
        true => problem.with_airspace(None),
        false if equipment.radios == 1 => return Ok(None),
        false => problem.with_airspace(Some(airspace.with_equipment(&single)?)),
    };
    single.with_part_of_wires(equipment.channels.into()).map(Some)
}

/// From the solution of [`one_channel`]. Its prices and its proof hold as they are.
pub(super) fn on_every_channel(
    problem: &Problem,
    single: Solution,
) -> Result<Solution, ScheduleError> {
    let channels = problem.airspace().map_or(1, |airspace| airspace.equipment().channels);
    let times = |rate: Mbps| Mbps(rate.0 * f64::from(channels));
    let mut schedule = single.schedule;
    problem.state_sends(&mut schedule.slots);
    for Slot { links, sends, .. } in &mut schedule.slots {
        let copies = |&send| (0..channels).map(move |channel| Transmission { channel, ..send });
        *sends = sends.iter().flat_map(copies).collect();
        *links = links.iter().flat_map(|&link| (0..channels).map(move |_| link)).collect();
    }
    schedule.flow_rates = schedule.flow_rates.into_iter().map(times).collect();
    verify(problem, &schedule)?;
    Ok(Solution { schedule, value: times(single.value), bound: times(single.bound), ..single })
}
