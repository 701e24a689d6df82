//! Which of a table's ways to give positions is taken.

use super::degrees::DegreeColumns;
use super::points::Positions;
use super::{mercator, one_column, plane};
use crate::nodes::Role;
use crate::nodes::grid::{Choice, Grid};
use crate::nodes::origin::{POINT_LAT, POINT_LON};
use crate::vocabulary::{LAT, LON, X, Y};
use crate::{InputError, Projection};

/// None if the table gives no positions.
pub(in crate::nodes) fn read(grid: &Grid<'_>) -> Result<Option<Positions>, InputError> {
    let mut positions = as_written(grid)?;
    if let Some(positions) = &mut positions {
        mercator::settle(grid, positions);
    }
    Ok(positions)
}

fn as_written(grid: &Grid<'_>) -> Result<Option<Positions>, InputError> {
    let is_chosen =
        |roles: &[Role]| roles.iter().any(|&role| matches!(grid.chosen_name(role), Some(Some(_))));
    let lacks = |role: Role| grid.header.missing(role.name());
    if let Choice::Column(column) = grid.choice(Role::Position)? {
        return one_column::read(grid, column).map(Some);
    }
    if is_chosen(&[Role::Lat, Role::Lon]) {
        let other = if is_chosen(&[Role::Lat]) { Role::Lon } else { Role::Lat };
        return DegreeColumns::find(grid)?.ok_or_else(|| lacks(other))?.read(grid).map(Some);
    }
    if is_chosen(&[Role::X, Role::Y]) {
        let other = if is_chosen(&[Role::X]) { Role::Y } else { Role::X };
        return plane::read_as_lengths(grid, plane::find(grid)?.ok_or_else(|| lacks(other))?)
            .map(Some);
    }
    if let (Some(lon), Some(lat)) = (grid.exactly(POINT_LON), grid.exactly(POINT_LAT)) {
        return DegreeColumns::of([lon, lat]).read(grid).map(Some);
    }
    if !grid.has_header {
        return one_column::read_unnamed(grid).map(Some);
    }
    let plain = [(Role::X, X), (Role::Y, Y), (Role::Lon, LON), (Role::Lat, LAT)];
    let [x, y, lon, lat] = plain.map(|(role, names)| {
        grid.chosen_name(role).is_none()
            && grid.open_columns().any(|(_, heading)| heading.is(names))
    });
    let (best, guesses) = grid.tentatively(|| guess(grid, x && y, lon && lat));
    match best {
        // Measured signals need no positions, so a guess at them must not stop the file.
        Err(_) if grid.options.has_signals && !(x || y || lon || lat) => Ok(None),
        Ok(None) if x != y && grid.chosen_name(if x { Role::Y } else { Role::X }).is_none() => {
            Err(lacks(if x { Role::Y } else { Role::X }))
        }
        Ok(None)
            if lon != lat
                && grid.chosen_name(if lon { Role::Lat } else { Role::Lon }).is_none() =>
        {
            Err(lacks(if lon { Role::Lat } else { Role::Lon }))
        }
        best => {
            grid.adopt(guesses);
            best
        }
    }
}

/// Degrees are preferred, as a plane's unit is seldom said. Plain `x,y` yield to other columns only
/// if those are plain too, or show that `x,y` are not metres.
fn guess(
    grid: &Grid<'_>,
    is_plane_plain: bool,
    are_degrees_plain: bool,
) -> Result<Option<Positions>, InputError> {
    let (degrees, about_degrees) = grid.tentatively(|| match DegreeColumns::find(grid)? {
        Some(columns) => columns.read(grid).map(Some),
        None => one_column::find(grid).map(|column| one_column::read(grid, column)).transpose(),
    });
    let (plane, about_plane) = grid
        .tentatively(|| plane::find(grid)?.map(|columns| plane::read(grid, columns)).transpose());
    let takes_plane = match (&degrees, &plane) {
        (_, Ok(None)) => false,
        (Ok(None), _) => true,
        (Ok(Some(degrees)), Ok(Some(plane))) => {
            let is_enough = degrees.in_degrees && 2 * degrees.count() >= plane.count();
            !is_enough || (is_plane_plain && !are_degrees_plain && !is_out_of_scale(plane, degrees))
        }
        (Err(_), Ok(Some(_))) => {
            !are_degrees_plain
                || grid.plain(LAT)?.is_some_and(|lat| grid.filled(lat).next().is_none())
        }
        (_, Err(_)) => is_plane_plain && !are_degrees_plain,
    };
    let ((taken, guesses), other) = match takes_plane {
        true => ((plane, about_plane), degrees.ok().filter(|_| are_degrees_plain)),
        false => ((degrees, about_degrees), plane.ok()),
    };
    grid.adopt(guesses);
    if let (Ok(Some(taken)), Some(Some(other))) = (&taken, other) {
        grid.guess(format_args!(
            "the positions are in {}, and not in {}",
            taken.names(grid),
            other.names(grid)
        ));
    }
    taken
}

/// Whether the plane is a map of the same nodes, in some unit other than the metre.
fn is_out_of_scale(plane: &Positions, degrees: &Positions) -> bool {
    let both: Vec<_> = plane
        .points
        .iter()
        .zip(&degrees.points)
        .filter_map(|(flat, round)| flat.zip(*round))
        .collect();
    let scale = |ends: &[([f64; 2], [f64; 2])]| {
        let [([x, y], [lon, lat]), (flat, round)] = ends else { return None };
        let (east, north) = Projection::new(*lat, *lon).to_meters(round[1], round[0])?;
        (east.hypot(north) > 20.0).then(|| (flat[0] - x).hypot(flat[1] - y) / east.hypot(north))
    };
    let mut scales: Vec<f64> = both.windows(2).filter_map(scale).collect();
    scales.sort_by(f64::total_cmp);
    let quartile = |which: usize| scales.get(scales.len() * which / 4).copied().unwrap_or(1.0);
    !plane.in_degrees && quartile(3) < 1.1 * quartile(1) && (quartile(2) - 1.0).abs() > 0.05
}
