//! The claims that format 3 adds, beside those that its airspace holds the schedule to.

use airtime_conflict::Airspace;
use airtime_formats::{AntennaRecord, BUILT_FORMAT, ScheduleRecord};
use airtime_scheduler::Problem;

use crate::record::utilisations;
use crate::stated::Checked;

/// In degrees, decibels, or parts of a link's capacity.
const ROUNDING: f64 = 1e-6;

/// `problem` and `airspace` are those of the result.
pub(super) fn check(
    result: &ScheduleRecord,
    problem: &Problem,
    airspace: &Airspace,
) -> Checked<()> {
    check_antennas(result.antennas.iter().flatten(), airspace)?;
    // Programs put schedules of their own into older formats, and know nothing of utilisations.
    if result.format != BUILT_FORMAT {
        return Ok(());
    }
    let links = &problem.interference().links()[..result.links.len()];
    for (link, found) in result.links.iter().zip(utilisations(result, airspace, links)) {
        if link.utilisation.is_some_and(|stated| !is_near(stated, found)) {
            let (from, to) = (&link.from, &link.to);
            return Err(format!("the link from {from:?} to {to:?} has a utilisation of {found}, which is not as stated").into());
        }
    }
    Ok(())
}

/// `airspace` has settled these `antennas`.
pub(super) fn check_antennas<'a>(
    antennas: impl Iterator<Item = &'a AntennaRecord>,
    airspace: &Airspace,
) -> Checked<()> {
    for (place, (stated, antenna)) in antennas.zip(&airspace.equipment().antennas).enumerate() {
        if !(is_near(stated.azimuth_deg, antenna.azimuth) && is_near(stated.tilt_deg, antenna.tilt))
        {
            return Err(
                format!("antenna {place} does not point at the node that it aims at").into()
            );
        }
        let mut powers = stated.power_dbm.zip(antenna.power).into_iter();
        if powers.any(|(stated, most)| !is_near(stated, most.0)) {
            return Err(format!("antenna {place} passes the limit on EIRP").into());
        }
    }
    Ok(())
}

fn is_near(one: f64, other: f64) -> bool {
    (one - other).abs() <= ROUNDING
}
