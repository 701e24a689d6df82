//! What keeps some text from being a table, or JSON.

use std::path::Path;

use serde::de::IgnoredAny;

use crate::InputError;

/// Every line keeps its number.
pub(super) fn mended(path: &Path, text: String) -> Result<String, InputError> {
    without_count(path, text).map(with_vectors_quoted)
}

/// `meshtastic --info` prints its nodes as JSON, between other matters. Every line keeps its number.
pub(super) fn json_in_a_printout(text: String) -> String {
    let Some((before, rest)) = text.split_once("\nNodes in mesh: ") else { return text };
    let mut values = serde_json::Deserializer::from_str(rest).into_iter::<IgnoredAny>();
    let end = if let Some(Ok(_)) = values.next() { values.byte_offset() } else { rest.len() };
    match rest.starts_with('{') {
        true => "\n".repeat(before.matches('\n').count() + 1) + &rest[..end],
        false => text,
    }
}

/// Benchmarks start with the number of their nodes. Above a header, it is only a title.
fn without_count(path: &Path, text: String) -> Result<String, InputError> {
    let is_data = |line: &&str| !line.trim().is_empty() && !line.starts_with(['#', '%']);
    let is_row = |(line, _): (&str, u64)| {
        line.split([' ', '\t', ',', ';']).filter(|cell| cell.parse::<f64>().is_ok()).count() >= 2
    };
    let mut lines = text.lines().zip(1..).filter(|(line, _)| is_data(line));
    let count = lines.next().and_then(|(line, at)| Some((line.trim().parse::<usize>().ok()?, at)));
    let Some((count, number)) = count.filter(|_| lines.clone().all(is_row)) else {
        return Ok(text);
    };
    let found = lines.count();
    if found != count {
        let cause = format_args!("this counts {count} nodes, but {found} follow");
        return Err(InputError::at(path, number, cause));
    }
    tracing::warn!("{}", InputError::at(path, number, "this is taken as the number of nodes"));
    let kept = text.lines().zip(1..).map(|(line, at)| if at == number { "" } else { line });
    Ok(kept.flat_map(|line| [line, "\n"]).collect())
}

/// R's `write.csv` leaves a geometry such as `c(8.54, 47.37)` unquoted.
fn with_vectors_quoted(text: String) -> String {
    let Some((start, rest)) = text.split_once(",c(") else { return text };
    let is_of_list = |at: char| at.is_ascii_digit() || "-+.e, ".contains(at);
    rest.split(",c(").fold(start.to_owned(), |text, part| match part.split_once(')') {
        Some((list, rest)) if list.chars().all(is_of_list) && !rest.starts_with('"') => {
            text + &format!(",\"c({list})\"{rest}")
        }
        _ => text + ",c(" + part,
    })
}
