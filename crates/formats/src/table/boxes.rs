//! Tables that a program has drawn in a terminal, with bars between cells and rules between rows.

use super::cells::{HEADER_LINES, line_of};
use crate::limits::MOST_COLUMNS;

/// The plain bar comes last, as a name in a drawn table may hold one.
const BARS: [char; 4] = ['\u{2502}', '\u{2503}', '\u{2551}', '|'];
const BOX_DRAWING: std::ops::RangeInclusive<char> = '\u{2500}'..='\u{257f}';

/// The cells as comma-separated text, if a rule runs along a row with bars. Rules, and whatever was
/// printed around the table, become empty lines, so every line keeps its number.
pub(super) fn as_commas(text: &str) -> Option<String> {
    let head: Vec<&str> = text.lines().take(HEADER_LINES).collect();
    let is_row = |line: &str| !is_rule(line) && line.contains(BARS);
    let first = head.windows(2).find_map(|pair| match *pair {
        [row, rule] | [rule, row] if is_row(row) && is_rule(rule) && has_joints(rule) => Some(row),
        _ => None,
    })?;
    // A heavy frame may hold light bars, and a heavy header light rows.
    let bars = if first.contains(&BARS[..3]) { &BARS[..3] } else { &BARS[3..] };
    let is_framed = first.trim_start().starts_with(bars);
    let cells = |line| cells_of(line, bars, is_framed);
    // One cell in a box is a title.
    cells(first).nth(1)?;
    let barred = || text.lines().zip(0..).filter(|(line, _)| line.contains(bars));
    let rows = barred().next()?.1..=barred().last()?.1;

    let mut commas = String::with_capacity(text.len());
    for (line, place) in text.lines().zip(0usize..) {
        if is_rule(line) || !rows.contains(&place) {
            commas.push('\n');
            continue;
        }
        if cells(line).nth(MOST_COLUMNS).is_some() {
            return None;
        }
        commas += &line_of(cells(line));
    }
    Some(commas)
}

fn cells_of<'a>(line: &'a str, bars: &'a [char], is_framed: bool) -> impl Iterator<Item = &'a str> {
    let inside = line.trim().strip_prefix(bars).filter(|_| is_framed);
    let inside = inside.map_or(line, |inside| inside.strip_suffix(bars).unwrap_or(inside));
    inside.split(bars).map(str::trim)
}

/// A row may have a dash in every cell, but only one, and between spaces.
fn is_rule(line: &str) -> bool {
    let is_stroke = |at: char| BOX_DRAWING.contains(&at) && !BARS.contains(&at);
    line.chars().all(|at| "-=+|: \t".contains(at) || BOX_DRAWING.contains(&at))
        && (line.contains(is_stroke)
            || ["--", "==", ":-", "-:", "|-|"].iter().any(|it| line.contains(it)))
}

/// Dashes alone may underline the title of any table.
fn has_joints(rule: &str) -> bool {
    rule.contains(|at: char| "+|".contains(at) || BOX_DRAWING.contains(&at))
}
