//! Matrix Market, as an adjacency matrix: each entry off the diagonal that is not 0 is an edge.

use super::file::{GraphFile, Weights};
use super::line::Line;
use crate::InputError;

/// Some collections write the banner with one percent sign.
pub(super) fn is_banner(line: Line<'_>) -> bool {
    let name = line.text.strip_prefix('%').map(|rest| rest.trim_start_matches(['%', ' ']));
    let words: Vec<_> = name.unwrap_or_default().split_ascii_whitespace().take(2).collect();
    words.join(" ").eq_ignore_ascii_case("MatrixMarket matrix")
}

pub(super) fn read<'a>(
    banner: Line<'a>,
    lines: impl Iterator<Item = Line<'a>>,
) -> Result<GraphFile, InputError> {
    let mut lines = lines.filter(|line| !line.text.is_empty() && !line.text.starts_with('%'));
    let header = lines.next().ok_or_else(|| banner.error("no matrix follows; it is cut short"))?;
    let mut words = header.words();
    let (vertices, columns) = header.counts(&mut words)?;
    if vertices as u64 != columns {
        return Err(header.error(format_args!(
            "the matrix is {vertices} by {columns}, and that of a graph is square"
        )));
    }
    let says = |wanted: &str| banner.words().any(|word| word.eq_ignore_ascii_case(wanted));
    let is_array = says("array");
    // An array goes by columns, and one with a symmetry leaves out the top of each.
    let is_triangle = says("symmetric") || says("hermitian");
    let is_skew = says("skew-symmetric");
    let top = |column| if is_skew { column + 1 } else { column * u32::from(is_triangle) };
    let size = vertices as u32;
    let mut places = (0..size).flat_map(|column| (top(column)..size).map(move |row| (row, column)));
    let promised: u64 = if is_array {
        (0..size).map(|column| u64::from(size - top(column))).sum()
    } else {
        let entries = words.next().and_then(|word| word.parse().ok());
        entries.ok_or_else(|| header.error("the header needs the rows, columns and entries"))?
    };
    let needs_value = !says("pattern");
    let mut edges = Vec::new();
    let mut listed = 0;
    let mut has_values = false;
    let mut last = header;
    for line in lines {
        listed += 1;
        if listed > promised {
            return Err(line.error(format_args!("there are more than the {promised} entries")));
        }
        let mut words = line.words();
        let (row, column) = match is_array.then(|| places.next()).flatten() {
            Some(place) => place,
            None => (line.vertex(words.next(), vertices)?, line.vertex(words.next(), vertices)?),
        };
        let size = magnitude(line, words, needs_value)?;
        if size != 0.0 && row != column {
            edges.push((row, column));
        }
        has_values |= size != 0.0 && (size != 1.0 || row == column);
        last = line;
    }
    if listed < promised {
        return Err(last.error(format_args!(
            "the file ends after {listed} of its {promised} entries; it is cut short"
        )));
    }
    if has_values {
        tracing::warn!(
            "{}: the matrix's values and diagonal are passed over, and each vertex weighs 1",
            banner.path.display()
        );
    }
    Ok(GraphFile::new(edges, Weights::ones(vertices)))
}

/// Of a real or complex value. An entry of a pattern has none, and counts as 1.
fn magnitude<'a>(
    line: Line<'a>,
    words: impl Iterator<Item = &'a str>,
    needs_value: bool,
) -> Result<f64, InputError> {
    let mut sum = None;
    for word in words {
        let part = word.replace(['d', 'D'], "e").parse::<f64>().ok().filter(|part| !part.is_nan());
        let part = part.ok_or_else(|| line.error(format_args!("{word:?} is not a number")))?;
        *sum.get_or_insert(0.0) += part.abs();
    }
    let sum = sum.or((!needs_value).then_some(1.0));
    sum.ok_or_else(|| line.error("the value is missing; the line is cut short"))
}
