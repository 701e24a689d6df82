//! Heights above the ground, told from heights above sea level.

use super::masts;
use super::points::Positions;
use crate::InputError;
use crate::heading::Heading;
use crate::nodes::Role;
use crate::nodes::grid::{Choice, Grid};
use crate::nodes::length::Lengths;
use crate::nodes::origin::{ABOVE_GROUND, ABOVE_SEA, Container, THIRD_COORDINATE};
use crate::table::{Column, is_blank};
use crate::vocabulary::*;

/// Third coordinates up to this many metres may well be masts, and do little harm if they are not.
const TALLEST_MAST: f64 = 30.0;
/// A column such as `altitude` may hold heights above the ground if its lowest and its highest are
/// within these.
const LOWEST_AND_HIGHEST_ROOF: (f64, f64) = (50.0, 300.0);
/// Above this, the lowest must also be small against the spread, as the land lifts all alike.
const LOW_ROOF: f64 = 25.0;
/// Few networks have every antenna this far above the ground.
const ALOFT: f64 = 100.0;

/// Metres, for each row or for none.
type Values = Vec<Option<f64>>;

#[derive(Default)]
pub(in crate::nodes) struct Heights {
    above_ground: Values,
    above_sea: Values,
}

/// What a column's name says that it is measured from.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Datum {
    Ground,
    Sea,
    /// From the sea to the land, and not to the antenna.
    Land,
    /// As in `altitude`.
    Unsaid,
}

impl Heights {
    pub(in crate::nodes) fn above_ground(&self, row: usize) -> Option<f64> {
        self.above_ground.get(row).copied().flatten()
    }

    pub(in crate::nodes) fn above_sea(&self, row: usize) -> Option<f64> {
        self.above_sea.get(row).copied().flatten()
    }
}

pub(in crate::nodes) fn read(
    grid: &Grid<'_>,
    positions: &Positions,
) -> Result<Heights, InputError> {
    let reader = Reader { grid, positions };
    let height = grid.choice(Role::Height)?;
    let altitude = grid.choice(Role::Altitude)?;
    let mut columns = reader.vertical_columns();
    if height == Choice::Guess {
        reader.put_high_z_above_sea(&mut columns);
    }
    let mut unsaid = first(&columns, Datum::Unsaid);
    let above_ground = match height {
        Choice::Column(column) => reader.strictly(column)?,
        Choice::NoColumn => Vec::new(),
        Choice::Guess => reader.guess_above_ground(&columns, &mut unsaid)?,
    };
    let sea = first(&columns, Datum::Sea).or(unsaid).filter(|_| altitude == Choice::Guess);
    let above_sea = match altitude {
        Choice::Column(column) => reader.strictly(column)?,
        Choice::NoColumn => Vec::new(),
        Choice::Guess => {
            let named = sea.map_or(Vec::new(), |column| known(reader.leniently(column)));
            merged(reader.of_container(ABOVE_SEA), named)
        }
    };
    if above_ground.is_empty() && above_sea.is_empty() && altitude == Choice::Guess {
        let thirds = merged(reader.of_container(THIRD_COORDINATE), known(positions.thirds.clone()));
        if !thirds.is_empty() {
            return Ok(reader.of_thirds(thirds, height == Choice::Guess));
        }
    }

    let heights = Heights { above_ground, above_sea };
    let mut low = (0..grid.rows.len())
        .filter(|&row| positions.points[row].is_some() && heights.above_ground(row).is_none());
    if low.clone().any(|row| heights.above_sea(row).is_some()) {
        reader.note_altitudes(sea, sea.is_some() && sea == unsaid);
    } else if height == Choice::Guess
        && low.next().is_some()
        && let Some(column) = first(&columns, Datum::Land)
    {
        grid.guess(format_args!(
            "{:?} is the land's height above sea level, and no antenna's",
            grid.name(column)
        ));
    }
    Ok(heights)
}

struct Reader<'a> {
    grid: &'a Grid<'a>,
    positions: &'a Positions,
}

