//! Positions in one column, and in a table with no header.

use super::degrees::{DegreeColumns, in_range};
use super::plane::{look_like_degrees, read_as_lengths};
use super::points::Positions;
use crate::InputError;
use crate::nodes::grid::{Grid, cell};
use crate::nodes::pair::{self, Order, Pair};
use crate::nodes::{Role, angle};
use crate::vocabulary::{LAT_WORDS, LON_WORDS};

/// A column of pairs whose name suggests so, or else one whose pairs can be nothing else.
pub(super) fn find(grid: &Grid<'_>) -> Option<usize> {
    if grid.chosen_name(Role::Position).is_some() {
        return None;
    }
    let is_named = |column: usize| grid.headings[column].may_be_coordinate();
    let holds_pairs = |&column: &usize| {
        // `3,4` may be one number, and `12-3` or `2/3` a bay or a floor.
        let is_pair = |cell: &str| {
            pair::parse(cell).is_some_and(|pair| {
                let is_certain = matches!(pair.order, Order::EastNorth | Order::NorthEast);
                let has_decimals = pair.axes.iter().all(|axis| axis.size().fract() != 0.0);
                let is_bracketed = cell.ends_with([')', ']']) || cell.contains(", ");
                is_certain
                    || (is_named(column) && (has_decimals || is_bracketed))
                    || (has_decimals && cell.len() > 14)
            })
        };
        let is_shape = |cell: &str| {
            cell.ends_with("EMPTY") || cell.contains("LINESTRING") || cell.contains("POLYGON")
        };
        grid.is_mostly(column, |cell| is_pair(cell) || is_shape(cell))
            && grid.filled(column).any(is_pair)
    };
    let column = grid
        .open_columns()
        .map(|(column, _)| column)
        .filter(holds_pairs)
        .min_by_key(|&column| !is_named(column))?;
    Some(column)
}

/// A row has no position if its cell is no pair.
pub(super) fn read(grid: &Grid<'_>, column: usize) -> Result<Positions, InputError> {
    let pairs = grid.rows.iter().map(|row| cell(row, column).map(pair::parse));
    let pairs: Vec<Option<Pair>> = pairs.collect::<Result<_, _>>()?;
    let name = grid.name(column);
    let Some(first) = pairs.iter().flatten().next() else {
        return Err(grid
            .header
            .error(format_args!("no cell of {name:?} is a position, such as \"44.5, -101.25\"")));
    };
    let thirds = pairs.iter().map(|pair| pair.and_then(|pair| pair.third)).collect();
    let written: Vec<_> =
        pairs.iter().map(|pair| pair.map(|pair| pair.axes.map(|axis| axis.signed(0.0)))).collect();
    let heading = &grid.headings[column];
    let named_order = match (heading.place_of(LON_WORDS), heading.place_of(LAT_WORDS)) {
        (Some(lon), Some(lat)) => Some(lon < lat),
        _ if heading.has(&["lonlat", "lnglat", "xy"]) => Some(true),
        _ => heading.has(&["latlon", "latlng", "latlong", "yx"]).then_some(false),
    };
    let is_beyond_poles =
        |axis: usize| written.iter().flatten().any(|point| point[axis].abs() > 90.0);
    let is_out_of_range =
        written.iter().flatten().any(|point| point.iter().any(|axis| axis.abs() > 360.0));
    let is_whole = written.iter().flatten().flatten().all(|axis| axis.fract() == 0.0);
    let is_wide = written
        .iter()
        .flatten()
        .zip(written.iter().flatten().skip(1))
        .filter(|(a, b)| (a[0] - b[0]).hypot(a[1] - b[1]) > 10.0);
    let is_wide = 2 * is_wide.count() >= written.iter().flatten().count();
    let is_plane = is_out_of_range || is_whole || is_wide;
    if is_plane
        && first.axes[0].side.is_none()
        && !look_like_degrees(&written)
        && !heading.has(LAT_WORDS)
    {
        grid.guess(format_args!("{name:?} is the position, as x and y in metres"));
        return Ok(Positions { points: written, in_degrees: false, thirds, columns: vec![column] });
    }

    let by_range = (is_beyond_poles(0) != is_beyond_poles(1)).then(|| is_beyond_poles(0));
    let is_polar =
        |axis: usize| written.iter().flatten().any(|point| !(-60.0..80.0).contains(&point[axis]));
    let by_climate = (is_polar(0) != is_polar(1)).then(|| is_polar(0));
    let is_as_geojson = first.order == Order::LikelyEastNorth
        && (first.third.is_some() || heading.has(&["coordinates", "geometry"]));
    let likely = by_range.or(named_order).or(by_climate).unwrap_or(is_as_geojson);
    let is_east_first = |pair: &Pair| match pair.order {
        Order::EastNorth => true,
        Order::NorthEast => false,
        _ => likely,
    };
    if grid.chosen_name(Role::Position).is_none()
        || !matches!(first.order, Order::EastNorth | Order::NorthEast)
    {
        let order = if is_east_first(first) { "lon and lat" } else { "lat and lon" };
        grid.guess(format_args!("{name:?} is the position, as {order}"));
    }
    let point = |(row, pair): (_, &Option<Pair>)| {
        let Some(pair @ Pair { axes: [one, other], .. }) = pair else { return Ok(None) };
        if is_east_first(pair) { in_range(row, *one, *other) } else { in_range(row, *other, *one) }
            .map(Some)
    };
    let points = grid.rows.iter().zip(&pairs).map(point).collect::<Result<_, _>>()?;
    Ok(Positions { points, in_degrees: true, thirds, columns: vec![column] })
}

/// The first two columns of numbers, after any that numbers the rows.
pub(super) fn read_unnamed(grid: &Grid<'_>) -> Result<Positions, InputError> {
    let is_numbers = |&column: &usize| grid.is_mostly(column, |cell| angle::parse(cell).is_some());
    let mut numbers: Vec<usize> =
        grid.open_columns().map(|(column, _)| column).filter(is_numbers).collect();
    let is_counting = |column: usize| {
        let numbers: Option<Vec<u32>> = grid.cells(column).map(|cell| cell.parse().ok()).collect();
        numbers.is_some_and(|numbers| {
            numbers.is_sorted_by(|a, b| a < b)
                && numbers.windows(2).filter(|two| two[1] - two[0] == 1).count() * 2
                    >= numbers.len() - 1
        })
    };
    let is_label = |column: usize| {
        grid.is_mostly(column, |cell| {
            cell.starts_with(char::is_alphabetic) && !cell.contains(['.', '°'])
        })
    };
    if numbers.len() > 2 && numbers[0] == 0 && (is_counting(0) || is_label(0)) {
        numbers.remove(0);
    }
    let [one, other, ..] = numbers[..] else {
        return Err(grid.header.error("there is no header; add one, such as id,lat,lon"));
    };
    let unused = if numbers.len() > 2 { ", and later ones are not used" } else { "" };
    let say = |meaning: &str| {
        grid.guess(format_args!(
            "there is no header; that columns {} and {} are {meaning}{unused}",
            one + 1,
            other + 1
        ));
    };
    for (columns, meaning) in [([other, one], "lat and lon"), ([one, other], "lon and lat")] {
        if let Ok(degrees) = DegreeColumns::of(columns).read(grid)
            && look_like_degrees(&degrees.points)
        {
            say(meaning);
            return Ok(degrees);
        }
    }
    say("x and y");
    read_as_lengths(grid, [one, other])
}
