//! Lists of sites that have a row for each antenna.

use super::points::Positions;
use crate::nodes::grid::Grid;
use crate::vocabulary::*;

/// The antennas of one roof or tower are within so many metres of each other.
const WIDEST_SITE: f64 = 60.0;
const METERS_PER_DEGREE: f64 = 111_000.0;

pub(in crate::nodes) fn are_listed(grid: &Grid<'_>) -> bool {
    let of_antennas = [AZIMUTH_WORDS, BEAMWIDTH_WORDS, TILT_WORDS, GAIN_WORDS, &["az", "azi"]];
    grid.options.lists_antennas
        || grid.headings.iter().any(|heading| of_antennas.iter().any(|words| heading.has(words)))
}

/// Whether two rows may be of one site.
pub(in crate::nodes) fn are_close(positions: Option<&Positions>, one: usize, other: usize) -> bool {
    let Some(positions) = positions else { return true };
    let [Some([x, y]), Some([east, north])] = [one, other].map(|row| positions.points[row]) else {
        return false;
    };
    let [across, up] = match positions.in_degrees {
        true => [METERS_PER_DEGREE * y.to_radians().cos(), METERS_PER_DEGREE],
        false => [1.0; 2],
    };
    (across * (x - east)).hypot(up * (y - north)) <= WIDEST_SITE
}
