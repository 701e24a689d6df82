//! Text whose cells are set apart by spaces, or lined up in columns.

use super::cells::{HEADER_LINES, IsKnown, is_among};
use super::number::{DecimalMark, quantity};

/// In bytes.
const LONGEST_HEADER: usize = 100_000;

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
    // Two spaces come first, as cells that are lined up may hold single ones.
    let best = [2, 1].into_iter().find_map(|gap| {
        let known =
            |place| Some((known_in(&head[place..], gap, is_known, has_delimiter)?, place, gap));
        (0..head.len()).rev().filter_map(known).max_by_key(|&(known, ..)| known)
    });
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
            let header = header_cells(line, gap);
            width = Some(header.len());
            tabbed += &header.join("\t");
        } else if place < title_lines {
            tabbed += line;
        } else if is_data(line) {
            let mut row = cells(line, gap);
            if width.is_some_and(|width| row.len() < width) {
                // A long number can leave a single space before the next.
                let parts = |cell| if is_numbers(cell) { cells(cell, 1) } else { vec![cell] };
                row = row.into_iter().flat_map(parts).collect();
            }
            tabbed += &joined(&row, width);
        }
        tabbed.push('\n');
    }
    Some(Spaced { text: tabbed, title_lines, known_columns })
}

/// How many names the first of `lines` has, if that is two or more and it fits those below.
fn known_in(
    lines: &[&str],
    gap: usize,
    is_known: IsKnown<'_>,
    has_delimiter: bool,
) -> Option<usize> {
    let (line, below) = lines.split_first()?;
    if line.len() > LONGEST_HEADER {
        return None;
    }
    // `Site name` is one column's name, and `x y` is two.
    if is_known(line) && !data(below).next().is_some_and(is_numbers) {
        return None;
    }
    let header = header_cells(line, gap);
    let known =
        Some(header.iter().filter(|cell| is_known(cell)).count()).filter(|&known| known >= 2)?;
    let mut widths = data(below).map(|line| cells(line, gap).len());
    let fits = match gap {
        1 if line.contains([',', ';', '\t']) => false,
        1 if has_delimiter => widths.all(|width| width >= header.len()),
        1 => widths.next().is_none_or(|width| width + 1 >= header.len().max(3)),
        _ => widths.max().is_none_or(|widest| widest == header.len()),
    };
    fits.then_some(known)
}

/// A unit in brackets belongs to the name before it. The header may be written as a comment.
fn header_cells(line: &str, gap: usize) -> Vec<String> {
    let mut names: Vec<String> = Vec::new();
    for cell in cells(line.trim_start().trim_start_matches(['#', '%']), gap) {
        match names.last_mut().filter(|name| cell.starts_with(['(', '[']) && !name.ends_with(']')) {
            Some(name) => *name += &format!(" {cell}"),
            None => names.push(cell.to_owned()),
        }
    }
    names
}

fn data<'a>(lines: &'a [&'a str]) -> impl Iterator<Item = &'a str> {
    lines.iter().copied().filter(|line| is_data(line))
}

fn is_numbers(text: &str) -> bool {
    cells(text, 1).iter().all(|cell| cell.parse::<f64>().is_ok())
}

/// Not a comment, and not the rule under a header.
fn is_data(line: &str) -> bool {
    let is_rule = line.chars().all(|at| at.is_whitespace() || "-=".contains(at));
    !is_rule && !line.trim_start().starts_with(['#', '%'])
}

/// Cells end at a tab or at `gap` spaces, unless they are in quotation marks, which they keep.
fn cells(line: &str, gap: usize) -> Vec<&str> {
    let mut rest = line.trim();
    let mut cells = Vec::new();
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

/// In a row that is wider than its header, `-61 dBm` and `44.5 N` are one cell each. So are the
/// words before the first number, if that makes the row fit.
fn joined(cells: &[&str], width: Option<usize>) -> String {
    let units = ["dbm", "db", "m", "ft", "feet", "km", "mbps", "n", "s", "e", "w"];
    let is_number = |cell: &str| quantity(cell, Some(DecimalMark::Point)).is_some();
    let mut spare = width.map_or(0, |width| cells.len().saturating_sub(width));
    let mut gaps = Vec::new();
    for pair in cells.windows(2) {
        let is_unit = spare > 0 && is_among(pair[1], &units) && is_number(pair[0]);
        spare -= usize::from(is_unit);
        gaps.push(if is_unit { " " } else { "\t" });
    }
    if spare > 0 && cells.iter().position(|cell| is_number(cell)) == Some(spare + 1) {
        gaps[..spare].fill(" ");
    }
    gaps.push("");
    cells.iter().zip(gaps).flat_map(|(&cell, gap)| [cell, gap]).collect()
}
