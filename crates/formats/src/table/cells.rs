//! Cells apart from any table: the names of a header, the ways to write nothing, and quoting.

/// The header must be among this many lines.
pub(super) const HEADER_LINES: usize = 50;

/// The names that a kind of table may have in its header, by column.
pub(crate) type Vocabulary<'a> = &'a [&'a [&'a str]];

/// Whether a cell is a name that the header may have.
pub(crate) type IsKnown<'a> = &'a dyn Fn(&str) -> bool;

/// Whether `cell` is one of `names`, apart from case, spaces and punctuation.
pub(crate) fn is_among(cell: &str, names: &[&str]) -> bool {
    fn bare(name: &str) -> impl Iterator<Item = char> {
        name.chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase)
    }
    names.iter().any(|name| bare(name).eq(bare(cell)))
}

/// Whether `cell` is one of the ways to write that there is no reading.
pub(crate) fn is_blank(cell: &str) -> bool {
    let spellings = ["", "-", "na", "n/a", "#n/a", "nan", "none", "null", "-inf"];
    spellings.iter().any(|blank| cell.eq_ignore_ascii_case(blank))
}

/// Whether `cell` is one of the ways to write minus infinity, which in dBm is silence.
pub(crate) fn is_silence(cell: &str) -> bool {
    let spellings = ["inf", "infinity", "\u{221e}", ".inf", "1.#inf"];
    let size = cell.strip_prefix(['-', '\u{2212}', '\u{2013}']).map(str::trim_start);
    size.is_some_and(|size| spellings.iter().any(|endless| size.eq_ignore_ascii_case(endless)))
}

/// One line of comma-separated text.
pub(crate) fn line_of(cells: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let quoted = |cell: &str| match cell {
        "" => String::new(),
        _ => format!("\"{}\"", cell.replace('"', "\"\"").replace(['\n', '\r'], " ")),
    };
    cells.into_iter().map(|cell| quoted(cell.as_ref())).collect::<Vec<_>>().join(",") + "\n"
}
