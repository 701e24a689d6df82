//! Numbers as people write them: decimal commas, separators of thousands, and units.

use std::cell::Cell;

/// What may stand between thousands, but never before decimals.
const SPACERS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '\u{2019}'];

/// The mark before the decimals. It settles `1,234` and `1.234`, which no other number needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DecimalMark {
    Point,
    Comma,
}

/// What a table's numbers show of its decimal marks.
pub(super) struct Marks {
    /// For each column, whether some number can only be read with a point, and some only with a comma.
    pub(super) columns: Vec<[bool; 2]>,
    /// The same for all of them.
    pub(super) table: [bool; 2],
    pub(super) is_said: Cell<bool>,
}

impl DecimalMark {
    /// The mark that some of `cells` can only be read with, unless others need the other one.
    pub(crate) fn shown_by(cells: impl IntoIterator<Item = impl AsRef<str>>) -> Option<Self> {
        let mut shown = None;
        for cell in cells {
            let is_read = |mark| with_mark(split_unit(cell.as_ref()).0, mark).is_some();
            let mark = match (is_read(Self::Point), is_read(Self::Comma)) {
                (true, false) => Self::Point,
                (false, true) => Self::Comma,
                _ => continue,
            };
            if *shown.get_or_insert(mark) != mark {
                return None;
            }
        }
        shown
    }
}

/// A finite number, and the unit after it, which may be empty. With no `mark`, `1.234` has decimals
/// and `1,234` is no number.
pub(crate) fn quantity(text: &str, mark: Option<DecimalMark>) -> Option<(f64, &str)> {
    let (digits, unit) = split_unit(text);
    let number =
        match (with_mark(digits, DecimalMark::Point), with_mark(digits, DecimalMark::Comma)) {
            (Some(point), Some(comma)) => match mark {
                Some(DecimalMark::Comma) => comma,
                None if digits.contains(',') => return None,
                _ => point,
            },
            (point, comma) => point.or(comma)?,
        };
    number.is_finite().then_some((number, unit))
}

/// A unit is letters, or the sign of feet or of hundredths, and may end in a full stop.
fn split_unit(text: &str) -> (&str, &str) {
    let text = text.trim();
    let is_of_unit =
        |letter: char| letter.is_alphabetic() || "%'\u{2019}\u{2032}/".contains(letter);
    let body = text.strip_suffix('.').filter(|body| body.ends_with(is_of_unit)).unwrap_or(text);
    let digits = body.trim_end_matches(is_of_unit);
    (digits.trim_end(), &body[digits.len()..])
}

fn with_mark(text: &str, mark: DecimalMark) -> Option<f64> {
    if (mark == DecimalMark::Point || !text.contains('.'))
        && let Ok(number) = text.parse()
    {
        return Some(number);
    }
    let (decimal, separator) = match mark {
        DecimalMark::Point => ('.', ','),
        DecimalMark::Comma => (',', '.'),
    };
    let (sign, size) = match text.strip_prefix(['-', '\u{2212}', '\u{2013}']) {
        Some(size) => ("-", size),
        None => ("", text.strip_prefix('+').unwrap_or(text)),
    };
    if !size.starts_with(|first: char| first.is_ascii_digit() || first == decimal) {
        return None;
    }
    let (whole, decimals) = size.split_once(decimal).map_or((size, None), |(a, b)| (a, Some(b)));
    let parts_groups = |at: char| at == separator || SPACERS.contains(&at);
    if let Some((first, others)) = whole.split_once(parts_groups) {
        let is_triple = |group: &str| group.len() == 3 && group.bytes().all(|b| b.is_ascii_digit());
        if first.len() > 3 || first.starts_with('0') || !others.split(parts_groups).all(is_triple) {
            return None;
        }
    }
    let point = if decimals.is_some() { "." } else { "" };
    format!("{sign}{}{point}{}", whole.replace(parts_groups, ""), decimals.unwrap_or_default())
        .parse()
        .ok()
}

#[cfg(test)]
mod tests {
    use super::DecimalMark::{Comma, Point};
    use super::*;

    #[test]
    fn numbers_that_need_no_mark() {
        for (text, number, unit) in [
            ("4,507,340.5", 4_507_340.5, ""),
            ("4.507.340,5", 4_507_340.5, ""),
            ("4\u{202f}507\u{202f}340,5", 4_507_340.5, ""),
            ("4'507'340", 4_507_340.0, ""),
            ("0,125", 0.125, ""),
            ("1234,567", 1234.567, ""),
            ("1,5e3", 1500.0, ""),
            ("\u{2212}61 dBm", -61.0, "dBm"),
            ("12,5m", 12.5, "m"),
            ("40 ft.", 40.0, "ft"),
            ("40'", 40.0, "'"),
        ] {
            for mark in [None, Some(Point), Some(Comma)] {
                assert_eq!(quantity(text, mark), Some((number, unit)), "{text}");
            }
        }
        for text in ["", "m", "1,23,4", "12 5", "--3", "inf", "NaN", "9e999", "1.2.3", "3-4 m"] {
            assert_eq!(quantity(text, Some(Point)), None, "{text}");
        }
    }

    #[test]
    fn neighbours_settle_three_digits() {
        let read = |cells: [&str; 2]| Some(quantity(cells[0], DecimalMark::shown_by(cells))?.0);
        assert_eq!(read(["583,000", "4,507,000"]), Some(583_000.0));
        assert_eq!(read(["583.000", "4.507.000"]), Some(583_000.0));
        assert_eq!(read(["44,503", "44,5"]), Some(44.503));
        assert_eq!(read(["44.503", "7"]), Some(44.503));
        assert_eq!(read(["44,503", "7"]), None);
    }
}
