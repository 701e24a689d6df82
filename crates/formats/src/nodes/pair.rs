//! Both coordinates in one cell: `(44.5, -101.25)`, `POINT (-101.25 44.5)`, `44°30'N 101°15'W`.

use airtime_crs::web_mercator;

use super::angle::{self, Angle};

#[derive(Clone, Copy, Debug)]
pub(super) struct Pair {
    /// As they are written. On a plane, they are plain numbers.
    pub(super) axes: [Angle; 2],
    pub(super) third: Option<f64>,
    pub(super) order: Order,
}

/// What the notation says about the order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Order {
    EastNorth,
    NorthEast,
    /// As in GeoJSON and KML, whose notation it shares.
    LikelyEastNorth,
    /// As maps and people have it.
    LikelyNorthEast,
}

pub(super) fn parse(cell: &str) -> Option<Pair> {
    let cell = Some(cell.trim()).filter(|cell| cell.len() <= 400)?;
    // Most cells that are asked hold an id or one number, and need not try every notation.
    let numbers = cell.split(|at: char| !at.is_ascii_digit() && at != '.');
    if numbers.filter(|number| !number.is_empty()).nth(1).is_none() {
        return from_well_known_binary(cell);
    }
    let lower = cell.to_lowercase();
    let within = |open: char, close: char| Some(cell.rsplit_once(open)?.1.split_once(close)?.0);
    let geometry = lower.rsplit(';').next().unwrap_or_default().trim_start();
    if geometry.starts_with("point") || geometry.starts_with("multipoint") {
        let axes: Vec<&str> =
            within('(', ')').filter(|_| !cell.contains("),"))?.split_whitespace().collect();
        // In POINT M, the third number is a measure.
        let has_third = !geometry.replace(' ', "").contains("pointm(");
        let pair = of_parts(&axes[..axes.len().min(2 + usize::from(has_third))], Order::EastNorth)?;
        return Some(if lower.starts_with("srid=3857") { from_web_mercator(pair)? } else { pair });
    }
    if let Some(pair) = from_well_known_binary(cell) {
        return Some(pair);
    }
    if ["linestring", "polygon"].iter().any(|shape| lower.contains(shape)) {
        return None;
    }
    if cell.starts_with('{') && lower.contains("coordinates") {
        return split(within('[', ']')?, Order::EastNorth);
    }
    if let Some(pair) = labelled(&lower) {
        return Some(pair);
    }
    if lower.starts_with("geo:") || lower.starts_with("http") {
        let link = lower.replace("%2c", ",");
        let is_of_number = |at: char| at.is_ascii_digit() || "-.,".contains(at);
        return ["geo:", "q=", "query=", "ll=", "@"].iter().find_map(|key| {
            let mut axes = link.split_once(key)?.1.split(|at| !is_of_number(at)).next()?.split(',');
            of_parts(&[axes.next()?, axes.next()?], Order::NorthEast)
        });
    }
    match (within('[', ']'), within('(', ')')) {
        (Some(list), _) => split(list, Order::LikelyEastNorth),
        // R's sf writes a point as a vector of x and y.
        (_, Some(list)) if cell.starts_with("c(") => split(list, Order::EastNorth),
        // Open-data portals put an address before the brackets.
        (_, Some(list)) => split(list, Order::LikelyNorthEast),
        _ if cell.matches(',').count() == 2 => split(cell, Order::LikelyEastNorth),
        _ => split(cell, Order::LikelyNorthEast),
    }
}