impl Reader<'_> {
    /// The likeliest to be the antenna's comes first.
    fn vertical_columns(&self) -> Vec<(usize, Datum)> {
        let mut columns: Vec<(usize, Datum)> = self
            .grid
            .open_columns()
            .filter(|&(column, heading)| self.may_be_vertical(column, heading))
            .map(|(column, heading)| (column, self.datum(column, heading)))
            .collect();
        columns.sort_by_key(|&(column, _)| rank(&self.grid.headings[column]));
        columns
    }

    /// Takes the `unsaid` column if it turns out to hold masts.
    fn guess_above_ground(
        &self,
        columns: &[(usize, Datum)],
        unsaid: &mut Option<usize>,
    ) -> Result<Values, InputError> {
        let of_points = self.of_container(ABOVE_GROUND);
        let has_masts =
            of_points.is_empty() && unsaid.is_some_and(|column| self.could_be_masts(column));
        let is_roof = |column: usize| self.grid.headings[column].has(ROOF_WORDS);
        let named = first(columns, Datum::Ground).filter(|&column| !has_masts || !is_roof(column));
        let values = if let Some(column) = named {
            self.heights(column, columns)?
        } else if let Some(column) = unsaid.take_if(|_| has_masts) {
            self.masts(column)
        } else if of_points.is_empty()
            && let Some(column) = masts::find(self.grid)
        {
            self.heights(column, columns)?
        } else {
            Vec::new()
        };
        Ok(merged(values, of_points))
    }

    /// For nodes that have only an altitude. It is from the `guessed` column, if there is one.
    fn note_altitudes(&self, guessed: Option<usize>, is_datum_unsaid: bool) {
        let grid = self.grid;
        let default = grid.options.height.0;
        let outcome = match grid.options.has_terrain {
            true => String::new(),
            false => {
                format!(", so with no terrain the antennas stand {default} m above the ground")
            }
        };
        match guessed {
            _ if grid.options.has_terrain && !is_datum_unsaid => {}
            Some(column) => {
                grid.guess(format_args!("{:?} is above sea level{outcome}", grid.name(column)));
            }
            None => grid.warn(format_args!("the altitudes are above sea level{outcome}")),
        }
    }

    fn may_be_vertical(&self, column: usize, heading: &Heading) -> bool {
        let is_filled = self.grid.filled(column).next().is_some();
        let holds_lengths = || {
            let (lengths, _) = self.grid.tentatively(|| Lengths::of(self.grid, &[column]));
            self.grid.is_mostly(column, |cell| lengths.parse(cell, column).is_some())
        };
        !self.positions.columns.contains(&column)
            && ((is_plain(heading) && is_filled) || (heading.is_about_height() && holds_lengths()))
    }

    fn datum(&self, column: usize, heading: &Heading) -> Datum {
        let is_of_mast =
            heading.has(ANTENNA_WORDS) || heading.has(MAST_WORDS) || heading.has(ROOF_WORDS);
        if is_plain(heading) || heading.has(GROUND_DATUM) {
            Datum::Ground
        } else if heading.has(LAND_WORDS) {
            Datum::Land
        } else if heading.has(SEA_DATUM) || heading.has(WEAK_SEA_DATUM) {
            Datum::Sea
        } else if heading.has(ALTITUDE_WORDS)
            || (!is_of_mast && range(&self.leniently(column)).0 > ALOFT)
        {
            Datum::Unsaid
        } else {
            Datum::Ground
        }
    }

    /// Beside a lower height that has a name, a `z` that is high throughout is a surveyor's.
    fn put_high_z_above_sea(&self, columns: &mut [(usize, Datum)]) {
        let lowest = |column: usize| range(&self.leniently(column)).0;
        let is_z = |column: usize| self.grid.headings[column].is(&["z", "zm", "zft"]);
        let is_mast = |&(column, datum): &(usize, Datum)| {
            datum == Datum::Ground
                && !self.grid.headings[column].has(ROOF_WORDS)
                && lowest(column) <= ALOFT
        };
        let Some(place) = columns.iter().position(|&(column, _)| is_z(column)) else { return };
        let z = columns[place].0;
        if lowest(z) > ALOFT && lowest(z).is_finite() && columns.iter().any(is_mast) {
            self.grid
                .guess(format_args!("{:?}, being high, is above sea level", self.grid.name(z)));
            columns[place].1 = Datum::Sea;
        }
    }

    fn could_be_masts(&self, column: usize) -> bool {
        let (lowest, highest) = range(&self.leniently(column));
        // Maps write 0 where they know no altitude.
        let is_known = highest > 0.0
            || matches!(self.grid.container, Container::Table | Container::GeoJson)
                && self.grid.headings[column].is(ALTITUDE);
        let (low_roof, high_roof) = LOWEST_AND_HIGHEST_ROOF;
        let lowest_known = range(&known(self.leniently(column))).0.min(highest);
        !self.grid.options.has_terrain
            && is_known
            && lowest >= 0.0
            && lowest_known <= low_roof
            && (lowest_known <= LOW_ROOF || 2.0 * lowest_known <= highest || lowest == highest)
            && highest <= high_roof
    }

    fn masts(&self, column: usize) -> Values {
        self.grid.guess(format_args!(
            "{:?}, being low, is the height above the ground and not above sea level",
            self.grid.name(column)
        ));
        self.counting_others(column)
    }

    /// Reads the best of `columns`.
    fn heights(&self, column: usize, columns: &[(usize, Datum)]) -> Result<Values, InputError> {
        let heading = &self.grid.headings[column];
        let values =
            if is_plain(heading) { self.strictly(column)? } else { self.counting_others(column) };
        let rival =
            columns.iter().find(|&&(other, datum)| other != column && datum == Datum::Ground);
        let rival = rival.map(|&(other, _)| format!(", rather than {:?}", self.grid.name(other)));
        let (lowest, _) = range(&values);
        if lowest > ALOFT && lowest.is_finite() {
            self.grid.guess(format_args!(
                "{:?} is above the ground, though at {lowest:.0} m and up it may be above sea level",
                heading.name
            ));
        } else if !is_plain(heading) || (rival.is_some() && !heading.is(&["z"])) {
            let unit = if heading.unit().is_none()
                && self
                    .grid
                    .is_mostly(column, |cell| cell.ends_with(|at: char| at.is_ascii_digit()))
            {
                "in metres "
            } else {
                ""
            };
            self.grid.guess(format_args!(
                "{:?} is the height {unit}above the ground{}",
                heading.name,
                rival.unwrap_or_default()
            ));
        }
        Ok(values)
    }

    /// RFC 7946 (section 4) says that these are not heights above the ground, but low ones may be.
    fn of_thirds(&self, thirds: Values, may_be_masts: bool) -> Heights {
        let (lowest, highest) = range(&thirds);
        let are_masts = may_be_masts && lowest >= 0.0 && highest <= TALLEST_MAST;
        let outcome = match are_masts {
            true => format!(
                "as none is over {TALLEST_MAST} m, they are taken as heights above the ground"
            ),
            false => "they are not used, and the antennas stand at the default height".to_owned(),
        };
        if are_masts || !self.grid.options.has_terrain {
            let field = if self.grid.container == Container::Table { "column" } else { "property" };
            self.grid.warn(format_args!(
                "third coordinates are as a rule heights above sea level, or the WGS 84 ellipsoid; {outcome}. Give each point a `height` {field}, in metres above the ground"
            ));
        }
        match are_masts {
            true => Heights { above_ground: thirds, above_sea: Vec::new() },
            false => Heights { above_ground: Vec::new(), above_sea: thirds },
        }
    }

    fn of_container(&self, name: &str) -> Values {
        self.grid.exactly(name).map_or(Vec::new(), |column| known(self.leniently(column)))
    }

    /// Any cell that is no length is an error.
    fn strictly(&self, column: usize) -> Result<Values, InputError> {
        let lengths = Lengths::of(self.grid, &[column]);
        let rows = self.grid.rows.iter().zip(&self.positions.points);
        rows.map(|(row, point)| match point.is_none() || row.is_blank(Column::new(column, "z")) {
            true => Ok(None),
            false => lengths.read(row, column, "z").map(Some),
        })
        .collect()
    }

    fn leniently(&self, column: usize) -> Values {
        let (lengths, _) = self.grid.tentatively(|| Lengths::of(self.grid, &[column]));
        let length = |cell| lengths.parse(cell, column).filter(|meters| meters.abs() <= 1e6);
        self.grid
            .cells(column)
            .zip(&self.positions.points)
            .map(|(cell, point)| point.and(length(cell)))
            .collect()
    }

    /// A cell that is no height above the ground is counted, since the column is only a guess.
    fn counting_others(&self, column: usize) -> Values {
        let values: Values = self
            .leniently(column)
            .into_iter()
            .map(|value| value.filter(|&meters| meters >= 0.0))
            .collect();
        let is_other = |&(row, cell): &(usize, &str)| {
            self.positions.points[row].is_some() && values[row].is_none() && !is_blank(cell)
        };
        let others: Vec<usize> =
            self.grid.cells(column).enumerate().filter(is_other).map(|(row, _)| row).collect();
        self.grid.warn_of_rows(
            &others,
            format_args!(
                "nodes whose {:?} is no height get the default one",
                self.grid.name(column)
            ),
        );
        values
    }
}

