//! Columns of x and y, which are lengths unless they turn out to be degrees.

use super::degrees::DegreeColumns;
use super::mercator::MERCATOR_WORDS;
use super::points::Positions;
use crate::InputError;
use crate::median::median_point;
use crate::nodes::grid::{Choice, Grid};
use crate::nodes::length::Lengths;
use crate::nodes::{Role, angle};
use crate::table::{DecimalMark, Row, quantity};
use crate::vocabulary::{X, X_WORDS, Y, Y_WORDS};

pub(super) fn find(grid: &Grid<'_>) -> Result<Option<[usize; 2]>, InputError> {
    let is_number = |cell: &str| {
        quantity(cell, Some(DecimalMark::Point)).is_some() || angle::parse(cell).is_some()
    };
    let mut is_guess = false;
    let mut axis = |role, plain: &[&str], words: &[&str]| match grid.choice(role)? {
        Choice::Column(column) => Ok::<_, InputError>(Some(column)),
        Choice::NoColumn => Ok(None),
        Choice::Guess => Ok(grid.plain(plain)?.or_else(|| {
            let own = grid.open_columns().filter(|&(column, heading)| {
                heading.has(words)
                    && heading.is_only(&[words, MERCATOR_WORDS, &["web"]])
                    && grid.is_mostly(column, is_number)
            });
            is_guess = true;
            own.min_by_key(|(_, heading)| (heading.has(MERCATOR_WORDS), heading.word_count()))
                .map(|(column, _)| column)
        })),
    };
    let (Some(x), Some(y)) = (axis(Role::X, X, X_WORDS)?, axis(Role::Y, Y, Y_WORDS)?) else {
        return Ok(None);
    };
    if is_guess {
        grid.guess(format_args!("{:?} is x and {:?} is y", grid.name(x), grid.name(y)));
    }
    Ok(Some([x, y]))
}

/// A GIS calls the longitude x and the latitude y.
pub(super) fn read(grid: &Grid<'_>, [x, y]: [usize; 2]) -> Result<Positions, InputError> {
    let (lengths, guesses) = grid.tentatively(|| read_as_lengths(grid, [x, y]));
    let has_sides = grid.is_mostly(x, |cell| {
        cell.contains('°') || angle::parse(cell).is_some_and(|angle| angle.side.is_some())
    });
    let has_unit = |column: usize| grid.headings[column].unit().is_some_and(|unit| unit != 1.0);
    let may_be_degrees =
        lengths.as_ref().map_or(true, |lengths| look_like_degrees(&lengths.points));
    if may_be_degrees && !has_unit(x) {
        for [lon, lat] in [[x, y], [y, x]] {
            let degrees = DegreeColumns::of([lon, lat]).read(grid).ok();
            if let Some(degrees) =
                degrees.filter(|degrees| has_sides || look_like_degrees(&degrees.points))
            {
                grid.guess(format_args!(
                    "{:?} and {:?}, which look like degrees and not metres, are lon and lat",
                    grid.name(lon),
                    grid.name(lat)
                ));
                return Ok(degrees);
            }
        }
    }
    grid.adopt(guesses);
    if lengths.as_ref().is_ok_and(|lengths| {
        Spread::of(&lengths.points).is_some_and(|spread| spread.could_be_degrees())
    }) {
        grid.guess(format_args!(
            "{:?} and {:?} are metres, though they could be degrees",
            grid.name(x),
            grid.name(y)
        ));
    }
    lengths
}

pub(super) fn read_as_lengths(
    grid: &Grid<'_>,
    columns: [usize; 2],
) -> Result<Positions, InputError> {
    let lengths = Lengths::of(grid, &columns);
    let point = |row: &Row<'_>| {
        Ok(Some([lengths.read(row, columns[0], "x")?, lengths.read(row, columns[1], "y")?]))
    };
    Positions::of_columns(grid, columns, false, point)
}

/// Whether the points are in the range of degrees, and as metres would be huddled far from the origin.
pub(super) fn look_like_degrees(points: &[Option<[f64; 2]>]) -> bool {
    Spread::of(points).is_some_and(|Spread { offset, usual, farthest, is_fine }| {
        let is_huddled = is_fine && (usual < 0.05 || (usual < 2.0 && 10.0 * usual < offset));
        farthest > 0.0 && ((offset >= 1.0 && farthest < 0.5) || is_huddled)
    })
}

struct Spread {
    /// The larger coordinate of the middle.
    offset: f64,
    /// The median distance from the middle.
    usual: f64,
    farthest: f64,
    /// Whether most points are given to finer than hundredths.
    is_fine: bool,
}

impl Spread {
    /// None if the points are out of the range of degrees. Those at 0,0 may be missing ones.
    fn of(points: &[Option<[f64; 2]>]) -> Option<Self> {
        let points = || points.iter().flatten().copied().filter(|&point| point != [0.0, 0.0]);
        if points().any(|[x, y]| x.abs().max(y.abs()) > 180.0 || x.abs().min(y.abs()) > 90.0) {
            return None;
        }
        let [east, north] = median_point(points())?;
        let mut distances: Vec<f64> = points().map(|[x, y]| (x - east).hypot(y - north)).collect();
        distances.sort_by(f64::total_cmp);
        let is_fine = |axis: &f64| (axis * 100.0 - (axis * 100.0).round()).abs() > 1e-6;
        Some(Self {
            offset: east.abs().max(north.abs()),
            usual: distances[distances.len() / 2],
            farthest: *distances.last()?,
            is_fine: 2 * points().filter(|point| point.iter().any(is_fine)).count()
                >= distances.len(),
        })
    }

    fn could_be_degrees(&self) -> bool {
        self.farthest > 0.0 && self.usual < 5.0 && 5.0 * self.usual < self.offset
    }
}
