//! Text whose cells are set apart by spaces, or lined up in columns.

use super::number::quantity;
use super::{HEADER_LINES, IsKnown, is_among};

/// Text with tabs in place of the spaces between cells. Every line keeps its number.
pub(super) struct Spaced {
    pub(super) text: String,
    pub(super) title_lines: usize,
    pub(super) known_columns: usize,
}

/// None unless a line has two known names, or the text has no other delimiter and several words
/// on every line.
pub(super) fn as_tabs(text: &str, is_known: IsKnown<'_>, has_delimiter: bool) -> Option<Spaced> {
    let head: Vec<&str> = text.lines().take(HEADER_LINES).collect();
    if text.trim_start().starts_with(['{', '[', '<']) {
        return None;
    }
    let mut best: Option<(usize, usize, usize)> = None;
    // Two spaces come first, as cells that are lined up may hold single ones.
    for gap in [2, 1] {
        for (place, line) in head.iter().enumerate() {
            // `Site name` is one column's name, and `x y` is two.
            let is_numbers =
                |line: &str| cells(line, 1).iter().all(|cell| cell.parse::<f64>().is_ok());
            if is_known(line) && !data(&head[place + 1..]).next().is_some_and(is_numbers) {
                continue;
            }
            let header = cells(uncommented(line), gap);
            let known = header.iter().filter(|cell| is_known(cell)).count();
            let mut widths = data(&head[place + 1..]).map(|line| cells(line, gap).len());
            let fits = match gap {
                1 if line.contains([',', ';', '\t']) => false,
                1 if has_delimiter => widths.all(|width| width >= header.len()),
                1 => widths.next().is_none_or(|width| width + 1 >= header.len().max(3)),
                _ => widths.all(|width| width == header.len()),
            };
            if fits && known > best.map_or(1, |(known, ..)| known) {
                best = Some((known, place, gap));
            }
        }
    }
    let is_all_words = || {
        data(&head).next().is_some()
            && data(&head).all(|line| cells(line, 1).len() >= 2 && !is_known(line))
    };
    let (known_columns, title_lines, gap) =
        best.or_else(|| (!has_delimiter && is_all_words()).then_some((1, 0, 1)))?;

    let mut width = None;
    let mut tabbed = String::with_capacity(text.len());
    for (place, line) in text.lines().enumerate() {
        if best.is_some() && place == title_lines {
            let header = cells(uncommented(line), gap);
            width = Some(header.len());
            tabbed += &header.join("\t");
        } else if place < title_lines {
            tabbed += line;
        } else if is_data(line) {
            tabbed += &with_units_joined(cells(line, gap), width);
        }
        tabbed.push('\n');
    }
    Some(Spaced { text: tabbed, title_lines, known_columns })
}

fn data<'a>(lines: &'a [&'a str]) -> impl Iterator<Item = &'a str> {
    lines.iter().copied().filter(|line| is_data(line))
}

/// Not a comment, and not the rule under a header.
fn is_data(line: &str) -> bool {
    let is_rule = line.chars().all(|at| at.is_whitespace() || "-=".contains(at));
    !is_rule && !line.trim_start().starts_with(['#', '%'])
}

fn uncommented(line: &str) -> &str {
    line.trim_start().trim_start_matches(['#', '%'])
}

/// Cells end at a tab or at `gap` spaces, unless they are in quotation marks, which they keep.
fn cells(line: &str, gap: usize) -> Vec<&str> {
    let (mut rest, mut cells) = (line.trim(), Vec::new());
    while !rest.is_empty() {
        let quoted =
            rest.strip_prefix('"').and_then(|inner| inner.find('"')).map_or(0, |at| at + 2);
        let is_end = |&at: &usize| {
            let tail = &rest.as_bytes()[at..];
            tail.starts_with(b"\t") || tail.starts_with(&b"  "[..gap])
        };
        let end = (quoted..rest.len()).find(is_end).unwrap_or(rest.len());
        cells.push(rest[..end].trim_end());
        rest = rest[end..].trim_start();
    }
    cells
}

/// `-61 dBm` and `44.5 N` are one cell each, in a row that would otherwise be wider than its header.
fn with_units_joined(cells: Vec<&str>, width: Option<usize>) -> String {
    let units = ["dbm", "db", "m", "ft", "feet", "km", "mbps", "n", "s", "e", "w"];
    let mut spare = width.map_or(0, |width| cells.len().saturating_sub(width));
    let mut line = cells.first().copied().unwrap_or_default().to_owned();
    for pair in cells.windows(2) {
        let is_unit = spare > 0 && is_among(pair[1], &units) && quantity(pair[0], None).is_some();
        spare -= usize::from(is_unit);
        line.push(if is_unit { ' ' } else { '\t' });
        line += pair[1];
    }
    line
}