fn split(text: &str, order: Order) -> Option<Pair> {
    let at = |separator: &str| of_parts(&text.split(separator).collect::<Vec<_>>(), order);
    let at_spaces = || {
        of_parts(&text.split_whitespace().collect::<Vec<_>>(), order)
            .filter(|pair| pair.third.is_none() || text.contains('.'))
    };
    // With minutes, the cut is the one that leaves a side, or a sign of degrees, in each half.
    let between_angles = || {
        let mut halves =
            text.char_indices().map(|(place, _)| text.split_at(place)).filter(|(first, second)| {
                !(first.ends_with(|at: char| at.is_ascii_digit() || at == '.')
                    && second.starts_with(|at: char| at.is_ascii_digit() || at == '.'))
            });
        let starts_with_side = text.trim_start().starts_with(char::is_alphabetic);
        halves.find_map(|(first, second)| {
            let pair = of_parts(&[first, second], order)?;
            let is_alike = second.trim_start().starts_with(char::is_alphabetic) == starts_with_side;
            let has_sides = pair.axes.iter().all(|axis| axis.side.is_some());
            let has_signs =
                [first, second].iter().all(|half| half.matches(['°', 'º']).count() == 1)
                    && !text.contains(|at: char| at.is_ascii_alphabetic())
                    && second
                        .split(['°', 'º'])
                        .next()
                        .and_then(|degrees| degrees.trim().parse::<f64>().ok())
                        .is_some();
            ((has_sides && is_alike) || has_signs).then_some(pair)
        })
    };
    let with_decimal_commas = || {
        let (place, _) =
            text.match_indices(',').nth(1).filter(|_| text.matches(',').count() == 3)?;
        of_parts(&[&text[..place], &text[place + 1..]], order)
    };
    let is_marked = text.contains(|at: char| at.is_alphabetic() || at == '°');
    let separated = [";", "/", "|", ", "].into_iter().find_map(at);
    separated
        .or_else(|| if is_marked { between_angles() } else { at_spaces() })
        .or_else(|| at(","))
        .or_else(with_decimal_commas)
}

fn of_parts(parts: &[&str], order: Order) -> Option<Pair> {
    let (first, second, third) = match parts {
        [first, second] => (first, second, None),
        [first, second, third] => (
            first,
            second,
            Some(third.trim().parse().ok().filter(|third: &f64| third.is_finite())?),
        ),
        _ => return None,
    };
    let axes = [angle::parse(first.trim())?, angle::parse(second.trim())?];
    let order = match axes.map(|axis| axis.side.map(angle::Side::is_of_latitude)) {
        [Some(one), Some(other)] if one == other => return None,
        [Some(true), _] | [_, Some(false)] => Order::NorthEast,
        [Some(false), _] | [_, Some(true)] => Order::EastNorth,
        [None, None] => order,
    };
    Some(Pair { axes, third, order })
}

/// As in `lat: 44.5, lon: -101.25`, in JSON or in a link.
fn labelled(lower: &str) -> Option<Pair> {
    let after = |label: &str| {
        let rest = lower
            .split_once(label)?
            .1
            .trim_start_matches(|at: char| at.is_alphabetic() || "\"':= ".contains(at));
        rest.split(|at: char| !(at.is_ascii_digit() || "-.".contains(at))).next()
    };
    of_parts(&[after("lat")?, after("lon").or_else(|| after("lng"))?], Order::NorthEast)
}

/// A point as PostGIS dumps it: hexadecimal, little-endian, and perhaps with the number of its system.
fn from_well_known_binary(cell: &str) -> Option<Pair> {
    let flags = u8::from_str_radix(cell.strip_prefix("01010000")?.get(..2)?, 16).ok()?;
    let start = if flags & 0x20 == 0 { 10 } else { 18 };
    let axis = |place: usize| {
        let bits = u64::from_str_radix(cell.get(start + 16 * place..)?.get(..16)?, 16).ok()?;
        Some(f64::from_bits(bits.swap_bytes()).to_string())
    };
    let axes: Vec<String> =
        (0..if flags & 0x80 == 0 { 2 } else { 3 }).map(axis).collect::<Option<_>>()?;
    of_parts(&axes.iter().map(String::as_str).collect::<Vec<_>>(), Order::EastNorth)
}

/// Its metres are true only at the equator.
fn from_web_mercator(pair: Pair) -> Option<Pair> {
    let degrees = web_mercator::to_degrees(pair.axes.map(|axis| axis.signed(0.0)));
    let [lon, lat] = degrees.map(|degrees| angle::parse(&degrees.to_string()));
    Some(Pair { axes: [lon?, lat?], ..pair })
}
