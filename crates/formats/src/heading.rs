//! The parts of a column's name, for guessing what it holds.

/// In lower case, with no spaces or punctuation.
pub(crate) fn bare(name: &str) -> String {
    name.chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// What is left of a bare `name` that starts or ends with `word`: `id` of `srcid` beside `src`.
pub(crate) fn beside<'a>(name: &'a str, word: &str) -> impl Iterator<Item = &'a str> + use<'a> {
    name.strip_prefix(word).into_iter().chain(name.strip_suffix(word))
}