fn first(columns: &[(usize, Datum)], datum: Datum) -> Option<usize> {
    columns.iter().find(|&&(_, own)| own == datum).map(|&(column, _)| column)
}

fn is_plain(heading: &Heading) -> bool {
    heading.is(HEIGHT) || heading.is(HEIGHT_IN_FEET)
}

/// The lowest is the likeliest to be the antenna's.
fn rank(heading: &Heading) -> [bool; 8] {
    [
        !heading.is(&["z"]),
        !heading.is(HEIGHT),
        !heading.is(HEIGHT_IN_FEET),
        !heading.has(ANTENNA_WORDS),
        !heading.has(GROUND_DATUM),
        !heading.has(MAST_WORDS) && !heading.is(ALTITUDE),
        heading.has(ROOF_WORDS),
        heading.has(&["min", "minimum"]),
    ]
}

/// With no zeros, which exports write where they know no height. Empty if nothing is left.
fn known(mut values: Values) -> Values {
    for value in &mut values {
        *value = value.filter(|&meters| meters != 0.0);
    }
    if values.iter().all(Option::is_none) { Vec::new() } else { values }
}

fn merged(first: Values, second: Values) -> Values {
    match first.is_empty() {
        true => second,
        false => first
            .iter()
            .enumerate()
            .map(|(row, value)| value.or(second.get(row).copied().flatten()))
            .collect(),
    }
}

fn range(values: &Values) -> (f64, f64) {
    let widen =
        |(lowest, highest): (f64, f64), &value: &f64| (lowest.min(value), highest.max(value));
    values.iter().flatten().fold((f64::INFINITY, f64::NEG_INFINITY), widen)
}
