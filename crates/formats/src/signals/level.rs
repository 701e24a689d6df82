//! What a cell says about a signal.

use crate::table::{Table, is_among, is_blank, is_silence};

const STRONGEST_DBM: f64 = 30.0;
const MORE_BLANKS: &[&str] = &["--", "---", "\u{2013}", "\u{2014}", "?", "x", "n.a.", "nil", "\\N"];
const NOT_HEARD: &[&str] =
    &["no signal", "no link", "not heard", "timeout", "lost", "unreachable", "out of range"];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Level {
    /// In dBm.
    Heard(f64),
    /// Marked as minus infinity.
    Silent,
    /// Tried, and not heard.
    Missed,
    /// Written as 0, which tools do when they hear nothing.
    Zero,
    /// Not given.
    Unknown,
}

impl Level {
    /// Fails with what is wrong.
    pub(super) fn of(table: &Table<'_>, cell: &str) -> Result<Self, String> {
        let plain = table.quantity(cell).is_none().then(|| undressed(cell)).flatten();
        let Some((number, unit)) = table.quantity(plain.as_deref().unwrap_or(cell)) else {
            let is_one_of = |words: &[&str]| words.iter().any(|it| it.eq_ignore_ascii_case(cell));
            return match () {
                () if is_silence(cell.trim_end_matches("dBm").trim_end()) => Ok(Self::Silent),
                () if is_blank(cell) || is_one_of(MORE_BLANKS) => Ok(Self::Unknown),
                () if is_among(cell, NOT_HEARD) => Ok(Self::Missed),
                () => Err(format!("the signal is {cell:?}, which is not a number")),
            };
        };
        let dbm = match unit.to_ascii_lowercase().as_str() {
            _ if number == 0.0 => return Ok(Self::Zero),
            "" | "dbm" | "db" => number,
            "dbw" => number + 30.0,
            "mw" if number > 0.0 => 10.0 * number.log10(),
            _ => return Err(format!("the signal is {cell:?}, which is not in dBm")),
        };
        Self::heard(dbm)
    }

    pub(super) fn heard(dbm: f64) -> Result<Self, String> {
        if dbm > STRONGEST_DBM {
            return Err(format!(
                "{dbm} dBm is too strong to be received, so it is a loss or lacks a minus sign"
            ));
        }
        Ok(Self::Heard(dbm))
    }

    pub(super) fn dbm(self) -> Option<f64> {
        match self {
            Self::Heard(dbm) => Some(dbm),
            _ => None,
        }
    }

    /// Whether the file says that nothing was heard, in any way.
    pub(super) fn is_silent(self) -> bool {
        matches!(self, Self::Silent | Self::Missed | Self::Zero)
    }
}

/// `-66 dBm`, of `- 66 dBm`, `-66 (dBm)`, or iw's `-66 [-68, -70] dBm` with the signal of each chain.
fn undressed(cell: &str) -> Option<String> {
    let (sign, size) = match cell.strip_prefix(['-', '\u{2212}', '\u{2013}']) {
        Some(size) => ("-", size.trim_start()),
        None => ("", cell),
    };
    let Some((number, rest)) = size.split_once(['(', '[']) else {
        return Some(format!("{sign}{size}"));
    };
    let (inner, after) = rest.split_once([')', ']'])?;
    let is_of_chains = |at: char| at.is_ascii_digit() || "-, ".contains(at);
    let unit = if inner.chars().all(is_of_chains) { "" } else { inner };
    Some(format!("{sign}{} {unit}{}", number.trim_end(), after.trim_start()))
}
