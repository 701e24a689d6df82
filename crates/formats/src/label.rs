//! Names of columns, nodes and vertices, apart from how a tool has dressed them.

/// In lower case, with no spaces or punctuation.
pub(crate) fn bare(name: &str) -> String {
    name.chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// What is left of a bare `name` that starts or ends with `word`: `id` of `srcid` beside `src`.
pub(crate) fn beside<'a>(name: &'a str, word: &str) -> impl Iterator<Item = &'a str> + use<'a> {
    name.strip_prefix(word).into_iter().chain(name.strip_suffix(word))
}

/// Also as numpy and spreadsheets write it: `7.0` or `7.000e+00`.
pub(crate) fn whole_number(cell: &str) -> Option<u64> {
    let as_real = || {
        let real = cell.parse::<f64>().ok().filter(|_| cell.contains('.'))?;
        (real.fract() == 0.0 && (0.0..1e15).contains(&real)).then_some(real as u64)
    };
    cell.parse().ok().or_else(as_real)
}

/// The name of a radio, cut short, as each of a million radios may get a copy.
pub(crate) fn radio_name(cell: &str) -> String {
    cell.chars().take(80).collect()
}
