//! Latitude and longitude in columns of their own.

use super::points::Positions;
use crate::InputError;
use crate::heading::Heading;
use crate::nodes::Role;
use crate::nodes::angle::{self, Angle, Side};
use crate::nodes::grid::{Choice, Grid};
use crate::table::{Column, Row};
use crate::vocabulary::*;

pub(super) struct DegreeColumns {
    lon: Axis,
    lat: Axis,
}

struct Axis {
    role: Role,
    column: usize,
    /// Those of the minutes, the seconds and the side, if they stand apart.
    parts: Vec<usize>,
    /// As in `Longitude (W)`.
    side: Option<Side>,
    /// Radios keep degrees as whole numbers, as in `latitudeE7`.
    per_degree: f64,
}

impl DegreeColumns {
    /// The columns of the longitude and the latitude.
    pub(super) fn of([lon, lat]: [usize; 2]) -> Self {
        let axis =
            |role, column| Axis { role, column, parts: Vec::new(), side: None, per_degree: 1.0 };
        Self { lon: axis(Role::Lon, lon), lat: axis(Role::Lat, lat) }
    }

    pub(super) fn find(grid: &Grid<'_>) -> Result<Option<Self>, InputError> {
        let (found, guesses) = grid.tentatively(|| {
            let lat = Axis::find(grid, Role::Lat, LAT, [LAT_WORDS, LON_WORDS])?;
            let lon = Axis::find(grid, Role::Lon, LON, [LON_WORDS, LAT_WORDS])?;
            Ok(lon.zip(lat).map(|(lon, lat)| Self { lon, lat }))
        });
        if let Ok(Some(_)) = found {
            grid.adopt(guesses);
        }
        found
    }

    pub(super) fn read(&self, grid: &Grid<'_>) -> Result<Positions, InputError> {
        let point = |row: &Row<'_>| {
            let (lon, lat) = (self.lon.angle(row)?, self.lat.angle(row)?);
            // Such as -999 for both.
            if lon == lat && lat.size() >= 999.0 {
                return Ok(None);
            }
            in_range(row, lon, lat).map(Some)
        };
        let mut positions =
            Positions::of_columns(grid, [self.lon.column, self.lat.column], true, point)?;
        positions.columns.extend(self.lon.parts.iter().chain(&self.lat.parts));
        Ok(positions)
    }
}

/// East and north.
pub(super) fn in_range(row: &Row<'_>, lon: Angle, lat: Angle) -> Result<[f64; 2], InputError> {
    let y = lat.signed(0.0);
    let x = lon.signed(y);
    if lon.side.is_some_and(Side::is_of_latitude)
        || lat.side.is_some_and(|side| !side.is_of_latitude())
    {
        return Err(row.error(
            "a latitude is north or south, and a longitude east or west; are they swapped?",
        ));
    }
    if y.abs() > 90.0 || x.abs() > 360.0 {
        return Err(row.error(format_args!(
            "lat {y} and lon {x} are not degrees in range; are they swapped? For metres, name the columns x and y"
        )));
    }
    Ok([x, y])
}

impl Axis {
    fn find(
        grid: &Grid<'_>,
        role: Role,
        plain: &[&str],
        [words, others]: [&[&str]; 2],
    ) -> Result<Option<Self>, InputError> {
        let is_own = |heading: &Heading| {
            heading.has(words) && !heading.has(others) && !heading.has(NOT_COORDINATE_WORDS)
        };
        let is_angles = |column| {
            let per_degree = per_degree(&grid.headings[column]);
            grid.is_mostly(column, |cell| {
                angle::parse(cell).is_some_and(|angle| angle.size() <= 360.0 * per_degree)
            })
        };
        let guessed = || {
            let own = grid
                .open_columns()
                .filter(|&(column, heading)| is_own(heading) && is_angles(column));
            let (column, heading) = own.min_by_key(|(_, heading)| {
                (
                    heading.has(MINUTE_WORDS) || heading.has(SECOND_WORDS),
                    !heading.is_only(&[words]),
                    heading.word_count(),
                )
            })?;
            // Nobody would take `location.latitude` for anything else.
            if !heading.has(&["latitude", "longitude"]) || !heading.is_only(&[words]) {
                grid.guess(format_args!("{:?} is {}", heading.name, role.name()));
            }
            Some(column)
        };
        let column = match grid.choice(role)? {
            Choice::Column(column) => Some(column),
            Choice::NoColumn => None,
            Choice::Guess => grid.plain(plain)?.or_else(guessed),
        };
        let Some(column) = column else { return Ok(None) };

        let part = |names: &[&str]| {
            let is_part = |&(place, heading): &(usize, &Heading)| {
                place != column && is_own(heading) && heading.has(names)
            };
            grid.open_columns().find(is_part).map(|(place, _)| place)
        };
        let is_whole = grid.filled(column).all(|cell| cell.parse::<i32>().is_ok());
        let minutes = part(MINUTE_WORDS).filter(|_| is_whole);
        let mut parts: Vec<usize> =
            minutes.into_iter().chain(minutes.and_then(|_| part(SECOND_WORDS))).collect();
        let is_own_side = |side: Side| side.is_of_latitude() == (role == Role::Lat);
        let has_sides = grid
            .filled(column)
            .any(|cell| angle::parse(cell).is_some_and(|angle| angle.side.is_some()));
        let sides = grid.open_columns().find(|&(place, heading)| {
            (is_own(heading) || heading.has(&["ns", "ew", "hemisphere"]))
                && grid.is_mostly(place, |cell| Side::of(cell).is_some_and(is_own_side))
        });
        parts.extend(sides.filter(|_| !has_sides).map(|(place, _)| place));
        if !parts.is_empty() {
            let names: Vec<&str> = parts.iter().map(|&part| grid.name(part)).collect();
            grid.guess(format_args!("{:?} goes on in {names:?}", grid.name(column)));
        }
        let heading = &grid.headings[column];
        let side = match role {
            Role::Lat => heading.has(&["s", "south", "sur", "sud"]).then_some(Side::South),
            _ => heading.has(&["w", "west", "oeste", "ouest"]).then_some(Side::West),
        };
        let side = side.filter(|_| !heading.has(&["n", "north", "e", "east", "dms"]));
        Ok(Some(Self { role, column, parts, side, per_degree: per_degree(heading) }))
    }

    fn angle(&self, row: &Row<'_>) -> Result<Angle, InputError> {
        let mut text = row.text(Column::new(self.column, self.role.name()))?.to_owned();
        for &part in &self.parts {
            text = format!("{text} {}", row.raw(part));
        }
        if let Some(whole) = text.parse::<f64>().ok().filter(|_| self.per_degree != 1.0) {
            text = (whole / self.per_degree).to_string();
        }
        let mut angle = angle::parse(&text).ok_or_else(|| {
            row.error(format_args!(
                "{} is {text:?}, which is not a number of degrees such as -101.25 or 101°15'W",
                self.role.name()
            ))
        })?;
        angle.side = angle.side.or(self.side);
        Ok(angle)
    }
}

fn per_degree(heading: &Heading) -> f64 {
    match (heading.has(&["e7", "latitudei", "longitudei"]), heading.has(&["e6"])) {
        (true, _) => 1e7,
        (_, true) => 1e6,
        _ => 1.0,
    }
}
